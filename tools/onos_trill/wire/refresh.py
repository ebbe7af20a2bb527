"""The steps that keep adapters current. The agent repeats them, and the commands run them once.

Each step works on the adapters of one application, and returns what went wrong with each. It holds the state's lock
only while it writes, never while it waits for a node.
"""
import logging
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from . import WireError, cause, interfaces
from .application import Application, Refused
from .state import Adapter, State

#: What went wrong, by interface.
Troubles = dict[str, str]
Step = Callable[[State, Application, Collection[Adapter]], Troubles]

log = logging.getLogger("wire")


@contextmanager
def isolated(troubles: Troubles, interface: str) -> Iterator[None]:
    """Records any failure of the block as that interface's trouble, so that the caller goes on with the others."""
    try:
        yield
    except Exception as error:
        troubles[interface] = cause(error)


def by_application(adapters: Iterable[Adapter]) -> dict[Application, list[Adapter]]:
    groups: dict[Application, list[Adapter]] = {}
    for adapter in adapters:
        groups.setdefault(adapter.application, []).append(adapter)
    return groups


def run(step: Step, state: State, application: Application, adapters: Collection[Adapter]) -> Troubles:
    """Runs a step. If it fails as a whole, that is the trouble of each of its adapters."""
    try:
        return step(state, application, adapters)
    except Exception as error:
        return {adapter.interface: cause(error) for adapter in adapters}


def once(state: State, adapters: Iterable[Adapter], *steps: Step) -> Troubles:
    """Runs the steps in order. An adapter that has trouble in one is left out of the later ones."""
    troubles: Troubles = {}
    for application, group in by_application(adapters).items():
        for step in steps:
            if sound := [adapter for adapter in group if adapter.interface not in troubles]:
                troubles |= run(step, state, application, sound)
    return troubles


def remove_detached(state: State) -> Troubles:
    """Removes each adapter whose interface or one of whose programs is gone. It asks no application."""
    with state.locked():
        adapters, troubles = state.read()
        for name, adapter in adapters.items():
            with isolated(troubles, name):
                if not adapter.programs.are_attached():
                    state.remove(adapter)
                    log.warning("%s: the interface or one of its programs is gone", name)
    return troubles


def update_maps(state: State, application: Application, adapters: Collection[Adapter]) -> Troubles:
    """Writes the application's views into the maps, and renews the leases, also if no node answers."""
    troubles: Troubles = {}
    try:
        views = application.views(adapter.port for adapter in adapters)
    except Refused:
        # A refused login will not mend itself, so the leases are left to expire.
        raise
    except WireError as error:
        views, troubles = {}, {adapter.interface: cause(error) for adapter in adapters}
    with state.locked():
        recorded = state.adapters()
        for adapter in adapters:
            # A command may have changed the record while the request was under way.
            if recorded.get(adapter.interface) == adapter:
                with isolated(troubles, adapter.interface):
                    adapter.update(views.get(adapter.port))
    return troubles


def update_marks(state: State, application: Application, adapters: Collection[Adapter]) -> Troubles:
    """Records each port's present secret, which changes only when a backup is restored."""
    troubles: Troubles = {}
    for adapter in adapters:
        with isolated(troubles, adapter.interface):
            if adapter.mark and (mark := application.token(adapter.port)) != adapter.mark:
                with state.locked():
                    if state.adapters().get(adapter.interface) == adapter:
                        state.save(replace(adapter, mark=mark))
    return troubles


def check_ports(state: State, application: Application, adapters: Collection[Adapter]) -> Troubles:
    """Reports each adapter whose port the campus does not have, or has on another interface."""
    ports = [adapter.port for adapter in adapters]
    addresses = interfaces.port_addresses(application, application.views(ports), ports)
    links = interfaces.by_index()
    return {adapter.interface: mismatch for adapter in adapters if (link := links.get(adapter.programs.ifindex))
            and (mismatch := interfaces.port_mismatch(link, adapter.port, addresses))}
