"""Makes findings of the status's problems. docs/problems.md lists their codes."""
import re
from collections.abc import Iterator

from .campus import Campus
from .findings import CAMPUS, Finding, Place, Severity, switch_of

#: The alert rules call the same codes warnings. Every other code is critical, also a new one.
WARNINGS = frozenset("""
    trunk-down trunk-blocked no-meters many-appointees appointments-too-long edge-conflict lag-member-unused
    station-limit mac-flapping slow-path-drops loop-detected foreign-control storm-control
    unbound-source nested-tag rules-not-adopted flow-backups heap-too-small invalid-network-config app-shadowed
    mirror-inactive program-outdated""".split())
#: The messages of these name other switches or ports that the same fault affects.
_NAME_OTHERS = ("campus-partitioned", "switch-renamed", "edge-conflict")


def check(campus: Campus) -> Iterator[Finding]:
    for problem in campus.survey.answers["status"]["problems"]:
        yield of(campus, problem["code"], problem["subject"], problem["message"])


def of(campus: Campus, code: str, subject: str, message: str) -> Finding:
    finding = Finding(code, Severity.WARNING if code in WARNINGS else Severity.CRITICAL,
                      _place(campus, code, subject), [message])
    if finding.place.ports:
        finding.evidence = [message.replace("trillctl dismiss PORT", f"trillctl dismiss {finding.place.ports[0]}")]
    if code in _NAME_OTHERS:
        finding.related = frozenset(campus.mentions(message))
    if code == "mac-flapping":
        address, _, label = subject.partition(" in ")
        finding.evidence = [f"{address}: {message}"]
        finding.command = ("show", "stations", "--label", label, "--mac", address)
        finding.related = frozenset(each["port"] for each in campus.labels.get(label, {}).get("endpoints", []))
    return finding


def _place(campus: Campus, code: str, subject: str) -> Place:
    if subject == "campus":
        return CAMPUS
    if code == "mac-flapping":
        return Place("label", (subject.partition(" in ")[2],))
    if code == "single-tag-conflict":
        return Place("label", (subject,))
    if subject.startswith("mirror "):
        return Place("mirror", (subject.removeprefix("mirror "),))
    name, *vlan = re.split(r" VLAN (?=\d+$)", subject)
    name = campus.by_id(name)
    if code == "switch-excluded" or switch_of(name) in campus.mentions(switch_of(name)):
        return campus.place(name, int(vlan[0]) if vlan else None)
    return Place("onos", (subject,))
