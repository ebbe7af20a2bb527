"""Keeps the maps of every adapter current. One agent serves them all, and ends with the last."""
import fcntl
import itertools
import logging
import os
import subprocess
import sys
import time
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from . import WireError
from .application import Application, Refused
from .settings import View
from .state import Adapter, State

POLL_SECONDS = 0.2

# A restored backup changes the secrets, and nothing else does.
POLLS_PER_TOKEN = 50

log = logging.getLogger("wire")


def refresh(state: State, tokens: bool = False) -> dict[str, str]:
    """Brings every adapter up to date, and returns what went wrong by interface."""
    with state.locked():
        known = state.adapters()
    answers = {application: _ask(application, ports, tokens) for application, ports in by_application(known.values())}
    troubles = {}
    with state.locked():
        for name, adapter in state.adapters().items():
            if not adapter.programs.are_attached():
                log.warning("%s: the interface or one of its programs is gone", name)
                state.remove(adapter)
            elif adapter == known.get(name):
                views, marks, error = answers[adapter.application]
                if adapter.mark and marks.get(adapter.port, adapter.mark) != adapter.mark:
                    adapter.mark = marks[adapter.port]
                    state.save(adapter)
                if error:
                    troubles[name] = str(error)
                # A refusal will not pass by itself, so the lease is left to run out.
                if not isinstance(error, Refused):
                    adapter.update(views.get(adapter.port))
    return troubles


def by_application(adapters: Collection[Adapter]) -> Iterator[tuple[Application, list[str]]]:
    """The ports about which each is asked."""
    for application in {each.application for each in adapters}:
        yield application, [each.port for each in adapters if each.application == application]


def _ask(application: Application, ports: list[str],
         tokens: bool) -> tuple[dict[str, View], dict[str, str], WireError | None]:
    try:
        return application.views(ports), {port: application.token(port) for port in ports if tokens}, None
    except WireError as error:
        return {}, {}, error


def _claim(state: State) -> IO[str] | None:
    """The agent holds this lock for as long as it lives."""
    lock = (state.folder / "agent.lock").open("w")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return lock
    except BlockingIOError:
        lock.close()
        return None


def is_running(state: State) -> bool:
    with state.locked():
        lock = _claim(state)
        if lock:
            lock.close()
    return lock is None


def start(state: State) -> None:
    if not is_running(state):
        search = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        with (state.folder / "agent.log").open("a") as output:
            subprocess.Popen([sys.executable, "-m", "onos_trill.wire", "--state", state.folder, "agent"],
                             env=os.environ | {"PYTHONPATH": os.pathsep.join(search)},
                             stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd="/", start_new_session=True)


def run(state: State) -> None:
    with state.locked():
        lock = _claim(state)
    if not lock:
        raise WireError("an agent is running already")
    logged: dict[str, str] = {}
    for poll in itertools.count(1):
        try:
            troubles = refresh(state, tokens=poll % POLLS_PER_TOKEN == 0)
        except WireError as error:
            # An interface can vanish, and its maps with it, in the middle of a round.
            troubles = {"agent": str(error)}
        for name in sorted(troubles.keys() | logged.keys()):
            if troubles.get(name) != logged.get(name):
                log.warning("%s: %s", name, troubles.get(name, "current again"))
        logged = troubles
        with state.locked():
            if not state.adapters():
                # Under the state's lock, so that no attach counts on an agent that is about to end.
                lock.close()
                return
        time.sleep(POLL_SECONDS)
