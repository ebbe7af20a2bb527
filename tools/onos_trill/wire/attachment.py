"""Puts adapters on interfaces, and takes them off."""
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from . import WireError, agent, interfaces, libbpf, object_file, refresh
from .application import Application
from .settings import MAPS, MalformedView, View
from .state import Adapter, Programs, State

_FROM_WIRE = "trill_from_wire"
_TO_WIRE = "trill_to_wire"


def attach(state: State, application: Application, wanted: dict[str, str | None], mark_above: float | None,
           built: Path | None = None, as_service: bool = False) -> None:
    """Attaches an adapter to each interface of `wanted`, after it has checked them all.

    `wanted` gives each interface's port, or None to find the port by the interface's address. For an interface that
    has an adapter, this renews the mark, login and rate. The service also finds its port anew, and replaces programs
    that may be another release's. `built` is a file that `object_file.build` wrote.
    """
    present = {name: adapter for name, adapter in state.adapters().items() if adapter.programs.are_attached()}
    links = {name: interfaces.read(name) for name in wanted}
    for name in wanted:
        if name not in present:
            interfaces.require_usable(links[name])
    wanted = {name: port and interfaces.numbered(application, port) for name, port in wanted.items()}
    views = application.views()
    named = {name: port for name, port in wanted.items() if port}
    addresses = interfaces.port_addresses(application, views, named.values())
    for name, port in named.items():
        if mismatch := interfaces.port_mismatch(links[name], port, addresses):
            raise WireError(f"{name}: {mismatch}")
    kept = {} if as_service else {name: adapter.port for name, adapter in present.items()}
    ports = {name: port or kept.get(name) or interfaces.find_port(application, links[name])
             for name, port in wanted.items()}
    marks = {name: application.token(port) for name, port in ports.items()}
    digest = object_file.digest() if as_service else None
    unloaded = [name for name in wanted if name not in present or (digest and present[name].service_digest != digest)]

    with ExitStack() as stack:
        loaded = {}
        if unloaded:
            file = stack.enter_context(object_file.provide(built))
            loaded = {name: stack.enter_context(libbpf.load(file)) for name in unloaded}
        state.create()
        if not as_service:
            # Also after a failure, because the agent removes an adapter that has only one of its programs.
            stack.callback(agent.start, state)
        with state.locked():
            for name, port in ports.items():
                ifindex, old, new = links[name]["ifindex"], present.get(name), loaded.get(name)
                if libbpf.xdp_program_id(ifindex) != (old.programs.xdp_id if old else 0):
                    raise WireError(f"{name} or its programs have changed meanwhile: try again")
                programs = present[name].programs if new is None else Programs(
                    ifindex, new.program_id(_FROM_WIRE), {each: new.map_id(each) for each in MAPS})
                adapter = Adapter(name, port, application, programs, marks[name], mark_above, digest)
                adapter.update(views.get(port))
                # Whichever step fails, a record names the XDP program that is on the interface.
                if not old:
                    state.save(adapter)
                if new:
                    _attach_programs(adapter, new, interfaces.is_on_kernel_datapath(links[name]), replace=bool(old))
                if old:
                    state.save(adapter)


def _attach_programs(adapter: Adapter, loaded: libbpf.Loaded, on_kernel: bool, replace: bool) -> None:
    """The kernel replaces each program atomically, so no frame passes untranslated."""
    # XDP cannot see a tag that the hardware has taken off. Not every driver has the feature to turn off.
    interfaces.run("ethtool", "-K", adapter.interface, "rxvlan", "off", package="ethtool")
    if on_kernel:
        # Generic XDP changes a frame but not the checksum that the card computed, which the kernel would trust.
        interfaces.run("ethtool", "-K", adapter.interface, "rx", "off", package="ethtool")
    # The XDP program writes the mark, so it goes on last: the controller sees a mark only when both are there.
    libbpf.attach_tc_egress(adapter.programs.ifindex, loaded.program(_TO_WIRE))
    libbpf.attach_xdp(adapter.programs.ifindex, loaded.program(_FROM_WIRE), replace)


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
