"""The files by which udev gives an interface its queues whenever it appears, as after a reboot."""
import os
from pathlib import Path

from . import SwitchError
from .programs import find
from .qdisc import Queues

_UDEV_SOCKET = Path("/run/udev/control")


def _etc() -> Path:
    return Path(os.environ.get("TRILL_SYSCONFDIR") or "/etc").absolute()


def batch_file(interface: str) -> Path:
    return _etc() / "onos-trill/queues" / f"{interface}.tc"


def _rule_file() -> Path:
    # It comes after the rules that give interfaces their names.
    return _etc() / "udev/rules.d/99-onos-trill-queues.rules"


def _contents(queues: Queues) -> dict[Path, str]:
    heading, batch = "# ONOS TRILL: priority queues. trillctl switch setup writes this file.\n", batch_file("$name")
    rule = f'SUBSYSTEM=="net", ACTION=="add|move", TEST=="{batch}", RUN+="{find("tc")} -batch {batch}"\n'
    return {batch_file(queues.interface): heading + queues.batch(), _rule_file(): heading + rule}


def udev_runs() -> bool:
    return _UDEV_SOCKET.exists()


def are_current(queues: Queues) -> bool:
    try:
        return all(file.read_text(errors="replace") == text for file, text in _contents(queues).items())
    except OSError:
        return False


def write(queues: Queues) -> None:
    for file, text in _contents(queues).items():
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text)
        except OSError as error:
            raise SwitchError(f"cannot write {file}: {error.strerror}") from None


def remove(interface: str) -> None:
    """The rule goes with the last interface."""
    file = batch_file(interface)
    try:
        file.unlink(missing_ok=True)
        if not any(file.parent.glob("*.tc")):
            _rule_file().unlink(missing_ok=True)
    except OSError as error:
        raise SwitchError(f"cannot remove {error.filename}: {error.strerror}") from None
