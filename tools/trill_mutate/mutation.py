"""The changes of mutations.yaml, each of which breaks one rule."""
import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml

from trill_lab.system import ROOT, LabError

from .page import Rule

FILE = Path(__file__).with_name("mutations.yaml")
MODULES = ("api", "core", "dataplane")
KEYS = {"rule", "fault", "file", "from", "to"}


@dataclass(frozen=True)
class Mutation:
    rule: Rule
    fault: str
    file: Path
    #: The whole file with the change.
    source: str
    #: Those of the rule's tests that are tried, in order.
    tests: tuple[str, ...]

    @property
    def is_java(self) -> bool:
        return self.file.suffix == ".java"


def replace(source: str, old: str, new: str) -> str:
    """White space does not count, so `old` survives reformatting."""
    places = list(re.finditer(r"\s*".join(map(re.escape, "".join(old.split()))), source))
    if len(places) != 1:
        raise LabError(f'"{old}" must occur once, and occurs {len(places)} times')
    return source[:places[0].start()] + new + source[places[0].end():]


@functools.cache
def _sources() -> list[Path]:
    return [*(file for module in MODULES for file in (ROOT / module / "src/main/java").rglob("*.java")),
            *(ROOT / "tools/onos_trill").rglob("*.*")]


def _mutation(entry: dict[str, str], rules: Sequence[Rule]) -> Mutation:
    if entry.keys() - {"test"} != KEYS:
        raise LabError(f"it needs the keys {', '.join(sorted(KEYS))}, and may have test")
    rows = [rule for rule in rules if entry["rule"] in rule.requirement]
    if len(rows) != 1:
        raise LabError(f'"{entry["rule"]}" must be in one requirement under its heading, and is in {len(rows)}')
    files = [file for file in _sources() if file.name == entry["file"]]
    if len(files) != 1:
        raise LabError(f"{entry['file']} must name one source file, and names {len(files)}")
    named = rows[0].java_tests if files[0].suffix == ".java" else rows[0].lab_tests
    tests = tuple(test for test in named if entry.get("test", test) == test)
    if not tests:
        raise LabError(f"its row does not name {entry.get('test', 'a test that runs ' + entry['file'])}")
    return Mutation(rows[0], entry["fault"], files[0], replace(files[0].read_text(), entry["from"], entry["to"]), tests)


def mutations(text: str, rules: Sequence[Rule]) -> list[Mutation]:
    """Refuses with a list of every entry that no longer fits the page or the source."""
    found, errors = [], []
    for heading, entries in yaml.load(text, yaml.BaseLoader).items():
        for entry in entries:
            try:
                found.append(_mutation(entry, [rule for rule in rules if rule.heading == heading]))
            except LabError as error:
                errors.append(f"{FILE.name}: {entry.get('fault')} ({entry.get('file')}): {error}")
    if errors:
        raise LabError("\n".join(errors))
    return found
