"""A survey and its changes, as text for people and as JSON."""
import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import Any

from .findings import Change, Finding, Level
from .survey import Bridge, Survey

_WIDTH = 100
_HEADINGS = {Level.PROBLEM: "Problem", Level.UNCHECKED: "Not checked", Level.NOTE: "Note"}
_DATAPATHS = {"system": "kernel", "netdev": "user-space"}


def _wrapped(text: str, indent: int = 0) -> list[str]:
    """A command in backquotes stays on one line, so that it can be copied."""
    parts = text.split("`")
    joined = "`".join(part.replace(" ", "\0") if index % 2 else part for index, part in enumerate(parts))
    return [line.replace("\0", " ") for line in textwrap.wrap(
        joined, _WIDTH, initial_indent=" " * indent, subsequent_indent=" " * (indent + 4), break_long_words=False,
        break_on_hyphens=False)]


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _bridge(bridge: Bridge) -> str:
    trunks = "unknown" if bridge.trunks is None else ", ".join(bridge.trunks) or "none"
    return (f"{bridge.name}: {bridge.device or 'no ID'}; {_DATAPATHS.get(bridge.datapath, bridge.datapath)} datapath; "
            f"{len(bridge.connected)} of {counted(len(bridge.controllers), 'controller')} connected; "
            f"stations' MTU {bridge.station_mtu}; trunks: {trunks}"
            + (f"; queues: {', '.join(bridge.queues)}" if bridge.queues else "")
            + (f"; BFD: {', '.join(bridge.bfd)}" if bridge.bfd else ""))


def _finding(finding: Finding) -> Iterator[str]:
    yield from _wrapped(f"{_HEADINGS[finding.level]}: {finding.subject}: {finding.wrong} ({finding.code})")
    yield from _wrapped(f"Cost: {finding.cost}", 2)
    fix = finding.fix
    yield from _wrapped(f"Fix: {fix.summary} Setup does this." if isinstance(fix, Change) else f"Fix: {fix}", 2)
    yield ""


def findings(survey: Survey) -> Iterator[str]:
    for finding in survey.findings:
        yield from _finding(finding)
    yield from map(_bridge, survey.bridges)
    levels = Counter(finding.level for finding in survey.findings)
    verdict = [counted(levels[Level.PROBLEM], "problem") if levels[Level.PROBLEM] else "No problem found"]
    if fixable := sum(isinstance(finding.fix, Change) for finding in survey.findings):
        verdict.append(f"trillctl switch setup, with the same arguments, fixes {fixable}")
    if levels[Level.UNCHECKED]:
        verdict.append(f"{counted(levels[Level.UNCHECKED], 'check')} could not be made")
    yield "; ".join(verdict)


def plan(survey: Survey) -> Iterator[str]:
    """The changes, and what they leave undone. Each warning is given once for a subject."""
    yield "Changes:" if survey.changes else "Nothing to change"
    given = set()
    for subject, change in survey.changes:
        yield from _wrapped(f"{subject}: {change.summary}", 2)
        for warning in change.warnings:
            if (subject, warning) not in given:
                given.add((subject, warning))
                yield from _wrapped(f"Warning: {warning}", 4)
    yield ""
    for finding in survey.findings:
        if finding.level is not Level.NOTE and not isinstance(finding.fix, Change):
            yield from _finding(finding)


def as_json(survey: Survey) -> dict[str, Any]:
    return {
        "passed": survey.passed,
        "bridges": [{"name": each.name, "device": each.device, "datapath": each.datapath,
                     "controllers": each.controllers, "connected": each.connected, "trunks": each.trunks,
                     "stationMtu": each.station_mtu, "queues": each.queues, "bfd": each.bfd}
                    for each in survey.bridges],
        "findings": [{"code": each.code, "level": each.level.value, "subject": each.subject, "message": each.wrong,
                      "cost": each.cost, "fix": each.fix.summary if isinstance(each.fix, Change) else each.fix,
                      "fixedBySetup": isinstance(each.fix, Change)} for each in survey.findings]}


def changes_as_json(survey: Survey) -> list[dict[str, Any]]:
    return [{"subject": subject, "change": change.summary, "warnings": list(change.warnings)}
            for subject, change in survey.changes]
