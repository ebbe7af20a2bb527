"""The process that keeps every adapter current. One agent serves them all, and ends with the last."""
import itertools
import logging
import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Collection
from pathlib import Path

from . import WireError, cause, refresh
from .application import Application
from .refresh import Step, Troubles
from .state import Adapter, State

POLL_SECONDS = 0.2
#: Held by the agent for as long as it runs.
LOCK = "agent.lock"

#: The least seconds between two runs of each step. Of an interface's troubles, the log has that of the first step.
_PERIODS: dict[Step, float] = {refresh.update_maps: 0, refresh.check_ports: 10, refresh.update_marks: 10}

log = logging.getLogger("wire")


class _Task:
    """Repeats one step for one application, on a thread of its own, so that a slow answer delays no other task."""

    def __init__(self, state: State, step: Step, application: Application) -> None:
        self._state, self._step, self._application = state, step, application
        self._thread: threading.Thread | None = None
        self._started = -math.inf
        #: Those of the last run that has ended.
        self.troubles: Troubles = {}

    def start_if_due(self, adapters: Collection[Adapter]) -> None:
        if not (self._thread and self._thread.is_alive()) and time.monotonic() - self._started >= _PERIODS[self._step]:
            self._started = time.monotonic()
            self._thread = threading.Thread(target=self._run, args=[adapters], daemon=True)
            self._thread.start()

    def _run(self, adapters: Collection[Adapter]) -> None:
        self.troubles = refresh.run(self._step, self._state, self._application, adapters)


class Poller:
    """Has a task for each step and each application that the records name."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._tasks: dict[tuple[Step, Application], _Task] = {}

    def poll(self) -> Troubles:
        """Starts the tasks that are due, waits for none, and returns the troubles that are known."""
        troubles = refresh.remove_detached(self._state)
        adapters = self._state.adapters()
        groups = refresh.by_application(adapters.values())
        self._tasks = {key: self._tasks.get(key) or _Task(self._state, *key)
                       for key in itertools.product(_PERIODS, groups)}
        for (_, application), task in self._tasks.items():
            task.start_if_due(groups[application])
            troubles = {name: trouble for name, trouble in task.troubles.items() if name in adapters} | troubles
        return troubles


def log_changes(before: Troubles, after: Troubles) -> None:
    for name in sorted(before.keys() | after.keys()):
        if after.get(name) != before.get(name):
            log.warning("%s: %s", name, after.get(name, "current again"))


def start(state: State) -> None:
    if not state.is_claimed(LOCK):
        search = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        with (state.folder / "agent.log").open("a") as output:
            subprocess.Popen([sys.executable, "-m", "onos_trill.wire", "--state", state.folder, "agent"],
                             env=os.environ | {"PYTHONPATH": os.pathsep.join(search)},
                             stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd="/", start_new_session=True)


def run(state: State) -> None:
    if not (lock := state.claim(LOCK)):
        raise WireError("an agent is running already")
    poller = Poller(state)
    logged: Troubles = {}
    while True:
        try:
            troubles = poller.poll()
            with state.locked():
                if state.is_empty():
                    # The state's lock is held, so that no attach relies on an agent that is about to end.
                    lock.close()
                    return
        except Exception as error:
            if not os.path.isdir(state.folder):
                log.warning("agent: %s is gone", state.folder)
                return
            troubles = logged | {"agent": cause(error)}
        log_changes(logged, troubles)
        logged = troubles
        time.sleep(POLL_SECONDS)
