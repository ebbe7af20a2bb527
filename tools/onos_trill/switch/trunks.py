"""Which interfaces of a bridge are trunks, and what setup records about them."""
from dataclasses import dataclass

from . import SwitchError
from .database import Row, interface_type, quoted
from .findings import Change
from .switch import RECORD_PREFIX, Switch

DEFAULT_STATION_MTU = 1500
#: The value of --trunk, and of its record, for a bridge without trunks.
NONE = "none"
_TRUNKS, _STATION_MTU, _WIRE = (RECORD_PREFIX + key for key in ("trunks", "station-mtu", "wire"))


@dataclass(frozen=True)
class Trunks:
    interfaces: list[Row]
    #: Recorded names that the bridge no longer has.
    gone: list[str]
    #: Whether the operator or the rules have said which interfaces are trunks.
    known: bool
    station_mtu: int
    wire: bool


def require_valid(switch: Switch) -> None:
    """Fails unless each name of --trunk can be a trunk of a chosen bridge."""
    database = switch.database
    for name in switch.wanted.trunks or []:
        bridge = database.bridge_of(name)
        if bridge is None:
            names = [each.name for chosen in switch.bridges for each in database.interfaces(chosen)
                     if interface_type(each) != "internal"]
            raise SwitchError(f"no bridge has an interface '{name}'. Add it with ovs-vsctl add-port"
                              + (f", or give one of: {', '.join(names)}" if names else ""))
        if bridge not in switch.bridges:
            raise SwitchError(f"{name} belongs to the bridge {bridge.name}, which you have not named")
        if any(each.name == name for each in database.own_interfaces(bridge)):
            raise SwitchError(f"{name} is an internal interface of {bridge.name}, and cannot be a trunk")


def _given(switch: Switch, bridge: Row) -> dict[str, str]:
    """The options that concern this bridge, in the form of its records."""
    wanted, given = switch.wanted, {}
    own = [each.name for each in switch.database.interfaces(bridge) if each.name in (wanted.trunks or [])]
    if own or wanted.trunks == []:
        given[_TRUNKS] = ",".join(own) or NONE
    if wanted.station_mtu is not None:
        given[_STATION_MTU] = str(wanted.station_mtu)
    if wanted.wire is not None:
        given[_WIRE] = str(wanted.wire).lower()
    return given


def find(switch: Switch, bridge: Row) -> Trunks:
    """Those that are given, or else recorded, and also those that the campus uses now."""
    settings = bridge.map("external_ids") | _given(switch, bridge)
    names = [name for name in settings.get(_TRUNKS, "").split(",") if name not in ("", NONE)]
    in_use = switch.daemon.trunk_numbers(bridge.name) if switch.daemon else set()
    interfaces = [each for each in switch.database.interfaces(bridge)
                  if each.name in names or each.one("ofport") in in_use]
    mtu = settings.get(_STATION_MTU, str(DEFAULT_STATION_MTU))
    if not mtu.isdecimal():
        raise SwitchError(f"external_ids:{_STATION_MTU} of {bridge.name} is '{mtu}'. Run setup with --station-mtu")
    return Trunks(interfaces, [name for name in names if all(each.name != name for each in interfaces)],
                  _TRUNKS in settings or bool(interfaces), int(mtu), settings.get(_WIRE) == "true")


def record(switch: Switch, bridge: Row) -> Change | None:
    """The change that lets a later command do without these options."""
    new = {key: value for key, value in _given(switch, bridge).items() if bridge.map("external_ids").get(key) != value}
    if not new:
        return None
    return Change(f"Record {' and '.join(f'{key}={value}' for key, value in new.items())} in external_ids.",
                  [["set", "Bridge", bridge.name, *(f"external_ids:{key}={quoted(new[key])}" for key in new)]])
