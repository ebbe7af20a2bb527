"""A lab that one command brings up and another may take down, leaving ONOS as it was found."""
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .campus import Campus, forget
from .controller import Controller
from .network import NetworkState
from .rest import ONOS
from .switches import OvsSwitch
from .system import LabError, require_root, say, state_dir
from .topology import Topology


def _record() -> Path:
    return state_dir() / "session.json"


def is_up() -> bool:
    return _record().exists()


def _saved_state(controller: Controller) -> Path:
    return controller.state.with_name("controller.aside")


@contextmanager
def session(topology: Topology, keep: bool, kind: str = "ovs", nodes: int | None = None,
            southbound: Path | None = None) -> Iterator[Campus]:
    """Yields a campus that is built and configured. It uses the ONOS that is running, or else a new, empty one."""
    if is_up() or NetworkState().read():
        raise LabError("a lab is up already, or was not cleared away: run 'tools/lab down'")
    controller = Controller()
    campus = Campus(topology, controller, kind)
    kept = False
    try:
        if campus.network.on_kernel or campus.network.other_cards:
            # A guest boots while ONOS starts.
            campus.network.kernel.machine.launch()
        _start_controller(controller, nodes, southbound)
        say(f"Starting {len(topology.switches)} switches, {len(topology.lans)} LANs and {len(topology.hosts)} hosts")
        campus.start()
        yield campus
        if keep:
            campus.network.detach()
            kept = True
    finally:
        if not kept:
            campus.stop()
            down()


def _start_controller(controller: Controller, nodes: int | None, southbound: Path | None) -> None:
    if controller.running:
        controller.up(nodes, southbound)
        if any(device["available"] for device in controller.rest.get(ONOS + "devices")["devices"]):
            raise LabError("the running ONOS has switches of its own: stop it with 'tools/lab controller down'")
        _record().write_text(json.dumps({"config": controller.rest.get("config")}))
        return
    controller.down()
    if controller.state.exists():
        controller.state.rename(_saved_state(controller))
    _record().write_text("{}")
    controller.up(nodes, southbound)


def down() -> None:
    """Clears away whatever `session` made, also after a crash."""
    state = NetworkState()
    devices = state.read().get("devices", [])
    if devices:
        require_root("the lab")
    state.clear()
    state.kernel.machine.stop()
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
