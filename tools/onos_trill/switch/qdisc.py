"""The priority queues of one interface, as Linux's traffic control has them."""
import re
from dataclasses import dataclass

from . import classifier
from .classifier import CONTROL_QUEUE, QUEUE_OF_PRIORITY
from .programs import run

#: The control queue is this many times as deep as the others, because IS-IS sends in bursts.
CONTROL_DEPTHS = 4
# TRILL's Ethertype, as the handle of the qdisc.
_HANDLE = 0x22F3
_ROOT = f"{_HANDLE:x}:"
_LINK = f"{_ROOT}100"
# Above any link's speed, so that the card alone holds frames back.
_UNSHAPED = 10 ** 12
# HTB has no class without a rate of its own. A class with this one must borrow, which it does in order of priority.
_LEAST_RATE = 8
_UNITS = {"": 1, "K": 10 ** 3, "M": 10 ** 6, "G": 10 ** 9, "T": 10 ** 12}


@dataclass(frozen=True)
class Queues:
    interface: str
    #: Bits a second, or None for the link's own speed.
    rate: int | None
    #: The frames that each priority's queue holds.
    depth: int

    def _classes(self) -> dict[int, tuple[int, int, int]]:
        """For each queue: HTB's priority, in which 0 is first, the rate that it need not borrow, and its depth."""
        return {queue: (8 - queue, _LEAST_RATE, self.depth) for queue in QUEUE_OF_PRIORITY.values()} | {
            CONTROL_QUEUE: (0, self.rate or _UNSHAPED, CONTROL_DEPTHS * self.depth)}

    def batch(self) -> str:
        """The commands for `tc -batch`. They work whatever root qdisc the interface has."""
        device, rate = f"dev {self.interface}", self.rate or _UNSHAPED
        burst = max(rate // 8000, 1600)
        ceiling = f"ceil {rate}bit cburst {burst} quantum 1600"
        # Linux changes an HTB in place and keeps its classes, so another qdisc takes its place first.
        lines = [f"qdisc replace {device} root handle {_HANDLE + 1:x}: pfifo",
                 f"qdisc replace {device} root handle {_ROOT} htb default {QUEUE_OF_PRIORITY[0]}",
                 f"class add {device} parent {_ROOT} classid {_LINK} htb rate {rate}bit burst {burst} {ceiling}"]
        for queue, (priority, own, depth) in self._classes().items():
            # A queue that refused a frame would fail the user-space datapath's send call, and with it the rest of its
            # batch of frames, whatever their priority. Dropping the oldest frame reports no error.
            lines += [f"class add {device} parent {_LINK} classid {_ROOT}{queue} htb prio {priority} rate {own}bit "
                      f"burst {burst if own == rate else 1} {ceiling}",
                      f"qdisc add {device} parent {_ROOT}{queue} pfifo_head_drop limit {depth}"]
        lines.append(f'filter add {device} parent {_ROOT} protocol all pref 1 bpf bytecode '
                     f'"{classifier.bytecode(_HANDLE)}"')
        return "".join(f"{line}\n" for line in lines)

    def install(self) -> None:
        run("tc", "-batch", "-", stdin=self.batch())

    def difference(self) -> str | None:
        """The first way in which the interface's queues are not these, as a sentence."""
        qdiscs = _show("qdisc", self.interface)
        if not _is_ours(qdiscs):
            return "The interface has no priority queues."
        classes, rate = _show("class", self.interface), self.rate or _UNSHAPED
        if not _has_class(classes, f"{_LINK} root", rate, rate):
            return "The queues have another rate."
        for queue, (priority, own, depth) in self._classes().items():
            if not _has_class(classes, rf"{_ROOT}{queue} parent {_LINK} leaf \w+: prio {priority}", own, rate):
                return f"The class {_ROOT}{queue} is missing, or has another priority or rate."
            if not re.search(rf"^qdisc pfifo_head_drop \w+: parent {_ROOT}{queue} limit {depth}p", qdiscs, re.M):
                return f"The class {_ROOT}{queue} does not have a queue of {depth} frames."
        filters = _show("filter", self.interface, "parent", _ROOT)
        if (re.findall(r"bytecode '(.*?)'", filters) != [classifier.bytecode(_HANDLE)]
                or set(re.findall(r"protocol (\S+) pref (\d+)", filters)) != {("all", "1")}):
            return "The classifier is missing, or is not this version's."
        return None


def remove(interface: str) -> None:
    """Leaves any other qdisc alone."""
    if _is_ours(_show("qdisc", interface)):
        run("tc", "qdisc", "del", "dev", interface, "root")


def foreign_root(interface: str) -> str | None:
    """The kind of the root qdisc, if someone else has set one. Linux's default has the handle 0."""
    found = re.search(rf"^qdisc (\S+) (?!0:|{_ROOT})\w+: root", _show("qdisc", interface), re.M)
    return found[1] if found else None


def _show(what: str, interface: str, *words: str) -> str:
    """As text, because tc 6.1 has no JSON for HTB's classes."""
    return run("tc", what, "show", "dev", interface, *words)


def _is_ours(qdiscs: str) -> bool:
    return f"qdisc htb {_ROOT} root" in qdiscs


def _has_class(classes: str, start: str, rate: int, ceiling: int) -> bool:
    found = re.search(rf"^class htb {start} rate (\d+)([KMGT]?)bit ceil (\d+)([KMGT]?)bit", classes, re.M)
    # tc prints as few as four digits of a rate.
    return found is not None and all(abs(int(found[at]) * _UNITS[found[at + 1]] - wanted) <= wanted / 1000
                                     for at, wanted in ((1, rate), (3, ceiling)))
