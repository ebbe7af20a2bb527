"""Runs lab tests in a copy of tools/ that has one changed file, such as a program of the wire adapter."""
import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

from trill_lab.controller import Controller
from trill_lab.system import ROOT, LabError, require_root, run, state_dir

from .mutation import Mutation

TIMEOUT_SECONDS = 900


def _copy(root: Path) -> None:
    """All but the Python and its data is linked."""
    def link(folder: Path, copy: Path, copied: set[str]) -> None:
        copy.mkdir()
        for each in folder.iterdir():
            if each.name not in copied:
                (copy / each.name).symlink_to(each)

    link(ROOT, root, {"tools"})
    packages = {"onos_trill", "trill_lab", "tests"}
    link(ROOT / "tools", root / "tools", packages | {"wire", "trillctl"})
    for name in packages:
        shutil.copytree(ROOT / "tools" / name, root / "tools" / name,
                        ignore=shutil.ignore_patterns("__pycache__", "*.o"))
    for name in ("wire", "trillctl"):
        shutil.copy(ROOT / "tools" / name, root / "tools")


class LabTests:
    """One ONOS serves all mutations. It is left running if it already was."""

    def __init__(self, scratch: Path) -> None:
        require_root("the lab")
        self._report = scratch / "pytest.xml"
        self._unchanged: dict[str, bool] = {}
        self._onos = Controller()
        self._borrowed = bool(self._onos.running)
        self._onos.up()

    def close(self) -> None:
        if not self._borrowed:
            self._onos.down()

    def _passes(self, test: str, root: Path) -> bool:
        """An error in a fixture is no verdict on the rule."""
        function, _, case = test.rstrip("]").partition("[")
        files = [file for file in (root / "tools/tests").glob("test_*.py") if f"def {function}(" in file.read_text()]
        self._report.unlink(missing_ok=True)
        output = run("env", f"TRILL_LAB_STATE={state_dir()}", sys.executable, "-m", "pytest", "--exitfirst",
                     "-p", "no:cacheprovider", f"--junitxml={self._report}", "-k",
                     " and ".join([function, *case.split()]), *files, check=False, timeout=TIMEOUT_SECONDS)
        cases = ElementTree.parse(self._report).findall(".//testcase") if self._report.exists() else []
        outcomes = [{child.tag for child in each} for each in cases]
        if any("error" in each for each in outcomes) or all("skipped" in each for each in outcomes):
            raise LabError(f"{test} did not run:\n{output[-2000:]}")
        return not any("failure" in each for each in outcomes)

    def first_to_fail(self, mutation: Mutation, folder: Path) -> str | None:
        root = folder / "root"
        _copy(root)
        (root / mutation.file.relative_to(ROOT)).write_text(mutation.source)
        run(root / "tools/wire", "build", folder / "adapter.o")
        return next((test for test in mutation.tests if not self._passes(test, root)), None)

    def passes_unchanged(self, test: str) -> bool:
        if test not in self._unchanged:
            self._unchanged[test] = self._passes(test, ROOT)
        return self._unchanged[test]
