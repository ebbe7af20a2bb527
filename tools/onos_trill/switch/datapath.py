"""Checks ovs-vswitchd and its datapaths: that they run, their version, and the tags and labels that they read."""
import re
from collections.abc import Iterator

from .database import Row, datapath_type, interface_type
from .findings import OPEN_VSWITCH, Change, Finding, Level
from .switch import Switch, set_bridge

_OLDEST = (2, 13)
#: For each series, the first release with "dpif-netdev: Fix dpif_netdev_flow_put". From 3.2 on, all have it.
_STALE_FLOWS_FIXED = {(2, 17): 8, (3, 0): 5, (3, 1): 3}
#: Open vSwitch has no datapath of this type, so it stops a bridge that asks for one.
_STOPPED = "netdev-stopped-by-trillctl"
_RESTART = "restart Open vSwitch, as with `systemctl restart openvswitch-switch`"
_TAGS, _LABELS = "Max VLAN headers", "Max MPLS depth"


def check(switch: Switch) -> Iterator[Finding]:
    yield from _daemon(switch)
    yield from _vlan_limit(switch)
    for bridge in switch.bridges:
        if bridge.name in switch.features:
            yield from _features(switch, bridge)
        elif switch.daemon:
            yield _not_running(bridge)


def _daemon(switch: Switch) -> Iterator[Finding]:
    if switch.database.root.map("other_config").get("flow-restore-wait", "").lower() == "true":
        yield Finding("flow-restore-wait", OPEN_VSWITCH, "flow-restore-wait is set, as it is during a restart.",
                      "No bridge connects to a controller, or handles a new flow.",
                      "Unless a restart is under way, run `ovs-vsctl remove Open_vSwitch . other_config "
                      "flow-restore-wait`.")
    if not switch.daemon:
        places = " or ".join(map(str, switch.ovs.folders)) or "a known folder"
        yield Finding("no-vswitchd", OPEN_VSWITCH, f"No ovs-vswitchd answers in {places}.",
                      "If none runs, no bridge works. Its version, datapaths and connections are not checked.",
                      "Start Open vSwitch, or set $OVS_RUNDIR to the folder of its sockets.", Level.UNCHECKED)
        return
    version = switch.daemon.version
    running = f"The version is {'.'.join(map(str, version))}"
    if version < _OLDEST:
        yield Finding("old-version", OPEN_VSWITCH, f"{running}.", "It lacks settings that a switch needs.",
                      "Upgrade to 2.13 or later.")
    fixed = version >= (3, 2) or version[2] >= _STALE_FLOWS_FIXED.get((version[0], version[1]), version[2] + 1)
    if not fixed and any(datapath_type(bridge) == "netdev" for bridge in switch.bridges):
        yield Finding("stale-flows", OPEN_VSWITCH,
                      f"{running}, whose user-space datapath can keep a cached flow's old actions.",
                      "After a change of route, one pair of stations can stay cut off while the status is healthy.",
                      "Upgrade to 2.17.8, 3.0.5, 3.1.3, 3.2.0 or a later release of the series. Until then, "
                      "`ovs-appctl revalidator/purge` frees such a pair.", Level.NOTE)


def _vlan_limit(switch: Switch) -> Iterator[Finding]:
    limit = switch.database.root.map("other_config").get("vlan-limit")
    # 0 means no limit, and Open vSwitch takes what is not a number as 1.
    if limit is None or not re.fullmatch(r"\s*[+-]?[0-9]+", limit) or int(limit) == 1:
        others = ", ".join(bridge.name for bridge in switch.others)
        yield Finding("vlan-limit", OPEN_VSWITCH,
                      f"vlan-limit is {'not set' if limit is None else repr(limit)}, so bridges read one VLAN tag.",
                      "They drop every frame that arrives on a trunk.",
                      Change("Set other_config:vlan-limit=2.",
                             [["set", "Open_vSwitch", ".", "other_config:vlan-limit=2"]],
                             [f"The limit is shared with {others}, where rules will then see the Ethertype behind a "
                              "second tag."] if others else []))


def _features(switch: Switch, bridge: Row) -> Iterator[Finding]:
    features = switch.features[bridge.name]
    if not all(features.get(name, "").isdecimal() for name in (_TAGS, _LABELS)):
        yield Finding("datapath-limits", bridge.name, "Open vSwitch does not say how many tags and labels it reads.",
                      "The datapath may drop the frames of trunks.",
                      "Look for `one-vlan-tag` and `not-forwarding` in `trillctl show status`.", Level.UNCHECKED)
        return
    tags, labels = int(features[_TAGS]), int(features[_LABELS])
    if tags < 2 and datapath_type(bridge) == "netdev":
        yield Finding("vlan-limit-not-in-force", bridge.name,
                      "The user-space datapath started while vlan-limit was 1, and keeps that limit.",
                      "Even with vlan-limit=2, its cached flows for trunks ignore changes of the rules. Frames are "
                      "then lost or leaked while the status is healthy.", _restart(switch, bridge))
    elif tags < 2 or labels < 3:
        yield Finding("datapath-limits", bridge.name,
                      f"The datapath reads {tags} of the 2 VLAN tags and {labels} of the 3 MPLS labels on a trunk.",
                      "It cannot forward the frames of trunks by itself.",
                      "Upgrade Linux, or use the user-space datapath.")


def _restart(switch: Switch, bridge: Row) -> Change | str:
    """The datapath restarts when all its bridges have stopped. That also makes their own interfaces anew."""
    sharing = [each for each in switch.database.bridges.values() if datapath_type(each) == "netdev"]
    obstacles = [f"the bridge {each.name}" for each in sharing if each not in switch.bridges] or [
        f"the interface {interface.name}" for each in sharing for interface in switch.database.interfaces(each)
        if not _survives_restart(switch, interface)]
    if obstacles:
        return (f"Once vlan-limit is 2, {_RESTART}. Setup does not restart the datapath, because that would disturb "
                f"{obstacles[0]}.")
    return Change("Restart the user-space datapath.",
                  [["set", "Bridge", bridge.name, f"datapath_type={_STOPPED}"], *switch.forget_connections(bridge)],
                  [f"{bridge.name} loses its rules, and forwards nothing until a controller has installed them."],
                  afterwards=[["set", "Bridge", bridge.name, "datapath_type=netdev"]])


def _survives_restart(switch: Switch, interface: Row) -> bool:
    if interface_type(interface) == "internal":
        link = switch.link(interface)
        return link is not None and not link.up and not link.addresses
    return interface_type(interface) in ("system", "patch", "vxlan", "gre", "geneve")


def _not_running(bridge: Row) -> Finding:
    kind = datapath_type(bridge)
    fix: Change | str = "Look for `failed to create bridge` in the log of ovs-vswitchd."
    if kind == _STOPPED:
        fix = set_bridge(bridge, "datapath_type=netdev")
    elif kind == "system":
        fix = (f"Run `modprobe openvswitch`, and {_RESTART}. If Linux has no such module, set datapath_type=netdev "
               "to forward in user space.")
    return Finding("bridge-not-running", bridge.name, f"ovs-vswitchd has not started the bridge on a datapath of type "
                   f"{kind}.", "The bridge forwards nothing.", fix)
