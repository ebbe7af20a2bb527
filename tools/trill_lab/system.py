"""Where things are, running commands, and waiting for conditions."""
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[2]


class LabError(Exception):
    """A failure whose message is all that the user needs."""


def state_dir() -> Path:
    """The folder of everything that this lab writes."""
    return Path(os.environ.get("TRILL_LAB_STATE") or ROOT / ".lab").resolve()


def say(message: str) -> None:
    """Progress goes to standard error, which leaves standard output to results."""
    print(message, file=sys.stderr, flush=True)


def require_root(what: str) -> None:
    if os.geteuid() != 0:
        raise LabError(f"{what} makes network namespaces and interfaces: run it as root")


def run(*command: object, check: bool = True, timeout: float = 60, stdin: str = "") -> str:
    """Runs a command without a shell, and returns its standard output."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, input=stdin, capture_output=True, text=True, errors="replace", timeout=timeout)
    except FileNotFoundError:
        raise LabError(f"{words[0]} is not installed") from None
    except subprocess.TimeoutExpired:
        raise LabError(f"{shlex.join(words)} took more than {timeout:g} s") from None
    if check and done.returncode != 0:
        raise LabError(f"{shlex.join(words)} failed: {(done.stderr or done.stdout).strip()}")
    return done.stdout


def wait_for(condition: Callable[[], T | None], what: str | Callable[[], str], timeout: float = 30,
             interval: float = 0.1) -> T:
    """Returns the condition's first true value. `what` completes "waited for ..."."""
    deadline = time.monotonic() + timeout
    while True:
        value = condition()
        if value:
            return value
        if time.monotonic() > deadline:
            raise LabError(f"waited {timeout:g} s for {what() if callable(what) else what}")
        time.sleep(interval)


def listens(port: int) -> bool:
    """Reads the kernel's tables, because ONOS logs a connection that says nothing as a broken switch."""
    sockets = [line.split() for table in Path("/proc/self/net").glob("tcp*") for line in table.read_text().splitlines()]
    return any(local.endswith(f":{port:04X}") and state == "0A" for _, local, _, state, *_ in sockets)
