"""Runs every check on a machine. It changes nothing."""
from collections.abc import Iterator
from dataclasses import dataclass

from . import bfd, bfd_option, bridges, controllers, datapath, modules, mtu, ports, queue_option, queues, tls, trunks
from .database import datapath_type
from .findings import OPEN_VSWITCH, Change, Finding, Level
from .switch import Switch


@dataclass(frozen=True)
class Bridge:
    """What was checked."""

    name: str
    device: str | None
    datapath: str
    controllers: list[str]
    connected: list[str]
    #: None if they are not known.
    trunks: list[str] | None
    station_mtu: int
    #: The interfaces that are to have priority queues, as --queues names them.
    queues: list[str]
    #: The trunks that are to have BFD, as --bfd names them.
    bfd: list[str]


@dataclass(frozen=True)
class Survey:
    bridges: list[Bridge]
    findings: list[Finding]
    #: What setup would do, each with its subject.
    changes: list[tuple[str, Change]]
    daemon_answers: bool

    @property
    def passed(self) -> bool:
        return all(finding.level is Level.NOTE for finding in self.findings)


def take(switch: Switch) -> Survey:
    trunks.require_valid(switch)
    queues.require_valid(switch)
    bfd.require_valid(switch)
    findings = [*datapath.check(switch), *tls.check(switch), *_left_out(switch)]
    if any(datapath_type(bridge) == "system" for bridge in switch.bridges):
        findings += modules.check()
    checked, records = [], []
    for bridge in switch.bridges:
        found = trunks.find(switch, bridge)
        findings += [*bridges.check(switch, bridge), *controllers.check(switch, bridge),
                     *mtu.check(switch, bridge, found), *ports.check(switch, bridge, found),
                     *queues.check(switch, bridge, found), *bfd.check(switch, bridge, found)]
        records += [(bridge.name, change) for change in (trunks.record(switch, bridge), *queues.records(switch, bridge),
                                                         bfd.record(switch, bridge, found)) if change]
        rows = [row for row, _ in switch.controllers(bridge)]
        checked.append(Bridge(
            bridge.name, bridge.one("datapath_id") and f"of:{bridge.one('datapath_id')}", datapath_type(bridge),
            [row.one("target") for row in rows],
            [row.one("target") for row in rows if row.one("is_connected") and bridge.name in switch.features],
            [each.name for each in found.interfaces] if found.known else None, found.station_mtu,
            queue_option.items(queues.find(switch, bridge)), bfd_option.items(bfd.find(switch, bridge, found))))
    findings.sort(key=lambda finding: list(Level).index(finding.level))
    changes = [(finding.subject, finding.fix) for finding in findings if isinstance(finding.fix, Change)]
    return Survey(checked, findings, changes + records, switch.daemon is not None)


def _left_out(switch: Switch) -> Iterator[Finding]:
    if switch.others and not switch.wanted.bridges:
        yield Finding("bridges-left-out", OPEN_VSWITCH,
                      f"These bridges have no controller: {', '.join(bridge.name for bridge in switch.others)}.",
                      "They are not checked.", "Name those that belong to the campus.", Level.NOTE)
    if not switch.wanted.controllers and any(switch.targets(bridge) for bridge in switch.bridges):
        yield Finding("nodes-not-given", OPEN_VSWITCH, "The ONOS nodes are not given.",
                      "Whether each bridge has all of them as controllers is not checked.",
                      "Give --controller for each node.", Level.NOTE)
