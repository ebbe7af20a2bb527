"""A lab that one command brings up and another may take down, leaving ONOS as it was found."""
import json
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from .campus import Campus, forget
from .controller import Controller, second_controller
from .network import NetworkState
from .rest import ONOS
from .switches import OvsSwitch
from .system import LabError, require_root, say, state_dir
from .topology import Topology
from .two_campuses import TwoCampuses
from .wire import join_kinds


def _record() -> Path:
    return state_dir() / "session.json"


def is_up() -> bool:
    return _record().exists()


def _saved_state(controller: Controller) -> Path:
    return controller.state.with_name("controller.aside")


def _require_down() -> None:
    if is_up() or NetworkState().read():
        raise LabError("a lab is up already, or was not cleared away: run 'tools/lab down'")


@contextmanager
def _cleared_away(lab: Campus | TwoCampuses, keep: bool) -> Iterator[None]:
    """Clears the lab away after the block, unless the block succeeds and the lab is to be kept."""
    kept = False
    try:
        yield
        if keep:
            lab.network.detach()
            kept = True
    finally:
        if not kept:
            lab.stop()
            down()


def _announce(topology: Topology) -> None:
    say(f"Starting {len(topology.switches)} switches, {len(topology.lans)} LANs and {len(topology.hosts)} hosts")


@contextmanager
def session(topology: Topology, keep: bool, kind: str = "ovs", nodes: int | None = None,
            southbound: Path | None = None, storage_nodes: int | None = None) -> Iterator[Campus]:
    """Yields a campus that is built and configured. It uses the ONOS that is running, or else a new, empty one."""
    _require_down()
    campus = Campus(topology, Controller(), kind)
    with _cleared_away(campus, keep):
        if campus.network.on_kernel or campus.network.other_cards:
            # A guest boots while ONOS starts.
            campus.network.kernel.machine.launch()
        _start_controller(campus.controller, nodes, southbound, storage_nodes)
        _announce(topology)
        campus.start()
        join_kinds(campus)
        yield campus


@contextmanager
def of_two_campuses(topology: Topology, keep: bool, kind: str = "ovs", nodes: int | None = None,
                    southbound: Path | None = None) -> Iterator[TwoCampuses]:
    """The same for a topology with `campuses`. The second always gets a new, empty ONOS."""
    _require_down()
    pair = TwoCampuses(topology, Controller(), second_controller(), kind=kind)
    with _cleared_away(pair, keep):
        pair.b.controller.down(purge=True)
        with ThreadPoolExecutor(1) as beside:
            second = beside.submit(pair.b.controller.up, nodes, southbound)
            _start_controller(pair.a.controller, nodes, southbound)
            second.result()
        _announce(topology)
        pair.start()
        yield pair


def _start_controller(controller: Controller, nodes: int | None, southbound: Path | None,
                      storage_nodes: int | None = None) -> None:
    if controller.running:
        controller.up(nodes, southbound, storage_nodes)
        if any(device["available"] for device in controller.rest.get(ONOS + "devices")["devices"]):
            raise LabError("the running ONOS has switches of its own: stop it with 'tools/lab controller down'")
        _record().write_text(json.dumps({"config": controller.rest.get("config")}))
        return
    controller.down()
    if controller.state.exists():
        controller.state.rename(_saved_state(controller))
    _record().write_text("{}")
    controller.up(nodes, southbound, storage_nodes)


def down() -> None:
    """Clears away whatever `session` made, also after a crash."""
    state = NetworkState()
    devices = state.read().get("devices", [])
    if devices:
        require_root("the lab")
    state.clear()
    state.kernel.machine.stop()
    second = second_controller()
    if second.state.parent.exists():
        second.down(purge=True)
        second.state.parent.rmdir()
    if not is_up():
        return
    controller = Controller()
    found = json.loads(_record().read_text())
    if "config" not in found:
        controller.down(purge=True)
        if _saved_state(controller).exists():
            _saved_state(controller).rename(controller.state)
    elif controller.running:
        forget(controller, devices)
        controller.rest.put("config", found["config"])
    _record().unlink()
    with suppress(OSError):
        state_dir().rmdir()


def usage_hints(campus: Campus) -> str:
    """How to look around a lab that stays up."""
    switch = campus.topology.switches[0]
    lines = [f"  curl -u onos:rocks {campus.rest.url}/onos/trill/v1/status    # also rbridges, links, trees, stations",
             f"  tools/lab exec {switch} ovs-ofctl -O OpenFlow13 dump-flows {switch}"
             if isinstance(campus.switches[switch], OvsSwitch) else
             f"  curl -u onos:rocks {campus.rest.url}{ONOS}flows/{campus.device(switch)}"]
    for name in [name for name in campus.hosts if campus.topology.peers(name)][:1]:
        peer = campus.hosts[campus.topology.peers(name)[0]]
        lines += [f"  tools/lab exec {name} ping -c 3 {address.ip}" for address in peer.addresses[:1]]
    return "\n".join([f"The lab is up, with {', '.join(campus.topology.nodes)}. Look around:", *lines,
                      "  tools/lab down"])
