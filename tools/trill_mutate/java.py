"""Runs Java tests on the built classes, with one changed file in front of them."""
import os
import select
import subprocess
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

from trill_lab.system import ROOT, LabError

from .mutation import MODULES, Mutation

WORKER = Path(__file__).with_name("Worker.java")
TIMEOUT_SECONDS = 600
#: The compiler rejects this jar's zip extra field, so only the tests get it. The JVM reads it with the option below.
RUNTIME_ONLY = "onos-core-net-"
JAVA = ["java", "-Djdk.util.zip.disableZip64ExtraFieldValidation=true", "-ea", "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1"]


def _libraries() -> list[str]:
    """The jars with which Maven last ran the tests. Surefire keeps JUnit's launcher off that list."""
    jars: list[str] = []
    for module in MODULES:
        reports = list((ROOT / module / "target/surefire-reports").glob("TEST-*.xml"))
        if not reports:
            raise LabError(f"the tests of {module} have not run: run tools/test --quick first")
        path = ElementTree.parse(max(reports, key=os.path.getmtime)).find(".//*[@name='surefire.test.class.path']")
        if path is None:
            raise LabError(f"Surefire's reports of {module} hold no class path")
        jars += [jar for jar in path.attrib["value"].split(":")
                 if jar.endswith(".jar") and not Path(jar).name.startswith("trill-")]
    launcher = [jar.replace("platform-engine", "platform-launcher") for jar in jars if "platform-engine" in jar]
    return list(dict.fromkeys(jars + launcher))


def _qualified(test: str) -> str:
    name, _, method = test.partition(".")
    for module in MODULES:
        folder = ROOT / module / "src/test/java"
        for file in folder.rglob(f"{name}.java"):
            if not method or f"void {method}(" in file.read_text():
                return ".".join(file.relative_to(folder).with_suffix("").parts) + "\t" + method
    raise LabError(f"{test} is not a test of {', '.join(MODULES)}")


class JavaTests:
    """One JVM serves all mutations, because starting it costs more than most tests."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._unchanged: dict[str, bool] = {}
        self._log = (scratch / "java.log").open("w")
        built = [ROOT / module / "target" / kind for module in MODULES for kind in ("classes", "test-classes")]
        jars = _libraries()
        runtime_only = [jar for jar in jars if Path(jar).name.startswith(RUNTIME_ONLY)]
        self._worker = subprocess.Popen(
            [*JAVA, "-cp", ":".join(jar for jar in jars if jar not in runtime_only), WORKER, *built, *runtime_only],
            cwd=ROOT / "core", stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, text=True)

    def close(self) -> None:
        self._worker.kill()
        self._worker.wait()
        self._log.close()

    def _ask(self, *words: object) -> str:
        assert self._worker.stdin and self._worker.stdout
        # If Java has ended, its answer is empty.
        with suppress(BrokenPipeError):
            print(*words, sep="\t", file=self._worker.stdin, flush=True)
        if not select.select([self._worker.stdout], [], [], TIMEOUT_SECONDS)[0]:
            raise LabError(f"Java took more than {TIMEOUT_SECONDS} s for {words[-1]}")
        answer: str = self._worker.stdout.readline().strip()
        if not answer:
            raise LabError(f"Java has ended:\n{Path(self._log.name).read_text()[-2000:]}")
        return answer

    def _passes(self, test: str, classes: Path) -> bool:
        answer = self._ask("test", classes, _qualified(test))
        if answer not in ("passed", "failed"):
            raise LabError(f"{test}: {answer}")
        return answer == "passed"

    def first_to_fail(self, mutation: Mutation, folder: Path) -> str | None:
        source = folder / mutation.file.name
        source.write_text(mutation.source)
        if (answer := self._ask("compile", folder, source)) != "compiled":
            raise LabError(f"the change does not compile: {answer}")
        return next((test for test in mutation.tests if not self._passes(test, folder)), None)

    def passes_unchanged(self, test: str) -> bool:
        if test not in self._unchanged:
            self._unchanged[test] = self._passes(test, self._scratch)
        return self._unchanged[test]
