"""Folds the consequences of each fault into it, so that one fault gives one finding.

A finding is folded only into one that can cause its kind, at a place that it depends on. A code that the table does
not know therefore stays a finding of its own.
"""
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from .campus import Campus
from .findings import Finding, Place, Severity, switch_of

#: These say that something is wrong, and not why.
_SYMPTOMS = "rules-missing waiting gate-shut endpoint-unserved frames-lost size-lost dropping not-checked"
_TRUNK = "adapter-mismatch trunk-down trunk-blocked trunk-not-forwarding trunk-mtu trunk-lossy"
_OF_A_LOOP = "lag-member-unused foreign-control storm-control unbound-source station-limit slow-path-drops mac-flapping"
_OF_A_SWITCH = (f"switch-lost channel-stalled switch-unread session-failed switch-absent not-forwarding {_TRUNK} "
                f"port-down port-absent lag-member-unused edge-conflict mac-flapping peer-down {_SYMPTOMS}")

#: Each row has some codes, and the codes that they can cause. A finding can only cause one that comes later.
_TABLE = [
    ("rules-removed", f"{_OF_A_SWITCH} campus-partitioned tenant-unhealthy"),
    ("fwd-active", "loop-detected mac-flapping storm-control frames-lost"),
    ("switch-excluded unsupported-switch switch-standalone switch-lost switch-unread session-failed", _OF_A_SWITCH),
    ("program-outdated", "switch-absent waiting"),
    ("foreign-rules", f"channel-stalled not-forwarding {_TRUNK} lag-member-unused {_SYMPTOMS}"),
    ("channel-stalled", _OF_A_SWITCH),
    ("switch-renamed", f"switch-absent port-absent {_SYMPTOMS}"),
    ("switch-absent", f"port-absent {_SYMPTOMS}"),
    ("one-vlan-tag plan-not-translated group-refused group-stuck rule-refused",
     f"rule-refused not-forwarding trunk-not-forwarding {_SYMPTOMS}"),
    ("switch-full", "near-limit gate-shut endpoint-unserved dropping"),
    ("not-forwarding", f"trunk-not-forwarding {_SYMPTOMS}"),
    (_TRUNK, f"{_TRUNK} campus-partitioned port-down port-absent peer-down {_SYMPTOMS}"),
    ("campus-partitioned", "frames-lost not-checked"),
    ("single-tag-conflict", "gate-shut dropping"),
    ("port-renamed", "port-absent"),
    ("port-down port-absent", f"port-down peer-down {_SYMPTOMS}"),
    ("isis-key-missing", "isis-authentication peer-unheard peer-down foreign-forwarder"),
    ("lsdb-full system-id-in-use", "peer-down foreign-forwarder"),
    ("isis-authentication", f"peer-unheard peer-down foreign-forwarder {_SYMPTOMS}"),
    ("peer-unheard peer-down", f"peer-down foreign-forwarder {_SYMPTOMS}"),
    ("foreign-forwarder", _SYMPTOMS),
    ("duplicate-mac port-ambiguous label-mismatch lag-mismatch",
     f"edge-conflict lag-member-unused wrong-vlan {_SYMPTOMS}"),
    ("loop-detected edge-conflict", f"edge-conflict {_OF_A_LOOP} {_SYMPTOMS}"),
    ("lag-member-unused foreign-control", _SYMPTOMS),
    ("storm-control unbound-source station-limit", "slow-path-drops"),
    ("rules-missing waiting gate-shut endpoint-unserved frames-lost size-lost", _SYMPTOMS),
    ("dropping not-checked", ""),
]
_EFFECTS = {code: frozenset(effects.split()) for codes, effects in _TABLE for code in codes.split()}
_ORDER = {code: rank for rank, code in enumerate(_EFFECTS)}
#: Each port of a LAN or a bond has these at once.
_OF_A_LINK = ("edge-conflict", "loop-detected", "duplicate-mac", "lag-mismatch", "foreign-control", "wrong-vlan",
              "foreign-forwarder", "isis-authentication")


def fold(findings: Iterable[Finding], campus: Campus) -> list[Finding]:
    """The findings that no other one causes, worst first."""
    roots: dict[Finding, list[Finding]] = {}
    # By switch. Those that may cause something anywhere are under "".
    earlier: dict[str, list[Finding]] = defaultdict(list)
    for finding in sorted(_merged((_key(each, campus), each) for each in findings), key=_rank):
        causes = [cause for cause in _candidates(finding, earlier) if _causes(cause, finding, campus)]
        # Each trunk that is down between two parts keeps them apart.
        for cause in causes if finding.code == "campus-partitioned" else causes[:1]:
            roots[finding] = list(dict.fromkeys(roots.get(finding, []) + roots[cause]))
        for root in roots.setdefault(finding, [finding]):
            if root is not finding:
                _add_consequence(root, finding)
        if _EFFECTS.get(finding.code):
            for switch in set(finding.place.switches) or [""]:
                earlier[switch].append(finding)
    found = _merged((_last_key(each), each) for each, its_roots in roots.items() if its_roots == [each])
    return sorted(found, key=lambda each: (each.severity, -len(each.tenants), _rank(each), each.place.names))


def _rank(finding: Finding) -> tuple[float, bool]:
    """A code that the table lacks comes just before the symptoms. A switch comes before its ports."""
    return _ORDER.get(finding.code, _ORDER["rules-missing"] - 0.5), finding.place.kind != "switch"


def _key(finding: Finding, campus: Campus) -> Hashable:
    place = finding.place
    if finding.code in _OF_A_LINK and place.kind == "port":
        return finding.code, campus.mates(place.names[0])
    # Tenants are split into different parts by different trunks.
    return finding.code, place.kind, place.names, finding.code == "campus-partitioned" and finding.related


def _last_key(finding: Finding) -> Hashable:
    """The ports of a switch that has just started all wait for the same reason."""
    place = finding.place
    return finding.code, place.kind, place.switches if finding.code == "waiting" else place.names


def _merged(keyed: Iterable[tuple[Hashable, Finding]]) -> list[Finding]:
    groups: dict[Hashable, list[Finding]] = defaultdict(list)
    for key, finding in keyed:
        groups[key].append(finding)
    return [_as_one(group) for group in groups.values()]


def _as_one(group: list[Finding]) -> Finding:
    vlans = {each.place.vlan for each in group}
    names = tuple(sorted({name for each in group for name in each.place.names}))
    return replace(group[0], severity=min(each.severity for each in group),
                   place=Place(group[0].place.kind, names, vlans.pop() if len(vlans) == 1 else None),
                   evidence=list(dict.fromkeys(line for each in group for line in each.evidence)),
                   tenants={name for each in group for name in each.tenants},
                   related=frozenset(name for each in group for name in each.related),
                   consequences=[effect for each in group for effect in each.consequences])


def _candidates(finding: Finding, earlier: dict[str, list[Finding]]) -> Iterator[Finding]:
    near = {*finding.place.switches, *map(switch_of, finding.related), ""}
    anywhere = finding.place.kind == "campus"
    found = {cause: None for switch in sorted(earlier if anywhere else near) for cause in earlier.get(switch, [])}
    yield from sorted(found, key=_rank)


def _causes(cause: Finding, effect: Finding, campus: Campus) -> bool:
    if effect.code not in _EFFECTS[cause.code]:
        return False
    if cause.code in ("rules-removed", "fwd-active", "isis-key-missing", "lsdb-full"):
        return True
    if effect.code == "campus-partitioned":
        parts = {campus.parts.get(switch) for switch in cause.place.switches}
        split = {campus.parts.get(switch_of(name)) for name in effect.related}
        return len(parts) > 1 and (not split or not parts.isdisjoint(split))
    if effect.code == "waiting" and effect.place.kind == "campus":
        return cause.place.kind in ("switch", "trunk")
    touched = {*effect.place.names, *effect.related}
    if cause.code == "campus-partitioned":
        return len({campus.parts.get(switch_of(name)) for name in touched} - {None}) > 1
    if cause.code == "single-tag-conflict":
        return not touched.isdisjoint(each["port"] for view in campus.survey.items("labels")
                                      if view["label"].partition(".")[0] + ".*" in cause.place.names
                                      for each in view["endpoints"])
    if cause.place.kind == "switch":
        switches = {*cause.place.names, *(map(switch_of, cause.related) if cause.code == "switch-renamed" else ())}
        return not switches.isdisjoint(map(switch_of, touched)) and not _lacks_carrier(cause, effect, campus)
    vlans = {cause.place.vlan, effect.place.vlan} - {None}
    ports = {*cause.place.ports, *(cause.related if cause.code == "edge-conflict" else ())}
    return not touched.isdisjoint(ports) and len(vlans) < 2


def _lacks_carrier(cause: Finding, effect: Finding, campus: Campus) -> bool:
    """A switch that is connected and up does not make a cable lose its carrier."""
    return (effect.code in ("trunk-down", "port-down") and campus.is_up(cause.place.names[0])
            and any(campus.ports.get(port, {}).get("role") == "down" for port in effect.place.ports))


def _add_consequence(root: Finding, effect: Finding) -> None:
    root.consequences.append(effect)
    root.tenants |= effect.tenants
    if effect.severity == Severity.CRITICAL:
        root.severity = Severity.CRITICAL
