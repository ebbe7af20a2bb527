"""Checks what the views say of convergence, installations, links, bonds and limits."""
from collections.abc import Iterator
from typing import Any

from .campus import Campus, vlans_in
from .findings import CAMPUS, Finding, Place, Severity, counted

DEFAULT_MAX_RULES = 100_000
MAX_TENANTS = 120_000
#: A limit is near once this share of it is in use.
NEAR = 0.9


def check(campus: Campus) -> Iterator[Finding]:
    for sentence in campus.survey.waits:
        yield waiting(campus, sentence)
    # No frame is sent from such a switch, so it must not pass for sound.
    yield from (waiting(campus, f"{device} is {each['state']}") for device, each in campus.switches.items()
                if each["state"] != "up")
    if campus.survey.totals.get("rbridges") == 0:
        yield Finding("switch-absent", Severity.WARNING, CAMPUS, ["the campus has no switch"],
                      "Run 'trillctl switch check' on a switch's machine")
    for installation in campus.survey.items("installations"):
        yield from _installation(campus, installation)
    for link in campus.links:
        yield from _gates(campus, link)
    yield from _down_ports(campus)
    tenants = campus.survey.totals.get("tenants", 0)
    if tenants >= NEAR * MAX_TENANTS:
        yield Finding("near-limit", Severity.WARNING, CAMPUS,
                      [f"the campus has {tenants:,} of the {MAX_TENANTS:,} tenants that it can take"],
                      "Withdraw the tenants that are not in use")


def waiting(campus: Campus, sentence: str) -> Finding:
    named = campus.mentions(sentence)
    return Finding("waiting", Severity.WARNING, campus.place(next(iter(named), None)), [sentence],
                   "The campus has not converged here. Run doctor again after a Holding Time, and look at the events "
                   "if it still waits", related=campus.around(named))


def port_down(campus: Campus, port: str) -> Finding:
    return Finding("port-down", Severity.WARNING, campus.place(port), [f"{port} is down"],
                   "Check its cable, and the device at the other end. If it is gone for good, remove its endpoints "
                   f"and its 'lag', and run 'trillctl dismiss {port}'", tenants=campus.tenants_at(port))


def gate_shut(campus: Campus, port: str, sentence: str) -> Finding:
    return Finding("gate-shut", Severity.WARNING, campus.place(port), [sentence],
                   "No port passes these frames on the link. End the cause, or appoint a port that has the VLAN",
                   related=campus.around([port, *campus.mentions(sentence)]))


def _installation(campus: Campus, installation: Any) -> Iterator[Finding]:
    place = Place("switch", (installation["device"],))
    if installation["failed"]:
        yield Finding("rules-missing", Severity.CRITICAL, place,
                      [f"{installation['device']} lacks {counted(installation['failed'], 'rule')} of its plan"],
                      "Look for the switch's errors in ONOS's log")
    limit = campus.config.get("maxRules", DEFAULT_MAX_RULES)
    if "config" in campus.survey.answers and installation["rules"] >= NEAR * int(limit):
        yield Finding("near-limit", Severity.WARNING, place,
                      [f"the switch has {installation['rules']:,} of the {int(limit):,} rules that maxRules allows"],
                      "Move endpoints to other switches, or raise maxRules if the switch and ONOS have the memory")


def _gates(campus: Campus, link: Any) -> Iterator[Finding]:
    """A shut gate is no fault while another port of the link, ours or foreign, forwards its VLANs."""
    shut = [each for each in link["forwarders"] if each["state"] not in ("forwarding", "foreign")]
    served = vlans_in(",".join(each["vlans"] for each in link["forwarders"] if each not in shut)) if shut else set()
    for each in shut:
        if unserved := vlans_in(each["vlans"]) - served:
            port = each.get("port", link["ports"][0])
            finding = gate_shut(campus, port, f"{port}, VLANs {each['vlans']}: {each['state']}: {each.get('reason')}")
            finding.tenants = campus.tenants_at(port, unserved)
            yield finding


def _down_ports(campus: Campus) -> Iterator[Finding]:
    """The links list a port that is down only if it has served stations, so a port that was never used is left out."""
    members = [member for link in campus.links if link["kind"] != "trunk" for member in link.get("members", [])]
    members += [member for lag in campus.survey.items("lags") for member in lag["members"]]
    for port in dict.fromkeys(member["port"] for member in members if member["state"] == "down"):
        if campus.ports.get(port, {}).get("mode") != "disabled":
            yield port_down(campus, port)
