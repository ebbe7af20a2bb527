"""Runs the examples of the operator's pages as they stand, against the demo's campus."""
import os
import re
import subprocess

import pytest

from trill_lab.system import ROOT, state_dir


def examples_in(text):
    """Each `sh` block, with the lines of the `text` block that follows it, if one does."""
    return re.findall(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", text, re.DOTALL | re.MULTILINE)


def pattern(expected):
    """The lines must come in this order. Others may stand between them, and … stands for anything."""
    lines = [" +".join(map(re.escape, line.split())).replace("…", "[^\n]*") for line in expected.splitlines()]
    return ".*".join(lines)


def run_example(campus, script, expected, folder):
    if not (folder / "tools").exists():
        (folder / "tools").symlink_to(ROOT / "tools")
    done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], cwd=folder, text=True, timeout=180,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          env=os.environ | {"ONOS_URL": campus.rest.url, "TRILL_LAB_STATE": str(state_dir())})
    print(script, done.stdout, sep="\n")
    assert done.returncode == 0
    assert re.search(pattern(expected), done.stdout, re.DOTALL), expected


@pytest.mark.needs_ovs("the pages name OpenFlow devices")
class TestExamples:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(ROOT / "examples/demo.yaml", first_device=1)
        yield campus
        campus.rest.request("DELETE", "tenants/blue")
        # The next campus with these device IDs must not find the ports that the examples' tenants have left.
        for port in ("of:1/4", "of:3/4", "of:1/5", "of:3/5"):
            campus.rest.put(f"config/ports/{port}", {})

    # The tutorial is last, because it leaves the campus changed.
    @pytest.mark.parametrize("page", ["rest.md", "tenants.md", "cli.md", "orchestrators.md", "tutorial.md"])
    def test_the_examples_give_what_the_page_says(self, campus, page, tmp_path):
        examples = examples_in((ROOT / "docs" / page).read_text())
        assert examples
        for script, expected in examples:
            run_example(campus, script, expected, tmp_path)
