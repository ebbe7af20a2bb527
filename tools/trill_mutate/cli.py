"""Breaks rules of docs/conformance.md one at a time, and checks that a test which the rule's row names fails."""
import argparse
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from trill_lab.system import LabError

from .java import JavaTests
from .lab import LabTests
from .mutation import FILE, Mutation, mutations
from .page import PAGE, rules


def _judge(mutation: Mutation, tests: JavaTests | LabTests, folder: Path) -> tuple[str, str]:
    try:
        failed = tests.first_to_fail(mutation, folder)
        if failed is None:
            return "UNNOTICED", f"these pass: {', '.join(mutation.tests)}"
        if not tests.passes_unchanged(failed):
            return "ERROR", f"{failed} fails without the change too"
        return "noticed", failed
    except LabError as error:
        return "ERROR", str(error)


def _run(words: list[str], lab: bool) -> bool:
    chosen = [each for each in mutations(FILE.read_text(), rules(PAGE.read_text())) if each.is_java != lab and (
        not words or any(word in text for word in words for text in (
            each.rule.heading, each.rule.requirement, each.fault, each.file.name)))]
    if not chosen:
        raise LabError(f"no {'lab' if lab else 'Java'} mutation mentions {' or '.join(words)}")
    noticed = 0
    with tempfile.TemporaryDirectory() as scratch:
        tests: JavaTests | LabTests = LabTests(Path(scratch)) if lab else JavaTests(Path(scratch))
        with closing(tests):
            for mutation in chosen:
                verdict, detail = _judge(mutation, tests, Path(tempfile.mkdtemp(dir=scratch)))
                noticed += verdict == "noticed"
                print(f"{verdict:<10}{mutation.fault}: {detail}", flush=True)
    print(f"{noticed} of {len(chosen)} mutations were noticed, in {len({each.rule for each in chosen})} rules")
    return noticed == len(chosen)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/mutate", description=__doc__)
    parser.add_argument("words", nargs="*", metavar="TEXT",
                        help="only the mutations with this in their heading, requirement, fault or file name")
    parser.add_argument("--lab", action="store_true", help="the mutations outside Java, which need root and the lab")
    options = parser.parse_args()
    try:
        return 0 if _run(options.words, options.lab) else 1
    except LabError as error:
        print(f"tools/mutate: {error}", file=sys.stderr)
        return 2
