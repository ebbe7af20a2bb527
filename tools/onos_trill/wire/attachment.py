"""Puts adapters on interfaces, and takes them off."""
import sysconfig
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from . import WireError, agent, interfaces, libbpf, refresh
from .application import Application
from .settings import MAPS, SOURCES, MalformedView, View
from .state import Adapter, Programs, State

_FROM_WIRE = "trill_from_wire"
_TO_WIRE = "trill_to_wire"


def build(output: Path) -> None:
    headers = f"/usr/include/{sysconfig.get_config_var('MULTIARCH')}"
    done = interfaces.run("clang", "-target", "bpf", "-O2", "-g", "-Wall", "-Wextra", "-Werror", "-I", headers,
                          "-c", SOURCES / "adapter.c", "-o", output, package="clang libbpf-dev")
    if done.returncode != 0:
        raise WireError(f"clang cannot build the adapter (it needs libbpf-dev):\n{done.stderr.strip()}")


def attach(state: State, application: Application, wanted: dict[str, str | None], mark_above: float | None,
           built: Path | None = None) -> None:
    """Attaches an adapter to each interface of `wanted`, after it has checked them all.

    `wanted` gives each interface's port, or None to find the port by the interface's address. For an interface that
    has an adapter, this renews the mark, login and rate. `built` is a file that `build` wrote.
    """
    present = {name: adapter for name, adapter in state.adapters().items() if adapter.programs.are_attached()}
    links = {name: interfaces.read(name) for name in wanted if name not in present}
    for link in links.values():
        interfaces.require_usable(link)
    wanted = {name: port and interfaces.numbered(application, port) for name, port in wanted.items()}
    views = application.views()
    named = {name: port for name, port in wanted.items() if port}
    addresses = interfaces.port_addresses(application, views, named.values())
    up = {port: addresses[port] for port in views}
    for name, port in named.items():
        if mismatch := interfaces.port_mismatch(links.get(name) or interfaces.read(name), port, addresses):
            raise WireError(f"{name}: {mismatch}")
    ports = {name: port or (present[name].port if name in present else interfaces.find_port(links[name], up))
             for name, port in wanted.items()}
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
                        _attach_programs(adapter, new, interfaces.is_on_kernel_datapath(links[name]))
    finally:
        # After a failure, the agent removes an adapter that has only one of its programs.
        agent.start(state)


def _attach_programs(adapter: Adapter, loaded: libbpf.Loaded, on_kernel: bool) -> None:
    # XDP cannot see a tag that the hardware has taken off. Not every driver has the feature to turn off.
    interfaces.run("ethtool", "-K", adapter.interface, "rxvlan", "off", package="ethtool")
    if on_kernel:
        # Generic XDP changes a frame but not the checksum that the card computed, which the kernel would trust.
        interfaces.run("ethtool", "-K", adapter.interface, "rx", "off", package="ethtool")
    # The XDP program writes the mark, so it goes on last: the controller sees a mark only when both are there.
    libbpf.attach_tc_egress(adapter.programs.ifindex, loaded.program(_TO_WIRE))
    libbpf.attach_xdp(adapter.programs.ifindex, loaded.program(_FROM_WIRE))


def detach(state: State, names: Sequence[str], timeout: float, force: bool) -> None:
    """Withdraws the marks, waits until no switch relies on these adapters, and removes them."""
    adapters = select(state, names)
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


def select(state: State, names: Sequence[str]) -> list[Adapter]:
    adapters, unreadable = state.read()
    for name in names:
        if name in unreadable:
            raise WireError(unreadable[name])
        if name not in adapters:
            raise WireError(f"{name} has no adapter; these have: {', '.join(adapters) or 'none'}")
    return [adapters[name] for name in names]


def wait(state: State, adapters: Sequence[Adapter], done: Callable[[View], bool], timeout: float) -> None:
    """Waits until each port is down or its view passes `done`, and then brings the maps up to date."""
    def is_late(view: View | None) -> bool:
        try:
            return view is not None and not done(view)
        except KeyError as error:
            raise MalformedView(error) from None

    deadline = time.monotonic() + timeout
    while True:
        refresh.once(state, adapters, refresh.update_maps)
        late = []
        for application, group in refresh.by_application(adapters).items():
            views = application.views(adapter.port for adapter in group)
            late += [adapter.interface for adapter in group if is_late(views.get(adapter.port))]
        if not late:
            refresh.once(state, adapters, refresh.update_maps)
            return
        if time.monotonic() > deadline:
            raise WireError(f"after {timeout:g} s, the controller has not taken note of {', '.join(late)}")
        time.sleep(agent.POLL_SECONDS)
