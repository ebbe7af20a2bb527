"""Makes findings of the frames that ports are dropping now. docs/counters.md lists the reasons."""
from collections.abc import Iterator
from typing import Any

from .campus import Campus, vlans_in
from .findings import Finding, Severity, counted

#: Drops have stopped once the last poll has found none, and this long has passed. Most polls are 5 s apart.
RECENT_SECONDS = 15
#: An interface that loses less than this share of its frames is sound.
NEGLIGIBLE = 0.001

#: The status has a problem for some reasons. Under its code, the two become one finding.
_CODES = {"vlan-not-enabled": "wrong-vlan", "untagged-not-enabled": "wrong-vlan", "unbound-source": "unbound-source",
          "nested-tag": "nested-tag", "storm-broadcast": "storm-control", "storm-multicast": "storm-control",
          "storm-unknown-unicast": "storm-control", "control-limit": "slow-path-drops",
          "slow-path-limit": "slow-path-drops"}
_OF_INTERFACE = {"transmit-drop": "out", "transmit-error": "out", "receive-error": "in"}


def check(campus: Campus) -> Iterator[Finding]:
    for counters in campus.survey.items("counters/ports"):
        for drop in counters["drops"]:
            recent = drop["frameRate"] > 0 or drop["secondsAgo"] <= RECENT_SECONDS
            if recent and not drop["expected"] and _matters(campus, counters, drop):
                yield _finding(campus, drop)


def _matters(campus: Campus, counters: Any, drop: Any) -> bool:
    reason, port = drop["reason"], campus.ports.get(drop["port"])
    if reason in _OF_INTERFACE:
        return bool(drop["frameRate"] > NEGLIGIBLE * counters.get(_OF_INTERFACE[reason], {}).get("frameRate", 0))
    if port is None:
        return True
    enabled = vlans_in(port["vlans"])
    if _CODES.get(reason) == "wrong-vlan":
        # A port without VLANs is idle on purpose. A VLAN that is enabled by now has been put right.
        return bool(enabled) and drop.get("vlan") not in enabled
    if reason == "gate-shut":
        return not ({drop["vlan"]} if "vlan" in drop else enabled) <= vlans_in(port["forwarding"])
    return True


def _finding(campus: Campus, drop: Any) -> Finding:
    port, code = drop["port"], _CODES.get(drop["reason"], "dropping")
    evidence = f"{drop['message']} ({counted(drop['frames'], 'frame')}, the last about {drop['secondsAgo']:.0f} s ago)"
    finding = Finding(code, Severity.WARNING, campus.place(port, drop.get("vlan")), [evidence],
                      command=("counters", "drops", campus.spell(port)),
                      tenants=campus.tenants_at(port, [drop["vlan"]] if "vlan" in drop else None))
    if code == "wrong-vlan":
        # The frames do not say whose they are, so any tenant of the port may be the one that misses them.
        finding.tenants = campus.tenants_at(port)
        finding.remedy = "Make the station and its endpoint agree on the VLAN, and on whether it is tagged"
        if port in campus.ports:
            finding.evidence.append(f"{port} has VLAN {campus.ports[port]['vlans']}")
    elif drop["reason"] in _OF_INTERFACE:
        finding.remedy = "Check the cable, the MTU and the load of the interface"
    return finding
