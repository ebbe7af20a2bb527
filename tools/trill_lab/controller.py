"""ONOS with the application, as one node or a cluster, on loopback."""
import fcntl
import json
import os
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import karaf
from .karaf import APPLICATION, Node, Storage
from .rest import ONOS, Rest
from .system import LabError, listens, say, state_dir, wait_for

MAX_NODES = 7
START_SECONDS = 600


class Controller:
    """The nodes whose state is in one folder. Their processes outlive this object."""

    def __init__(self, state: Path | None = None, offset: int = 0) -> None:
        """`offset` is added to the nodes' numbers, so that another cluster can run beside the usual one."""
        self._offset = offset
        self.state = (state or state_dir()) / "controller"
        self._settings_file = self.state / "settings.json"

    @property
    def settings(self) -> dict[str, Any]:
        """The "nodes", "southbound" and "storage_nodes" of the last `up`."""
        stored = json.loads(self._settings_file.read_text()) if self._settings_file.exists() else {}
        return {"nodes": 0, "southbound": None, "storage_nodes": 1, **stored}

    @property
    def nodes(self) -> list[Node]:
        return [Node(self.state, number, self._offset) for number in range(1, self.settings["nodes"] + 1)]

    @property
    def storage_nodes(self) -> list[Storage]:
        count = self.settings["storage_nodes"] if len(self.nodes) > 1 else 0
        return [Storage(self.state, number, self._offset) for number in range(1, count + 1)]

    @property
    def running(self) -> list[Node]:
        return [node for node in self.nodes if node.pid]

    @property
    def rest(self) -> Rest:
        """The REST API of the first node that is running."""
        for node in self.running:
            return node.rest
        raise LabError("ONOS is not running: start it with 'tools/lab controller up'")

    def southbound(self, given: Path | None) -> Path | None:
        """The folder of bundles that ONOS would run after `up(southbound=given)`."""
        usual = self.settings["southbound"] if self.running else os.environ.get(karaf.SOUTHBOUND_VARIABLE)
        return given or (Path(usual) if usual else None)

    def up(self, nodes: int | None = None, southbound: Path | None = None, storage_nodes: int | None = None) -> None:
        """Starts the nodes that are not running, and returns when the application answers on all.

        Without `nodes` or `storage_nodes` the cluster keeps that number. Without `southbound`, new nodes take that of
        the running ones.
        """
        karaf.require_build()
        with self._locked():
            self._record_settings(nodes, self.southbound(southbound), storage_nodes)
            survivors = self.running
            stopped = [node for node in self.nodes if not node.pid]
            self.start_storage()
            _require_free([port for node in stopped for port in node.ports])
            if any(node.installed.read_text() != karaf.oar_digest() for node in survivors):
                self.reinstall()
            logged = [node.log_size() for node in self.nodes]
            for node in stopped:
                self._launch(node)
            for node, offset in zip(self.nodes, logged):
                self._await(node, offset)

    def start_storage(self) -> None:
        """Starts the storage nodes that are not running, from what they have on disk. Does not wait."""
        for each in self.storage_nodes:
            if not each.pid:
                _require_free([each.port])
                each.launch(self.storage_nodes)

    def down(self, purge: bool = False) -> None:
        """Stops every node at once, as a power cut would: the stores' logs are made to survive that."""
        with self._locked():
            for daemon in [*self.nodes, *self.storage_nodes]:
                daemon.kill()
            if purge:
                shutil.rmtree(self.state, ignore_errors=True)

    def restart(self) -> None:
        """Stops the running nodes, and starts them with their settings and Karaf's cache kept, unlike `up`."""
        with self._locked():
            running = self.running
            if not running:
                raise LabError("ONOS is not running: start it with 'tools/lab controller up'")
            for node in running:
                node.stop()
            logged = [node.log_size() for node in running]
            for node in running:
                say(f"Restarting {node.name}")
                node.resume()
            for node, offset in zip(running, logged):
                self._await(node, offset)

    def reinstall(self) -> None:
        """Replaces the application on the running nodes with the built .oar, as an operator upgrades it."""
        say("Installing the application again")
        running = self.running
        for node in running:
            wait_for(lambda: bool(node.rest.poll(ONOS + "applications")), f"{node.name} to answer", START_SECONDS)
        application = f"{ONOS}applications/{APPLICATION}"
        if self.rest.poll(application):
            # Uninstalling an active application would leave its old feature list in Karaf.
            self.rest.delete(application + "/active")
            self.rest.delete(application)
        wait_for(lambda: not any((node.home / "apps" / APPLICATION).exists() for node in running),
                 "every node to drop the old application", 120)
        logged = [node.log_size() for node in running]
        self.rest.call("POST", ONOS + "applications?activate=true", karaf.OAR.read_bytes(),
                       {"Content-Type": "application/octet-stream"})
        for node, offset in zip(running, logged):
            if len(running) > 1 and not _is_activating(node):
                say(f"{node.name} has missed the activation, as ONOS does once it has lost its storage session")
                node.kill()
                self._launch(node)
            self._await(node, offset)
            node.installed.write_text(karaf.oar_digest())

    def describe(self) -> list[dict[str, Any]]:
        return [{"rest": node.rest.url, "openflow": node.openflow, "pid": node.pid} for node in self.nodes]

    def _launch(self, node: Node) -> None:
        say(f"Starting {node.name}")
        folder = self.settings["southbound"]
        node.launch(karaf.southbound_bundles(Path(folder) if folder else None), self.storage_nodes)

    def _record_settings(self, nodes: int | None, southbound: Path | None, storage_nodes: int | None) -> None:
        """Records the sizes and the southbound. Fails if the stored state or a running node contradicts them."""
        old = self.settings
        count = nodes if nodes is not None else old["nodes"] or 1
        if not 1 <= count <= MAX_NODES:
            raise LabError(f"--nodes must be 1 to {MAX_NODES}, not {count}")
        storage = storage_nodes if storage_nodes is not None else old["storage_nodes"]
        if not 1 <= storage <= MAX_NODES:
            raise LabError(f"--storage-nodes must be 1 to {MAX_NODES}, not {storage}")
        if storage > 1 and count == 1:
            raise LabError("--storage-nodes needs a cluster, since one node keeps its stores itself: give --nodes 3")
        if old["nodes"] > 1 and storage != old["storage_nodes"]:
            raise LabError(f"the stored state is that of {old['storage_nodes']} storage node(s): "
                           "erase it with 'tools/lab controller down --purge'")
        karaf.southbound_bundles(southbound)
        folder = str(southbound.resolve()) if southbound else None
        if old["nodes"] and (old["nodes"] > 1) != (count > 1):
            raise LabError(f"the stored state is that of {old['nodes']} node(s), and one node keeps its stores apart "
                           "from a cluster's: erase it with 'tools/lab controller down --purge'")
        for node in self.running:
            if not _shares_our_network(node):
                raise LabError(f"{node.name} runs in another network namespace: stop it with "
                               "'tools/lab controller down', or set TRILL_LAB_STATE to another folder")
            if count < old["nodes"] or folder not in (None, old["southbound"]):
                raise LabError("ONOS is running with more nodes or another southbound: "
                               "stop it first with 'tools/lab controller down'")
            folder = old["southbound"]
        self.state.mkdir(parents=True, exist_ok=True)
        self._settings_file.write_text(json.dumps({"nodes": count, "southbound": folder, "storage_nodes": storage}))

    def _await(self, node: Node, log_offset: int) -> None:
        def ready() -> bool:
            node.check_started(log_offset)
            for each in self.storage_nodes:
                each.check()
            return listens(node.openflow_port) and node.rest.poll("status") is not None

        wait_for(ready, f"the application to answer on {node.name}; see {node.log}", START_SECONDS, 0.5)
        node.start_drivers()

    @contextmanager
    def _locked(self) -> Iterator[None]:
        self.state.parent.mkdir(parents=True, exist_ok=True)
        folder = os.open(self.state.parent, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            yield
        finally:
            os.close(folder)


def second_controller() -> Controller:
    """The cluster of the second of two campuses. It shares no port, file or secret with the usual one."""
    return Controller(state_dir() / "second-campus", karaf.SECOND_CLUSTER)


@contextmanager
def substitute(name: str) -> Iterator[Controller]:
    """Yields an empty controller that is not started. The usual one is stopped meanwhile, since they share ports."""
    found = Controller()
    running, southbound = bool(found.running), found.southbound(None)
    found.down()
    other = Controller(state_dir() / name)
    other.down(purge=True)
    try:
        yield other
    finally:
        other.down()
        if running:
            found.up(southbound=southbound)


def _is_activating(node: Node) -> bool:
    try:
        return wait_for((node.home / "apps" / APPLICATION / "active").exists, "the activation", 20)
    except LabError:
        return False


def _shares_our_network(node: Node) -> bool:
    return os.readlink(f"/proc/{node.pid}/ns/net") == os.readlink("/proc/self/ns/net")


def _require_free(ports: list[int]) -> None:
    for port in ports:
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", port))
            except OSError as error:
                raise LabError(f"cannot listen on 127.0.0.1:{port}: {error.strerror}. "
                               "Is another ONOS running here, or is the loopback interface down?") from None
