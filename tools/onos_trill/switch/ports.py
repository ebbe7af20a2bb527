"""Checks a bridge's ports for faults, and for settings that the campus's rules ignore or suffer from."""
import platform
import re
from collections.abc import Iterator

from .database import Row
from .findings import Finding, Level
from .switch import Switch
from .trunks import Trunks

_ADAPTER_LINUX = (5, 18)


def check(switch: Switch, bridge: Row, trunks: Trunks) -> Iterator[Finding]:
    yield from _settings(switch, bridge)
    for name in trunks.gone:
        yield Finding("trunk-missing", f"{bridge.name}/{name}", "Setup recorded this trunk, and the bridge has no such "
                      "interface.", "The campus lacks a path.",
                      "Add it with `ovs-vsctl add-port`, or run setup with --trunk for each trunk that remains.")
    if trunks.wire and tuple(map(int, re.findall(r"\d+", platform.release())[:2])) < _ADAPTER_LINUX:
        yield Finding("old-linux", bridge.name, f"The machine runs Linux {platform.release()}.",
                      "The wire adapter cannot be attached.", "Upgrade to Linux 5.18 or later.")
    if bridge.name in switch.features:
        for interface in switch.database.interfaces(bridge):
            yield from _interface(switch, bridge, interface, interface in trunks.interfaces)


def _settings(switch: Switch, bridge: Row) -> Iterator[Finding]:
    ports = switch.database.referenced(bridge, "ports")
    for port in ports:
        subject = f"{bridge.name}/{port.name}"
        if columns := [column for column in ("tag", "trunks", "cvlans") if port.many(column)]:
            yield Finding("port-vlan", subject, f"The port has {' and '.join(columns)} set, which the campus ignores.",
                          "The port is not kept to those VLANs. Unless the campus's configuration says otherwise, its "
                          "stations share VLAN 1 with all others.",
                          f"Give the port to a tenant, and run `ovs-vsctl clear Port {port.name} {' '.join(columns)}`.")
        if len(port.many("interfaces")) > 1 or port.one("lacp") in ("active", "passive"):
            yield Finding("port-bond", subject, "The port is a bond of Open vSwitch, or runs its LACP.",
                          "The campus sees each member as a port of its own and gets no LACP from it, so the far end "
                          "can get frames twice.",
                          "Add each member as a plain port. The campus speaks LACP itself.")
    protected = [port.name for port in ports if port.one("protected")]
    if len(protected) > 1:
        yield Finding("port-protected", bridge.name, f"The ports {', '.join(protected)} are protected.",
                      "Open vSwitch drops frames between them, whatever the rules say.",
                      "Keep their stations apart by tenants, and run `ovs-vsctl set Port NAME protected=false`.")


def _interface(switch: Switch, bridge: Row, interface: Row, is_trunk: bool) -> Iterator[Finding]:
    subject, link = f"{bridge.name}/{interface.name}", switch.link(interface)
    if error := interface.one("error"):
        # A guest that has ended often leaves its port behind.
        yield Finding("interface-error", subject, f"Open vSwitch cannot use the interface: {error}.",
                      "The campus does not have this port.", "Repair the interface, or remove its port.",
                      Level.PROBLEM if is_trunk else Level.NOTE)
    elif is_trunk and link and not link.up:
        yield Finding("trunk-down", subject, "The interface is down.", "The trunk carries nothing.",
                      f"Run `ip link set {interface.name} up`, and have the machine's network configuration do so at "
                      "boot.")
    elif interface.name == bridge.name and not link:
        yield Finding("other-namespace", bridge.name, "The bridge's own interface is not in this network namespace.",
                      "The machine's addresses, routes and underlay are not checked.",
                      "Run the command in the network namespace of ovs-vswitchd.", Level.UNCHECKED)
    elif interface.name == bridge.name and link and link.up:
        address = interface.one("mac_in_use")
        for other in switch.database.interfaces(bridge):
            if address and other is not interface and other.one("mac_in_use") == address:
                yield Finding("shared-address", subject, f"The interface has the MAC address of {other.name}.",
                              "A LAN that the campus shares sees that address in two places.",
                              "Give the bridge an other_config:hwaddr of its own.", Level.NOTE)
