"""Sends real frames of the stations' full size along every path and every label's tree, while there is time."""
import itertools
import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from ..client import Conflict, Invalid, TrillError
from .campus import Campus
from .findings import Finding, Place, Severity, counted, switch_of

T = TypeVar("T")

DEFAULT_STATION_MTU = 1500
#: The sizes that a ping takes.
SMALLEST, LARGEST = 80, 9216
#: The leader runs eight tests at once, so this leaves room for other callers.
AT_ONCE = 4
#: The leader bounds each test, and its summary then says so.
_PARTIAL = re.compile("more switches sent none|no frame took")

_SWITCHES, _TREES, _ENDPOINTS = "pings between switches", "labels' trees", "pings between endpoints"
_REMEDIES = {
    "frames-lost": "The frames do not follow the plan here. Look for a rule that ONOS does not list (Open vSwitch: "
                   "ovs-ofctl -O OpenFlow13 dump-flows BRIDGE), and for a filter on the cable",
    "size-lost": "Raise the MTU of the ports here and of everything between them, and look for a filter on the cable. "
                 "If stations send smaller frames, set stationMtu",
}


@dataclass(frozen=True)
class _Test:
    kind: str
    #: Takes `size`. It gives the answer, or None if there is nothing to send.
    send: Callable[..., Any]
    #: The same test as arguments of trillctl.
    command: tuple[str, ...]
    #: The switches or ports between which it sends.
    ends: tuple[str, ...]
    label: str | None = None

    def __str__(self) -> str:
        what = f"ping from {self.ends[0]} to {self.ends[1]}" if self.kind != _TREES else "flood"
        return what + (f" in label {self.label}" if self.label else "")


@dataclass(frozen=True)
class _Loss:
    test: _Test
    code: str
    size: int
    answer: Any


class Frames:
    def __init__(self, campus: Campus, between_switches: bool) -> None:
        self._between_switches = between_switches
        self._campus = campus
        self._survey = campus.survey
        self._station_mtu = int(campus.config.get("stationMtu", DEFAULT_STATION_MTU))
        self._size = min(self._station_mtu, LARGEST)
        self._tried: Counter[str] = Counter()
        self._sent: Counter[str] = Counter()
        self._partial = 0
        #: Tests that failed once, and passed twice when they were repeated.
        self.unsteady: list[str] = []
        self._losses: list[_Loss] = []
        self._refused: list[tuple[_Test, str]] = []
        #: The code of each place at which a repeated test has failed again.
        self._confirmed: dict[Place, str] = {}

    @property
    def failed_answers(self) -> list[Any]:
        return [{"test": str(loss.test), "answer": loss.answer} for loss in self._losses]

    def summary(self) -> str:
        pings = counted(self._sent[_SWITCHES] + self._sent[_ENDPOINTS], "ping")
        return f"the frames of {pings} and {counted(self._sent[_TREES], 'tree')} at {self._size} bytes"

    def check(self) -> list[Finding]:
        if missing := [route for route in ("config", "rbridges", "links") if route not in self._survey.answers]:
            self._survey.failures["ping and verify"] = self._survey.failures[missing[0]]
            return []
        labels = self._labels()
        parts = self._parts(self._campus.switches) if self._between_switches else []
        rings = [(label, part) for label, endpoints in labels.items() if self._campus.labels[label]["stations"]
                 for part in self._one_on_each_switch(endpoints)]
        totals = {_SWITCHES: sum(len(part) * (len(part) - 1) for part in parts), _TREES: len(labels),
                  _ENDPOINTS: sum(len(part) * (len(part) - 1) for _, part in rings)}
        self._run(_in_turn([self._switch_tests(parts), map(self._tree_test, labels, labels.values()),
                            self._endpoint_tests(rings)]))
        self._note_left_out(totals)
        return [*self._findings(), *(self._not_checked(test, cause) for test, cause in self._refused)]

    # What to send

    def _labels(self) -> dict[str, list[Any]]:
        """The labels that have a frame to carry, in a new order each time, so that runs sample different ones."""
        found = [(label, [each for each in view["open"] if self._campus.is_up(switch_of(each["port"]))])
                 for label, view in self._campus.labels.items()]
        random.shuffle(found)
        return {label: endpoints for label, endpoints in found
                if endpoints and not self._campus.mates(endpoints[0]["port"]) >= {each["port"] for each in endpoints}}

    def _parts(self, switches: Iterable[str]) -> list[list[str]]:
        """No path joins two parts, and the status says whether that is a fault."""
        parts = defaultdict(list)
        for switch in filter(self._campus.is_up, switches):
            parts[self._campus.parts[switch]].append(switch)
        return [random.sample(part, len(part)) for part in parts.values()]

    def _one_on_each_switch(self, endpoints: list[Any]) -> list[list[Any]]:
        """Prefers a port with stations. A bond sends nothing to itself, so only one of its members is taken."""
        def preference(endpoint: Any) -> tuple[bool, int]:
            port = endpoint["port"]
            return not self._campus.ports.get(port, {}).get("stations"), len(self._campus.mates(port))

        chosen: dict[str, Any] = {}
        taken: set[str] = set()
        for endpoint in sorted(endpoints, key=preference):
            if switch_of(endpoint["port"]) not in chosen and endpoint["port"] not in taken:
                chosen[switch_of(endpoint["port"])] = endpoint
                taken |= self._campus.mates(endpoint["port"])
        return [[chosen[switch] for switch in part] for part in self._parts(chosen)]

    def _switch_tests(self, parts: list[list[str]]) -> Iterator[_Test]:
        """Neighbours come first, so that even a sample crosses as many trunks as it can."""
        tested = {switch for part in parts for switch in part}
        neighbours = {pair for ends in self._campus.trunks
                      for pair in itertools.permutations(tested & set(map(switch_of, ends)), 2)}
        others = (pair for _, pair in _pairs([(None, part) for part in parts]) if pair not in neighbours)
        for source, target in itertools.chain(neighbours, others):
            yield _Test(_SWITCHES, partial(self._survey.client.ping, source, target, count=1, all_paths=True),
                        ("ping", *map(self._campus.spell, (source, target)), "--all-paths"), (source, target))

    def _tree_test(self, label: str, endpoints: list[Any]) -> _Test:
        return _Test(_TREES, partial(self._verify, label), ("verify", "--label", label),
                     tuple(each["port"] for each in endpoints), label)

    def _endpoint_tests(self, rings: list[tuple[str, list[Any]]]) -> Iterator[_Test]:
        """Unicast also takes trunks that are not on the label's tree."""
        for label, (source, target) in _pairs(rings):
            ends = (source["port"], target["port"])
            yield _Test(_ENDPOINTS, partial(self._ping_station, label, source, target),
                        ("ping", *map(self._campus.spell, ends), "--vlan", str(source["vlan"]),
                         "--to-vlan", str(target["vlan"]), "--all-paths"), ends, label)

    # Sending

    def _verify(self, label: str, size: int) -> Any:
        """A label has nothing to flood if storm control allows none of its endpoints a broadcast."""
        answer = self._survey.client.verify(label=label, size=size)
        return answer if answer["floods"] or answer["differences"] else None

    def _ping_station(self, label: str, source: Any, target: Any, size: int) -> Any:
        """Frames to a port without a known station are flooded. They would only test the tree again, as a storm."""
        client = self._survey.client
        if not any(client.call("GET", "stations", {"label": label, "port": port, "limit": 1}).body["items"]
                   for port in self._campus.mates(target["port"])):
            return None
        return client.ping(source["port"], target["port"], vlan=source["vlan"], to_vlan=target["vlan"], size=size,
                           count=1, all_paths=True)

    def _run(self, tests: Iterator[_Test]) -> None:
        running: dict[Future[Any], _Test] = {}
        with ThreadPoolExecutor(AT_ONCE) as pool:
            while True:
                if self._survey.has_time() and "ping and verify" not in self._survey.failures:
                    running |= {pool.submit(self._send, test): test
                                for test in itertools.islice(tests, AT_ONCE - len(running))}
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    test = running.pop(future)
                    self._tried[test.kind] += 1
                    try:
                        if answer := future.result():
                            self._sent[test.kind] += 1
                            self._partial += bool(_PARTIAL.search(answer["summary"])) and answer["ok"]
                    except (Conflict, Invalid) as refusal:
                        self._refused.append((test, str(refusal)))
                    except TrillError as error:
                        self._survey.failures["ping and verify"] = str(error)

    def _send(self, test: _Test) -> Any:
        """Gives the first answer."""
        answer = test.send(size=self._size)
        if _has_failed(answer):
            first = _Loss(test, "frames-lost", self._size, answer)
            try:
                loss = self._confirm(first)
            except TrillError:
                loss = first
            if loss:
                self._losses.append(loss)
            else:
                self.unsteady.append(f"{test}: {answer['summary']}")
        return answer

    def _confirm(self, first: _Loss) -> _Loss | None:
        """Repeats a test, to tell a size that is too large from any size, and both from a frame lost by chance."""
        known = {self._confirmed.get(place) for place, _ in self._places(first)}
        if len(known) == 1 and (code := known.pop()):
            return replace(first, code=code)
        if not self._survey.has_time():
            return first
        for code, size in (("frames-lost", SMALLEST), ("size-lost", self._size)):
            if _has_failed(answer := first.test.send(size=size)):
                loss = _Loss(first.test, code, size, answer)
                self._confirmed.update({place: code for place, _ in self._places(loss)})
                return loss
        return None

    # What was found

    def _places(self, loss: _Loss) -> list[tuple[Place, Any]]:
        """Each difference with its place. A failure that names none is somewhere between the test's ends."""
        return [(Place("trunk", tuple(sorted((each["port"], each["peer"])))) if "peer" in each
                 else self._campus.place(each.get("port", each["device"])), each)
                for each in loss.answer["differences"]] or [(_whole(loss.test), {"message": loss.answer["summary"]})]

    def _findings(self) -> Iterator[Finding]:
        blamed = self._blamed_switches()
        # The first test at a place gives the next command, and a ping shows the hop more plainly than a flood.
        for loss in sorted(self._losses, key=lambda each: (each.test.kind == _TREES, str(each.test))):
            test = loss.test
            for place, difference in self._places(loss):
                switch = next((switch_of(difference[end]) for end in ("peer", "port") if "peer" in difference
                               and (test.label, end, switch_of(difference[end])) in blamed), None)
                yield Finding(loss.code, Severity.CRITICAL, Place("switch", (switch,)) if switch else place,
                              [difference["message"], f"seen by the {test}, at {loss.size} bytes"],
                              _REMEDIES[loss.code], (*test.command, "--size", str(loss.size)), self._tenants(test),
                              frozenset(test.ends if self._depends_on_ends(test, place) else place.names))

    def _depends_on_ends(self, test: _Test, place: Place) -> bool:
        """An endpoint misses a flood from another part of the campus through no fault of its own."""
        parts = {self._campus.parts[switch_of(end)] for end in test.ends}
        return not place.switches or (place.kind == "port" and len(parts) > 1)

    def _blamed_switches(self) -> set[tuple[str | None, str, str]]:
        """A switch is at fault, and not its cables, if a label is lost on several ways into it or out of it."""
        ports = defaultdict(set)
        for loss in self._losses:
            for difference in loss.answer["differences"]:
                for end in ("port", "peer") if "peer" in difference else ():
                    ports[loss.test.label, end, switch_of(difference[end])].add(difference[end])
        return {key for key, each in ports.items() if len(each) > 1}

    def _tenants(self, test: _Test) -> set[str]:
        return {self._campus.tenant_of[test.label]} if test.label in self._campus.tenant_of else set()

    def _not_checked(self, test: _Test, cause: str) -> Finding:
        named = self._campus.mentions(cause)
        return Finding("not-checked", Severity.UNCHECKED, self._campus.place(switch_of(named[0])) if named
                       else _whole(test), [f"{test}: {cause}"], command=test.command, tenants=self._tenants(test),
                       related=frozenset([*test.ends, *named]))

    def _note_left_out(self, totals: dict[str, int]) -> None:
        survey, tried = self._survey, self._tried
        if not tried and any(totals.values()):
            survey.failures.setdefault("ping and verify", "no time of --timeout was left for them")
        if "ping and verify" not in survey.failures:
            survey.left_out += [f"{total - tried[kind]:,} of {total:,} {kind}" for kind, total in totals.items()
                                if total > tried[kind]]
        unread = survey.totals.get("labels", 0) - len(self._campus.labels)
        if unread > 0:
            survey.left_out.append(f"the frames of {counted(unread, 'label')} that were not read")
        if self._partial:
            survey.left_out.append(f"some paths of {counted(self._partial, 'test')} that had too many")
        if self._station_mtu > LARGEST:
            survey.left_out.append(f"sizes above {LARGEST} bytes")


def _has_failed(answer: Any) -> bool:
    return answer is not None and not answer["ok"]


def _whole(test: _Test) -> Place:
    return Place("label", (test.label,)) if test.label else Place("campus")


def _pairs(rings: Sequence[tuple[Any, Sequence[T]]]) -> Iterator[tuple[Any, tuple[T, T]]]:
    """Every ordered pair of each ring, with the ring's key. All members send once before any sends twice."""
    for step in itertools.count(1):
        rings = [(key, ring) for key, ring in rings if len(ring) > step]
        if not rings:
            return
        for key, ring in rings:
            for index, member in enumerate(ring):
                yield key, (member, ring[(index + step) % len(ring)])


def _in_turn(sources: Sequence[Iterator[_Test]]) -> Iterator[_Test]:
    """Takes from each in turn, so that each kind of test gets a share of the time."""
    return (test for tests in itertools.zip_longest(*sources) for test in tests if test)
