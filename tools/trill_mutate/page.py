"""The rules of docs/conformance.md, and the tests that it names for each."""
import re
from dataclasses import dataclass

from trill_lab.system import ROOT

PAGE = ROOT / "docs/conformance.md"

#: A name in quotes is a case of the first test. The second has the same cases.
CASES_IN_THE_LAB = "test_options_are_handled_where_they_apply"
CASES_IN_JAVA = "TrillDataPathTest.optionsAreHandledWhereTheyApply"


@dataclass(frozen=True)
class Rule:
    heading: str
    requirement: str
    java_tests: tuple[str, ...]
    lab_tests: tuple[str, ...]

    @property
    def is_normative(self) -> bool:
        return bool(re.search("MUST|SHOULD|RECOMMENDED", self.requirement))


def _rule(heading: str, requirement: str, tests: str) -> Rule:
    java = re.findall(r"`([A-Z]\w+Test(?:\.\w+)?)`", tests)
    lab = re.findall(r"`(?:\w+\.py::)?(test_\w+)`", tests)
    cases = re.findall(r'"([^"]+)"', re.sub("`.*?`", "", tests))
    return Rule(heading, requirement, (*[CASES_IN_JAVA] * bool(cases), *java),
                (*(f"{CASES_IN_THE_LAB}[{case}]" for case in cases), *lab))


def rules(page: str) -> list[Rule]:
    """The rows of each table whose last two columns are Requirement and Tests."""
    found, heading, in_table = [], "", False
    for line in page.splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if line.startswith("## "):
            heading = line[3:]
        if not line.startswith("|"):
            in_table = False
        elif cells[-2:] == ["Requirement", "Tests"]:
            in_table = True
        elif in_table and cells[0] != "---":
            found.append(_rule(heading, *cells[-2:]))
    return found
