"""What `trillctl switch check` and `trillctl switch setup` do, and their exit codes."""
import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import TextIO

from ..terminal import printable
from . import SwitchError, apply, report, survey
from .ovs import OpenVSwitch
from .switch import Switch, Wanted

OK, NO, REFUSED = 0, 1, 2


def _say(lines: Iterable[str], stream: TextIO | None = None) -> None:
    print(printable("\n".join(lines)), file=stream or sys.stdout, flush=True)


def complain(error: object) -> None:
    _say([f"trillctl: {error}"], sys.stderr)


def check(options: Namespace, wanted: Wanted) -> int:
    found = survey.take(Switch(OpenVSwitch(options.db), wanted, may_choose=True))
    _say([json.dumps(report.as_json(found), indent=2)] if options.json else report.findings(found))
    return OK if found.passed else NO


def setup(options: Namespace, wanted: Wanted) -> int:
    ovs = OpenVSwitch(options.db)

    def look() -> survey.Survey:
        return survey.take(Switch(ovs, wanted, may_choose=False))

    def end(last: survey.Survey, applied: bool, lines: Iterable[str]) -> None:
        outcome = {"changes": report.changes_as_json(planned), "applied": applied} | report.as_json(last)
        _say([json.dumps(outcome, indent=2)] if options.json else lines)

    planned = look()
    if not planned.changes and not options.dry_run:
        end(planned, False, ["Nothing to change", "", *report.findings(planned)])
        return OK if planned.passed else NO
    if not (options.json and (options.yes or options.dry_run)):
        _say(report.plan(planned), sys.stderr if options.json else sys.stdout)
    for finding in planned.findings:
        if finding.stops_setup:
            raise SwitchError(f"nothing was changed. {finding.subject}: {finding.wrong} {finding.fix}")
    if options.dry_run:
        end(planned, False, ["This was a dry run, and nothing was changed"])
        return OK
    if not options.yes:
        if not _agreed(report.counted(len(planned.changes), "change")):
            end(planned, False, ["Nothing was changed"])
            return NO
        if look().changes != planned.changes:
            raise SwitchError("the switch changed while setup waited for your answer, so nothing was changed. Run it "
                              "again")
    errors = apply.apply(ovs, planned)
    for error in errors:
        complain(error)
    if not options.json:
        _say([f"Made {len(planned.changes) - len(errors)} of {report.counted(len(planned.changes), 'change')}", ""])
    last = apply.await_connections(look, options.timeout)
    end(last, True, report.findings(last))
    return OK if last.passed else NO


def _agreed(changes: str) -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        raise SwitchError("there is no terminal to ask, so nothing was changed. Give --yes to make these changes")
    print(f"Make {changes}? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")
