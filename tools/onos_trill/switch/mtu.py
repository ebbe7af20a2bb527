"""Checks that a station's largest frame fits a bridge's trunks, and the underlay of those that are tunnels."""
from collections.abc import Iterator

from . import network
from .database import Row, datapath_type, interface_type
from .findings import Change, Finding, Level
from .switch import Switch
from .trunks import Trunks

#: Two VLAN tags and three MPLS labels.
_MPLS = 20
#: A TRILL header with options, the inner addresses and a label.
_TRILL = 40
_ETHERNET, _IPV4, _IPV6 = 14, 20, 40
#: What follows the IP header, without options.
_TUNNEL_HEADERS = {"vxlan": 16, "geneve": 16, "gre": 4, "ip6gre": 4}
_COST = "Small frames cross the trunk, and full-size frames are lost."


def check(switch: Switch, bridge: Row, trunks: Trunks) -> Iterator[Finding]:
    if not trunks.known:
        yield from _unknown(switch, bridge, trunks)
        return
    for interface in trunks.interfaces:
        yield from _trunk(switch, bridge, interface, trunks)
    yield from _own_interfaces(switch, bridge, trunks)
    small = [each.name for each in switch.database.interfaces(bridge)
             if each not in trunks.interfaces and interface_type(each) != "internal"
             and 0 < _mtu(switch, each) < trunks.station_mtu]
    if small:
        yield Finding("station-mtu", bridge.name,
                      f"The MTU of {', '.join(small)} is below the stations' {trunks.station_mtu}.",
                      "Stations there neither send nor get full-size frames.",
                      f"If they need to, run `ovs-vsctl set Interface NAME mtu_request={trunks.station_mtu}`.",
                      Level.NOTE)


def _mtu(switch: Switch, interface: Row) -> int:
    """0 if it has none. The database may lag behind Linux."""
    link = switch.link(interface)
    return link.mtu if link else interface.one("mtu") or 0


def _needed(switch: Switch, interface: Row, trunks: Trunks) -> int:
    link = switch.link(interface)
    adapter = interface_type(interface) == "system" and (trunks.wire or bool(link and link.has_xdp))
    return trunks.station_mtu + (_TRILL if adapter else _MPLS)


def _unknown(switch: Switch, bridge: Row, trunks: Trunks) -> Iterator[Finding]:
    unfit = [each.name for each in switch.database.interfaces(bridge)
             if interface_type(each) != "internal" and any(_trunk(switch, bridge, each, trunks))]
    if unfit:
        yield Finding("trunks-unknown", bridge.name,
                      f"No trunk is named or in use, and the MTU of {', '.join(unfit)} would not do for one.",
                      "If one of them leads to another switch, full-size frames are lost there.",
                      "Give --trunk for each interface that leads to another switch, or --trunk none.", Level.UNCHECKED)


def _trunk(switch: Switch, bridge: Row, interface: Row, trunks: Trunks) -> Iterator[Finding]:
    if interface_type(interface) == "patch" or interface.one("error"):
        return
    subject, needed = f"{bridge.name}/{interface.name}", _needed(switch, interface, trunks)
    mtu, link = _mtu(switch, interface), switch.link(interface)
    if "remote_ip" in interface.map("options"):
        yield from _tunnel(switch, bridge, interface, needed)
    elif not mtu:
        yield Finding("trunk-mtu", subject, "Open vSwitch gives no MTU for the interface.", "It may be too small.",
                      f"Check that it carries {needed} bytes.", Level.UNCHECKED)
    elif mtu < needed:
        fix: Change | str = Change(f"Set mtu_request={needed}.",
                                   [["set", "Interface", interface.name, f"mtu_request={needed}"]],
                                   ["Some cards drop their link for a few seconds when the MTU changes."])
        if link and 0 < link.max_mtu < needed:
            fix = f"The interface takes at most {link.max_mtu}. Use another, or lower the stations' MTU."
        elif (interface.one("mtu_request") or 0) >= needed:
            fix = ("mtu_request is set, and has not taken effect. Raise the MTU of the interface under this one, if "
                   "there is one, and look for the error in the log of ovs-vswitchd.")
        yield Finding("trunk-mtu", subject, f"The MTU is {mtu}, and the trunk needs {needed}.", _COST, fix)


def _tunnel(switch: Switch, bridge: Row, interface: Row, inner: int) -> Iterator[Finding]:
    subject, kind, options = f"{bridge.name}/{interface.name}", interface_type(interface), interface.map("options")
    remote, local = options["remote_ip"], options.get("local_ip", "flow")
    if kind not in _TUNNEL_HEADERS or remote == "flow":
        yield Finding("underlay-mtu", subject, f"The tunnel is of type {kind}, with remote_ip={remote}.",
                      "The MTU of its underlay is not checked.",
                      "Use a VXLAN, Geneve or GRE tunnel to one address.", Level.UNCHECKED)
        return
    needed = inner + _ETHERNET + (_IPV6 if ":" in remote else _IPV4) + _TUNNEL_HEADERS[kind]
    if kind.endswith("gre"):
        needed += 4 * sum(["key" in options or "out_key" in options, options.get("csum") == "true",
                           options.get("seq") == "true"])
    route = network.route(remote, None if local == "flow" else local)
    # The user-space datapath has a routing table of its own, to which it copies Linux's routes.
    own_egress = interface.map("status").get("tunnel_egress_iface") if datapath_type(bridge) == "netdev" else None
    egress = own_egress or (route.interface if route else None)
    if egress not in switch.links:
        yield Finding("underlay-mtu", subject, f"The machine has no route to {remote}.",
                      "The tunnel carries nothing, and the MTU of its underlay is not checked.",
                      f"Add a route, over interfaces with an MTU of {needed}.", Level.UNCHECKED)
        return
    mtus = {egress: switch.links[egress].mtu}
    if underlay := switch.database.bridge_of(egress):
        mtus |= {each.name: mtu for each in switch.database.interfaces(underlay)
                 if interface_type(each) != "internal" and (mtu := _mtu(switch, each))}
    if route and route.mtu:
        mtus[f"the route to {remote}"] = route.mtu
    if small := {name: mtu for name, mtu in mtus.items() if mtu < needed}:
        yield Finding("underlay-mtu", subject,
                      f"The tunnel needs an MTU of {needed} under it, and "
                      f"{', '.join(f'{name} has {mtu}' for name, mtu in small.items())}.", _COST,
                      f"Raise the MTU to {needed} in the machine's network configuration, and on the whole path to "
                      f"{remote}. Setup leaves the underlay alone, because other traffic uses it.")


def _own_interfaces(switch: Switch, bridge: Row, trunks: Trunks) -> Iterator[Finding]:
    """Unless it has an mtu_request, an internal interface takes the least MTU of the bridge's other interfaces."""
    after = {each.name: max(mtu, _needed(switch, each, trunks) if each in trunks.interfaces else 0)
             for each in switch.database.interfaces(bridge)
             if interface_type(each) != "internal" and (mtu := _mtu(switch, each))}
    fits = min((trunks.station_mtu + after[each.name] - _needed(switch, each, trunks)
                for each in trunks.interfaces if each.name in after), default=None)
    for interface in switch.database.own_interfaces(bridge):
        mtu = interface.one("mtu_request") or min(after.values(), default=0)
        if fits and mtu > fits and interface.one("admin_state") == "up":
            setting = f"mtu_request={trunks.station_mtu}"
            yield Finding("internal-mtu", f"{bridge.name}/{interface.name}",
                          f"With its trunks set up, the interface has an MTU of {mtu}, and they carry only {fits}.",
                          "The machine's own largest packets are lost on the trunks.",
                          Change(f"Set {setting}.", [["set", "Interface", interface.name, setting]]))
