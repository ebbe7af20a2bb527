"""The mutations of tools/mutate still fit the source and docs/conformance.md. This does not run them."""
import pytest

from trill_lab.system import LabError
from trill_mutate.mutation import FILE, mutations, replace
from trill_mutate.page import PAGE, rules

TABLE = """## Options
| Section | Requirement | Tests |
| --- | --- | --- |
| 1 | Padding MUST be zero | `TrillDataTest.illegalOptionsCannotBeMade`, `test_wire.py::test_a`, `"key": 1` |
| 2 | Padding is short | `test_b` |
"""
ENTRY = {"rule": "MUST be zero", "fault": "It is not", "file": "Options.java", "from": "class Options", "to": "class O"}


def test_every_mutation_applies_and_every_must_and_should_has_one():
    listed = rules(PAGE.read_text())
    broken = {mutation.rule for mutation in mutations(FILE.read_text(), listed)}
    normative = [rule for rule in listed if rule.is_normative]
    assert normative and [rule.requirement for rule in normative if rule not in broken] == []


def test_a_row_gives_its_tests():
    assert [(rule.is_normative, rule.java_tests, rule.lab_tests) for rule in rules(TABLE)] == [
        (True, ("TrillDataTest.illegalOptionsCannotBeMade",), ("test_a",)), (False, (), ("test_b",))]


def test_line_breaks_do_not_count():
    assert replace("a = b\n    .c(\n  d, e);", "b.c(d, e)", "f") == "a = f;"


@pytest.mark.parametrize("change, cause", [
    ({"rule": "Padding"}, "is in 2"), ({"file": "Nothing.java"}, "names 0"), ({"from": "no such text"}, "0 times"),
    ({"from": "import"}, "must occur once"), ({"test": "OtherTest"}, "does not name OtherTest"),
    ({"rule": "is short"}, "a test that runs Options.java"), ({"form": ""}, "needs the keys")])
def test_an_entry_that_does_not_fit_is_refused_with_its_cause(change, cause):
    assert mutations(repr({"Options": [ENTRY]}), rules(TABLE))
    with pytest.raises(LabError, match=cause):
        mutations(repr({"Options": [ENTRY | change]}), rules(TABLE))
