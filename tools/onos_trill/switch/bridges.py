"""Checks the settings of a bridge itself."""
import re
from collections.abc import Iterator

from .database import Row
from .findings import Finding, Level
from .switch import Switch, set_bridge

_LAST_TABLE = 105


def check(switch: Switch, bridge: Row) -> Iterator[Finding]:
    yield from _fail_mode(switch, bridge)
    yield from _protocols(switch, bridge)
    yield from _datapath_id(switch, bridge)
    if bridge.map("other_config").get("disable-in-band", "").lower() != "true":
        yield Finding("in-band", bridge.name, "In-band control is on.",
                      "Its hidden rules take some ARP and DHCP frames past every gate, from one tenant to another.",
                      set_bridge(bridge, "other_config:disable-in-band=true", *switch.cut_off(bridge)))
    for column in ("stp_enable", "rstp_enable"):
        if bridge.one(column):
            yield Finding("spanning-tree", bridge.name, f"{column} is true.",
                          "Spanning tree blocks trunks, and keeps the BPDUs of LANs from the controller.",
                          set_bridge(bridge, f"{column}=false"))
    for number, uuid in sorted(bridge.map("flow_tables").items()):
        if number <= _LAST_TABLE and (limit := switch.database[uuid].one("flow_limit")) is not None:
            yield Finding("flow-limit", bridge.name, f"Table {number} is limited to {limit} rules.",
                          "Once it is full, frames that need further rules are dropped or flooded.",
                          f"Run `ovs-vsctl clear Flow_Table {uuid} flow_limit`.", Level.NOTE)


def _fail_mode(switch: Switch, bridge: Row) -> Iterator[Finding]:
    if bridge.one("fail_mode") == "secure":
        return
    connected = any(row.one("is_connected") for row, _ in switch.controllers(bridge))
    warnings = [] if connected else [
        f"{bridge.name} stops bridging by itself, and forwards nothing until a controller has installed rules.",
        *switch.cut_off(bridge)]
    if not any(switch.controllers(bridge)):
        warnings.insert(0, f"Open vSwitch erases all rules of {bridge.name}.")
    yield Finding("fail-mode", bridge.name, f"fail_mode is {bridge.one('fail_mode') or 'not set, and so standalone'}.",
                  "Without a controller the bridge erases its rules and joins all its ports, which makes loops and "
                  "mixes the tenants' traffic.", set_bridge(bridge, "fail_mode=secure", *warnings))


def _protocols(switch: Switch, bridge: Row) -> Iterator[Finding]:
    """The two ends agree on the highest version that both offer, and ONOS offers more than it can drive."""
    offered = sorted(bridge.many("protocols"))
    if offered and offered[-1] in ("OpenFlow13", "OpenFlow14"):
        return
    yield Finding("protocols", bridge.name,
                  f"The highest version in protocols is {offered[-1]}." if offered else
                  "protocols is not set, so the bridge speaks OpenFlow 1.5.",
                  "The campus needs OpenFlow 1.3 or 1.4, and leaves the switch out.",
                  set_bridge(bridge, "protocols=OpenFlow13",
                             f"{bridge.name} drops its OpenFlow connections and makes them again. ovs-ofctl will need "
                             "-O OpenFlow13.", also=switch.forget_connections(bridge)))


def _datapath_id(switch: Switch, bridge: Row) -> Iterator[Finding]:
    current = bridge.one("datapath_id")
    twins = [each.name for each in switch.database.bridges.values()
             if current and each is not bridge and each.one("datapath_id") == current and each not in switch.others]
    if twins:
        yield Finding("duplicate-datapath-id", bridge.name, f"{twins[0]} has the same datapath ID, {current}.",
                      "ONOS takes the two for one switch, and accepts only one of them.",
                      "Give one of them another other_config:datapath-id, of 16 hexadecimal digits.")
    elif not _is_pinned(bridge):
        yield Finding("datapath-id", bridge.name, "The datapath ID is not pinned, so it follows the ports' addresses.",
                      "A new port or card can change it. ONOS then sees another switch, and the tenants' ports stay "
                      "shut.", set_bridge(bridge, f"other_config:datapath-id={current}") if current else
                      "Set other_config:datapath-id to 16 hexadecimal digits, or run setup once the bridge runs.")


def _is_pinned(bridge: Row) -> bool:
    """Open vSwitch ignores a value that is malformed or zero, and a multicast address."""
    settings = bridge.map("other_config")
    given, address = settings.get("datapath-id", "").lower(), settings.get("hwaddr", "").lower()
    if re.fullmatch("[0-9a-f]{16}|0x[0-9a-f]{1,16}", given) and int(given, 16):
        return True
    return bool(re.fullmatch("[0-9a-f]?[02468ace](:[0-9a-f]{1,2}){5}", address) and address.strip("0:"))
