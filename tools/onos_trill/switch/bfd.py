"""Turns Open vSwitch's BFD on and off for trunks, and checks its sessions. See docs/bfd.md."""
from collections.abc import Iterator

from . import SwitchError, bfd_option, trunks
from .bfd_option import ALL, KERNEL_MILLISECONDS, USER_SPACE_MILLISECONDS
from .database import Row, datapath_type, interface_type, quoted
from .findings import Change, Finding, Level
from .switch import RECORD_PREFIX, Switch
from .trunks import Trunks

#: The code of a session that is down.
DOWN = "bfd-down"
_RECORD = RECORD_PREFIX + "bfd"
# No bridge forwards a frame to this address, so a far end without BFD floods none. Priority queues send it first.
_NEAREST_BRIDGE = "01:80:c2:00:00:0e"
# Many short intervals bear more lost frames, and a longer stall, than a few long ones that take as much time.
_INTERVALS, _LONGEST_INTERVAL = 10, 100
# Open vSwitch's defaults.
_MIN_RX, _MULT = 1000, 3
# The campus's probes find a failure in about this time.
_PROBE_MILLISECONDS = 800


def setting(milliseconds: int) -> str:
    """For ovs-vsctl, the column of an interface whose BFD is to find a failure in about that time."""
    return "bfd={" + ",".join(f"{key}={quoted(value)}" for key, value in _column(milliseconds).items()) + "}"


def _column(milliseconds: int) -> dict[str, str]:
    interval = min(milliseconds // _INTERVALS, _LONGEST_INTERVAL)
    return {"enable": "true", "min_tx": str(interval), "min_rx": str(interval), "mult": str(milliseconds // interval),
            "bfd_local_dst_mac": _NEAREST_BRIDGE}


def _is_set(interface: Row, key: str) -> bool:
    return bool(interface.map("bfd").get(key, "").lower() == "true")


def _number(interface: Row, key: str, default: int) -> int:
    value = interface.map("bfd").get(key, "")
    return int(value) if value.isdecimal() else default


def _milliseconds(interface: Row) -> int:
    """How long its BFD waits, if the far end has the same settings."""
    return _number(interface, "min_rx", _MIN_RX) * _number(interface, "mult", _MULT)


def _able(found: Trunks) -> list[str]:
    """A patch port cannot fail silently."""
    return [each.name for each in found.interfaces if interface_type(each) != "patch"]


def require_valid(switch: Switch) -> None:
    """Fails unless each name of --bfd is a trunk that can have it."""
    able = [name for bridge in switch.bridges for name in _able(trunks.find(switch, bridge))]
    for name in switch.wanted.bfd or {}:
        if not able:
            raise SwitchError("--bfd: no trunk is known that is a cable or a tunnel. Name the trunks with --trunk")
        if name not in (ALL, *able):
            raise SwitchError(f"--bfd: {name} is not a trunk that is a cable or a tunnel. Name it with --trunk too, or "
                              f"give {ALL} or one of: {', '.join(able)}")


def find(switch: Switch, bridge: Row, found: Trunks) -> dict[str, int]:
    """The trunks that setup gives BFD, with their milliseconds."""
    if (wanted := switch.wanted.bfd) is None:
        record = bridge.map("external_ids").get(_RECORD)
        try:
            wanted = bfd_option.parse(record.split(",")) if record else {}
        except ValueError as error:
            raise SwitchError(f"external_ids:{_RECORD} of {bridge.name}: {error}. Run setup with --bfd") from None
    default = USER_SPACE_MILLISECONDS if datapath_type(bridge) == "netdev" else KERNEL_MILLISECONDS
    return {name: wanted.get(name, wanted.get(ALL)) or default for name in _able(found)
            if name in wanted or ALL in wanted}


def record(switch: Switch, bridge: Row, found: Trunks) -> Change | None:
    """The change that lets a later command do without --bfd."""
    value = ",".join(bfd_option.items(find(switch, bridge, found)))
    if switch.wanted.bfd is None or bridge.map("external_ids").get(_RECORD, "") == value:
        return None
    if not value:
        return Change(f"Remove {_RECORD} from external_ids.",
                      [["remove", "Bridge", bridge.name, "external_ids", _RECORD]])
    return Change(f"Record {_RECORD}={value} in external_ids.",
                  [["set", "Bridge", bridge.name, f"external_ids:{_RECORD}={quoted(value)}"]])


def check(switch: Switch, bridge: Row, found: Trunks) -> Iterator[Finding]:
    times = find(switch, bridge, found)
    turned = [each for each in found.interfaces if _is_set(each, "enable") != (each.name in times)
              and (each.name in times or switch.wanted.bfd is not None)]
    warnings = [f"{bridge.name} is cut off from the campus until the far end of one trunk has had the same change. In "
                "a campus that is in service, change one trunk at a time."] if turned == found.interfaces else []
    for each in switch.database.interfaces(bridge):
        subject = f"{bridge.name}/{each.name}"
        if each.name in times and each.map("bfd") != _column(times[each.name]):
            yield _unlike_wanted(subject, each, times[each.name], warnings)
        elif each in turned:
            yield Finding("bfd", subject, "BFD is on, and --bfd leaves the trunk out.",
                          "The trunk carries nothing unless its far end has BFD.",
                          Change("Turn BFD off.", [["clear", "Interface", each.name, "bfd"]],
                                 ["The trunk is out of service until its far end has no BFD either.", *warnings]))
        elif _is_set(each, "enable") and found.known and each not in found.interfaces:
            yield Finding("bfd-not-trunk", subject, "BFD is on, and the interface is not known as a trunk.",
                          "Open vSwitch takes every BFD frame that its stations send, and sends them its own.",
                          f"Run `ovs-vsctl clear Interface {each.name} bfd`, or name it with --trunk if it is one.")
        elif _is_set(each, "enable"):
            if bridge.name in switch.features and each.one("link_state") == "up":
                yield from _session(subject, each)
            if each.name not in times:
                yield from _own_settings(subject, each)
            if datapath_type(bridge) == "netdev" and _milliseconds(each) < USER_SPACE_MILLISECONDS:
                yield Finding("bfd-may-flap", subject,
                              f"BFD waits only {_milliseconds(each)} ms, on the user-space datapath.",
                              "A load above what the datapath can forward takes the trunk out of service, and then "
                              "each trunk that the load moves to.",
                              f"Keep the trunk's load below that, or give --bfd {USER_SPACE_MILLISECONDS} ms or more.",
                              Level.NOTE)


def _unlike_wanted(subject: str, interface: Row, milliseconds: int, warnings: list[str]) -> Finding:
    commands = [["set", "Interface", interface.name, setting(milliseconds)]]
    if _is_set(interface, "enable"):
        return Finding("bfd", subject, f"BFD's settings are not those for {milliseconds} ms.",
                       "It may find a silent failure late, or take a sound trunk for a failed one.",
                       Change(f"Set BFD to find a failure in {milliseconds} ms.", commands))
    return Finding("bfd", subject, "BFD is off.",
                   "Only the campus's probes find a silent failure. If the far end has BFD, the trunk carries nothing.",
                   Change(f"Turn BFD on, to find a failure in {milliseconds} ms.", commands,
                          ["The trunk is out of service until its far end has BFD too.", *warnings]))


def _session(subject: str, interface: Row) -> Iterator[Finding]:
    status = interface.map("bfd_status")
    # The count is of changes in either direction, and the first is the session's start.
    failures = int(status.get("flap_count", 0)) // 2
    if status.get("forwarding") != "true":
        cause = ("It hears the far end, which does not hear it" if status.get("state") == "init"
                 else "It has never heard the far end" if not failures
                 else f"Its last diagnostic is '{status.get('diagnostic')}'")
        yield Finding(DOWN, subject, f"The BFD session is down. {cause}.", "The trunk carries nothing.",
                      "Turn BFD on at the far end too, or off here with `--bfd`. If both have it, repair the path.")
    elif status.get("state") != "up" and not _is_set(interface, "forwarding_if_rx"):
        yield Finding("bfd-overridden", subject, "The BFD session is down, and the port is forced to forward.",
                      "BFD finds no failure of the trunk.",
                      f"Run `ovs-appctl bfd/set-forwarding {interface.name} normal`.")
    elif failures:
        yield Finding("bfd-flaps", subject, f"The BFD session has failed {failures} time{'s' * (failures > 1)}.",
                      "Each time, the trunk was out of service for a second or more.",
                      "If the path was sound, a switch was too busy or the trunk was full. Give --bfd a longer time.",
                      Level.NOTE)


def _own_settings(subject: str, interface: Row) -> Iterator[Finding]:
    """Of a session that setup did not make."""
    causes = [cause for applies, cause in (
        (_milliseconds(interface) > _PROBE_MILLISECONDS, f"min_rx and mult make it wait {_milliseconds(interface)} ms"),
        (_is_set(interface, "forwarding_if_rx"), "forwarding_if_rx makes it wait at least 2 s after the last frame"),
        (_number(interface, "decay_min_rx", 0), "decay_min_rx slows it while the trunk is idle"),
        (interface.map("bfd").keys() & {"bfd_remote_dst_mac", "bfd_src_ip"},
         "bfd_remote_dst_mac or bfd_src_ip can hide it from the controller")) if applies]
    if causes:
        yield Finding("bfd-slow", subject, f"BFD is on, but {', and '.join(causes)}.",
                      "The campus repairs a silent failure little sooner than without BFD.",
                      "Run setup with --bfd.", Level.NOTE)
