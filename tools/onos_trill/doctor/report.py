"""A diagnosis as JSON, and as text for people."""
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from . import commands
from .campus import Campus
from .checks import Diagnosis
from .findings import Finding, Place, Severity, counted

#: The most findings that the text has, and the most lines or names of one kind in each.
FINDINGS, LINES, NAMES = 50, 3, 8


def document(diagnosis: Diagnosis, options: Namespace) -> dict[str, Any]:
    campus = diagnosis.campus
    findings = [_described(each) | {"remedy": each.remedy or None, "tenants": sorted(each.tenants),
                                    "consequences": [_described(effect) for effect in each.consequences],
                                    "next": commands.line(commands.arguments(each, campus), options)}
                for each in diagnosis.findings]
    left_out = diagnosis.survey.left_out
    return {"sound": not findings and not left_out, "tenant": diagnosis.tenant, "findings": findings,
            "checked": diagnosis.checked, "leftOut": left_out, "unsteady": diagnosis.unsteady}


def _described(finding: Finding) -> dict[str, Any]:
    place = finding.place
    return {"code": finding.code, "severity": finding.severity.name.lower(), "evidence": finding.evidence,
            "place": {"kind": place.kind, "names": list(place.names), "vlan": place.vlan}}


def lines(diagnosis: Diagnosis, options: Namespace) -> Iterator[str]:
    campus, findings = diagnosis.campus, diagnosis.findings
    for finding in findings[:FINDINGS]:
        yield from _finding(finding, campus, options)
        yield ""
    if len(findings) > FINDINGS:
        yield f"--json also lists the other {counted(len(findings) - FINDINGS, 'finding')}."
    yield _verdict(diagnosis) + (f" Checked {_listed(diagnosis.checked)}." if diagnosis.checked else "")
    if diagnosis.unsteady:
        yield (f"{counted(len(diagnosis.unsteady), 'test')} failed once, and passed when repeated, such as the "
               f"{campus.spell(diagnosis.unsteady[0])}")
    if diagnosis.survey.left_out:
        yield (f"Left out: {_listed(diagnosis.survey.left_out)}. A longer --timeout checks more"
               + (", and 'trillctl doctor TENANT' checks one tenant." if diagnosis.tenant is None else "."))


def _verdict(diagnosis: Diagnosis) -> str:
    subject = "the campus" if diagnosis.tenant is None else f'tenant "{diagnosis.tenant}"'
    if not diagnosis.findings:
        return (f"No fault in the part of {subject} that was checked." if diagnosis.survey.left_out
                else f"{_sentence(subject)} is sound.")
    counts = Counter(each.severity for each in diagnosis.findings)
    kinds = [counted(counts[severity], noun) for severity, noun in (
        (Severity.CRITICAL, "critical finding"), (Severity.UNCHECKED, "unfinished check"),
        (Severity.WARNING, "warning")) if counts[severity]]
    return f"{_sentence(subject)} has {_listed(kinds)}."


def _finding(finding: Finding, campus: Campus, options: Namespace) -> Iterator[str]:
    yield f"{finding.severity.name}  {finding.code}  {_place(finding.place, campus)}"
    # The first sentence of a problem is its cause. Its remedy is of no use while the fault behind it lasts.
    effects = dict.fromkeys(each.evidence[0].partition(". ")[0]
                            for each in sorted(finding.consequences, key=lambda each: each.severity))
    rows = [("Evidence", _some([campus.spell(line) for line in finding.evidence], LINES)),
            ("Effects", _some([campus.spell(line) for line in effects], LINES)),
            ("Tenants", [", ".join(_some(sorted(finding.tenants), NAMES))]),
            ("Remedy", [campus.spell(finding.remedy)]),
            ("Next", [commands.line(commands.arguments(finding, campus), options)])]
    for title, texts in rows:
        for index, text in enumerate(part for each in texts for part in each.splitlines()):
            yield f"  {'' if index else title + ':':<10}{text}"


def _place(place: Place, campus: Campus) -> str:
    names = list(place.names)
    if place.switches:
        known = [campus.ports.get(name, {}).get("name") for name in names]
        names = [campus.spell(name) + (f" ({own})" if own else "") for name, own in zip(names, known)]
    if place.kind == "trunk" and len(names) == 2:
        return f"trunk {names[0]} to {names[1]}"
    kind = "ONOS" if place.kind == "onos" else place.kind + ("s" if len(names) > 1 else "")
    return f"{kind} {', '.join(_some(names, NAMES))}".rstrip() + (f", VLAN {place.vlan}" if place.vlan else "")


def _some(items: Sequence[str], most: int) -> list[str]:
    return [*items[:most], f"and {len(items) - most:,} more"] if len(items) > most + 1 else list(items)


def _listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]
