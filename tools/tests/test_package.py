"""What ships to users, `onos_trill`, stands apart from the lab and the benchmarks."""
import ast
import os
import shutil
import subprocess
import sys

from fake_node import FakeNode, answers, in_turn
from trill_lab.system import ROOT

TOOLS = ROOT / "tools"
PACKAGE = TOOLS / "onos_trill"
LAUNCHERS = [TOOLS / "trillctl", TOOLS / "wire"]


def imports(*files):
    """The absolute imports, also those inside functions."""
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text()))]
    return ({alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
            | {node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level})


def test_it_imports_only_the_standard_library_and_pyyaml():
    packages = {name.partition(".")[0] for name in imports(*PACKAGE.rglob("*.py"), *LAUNCHERS)}
    assert packages - sys.stdlib_module_names == {"onos_trill", "yaml"}


def test_there_is_one_http_client():
    sources = [*PACKAGE.rglob("*.py"), *TOOLS.glob("trill_*/*.py")]
    assert [file for file in sources if imports(file) & {"http.client", "urllib.request"}] == [PACKAGE / "rest.py"]


def test_a_copy_runs_without_the_lab(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / PACKAGE.name)
    for launcher in LAUNCHERS:
        shutil.copy(launcher, tmp_path)

    def run(*command, **options):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60,
                              env={"PATH": os.environ["PATH"]}, **options)

    with FakeNode(in_turn(answers({"trees": 2}), answers({"config": {"trees": 2}, "tenants": {}}))) as node:
        done = run("./trillctl", "diff", "-f", "-", "--url", node.url, input="trees: 2")
    assert (done.stderr, done.stdout) == ("", "No difference\n")
    # Without site packages (-S), as on a switch that lacks PyYAML.
    for command in (["./wire"], [sys.executable, "-S", "-m", "onos_trill.wire"]):
        assert "attach" in run(*command, "--help", check=True).stdout
