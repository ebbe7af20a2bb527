"""Puts adapters on interfaces, and takes them off."""
import json
import re
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from . import WireError, agent, libbpf
from .application import Application
from .settings import MAPS, SOURCES, View
from .state import Adapter, Programs, State

# 1,500 bytes of payload, behind a TRILL header with ECN and a Flow ID, the inner addresses and a label.
MIN_MTU = 1540

_PORT = re.compile("of:[0-9a-f]{16}/[0-9]+")
_FROM_WIRE = "trill_from_wire"
_TO_WIRE = "trill_to_wire"


def _run(*command: object, package: str) -> "subprocess.CompletedProcess[str]":
    try:
        return subprocess.run([str(word) for word in command], capture_output=True, text=True)
    except FileNotFoundError:
        raise WireError(f"{command[0]} is not installed: apt-get install {package}") from None


def build(output: Path) -> None:
    headers = f"/usr/include/{sysconfig.get_config_var('MULTIARCH')}"
    done = _run("clang", "-target", "bpf", "-O2", "-g", "-Wall", "-Wextra", "-Werror", "-I", headers,
                "-c", SOURCES / "adapter.c", "-o", output, package="clang libbpf-dev")
    if done.returncode != 0:
        raise WireError(f"clang cannot build the adapter (it needs libbpf-dev):\n{done.stderr.strip()}")


def _is_on_kernel_datapath(link: dict[str, Any]) -> bool:
    return bool(link.get("linkinfo", {}).get("info_slave_kind") == "openvswitch")


def _inspect(interface: str) -> dict[str, Any]:
    found = _run("ip", "-json", "-details", "link", "show", "dev", interface, package="iproute2")
    if found.returncode != 0:
        raise WireError(f"there is no interface '{interface}'")
    link: dict[str, Any] = json.loads(found.stdout)[0]
    if link["mtu"] < MIN_MTU:
        raise WireError(f"{interface} has an MTU of {link['mtu']}, and TRILL needs {MIN_MTU} on the whole link")
    if "master" in link and not _is_on_kernel_datapath(link):
        raise WireError(f"{interface} belongs to {link['master']}: the adapter goes on a port of Open vSwitch")
    if "xdp" in link:
        raise WireError(f"{interface} has an XDP program that is in none of our records: if it is an adapter "
                        f"whose records were lost, run 'ip link set dev {interface} xdpgeneric off'")
    return link


def _port_of(link: dict[str, Any], views: dict[str, View]) -> str:
    ports = [port for port, view in views.items() if view["mac"].lower() == link["address"]]
    if len(ports) != 1:
        raise WireError(f"{len(ports) or 'no'} OpenFlow ports that are up have the address of {link['ifname']}, "
                        f"{link['address']}: name the port, as in {link['ifname']}=of:0000000000000001/3")
    return ports[0]


def attach(state: State, application: Application, wanted: dict[str, str | None], mark_above: float | None,
           built: Path | None = None) -> None:
    """`wanted` gives the port of each interface, or None to find it by its address. Checks all before any changes.

    For an interface that has an adapter, this renews its mark, login and rate. `built` is what `build` wrote.
    """
    present = {name: adapter for name, adapter in state.adapters().items() if adapter.programs.are_attached()}
    links = {name: _inspect(name) for name in wanted if name not in present}
    views = application.views()
    ports = {name: port or (present[name].port if name in present else _port_of(links[name], views))
             for name, port in wanted.items()}
    for name, port in ports.items():
        if not _PORT.fullmatch(port):
            raise WireError(f"{name}: '{port}' is not a port such as of:0000000000000001/3")
    marks = {name: application.token(port) for name, port in ports.items()}

    state.create()
    try:
        with tempfile.TemporaryDirectory() as folder, ExitStack() as loading:
            program = built or Path(folder, "adapter.o")
            if links and not built:
                build(program)
            loaded = {name: loading.enter_context(libbpf.load(program)) for name in links}
            with state.locked():
                for name, port in ports.items():
                    new = loaded.get(name)
                    programs = present[name].programs if new is None else Programs(
                        links[name]["ifindex"], new.program_id(_FROM_WIRE), {each: new.map_id(each) for each in MAPS})
                    adapter = Adapter(name, port, application, programs, marks[name], mark_above)
                    adapter.update(views.get(port))
                    state.save(adapter)
                    if new:
                        _hook(adapter, new, _is_on_kernel_datapath(links[name]))
    finally:
        # It also clears away an adapter that was attached by half.
        agent.start(state)


def _hook(adapter: Adapter, loaded: libbpf.Loaded, on_kernel: bool) -> None:
    # XDP cannot see a tag that the hardware has taken off. Not every driver has the feature to turn off.
    _run("ethtool", "-K", adapter.interface, "rxvlan", "off", package="ethtool")
    if on_kernel:
        # Generic XDP changes a frame and not the sum that the hardware took of it, which the kernel would trust.
        _run("ethtool", "-K", adapter.interface, "rx", "off", package="ethtool")
    # The mark is written by XDP, so the controller never sees it before both programs are there.
    libbpf.attach_tc_egress(adapter.programs.ifindex, loaded.program(_TO_WIRE))
    libbpf.attach_xdp(adapter.programs.ifindex, loaded.program(_FROM_WIRE))


def detach(state: State, interfaces: Sequence[str], timeout: float, force: bool) -> None:
    """Withdraws the marks, waits until no switch counts on these adapters, and removes them."""
    adapters = select(state, interfaces)
    with state.locked():
        for adapter in adapters:
            adapter.mark = None
            state.save(adapter)
    if not force:
        try:
            wait(state, adapters, lambda view: not (view["marked"] and view["probed"]) and view["settled"], timeout)
        except WireError as error:
            raise WireError(f"{error}. The adapter stays, with its mark withdrawn: try again, or use --force") from None
    with state.locked():
        for adapter in adapters:
            state.remove(adapter)


def select(state: State, interfaces: Sequence[str]) -> list[Adapter]:
    adapters = state.adapters()
    for name in interfaces:
        if name not in adapters:
            raise WireError(f"{name} has no adapter; these have: {', '.join(adapters) or 'none'}")
    return [adapters[name] for name in interfaces]


def wait(state: State, adapters: Sequence[Adapter], done: Callable[[View], bool], timeout: float) -> None:
    """Until the application's view of each port passes the test, or the port is down; then the maps are current."""
    deadline = time.monotonic() + timeout
    while True:
        agent.refresh(state)
        views = {application: application.views(ports) for application, ports in agent.by_application(adapters)}
        late = [each.interface for each in adapters
                if each.port in views[each.application] and not done(views[each.application][each.port])]
        if not late:
            agent.refresh(state)
            return
        if time.monotonic() > deadline:
            raise WireError(f"after {timeout:g} s, the controller has not taken note of {', '.join(late)}")
        time.sleep(agent.POLL_SECONDS)
