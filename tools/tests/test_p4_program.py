"""The compiled P4 program and the Java constants that are committed are those of the source."""
import shutil
import subprocess

import pytest

from trill_lab.system import ROOT

OUTPUTS = ["dataplane/src/main/resources/p4/trill.json", "dataplane/src/main/resources/p4/trill.p4info.txt",
           "dataplane/src/main/java/org/onosproject/trill/dataplane/p4/P4Program.java"]


def p4(root, *words, **options):
    return subprocess.run([root / "tools/p4", *words], capture_output=True, text=True, **options)


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "dataplane/src/main/p4", tmp_path / "dataplane/src/main/p4")
    for name in [*OUTPUTS, "tools/p4"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    return tmp_path


def test_nothing_is_stale():
    result = p4(ROOT, "--check")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("name", ["dataplane/src/main/p4/ingress/gate.p4", "dataplane/src/main/p4/new.p4", *OUTPUTS])
def test_the_check_names_a_file_that_has_changed(copy, name):
    with (copy / name).open("a") as file:
        file.write("\n")
    result = p4(copy, "--check")
    assert result.returncode == 1 and f"compiled: {name}. Run tools/p4" in result.stderr


def test_without_the_compiler_it_says_so(copy):
    result = p4(copy, env={"PATH": ""})
    assert result.returncode == 1 and "p4c-bm2-ss is not on PATH" in result.stderr


@pytest.mark.skipif(not shutil.which("p4c-bm2-ss"), reason="p4c-bm2-ss is not on PATH")
def test_compiling_again_gives_the_same_constants(copy):
    """The JSON may differ from one version of the compiler to the next."""
    for name in OUTPUTS:
        (copy / name).unlink()
    assert p4(copy).returncode == 0 and p4(copy, "--check").returncode == 0
    assert (copy / OUTPUTS[-1]).read_text() == (ROOT / OUTPUTS[-1]).read_text()
