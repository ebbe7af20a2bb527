"""What ships to users, `onos_trill`, stands apart from the lab and the benchmarks."""
import ast
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from fake_node import FakeNode, answers, in_turn
from onos_trill import __version__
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


@pytest.fixture
def checkout(tmp_path):
    """What tools/release reads before it builds, with an .oar beside it."""
    for file in [ROOT / "CHANGELOG.md", TOOLS / "release", *ROOT.glob("pom.xml"), *ROOT.glob("*/pom.xml"),
                 *TOOLS.glob("*/*/pom.xml"), *PACKAGE.glob("*.py"), *TOOLS.glob("trill_lab/*.py")]:
        copy = tmp_path / file.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    with zipfile.ZipFile(tmp_path / "old.oar", "w") as oar:
        oar.writestr("app.xml", '<app name="org.onosproject.trill" version="0.9.0"/>')
    return tmp_path


@pytest.mark.parametrize("changed, options, message", [
    ("pom.xml", [], "pom.xml has the version 0.9.0"),
    ("tools/onos/runtime/pom.xml", [], "tools/onos/runtime/pom.xml has the version 0.9.0"),
    ("CHANGELOG.md", [], "CHANGELOG.md has the version 0.9.0"),
    (None, [], "old.oar has the version 0.9.0"),
    (None, ["--oar", "pom.xml"], "pom.xml is not an ONOS application"),
    (None, ["--output", "tools"], "tools is not empty")])
def test_a_release_is_refused_unless_all_its_parts_have_one_version(checkout, changed, options, message):
    if changed:
        (checkout / changed).write_text((checkout / changed).read_text().replace(__version__, "0.9.0"))
    done = subprocess.run(["tools/release", "--oar", "old.oar", *options], cwd=checkout, capture_output=True, text=True)
    assert done.returncode == 1 and message in done.stderr
    assert not (checkout / "target").exists()
