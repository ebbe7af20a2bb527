"""What a bond on two switches carries, and what it loses when a member goes, returns or is drained."""
import itertools
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

from trill_lab.campus import Campus
from trill_lab.controller import Controller
from trill_lab.frames import BROADCAST
from trill_lab.stream import Reception

from . import edge, throughput
from .campuses import running, wait_members
from .report import Figure, Row

RATE = 250
FLOWS = 16
HOLD_SECONDS = 0.7
MEMBERS = ("s1/server", "s2/server")
HOSTS = {"far": "s3", "near1": "s1", "near2": "s2"}

#: The sender, the destination and the receiver of each stream, by the kind of traffic.
Streams = Mapping[str, Sequence[tuple[str, str, str]]]
BOTH_WAYS: Streams = {"unicast": [("far", "server", "server"), ("server", "far", "far")],
                      "floods": [*((host, BROADCAST, "server") for host in HOSTS), ("server", BROADCAST, "far")]}
SILENT_SERVER: Streams = {"unicast": [("far", "server", "server")]}

#: What happens, and a function that makes it happen and returns when the bond has followed.
Step = tuple[str, Callable[[], object]]


class Losses:
    """By step and kind of traffic, each round's longest interruption, whichever the direction and the member."""

    def __init__(self) -> None:
        self.rounds: dict[tuple[str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        self.duplicates = 0

    def __getitem__(self, key: tuple[str, str]) -> Figure:
        return Figure(list(self.rounds[key].values()), "ms")


def bond(controller: Controller, quick: bool) -> Iterator[Row]:
    yield from throughput.over_a_bond(controller, quick)
    yield from _members(controller, quick)
    yield from edge.edge(controller, quick)


def _members(controller: Controller, quick: bool) -> Iterator[Row]:
    rounds = 1 if quick else 5
    with running(controller, _source("active-backup", {})) as campus:
        plain = _measure(campus, BOTH_WAYS, _failover(campus), 1 if quick else 3)
    with running(controller, _source("active-backup", {"edge": True})) as campus:
        silent = _measure(campus, SILENT_SERVER, _failover(campus), rounds)
    baseline = "Active-backup on plain ports"
    yield Row("The primary leg of a silent active-backup server returns, on edge ports", silent["returns", "unicast"],
              f"{baseline}, not silent", plain["returns", "unicast"], limit=1000)
    for name, mode in (("An LACP", "lacp"), ("A static", "static")):
        with running(controller, _source(mode, {"lag": "server"} if mode == "static" else {})) as campus:
            wait_members(campus, 1, 2)
            losses = _measure(campus, BOTH_WAYS, _member_steps(campus), rounds)
        for key in itertools.product(("fails", "returns"), BOTH_WAYS):
            yield Row(f"{name} member {key[0]}: {key[1]}", losses[key], baseline, plain[key], limit=200)
        for step, kind in itertools.product(("drained", "restored"), BOTH_WAYS):
            yield Row(f"{name} member's switch is {step}: {kind}", losses[step, kind], "The member fails",
                      losses["fails", kind], limit=0)
        yield Row("Frames duplicated or sent back in all those steps", Figure([losses.duplicates], "frames"), limit=0)


def _source(mode: str, settings: Mapping[str, object]) -> dict[str, Any]:
    return {"switches": ["s1", "s2", "s3"], "trunks": [["s1", "s2"], ["s2", "s3"], ["s3", "s1"]],
            "hosts": {**HOSTS, "server": {"at": ["s1", "s2"], "bond": mode}},
            "config": {"ports": {**{f"{at}/{host}": {"edge": True} for host, at in HOSTS.items()},
                                 **dict.fromkeys(MEMBERS, settings)}}}


def _plug(campus: Campus, member: str, up: bool) -> None:
    campus.network.set_carrier(campus.topology.port(member), up)


def _failover(campus: Campus) -> list[Step]:
    def change(up: bool) -> None:
        _plug(campus, MEMBERS[0], up)
        campus.bonds["server"].wait_sending(1 if up else 2)

    return [("fails", partial(change, False)), ("returns", partial(change, True))]


def _member_steps(campus: Campus) -> list[Step]:
    def then(change: Callable[[], object], *legs: int) -> None:
        change()
        wait_members(campus, *legs)

    steps: list[Step] = []
    for member, other in zip(MEMBERS, (2, 1)):
        switch = f"rbridges/{campus.device(campus.topology.port(member).node)}"
        steps += [("fails", partial(then, partial(_plug, campus, member, False), other)),
                  ("returns", partial(then, partial(_plug, campus, member, True), 1, 2)),
                  ("drained", partial(then, partial(campus.rest.post, f"{switch}/drain"), other)),
                  ("restored", partial(then, partial(campus.rest.post, f"{switch}/restore"), 1, 2))]
    return steps


def _measure(campus: Campus, wanted: Streams, steps: Sequence[Step], rounds: int) -> Losses:
    for host in campus.hosts:
        campus.teach(host, campus.mac(host))
    moments = []
    with ExitStack() as stack:
        streams = [(kind, sender, receiver, stack.enter_context(campus.stream(sender, destination, RATE, flows=FLOWS)))
                   for kind, paths in wanted.items() for sender, destination, receiver in paths]

        def settle() -> None:
            for _, _, receiver, stream in streams:
                stream.wait_flowing(receiver, timeout=60)
            campus.wait_converged()
            time.sleep(HOLD_SECONDS)
            moments.append(time.monotonic())

        settle()
        for _, change in list(steps) * rounds:
            change()
            settle()
    losses = Losses()
    for kind, sender, receiver, stream in streams:
        seen = stream[receiver]
        losses.duplicates += seen.duplicates + stream[sender].received
        for index, (start, end) in enumerate(itertools.pairwise(moments)):
            number, place = divmod(index, len(steps))
            worst = losses.rounds[steps[place][0], kind]
            worst[number] = max(worst[number], interruption(seen, start, end))
    return losses


def interruption(seen: Reception, start: float, end: float) -> float:
    """The milliseconds from the first lost frame to the frame after the last. Other flows may arrive in between."""
    lost = [times for number, times in enumerate(itertools.pairwise(seen.sent_at))
            if start <= times[0] < end and number not in seen.copies]
    return 1000 * (lost[-1][1] - lost[0][0]) if lost else 0
