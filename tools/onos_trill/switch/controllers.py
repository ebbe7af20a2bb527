"""Checks a bridge's controllers: which they are, the way to them, their settings and their connections."""
from collections.abc import Iterator, Sequence

from . import network
from .database import Row, quoted
from .findings import Change, Finding, Level
from .switch import Switch
from .targets import Target

DISCONNECTED = "controller-disconnected"
#: The largest that Open vSwitch takes.
QUEUE_SIZE = 512
_DEFAULT_QUEUE_SIZE = 100
_GIVE_NODES = "Run setup with --controller for each ONOS node."


def check(switch: Switch, bridge: Row) -> Iterator[Finding]:
    kept: dict[Target, Row] = {}
    surplus = []
    targets = switch.targets(bridge)
    for row, target in switch.controllers(bridge):
        if target and target in targets and target not in kept:
            kept[target] = row
        else:
            surplus.append(row)
    yield from _membership(switch, bridge, [target for target in targets if target not in kept], surplus)
    yield from _routes(switch, bridge, targets)
    for target, row in kept.items():
        subject = f"{bridge.name} {target}"
        yield from _settings(bridge, row, subject)
        if bridge.name in switch.features and not row.one("is_connected"):
            cause = row.map("status").get("last_error")
            yield Finding(DISCONNECTED, subject, f"The bridge is not connected{f': {cause}' if cause else ''}.",
                          "That node cannot be the switch's master. With no node, the rules follow no change.",
                          "Check that the node runs with org.onosproject.openflow-base active, and that nothing blocks "
                          "the port. Both ends must agree on TLS, and trust each other's certificates.")
    for row in switch.database.referenced(bridge, "controller"):
        if row.one("target").startswith("ptcp:"):
            yield Finding("openflow-listener", bridge.name, f"The bridge listens for OpenFlow at {row.one('target')}.",
                          "Whoever reaches that port can change the rules.",
                          f"Run `ovs-vsctl remove Bridge {bridge.name} controller {row.uuid}`.", Level.NOTE)


def _membership(switch: Switch, bridge: Row, missing: Sequence[Target], surplus: Sequence[Row]) -> Iterator[Finding]:
    had_any = any(switch.controllers(bridge))
    if not had_any and not missing:
        yield Finding("no-controller", bridge.name, "The bridge has no controller.", "It is not in the campus.",
                      _GIVE_NODES)
    if missing:
        names = ", ".join(map(str, missing))
        commands = []
        for index, target in enumerate(missing):
            reference = f"@{bridge.uuid}-{index}"
            # By default, a bridge waits up to 8 s before it tries a node again.
            commands += [[f"--id={reference}", "create", "Controller", f"target={quoted(str(target))}",
                          f"controller_queue_size={QUEUE_SIZE}", "max_backoff=1000"],
                         ["add", "Bridge", bridge.name, "controller", reference]]
        warnings = [] if had_any else [f"Open vSwitch erases all rules of {bridge.name}.", *switch.cut_off(bridge)]
        yield Finding("controller-missing", bridge.name, f"The bridge's controllers do not include {names}.",
                      "Only a node that the bridge connects to can be its master, or take over from another.",
                      Change(f"Add {names}, with controller_queue_size={QUEUE_SIZE} and max_backoff=1000.", commands,
                             warnings))
    if surplus:
        names = ", ".join(row.one("target") for row in surplus)
        warnings = [f"{bridge.name} is connected to {row.one('target')}. If that is its master, its rules follow no "
                    "change until another node takes over." for row in surplus if row.one("is_connected")]
        yield Finding("controller-surplus", bridge.name,
                      f"The bridge also has {names}, which is no ONOS node of the campus, or repeats one.",
                      "Another controller can change the rules, and a node refuses a second connection.",
                      Change(f"Remove {names}.", [["remove", "Bridge", bridge.name, "controller", row.uuid]
                                                  for row in surplus], warnings)
                      if switch.wanted.controllers else _GIVE_NODES)


def _routes(switch: Switch, bridge: Row, targets: Sequence[Target]) -> Iterator[Finding]:
    """A bridge has no rules until it has reached a controller, so the way there must avoid the campus."""
    own = {each.name for chosen in switch.bridges for each in switch.database.own_interfaces(chosen)}
    for target in targets:
        route = network.route(target.host)
        if route and route.interface in own:
            yield Finding("controller-behind-bridge", f"{bridge.name} {target}",
                          f"The machine reaches the controller through {route.interface}, which is in the campus.",
                          "A bridge without rules forwards nothing, so it can never fetch them.",
                          "Give the machine a route to ONOS over an interface outside the campus.", stops_setup=True)


def _settings(bridge: Row, row: Row, subject: str) -> Iterator[Finding]:
    def clear(*columns: str, warnings: Sequence[str] = ()) -> Change:
        return Change(f"Clear {' and '.join(columns)}.", [["clear", "Controller", row.uuid, *columns]], warnings)

    inherited = bridge.map("other_config").get("controller-queue-size", "")
    size = row.one("controller_queue_size") or (
        int(inherited) if inherited.isdecimal() and 1 <= int(inherited) <= QUEUE_SIZE else _DEFAULT_QUEUE_SIZE)
    if size < QUEUE_SIZE:
        setting = f"controller_queue_size={QUEUE_SIZE}"
        yield Finding("queue-size", subject, f"The queue to the controller holds {size} frames.",
                      "While the connection is busy, one port's burst pushes out the Hellos and probes of others.",
                      Change(f"Set {setting}.", [["set", "Controller", row.uuid, setting]]))
    if rate := row.one("controller_rate_limit"):
        yield Finding("rate-limit", subject, f"controller_rate_limit is {rate} frames a second.",
                      "It delays and drops Hellos and probes with all other frames, so healthy trunks leave service. "
                      "The campus's meters already limit each port.",
                      clear("controller_rate_limit", "controller_burst_limit"))
    deaf = "The controller gets no frames from the switch, so it finds no trunk and no station."
    if row.one("enable_async_messages") is False:
        yield Finding("no-packet-in", subject, "enable_async_messages is false.", deaf, clear("enable_async_messages"))
    if row.one("type") == "service":
        yield Finding("no-packet-in", subject, "The connection is of type service.", deaf, clear("type", warnings=[
            f"Only a new connection takes the type: run `ovs-appctl bridge/reconnect {bridge.name}` afterwards."]))
