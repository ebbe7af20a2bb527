"""Checks the priority queues of a bridge's interfaces, and makes the changes that add and remove them."""
from collections.abc import Iterator
from functools import partial

from . import SwitchError, network, qdisc, queue_files, queue_option
from .database import Row, datapath_type, interface_type, quoted
from .findings import Change, Finding, Level
from .qdisc import Queues
from .queue_option import Rates
from .switch import RECORD_PREFIX, Switch
from .trunks import Trunks

_RECORD = RECORD_PREFIX + "queues"
#: With this type of QoS, Open vSwitch leaves an interface's qdisc alone. With none, it deletes it when it starts.
_NO_QOS = "linux-noop"
_COST = "When the link is congested, frames are lost whatever their priority, and so are Hellos."
_DEPTHS = range(32, 1001)
#: In depths: eight priorities, the control queue, and one to spare for the frames that are leaving.
_SHARES = 8 + qdisc.CONTROL_DEPTHS + 1


def require_valid(switch: Switch) -> None:
    """Fails unless each name of --queues is an interface that can have them."""
    interfaces = {each.name: each for bridge in switch.bridges for each in switch.database.interfaces(bridge)}
    for name in switch.wanted.queues or {}:
        if name not in interfaces:
            raise SwitchError(f"--queues: {name} is not an interface of "
                              f"{' or '.join(bridge.name for bridge in switch.bridges)}")
        if (kind := interface_type(interfaces[name])) != "system":
            raise SwitchError(f"--queues: {name} is of type {kind}, and only an ordinary interface can have queues")


def _recorded(bridge: Row) -> Rates:
    return queue_option.parse(bridge.map("external_ids").get(_RECORD, queue_option.NONE).split(","))


def find(switch: Switch, bridge: Row) -> Rates:
    """The queues that the bridge has once it is set up."""
    if switch.wanted.queues is not None and bridge in switch.bridges:
        names = {each.name for each in switch.database.interfaces(bridge)}
        return {name: rate for name, rate in switch.wanted.queues.items() if name in names}
    try:
        return _recorded(bridge)
    except ValueError as error:
        raise SwitchError(f"external_ids:{_RECORD} of {bridge.name}: {error}. Run setup with --queues") from None


def check(switch: Switch, bridge: Row, trunks: Trunks) -> Iterator[Finding]:
    rates = find(switch, bridge)
    interfaces = {each.name: each for each in switch.database.interfaces(bridge)}
    for name, rate in rates.items():
        subject = f"{bridge.name}/{name}"
        if name not in interfaces or not (link := switch.link(interfaces[name])):
            yield Finding("queues-impossible", subject, "The interface is to have queues, and is missing.",
                          "Its queues are not checked.", "Add the interface, or run setup with --queues for the rest.")
            continue
        # 50 ms of full-size frames.
        depth = min(max(rate // 240_000, _DEPTHS[0]), _DEPTHS[-1]) if rate else _DEPTHS[-1]
        if datapath_type(bridge) == "netdev":
            needed = _buffer_for_each_frame(switch, max(link.mtu, trunks.station_mtu + 40))
            if (fitting := network.send_buffer() // needed) < depth:
                yield _shallow(subject, fitting, depth * needed)
                depth = max(fitting, 1)
        yield from _interface(switch, bridge, interfaces[name], Queues(name, rate, depth))
    if not rates:
        return
    if without := [each.name for each in trunks.interfaces
                   if each.name not in rates and interface_type(each) == "system"]:
        yield Finding("trunk-without-queues", bridge.name, f"These trunks have no queues: {', '.join(without)}.",
                      _COST, "Give them in --queues too.", Level.NOTE)
    if not queue_files.udev_runs():
        yield Finding("no-udev", bridge.name, "udev does not run here, as in a container.",
                      "An interface that is made anew, as at boot, has no queues.",
                      f"Have the machine run `tc -batch {queue_files.batch_file('NAME')}` then.", Level.NOTE)


def _buffer_for_each_frame(switch: Switch, mtu: int) -> int:
    """The bytes of send buffer that one more frame of depth takes, if every queue of the machine is full.

    The user-space datapath sends through one socket, which pays for each queued frame. While its buffer is used up,
    the datapath drops all frames on all ports.
    """
    interfaces = sum(len(find(switch, bridge)) for bridge in switch.database.bridges.values()
                     if datapath_type(bridge) == "netdev")
    # Linux rounds a frame and its own notes up to a power of two, and adds a header.
    return interfaces * _SHARES * ((1 << (mtu + 400).bit_length()) + 256)


def _shallow(subject: str, fitting: int, needed: int) -> Finding:
    return Finding("send-buffer", subject,
                   f"The send buffer of the user-space datapath allows a depth of only {fitting} for each queue.",
                   "Bursts above the link's rate are lost, which slows TCP." if fitting else
                   "Full queues can stop the frames of every priority, on every port.",
                   f"Set net.core.wmem_default={needed} in /etc/sysctl.d and apply it, restart Open vSwitch, and run "
                   "setup again.", Level.NOTE if fitting > 1 else Level.PROBLEM)


def _port(switch: Switch, bridge: Row, interface: str) -> Row | None:
    return next((port for port in switch.database.referenced(bridge, "ports")
                 if any(each.name == interface for each in switch.database.referenced(port, "interfaces"))), None)


def _interface(switch: Switch, bridge: Row, interface: Row, queues: Queues) -> Iterator[Finding]:
    subject, port = f"{bridge.name}/{interface.name}", _port(switch, bridge, interface.name)
    assert port
    qos = next(iter(switch.database.referenced(port, "qos")), None)
    if qos and qos.one("type") != _NO_QOS:
        yield Finding("queues-impossible", subject, f"The port has a QoS of type '{qos.one('type')}', which would "
                      "replace the priority queues.", _COST,
                      f"Run `ovs-vsctl clear Port {port.name} qos`, or leave the interface out of --queues.")
        return
    if not qos:
        name = f"@qos{port.uuid}"
        yield Finding("queues-not-kept", subject, "Open vSwitch manages the interface's qdisc.",
                      "It deletes the priority queues when it starts.",
                      Change(f"Give the port a QoS of type {_NO_QOS}.",
                             [[f"--id={name}", "create", "QoS", f"type={_NO_QOS}", f"external_ids:{_RECORD}=true"],
                              ["set", "Port", port.uuid, f"qos={name}"]]))
    if difference := queues.difference():
        warnings = ["The frames that wait at the interface are lost."]
        if kind := qdisc.foreign_root(interface.name):
            warnings.append(f"They replace the interface's {kind} qdisc.")
        speed = f"{queues.rate / 1e6:g} Mbit/s" if queues.rate else "the link's speed"
        yield Finding("queues", subject, difference, _COST,
                      Change(f"Install priority queues of {queues.depth} frames, at {speed}.", warnings=warnings,
                             action=queues.install))
    if not queue_files.are_current(queues):
        yield Finding("queues-not-at-boot", subject, "Nothing installs these queues at boot.",
                      "After a reboot, the interface has other queues or none.",
                      Change(f"Write {queue_files.batch_file(interface.name)}, and a rule by which udev runs it.",
                             action=partial(queue_files.write, queues)))


def records(switch: Switch, bridge: Row) -> Iterator[Change]:
    """The changes that remove the queues which --queues leaves out, and let a later command do without it."""
    rates = find(switch, bridge)
    try:
        before = _recorded(bridge)
    except ValueError:
        before = {}
    for name in sorted(before.keys() - rates.keys() - (switch.wanted.queues or {}).keys()):
        commands = []
        if port := _port(switch, bridge, name):
            for qos in switch.database.referenced(port, "qos"):
                if _RECORD in qos.map("external_ids"):
                    commands += [["clear", "Port", port.uuid, "qos"], ["destroy", "QoS", qos.uuid]]
        yield Change(f"Remove the priority queues of {name}.", commands,
                     action=partial(_remove, name, name in switch.links))
    value, stored = ",".join(queue_option.items(rates)), bridge.map("external_ids").get(_RECORD)
    if switch.wanted.queues is None or stored == (value or None):
        return
    if value:
        yield Change(f"Record {_RECORD}={value} in external_ids.",
                     [["set", "Bridge", bridge.name, f"external_ids:{_RECORD}={quoted(value)}"]])
    else:
        yield Change(f"Remove {_RECORD} from external_ids.",
                     [["remove", "Bridge", bridge.name, "external_ids", _RECORD]])


def _remove(interface: str, exists: bool) -> None:
    queue_files.remove(interface)
    if exists:
        qdisc.remove(interface)
