"""A running campus, in which the demo and the lab tests send and count frames."""
import os
import subprocess
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from . import capture, frames
from .controller import Controller
from .frames import BROADCAST, Tap
from .machine import MANAGEMENT
from .network import Network
from .rest import ONOS, Rest
from .stream import Stream
from .system import LabError, wait_for
from .topology import Topology

FENCE_RESEND_SECONDS = 0.5
PPPOE = 0x8864

#: The name by which to watch the switches' connections to ONOS. Their packets hold each frame that ONOS handles.
CONTROL_CHANNEL = "ONOS"


class Watch:
    """Everything that has arrived at some hosts or ports since the watch began."""

    def __init__(self, taps: Mapping[str, Tap]) -> None:
        self.taps = taps
        self._frames: dict[str, list[bytes]] = {name: [] for name in taps}

    def __getitem__(self, name: str) -> list[bytes]:
        self._frames[name] += self.taps[name].read()
        return self._frames[name]

    def copies(self, name: str, *sent: bytes) -> list[bytes]:
        """The copies of these frames that arrived. A copy is known by its token, or else by its source address."""
        wanted = {token for frame in sent for token in frames.tokens(frame)}
        sources = {frame[6:12] for frame in sent if not frames.tokens(frame)}

        def is_copy(frame: bytes) -> bool:
            tokens = frames.tokens(frame)
            return not wanted.isdisjoint(tokens) if tokens else any(source in frame for source in sources)

        return list(filter(is_copy, self[name]))


class Testbed:
    """The hosts, cables and switches of a topology, whoever controls them.

    Names are the topology's: "h1" is a host, "s1/h1" or "s1/3" a port. See docs/lab.md.
    """

    __test__ = False

    def __init__(self, network: Network) -> None:
        self.network = network
        self.topology = network.topology
        self.switches = network.switches
        self.hosts = network.topology.hosts
        self.bonds = network.bonds
        #: Whatever is entered or pushed here ends before the network does.
        self.cleanup = ExitStack()

    def device(self, switch: str) -> str:
        return self.network.switches[switch].device

    def port(self, name: str) -> str:
        """ONOS's name for a switch's port. A tap goes by its name, and any other port by its number."""
        port = self.topology.port(name)
        return f"{self.device(port.node)}/{port.name or port.number}"

    def legs(self, host: str) -> list[str]:
        """A bonded host's own ports. One of them can stand for the host as a sender, if it is being watched."""
        return [str(port) for port in self.topology.ports(host)]

    def members(self, host: str) -> list[str]:
        """The switches' ports that a bonded host's legs lead to, in the order of the legs."""
        return [str(port) for port in self.topology.attachments(host)]

    # Hosts and frames

    def run(self, node: str, *command: object, check: bool = True, timeout: float = 60) -> str:
        return self.network.run(node, *command, check=check, timeout=timeout)

    def spawn(self, node: str, *command: object) -> "subprocess.Popen[str]":
        """Starts a command whose output is a pipe, and which ends with the campus at the latest."""
        process = self.cleanup.enter_context(subprocess.Popen(
            self.network.command(node, *command), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True))
        self.cleanup.callback(process.kill)
        return process

    def ping(self, source: str, target: str, *options: object, version: int = 4, seconds: int = 5) -> bool:
        """Whether a host, or an address, answers within the time."""
        address = self.hosts[target].address(version) if target in self.hosts else target
        return " bytes from " in self.run(source, "ping", "-n", "-c", 1, "-i", 0.2, "-w", seconds, *options, address,
                                          check=False)

    def frame(self, source: str, destination: str = BROADCAST, **shape: Any) -> bytes:
        """`frames.frame`, with hosts' names for their addresses."""
        return frames.frame(self.mac(source), self.mac(destination), **shape)

    def slow_frame(self, source: str, destination: str = BROADCAST, tags: Sequence[int] = (), **shape: Any) -> bytes:
        """A frame that the sender's switch leaves to the controller. It arrives with no tags but those given."""
        extra = [1] * (self.network.switches[self.topology.attachments(source)[0].node].carries_tags or 0)
        return self.frame(source, destination, ethertype=PPPOE, tags=[*(tags or [0]), *extra] if extra else tags,
                          **shape)

    def mac(self, host_or_address: str) -> str:
        host = self.hosts.get(host_or_address.partition("/")[0])
        return host.mac if host else host_or_address

    def tap(self, name: str, outgoing: bool = False, incoming: bool = True) -> Tap:
        """On a switch's port it reads what the switch receives, and what it sends leaves the switch."""
        if name == CONTROL_CHANNEL:
            also = [Tap(os.getpid(), MANAGEMENT, outgoing=True)] if self.network.on_kernel else []
            return Tap(os.getpid(), "lo", also=also)
        port = self.topology.port(name)
        return Tap(self.network.pid(self.network.holder(port)), self.network.interface(port), outgoing, incoming)

    @contextmanager
    def watch(self, *ports: str) -> Iterator[Watch]:
        """Watches every host, and these ports."""
        with ExitStack() as taps:
            yield Watch({name: taps.enter_context(self.tap(name)) for name in [*self.hosts, *ports]})

    def fence(self, sender: str, witnesses: Sequence[str] | None = None, tags: Sequence[int] = (),
              watch: Watch | None = None, timeout: float = 20) -> None:
        """Waits until every frame that a host has sent has been delivered or dropped.

        The host broadcasts one frame that the switches carry and one that may need the controller, until the
        witnesses (its tenant's other hosts) have both. A second round covers copies on longer paths.
        """
        if watch is None:
            with self.watch() as own:
                return self.fence(sender, witnesses, tags, own, timeout)
        seen = watch
        names = self.topology.peers(sender) if witnesses is None else witnesses
        depths = {switch.carries_tags for switch in self.network.switches.values() if switch.carries_tags}
        for _ in range(2):
            markers = [self.frame(sender, ethertype=kind, tags=tags) for kind in (frames.LLC, frames.IPV4)]
            # A bonded host's own bridge may remove a priority tag.
            markers += [self.frame(sender, tags=[*(tags or [0, 0]), *[0] * depth]) for depth in depths]
            if self.network.on_kernel:
                # A new flow waits for ovs-vswitchd at each switch, where cached broadcasts would overtake it.
                markers.append(self.frame(sender, frames.new_mac(), tags=tags))
            resend = 0.0

            def missing() -> list[str]:
                return [name for name in names if not all(seen.copies(name, marker) for marker in markers)]

            def passed() -> bool:
                nonlocal resend
                if time.monotonic() >= resend:
                    seen.taps[sender].send(*markers)
                    resend = time.monotonic() + FENCE_RESEND_SECONDS
                return not missing()

            wait_for(passed, lambda: f"broadcasts from {sender} to reach {', '.join(missing())}", timeout, 0.01)

    def exchange(self, sender: str, *sent: bytes, ports: Sequence[str] = (), witnesses: Sequence[str] | None = None,
                 tags: Sequence[int] = ()) -> dict[str, list[bytes]]:
        """Sends frames once, and returns their copies by the host or port that had any.

        `witnesses` and `tags` are those of the fence that ends the count.
        """
        if witnesses is None and not self.topology.peers(sender):
            raise LabError(f"{sender} is alone in its tenant, so no fence can end the count: name witnesses")
        with self.watch(*ports) as watch:
            watch.taps[sender].send(*sent)
            self.fence(sender, witnesses, tags, watch)
            arrived = {name: watch.copies(name, *sent) for name in watch.taps}
        return {name: copies for name, copies in arrived.items() if copies}

    @contextmanager
    def stream(self, sender: str, destination: str = BROADCAST, rate: float = 200, tags: Sequence[int] = (),
               flows: int = 1, witnesses: Sequence[str] | None = None, ports: Sequence[str] = ()) -> Iterator[Stream]:
        """Sends numbered frames while the block runs. After it, the count of every host and of `ports` is final."""
        with self.watch(*ports) as watch:
            stream = Stream(watch.taps[sender], watch.taps, self.mac(sender), self.mac(destination), rate, tags, flows)
            try:
                yield stream
            finally:
                stream.stop()
            self.fence(sender, witnesses, tags)
            stream.detach()

    @contextmanager
    def capture(self, file: Path, *ports: str) -> Iterator[None]:
        """Captures both directions at these ports, or on every trunk, while the block runs."""
        with ExitStack() as stack:
            # A wire adapter translates arriving frames before a tap sees them, so it captures departing ones.
            names = ports or [str(end) for trunk in self.topology.trunks for end in trunk
                              if self.topology.medium(end) != "patch"]
            taps = [stack.enter_context(self.tap(name, outgoing=True, incoming=bool(ports))) for name in names]
            stack.enter_context(capture.capturing(taps, file))
            yield

    # Faults

    def cut(self, port: str, silent: bool = False, one_way: bool = False) -> None:
        """Drops a cable's carrier. `silent` drops its frames instead, and `one_way` only those that leave `port`."""
        near = self.topology.port(port)
        if silent or one_way:
            for end in [near] if one_way else [near, self.topology.far_end(near)]:
                self.network.set_sending(end, False)
        else:
            self.network.set_carrier(near, False)

    def set_mtu(self, port: str, mtu: int) -> None:
        """Sets the MTU at both ends of a cable."""
        self.network.set_mtu(self.topology.port(port), mtu)

    def set_loss(self, port: str, percent: int) -> None:
        """Drops that share of the frames that leave the port."""
        self.network.set_loss(self.topology.port(port), percent)

    def set_size_limit(self, port: str, size: int | None) -> None:
        """Drops the larger encapsulated frames that leave the port, which the trunk's MTU test does not notice."""
        self.network.set_size_limit(self.topology.port(port), size)

    def restore(self, port: str) -> None:
        near = self.topology.port(port)
        for end in (near, self.topology.far_end(near)):
            self.network.set_carrier(end, True)
        for end in (near, self.topology.far_end(near)):
            self.network.set_sending(end, True)


class Campus(Testbed):
    """The switches that one ONOS controls, with the application."""

    def __init__(self, topology: Topology, controller: Controller, kind: str | Mapping[str, str] = "ovs",
                 first_number: int = 1, defaults: Mapping[str, Any] | None = None,
                 network: Network | None = None) -> None:
        """`defaults` are keys of the configuration that hold unless a configuration gives them.

        `network` is one that the campus shares with another.
        """
        super().__init__(network or Network(topology, controller, kind, first_number))
        self.controller = controller
        self.switches = {name: switch for name, switch in self.switches.items() if switch.controller is controller}
        self.defaults = dict(defaults or {})

    def start(self, down: Iterable[str] = ()) -> None:
        """Builds and configures the campus, with the cables at the ports `down` unplugged. Does not wait."""
        self.network.build()
        self.configure(self.topology.config)
        for port in down:
            self.cut(port)
        for switch in self.switches.values():
            switch.start()

    def stop(self) -> None:
        try:
            self.cleanup.close()
        finally:
            self.network.destroy()
        forget(self.controller, [switch.device for switch in self.switches.values()])

    @property
    def rest(self) -> Rest:
        return self.controller.rest

    def resolve(self, config: dict[str, Any]) -> dict[str, Any]:
        return self.topology.resolve(self.topology.share(self.defaults | config, self.switches), self.device)

    def configure(self, config: dict[str, Any]) -> None:
        """Replaces the whole configuration. Does not wait."""
        self.rest.put("config", self.resolve(config))

    def merged(self, changes: dict[str, Any]) -> dict[str, Any]:
        """The topology's configuration with `changes` merged into it, port by port, in ONOS's names."""
        base = self.topology.config
        ports = base.get("ports", {}) | changes.get("ports", {})
        return self.resolve(base | changes | {"ports": ports})

    def change(self, changes: dict[str, Any]) -> None:
        """Merges `changes` into the topology's configuration, and waits until the campus has it."""
        wanted = self.merged(changes)
        if wanted != self.rest.get("config"):
            self.rest.put("config?wait=true", wanted)
            self.settle()

    def settle(self, timeout: float = 90, trunks: int | None = None, without: Iterable[str] = ()) -> None:
        """Waits as `wait_converged` does, and then until no switch still forwards by an earlier plan."""
        self.wait_converged(timeout, trunks, without)
        self.wait_caches()

    def wait_caches(self) -> None:
        """Waits until frames follow the rules that the switches have confirmed."""
        # Switches of one kind share the process that caches their flows, so one of each kind is enough.
        for switch in {type(each): each for each in self.switches.values()}.values():
            switch.settle()

    def settle_time(self) -> dict[str, float]:
        """The configuration's `settleTime`, if a switch needs more than the default under a stream."""
        needed = [switch.settle_time for switch in self.network.switches.values() if switch.settle_time]
        return {"settleTime": max(needed)} if needed else {}

    def holding_time(self) -> int:
        return int(self.rest.get("config").get("holdingTime", 9))

    def wait_converged(self, timeout: float = 90, trunks: int | None = None, without: Iterable[str] = ()) -> Any:
        """Waits until the status says converged, with every switch but those `without` connected, and returns it.

        The status cannot know of an event that is still on its way: after a cut, give the number of `trunks`.
        A switch's cache follows its rules a moment later: call `settle` before a frame that is sent only once.
        """
        switches = self.switches.keys() - set(without)
        status: dict[str, Any] = {}

        def converged() -> bool:
            status.clear()
            status.update(self.rest.poll("status") or {})
            return bool(status.get("converged") and status["rbridges"] >= len(switches)
                        and trunks in (None, status["trunks"]))

        def absent() -> set[str]:
            """A standby that has been cut off can go on calling a switch offline, which its master serves."""
            missing = {self.device(name) for name in switches}
            for node in self.controller.running:
                known = (node.rest.poll(ONOS + "devices") or {}).get("devices", [])
                missing -= {each["id"] for each in known if each["available"]}
                if not missing:
                    break
            return missing

        wait_for(lambda: not absent(), lambda: f"{', '.join(absent())} to connect to ONOS", timeout)
        wait_for(converged, lambda: f"the campus to converge: {status}", timeout, 0.2)
        return status

    def wait_ready(self, timeout: float = 90) -> None:
        """Waits until the campus has converged and every host's broadcasts reach its tenant's other hosts."""
        self.wait_converged(timeout)
        with self.watch() as watch:
            for host in self.hosts:
                self.fence(host, watch=watch, timeout=timeout)
        self.settle(timeout)

    def teach(self, host: str, *stations: str, tags: Sequence[int] = ()) -> None:
        """Sends a frame from each address, and waits until every switch knows that they are at this host."""
        ports = self.topology.attachments(host)
        with self.tap(host) as tap:
            tap.send(*(self.frame(station, tags=tags) for station in stations))
        for station in stations:
            wait_for(lambda: any(self.rest.items(f"stations?mac={station}&port={self.port(str(port))}")
                                 for port in ports), f"{station} to be learned at {host}", interval=0.02)
        wait_for(lambda: bool(self.rest.get("status")["converged"]), "the switches to confirm their stations",
                 interval=0.02)


def forget(controller: Controller, devices: Iterable[str] = ()) -> None:
    """Tells ONOS, if it runs, that these switches and any that are not connected are gone for good."""
    with suppress(LabError):
        rest = controller.rest
        for device in devices:
            path = f"{ONOS}devices/{device}"
            wait_for(lambda: not (rest.poll(path) or {}).get("available"), f"{device} to leave", 10, 0.05)
        # ONOS takes the mastership of a device to remove it, and sometimes gives it up again too soon.
        wait_for(lambda: _remove_absent(rest) == 0, "ONOS to remove the switches that have left", 10, 0.05)


def _remove_absent(rest: Rest) -> int:
    """Returns how many there were."""
    absent = [known for known in rest.get(ONOS + "devices")["devices"] if not known["available"]]
    for known in absent:
        device = f"devices/{known['id']}"
        rest.request("DELETE", ONOS + device)
        if known["annotations"].get("protocol") == "P4Runtime":
            _remove_configuration(rest, device)
    return len(absent)


def _remove_configuration(rest: Rest, device: str) -> None:
    """ONOS lists a configured P4 switch again, and can list no device while one lacks its configuration."""
    def is_listed() -> bool:
        return rest.request("GET", ONOS + device).status != 404

    path = f"{ONOS}network/configuration/{device}"
    config = rest.poll(path)
    if config and not is_listed():
        rest.request("DELETE", path)
        if is_listed():
            rest.request("POST", path, config)
