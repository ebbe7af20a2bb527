"""Makes the changes of a survey."""
import signal
import time
from collections.abc import Callable

from . import SwitchError, bfd
from .controllers import DISCONNECTED
from .ovs import OpenVSwitch
from .survey import Survey

_POLL_SECONDS = 0.5


def apply(ovs: OpenVSwitch, survey: Survey) -> list[str]:
    """Changes the database, or fails. Then changes the machine, and returns the errors of that."""
    changes = [change for _, change in survey.changes]
    commands = [command for change in changes for command in change.commands]
    afterwards = [command for change in changes for command in change.afterwards]
    # A bridge that the first transaction stops must be started again, also after Ctrl-C or a lost login.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
    try:
        try:
            if commands:
                ovs.write(commands, wait=survey.daemon_answers)
        finally:
            if afterwards:
                ovs.write(afterwards, wait=survey.daemon_answers)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    errors = []
    for change in changes:
        try:
            if change.action:
                change.action()
        except SwitchError as error:
            errors.append(str(error))
    return errors


def await_connections(look: Callable[[], Survey], seconds: int) -> Survey:
    """The first survey in which every controller and BFD session is connected, or the last one in that time."""
    deadline = time.monotonic() + seconds
    while True:
        survey = look()
        if time.monotonic() >= deadline or all(each.code not in (DISCONNECTED, bfd.DOWN) for each in survey.findings):
            return survey
        time.sleep(_POLL_SECONDS)
