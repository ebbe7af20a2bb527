"""The agent as a service: it also gives each interface of its configuration an adapter, whenever one lacks it."""
import json
import logging
import os
import signal
import socket
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NoReturn

from . import WireError, agent, attachment, cause, configuration, object_file, refresh
from .configuration import BadConfiguration, Configuration
from .refresh import Troubles
from .state import Adapter, State

#: The pause between two rounds. It doubles up to the longest while a trouble lasts, since each try costs the leader.
PAUSE_SECONDS = 0.5
LONGEST_PAUSE_SECONDS = 8
#: How long one round waits for routes to leave the interfaces that are no longer listed.
DETACH_SECONDS = 10

NOT_YET = "it has no adapter yet"

_LOCK = "service.lock"
_REPORT = "service.report"

log = logging.getLogger("wire")


@dataclass(frozen=True)
class Report:
    """What the service tells the commands."""

    #: Those of its configuration.
    interfaces: list[str] = field(default_factory=list)
    troubles: Troubles = field(default_factory=dict)


def report(state: State) -> Report:
    """That of the running service. It is empty if none runs."""
    with suppress(FileNotFoundError):
        if state.is_claimed(_LOCK):
            return Report(**json.loads((state.folder / _REPORT).read_text()))
    return Report()


def _is_as_configured(adapter: Adapter, wanted: Configuration) -> bool:
    return bool(adapter.mark and adapter.service_digest == object_file.digest()
                and adapter.application == wanted.application
                and adapter.mark_above == wanted.mark_above.get(adapter.interface))


def _reconcile(state: State, wanted: Configuration, doubtful: Collection[str]) -> Troubles:
    """Attaches, renews and detaches. It finds the ports of the `doubtful` anew, since a switch may renumber them."""
    troubles = refresh.remove_detached(state)
    adapters = state.adapters()
    for name, port in wanted.interfaces.items():
        adapter = adapters.get(name)
        if wanted.application and (not adapter or name in doubtful or not _is_as_configured(adapter, wanted)):
            with refresh.isolated(troubles, name):
                attachment.attach(state, wanted.application, {name: port}, wanted.mark_above.get(name), as_service=True)
                if (now := state.adapters().get(name)) and now != adapter:
                    log.warning("%s: attached as %s", name, now.port)
    for name, adapter in adapters.items():
        if adapter.service_digest and name not in wanted.interfaces:
            with refresh.isolated(troubles, name):
                attachment.detach(state, [name], DETACH_SECONDS, force=False)
                log.warning("%s: detached", name)
    return troubles


class _Service:
    """The main thread polls as the agent does. Another runs the rounds, so that no slow attach delays a lease."""

    def __init__(self, state: State, file: Path) -> None:
        self._state, self._file = state, file
        #: The last one that could be read.
        self._configuration: Configuration | None = None
        self._refusal: str | None = None
        self._poll_troubles: Troubles = {}
        self._round_troubles: Troubles = {}
        self._reloaded = threading.Event()
        self._published: Report | None = None

    def load(self) -> None:
        """A bad file changes no adapter. It ends the service only if that has no adapter and no earlier file."""
        try:
            self._configuration, self._refusal = configuration.read(self._file), None
            self._reloaded.set()
        except BadConfiguration as error:
            if not self._configuration and self._state.is_empty():
                raise
            self._refusal = f"the configuration was not taken: {cause(error)}"

    def run_rounds(self) -> NoReturn:
        pause = PAUSE_SECONDS
        while True:
            if reloaded := self._reloaded.wait(pause):
                self._reloaded.clear()
            if wanted := self._configuration:
                doubtful = {*wanted.interfaces} if reloaded else {*self._poll_troubles, *self._round_troubles}
                try:
                    self._round_troubles = _reconcile(self._state, wanted, doubtful)
                except Exception as error:
                    self._round_troubles = dict.fromkeys(wanted.interfaces, cause(error))
            lasting = (self._round_troubles or self._poll_troubles) and not reloaded
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS) if lasting else PAUSE_SECONDS

    def poll(self, poller: agent.Poller) -> Troubles:
        """Returns every trouble, and tells the commands of those that they cannot find themselves."""
        self._poll_troubles = poller.poll()
        listed = list(self._configuration.interfaces) if self._configuration else []
        adapters = self._state.adapters()
        absent = {name: NOT_YET for name in listed if name not in adapters}
        refused = dict.fromkeys([*adapters, *listed] or ["service"], self._refusal) if self._refusal else {}
        own = absent | refused | self._round_troubles
        if (current := Report(listed, own)) != self._published:
            draft = self._state.folder / f"{_REPORT}.draft"
            draft.write_text(json.dumps(asdict(current)))
            draft.replace(self._state.folder / _REPORT)
            self._published = current
        return own | self._poll_troubles


def _notify(message: str) -> None:
    """Speaks to systemd, as sd_notify(3) describes."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.sendto(message.encode(), socket.MSG_DONTWAIT, "\0" + address[1:] if address[0] == "@" else address)


def _summary(state: State, troubles: Troubles) -> str:
    return "; ".join([f"Adapters: {', '.join(state.adapters()) or 'none'}",
                      *(f"{name}: {trouble}" for name, trouble in sorted(troubles.items()))])


def run(state: State, file: Path) -> NoReturn:
    """Runs until SIGTERM, and reads the file again on SIGHUP. The adapters outlive it, so a restart loses no frame."""
    received: set[int] = set()
    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, frame: received.add(number))
    service = _Service(state, file)
    service.load()
    state.create()
    if not (lock := state.claim(_LOCK)):
        raise WireError("the service is running already")
    threading.Thread(target=service.run_rounds, daemon=True).start()
    poller = agent.Poller(state)
    logged: Troubles = {}
    summary, agent_lock = "", None
    while received <= {signal.SIGHUP}:
        try:
            if signal.SIGHUP in received:
                received.remove(signal.SIGHUP)
                service.load()
            # An agent that `attach` has started may hold this lock. Two that poll do each other no harm.
            agent_lock = agent_lock or state.claim(agent.LOCK)
            troubles = service.poll(poller)
        except Exception as error:
            if not os.path.isdir(state.folder):
                raise WireError(f"{state.folder} is gone") from None
            troubles = logged | {"service": cause(error)}
        agent.log_changes(logged, troubles)
        logged = troubles
        if (current := _summary(state, troubles)) != summary:
            _notify(f"READY=1\nSTATUS={current[:1000]}")
            summary = current
        time.sleep(agent.POLL_SECONDS)
    # It ends with the state's lock held, so that no round leaves an adapter half attached.
    with lock, state.locked():
        os._exit(0)
