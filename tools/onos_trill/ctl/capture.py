"""The command capture, which saves the frames of a port as a pcap file."""
import argparse
import math
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..client import TrillError
from ..client.capture import MAX_SECONDS
from .api import Api, Exit, Failure
from .options import COPIED, add_command, whole
from .output import complain, emit
from .text import counted


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    capture = add_command(subparsers, "capture", "save the frames of a port or an endpoint as a pcap file", _capture,
                          COPIED, epilog="It exits with 1 if no frame came.")
    capture.add_argument("-w", "--write", default="-", metavar="FILE", help="the file (default: -, standard output)")
    capture.add_argument("-c", "--count", type=whole("a number", 1, 10000), default=100, metavar="N",
                         help="end after this many frames (default: 100)")
    capture.add_argument("--seconds", type=_seconds, default=10, help="end after this time (default: 10)")


def _seconds(value: str) -> float:
    try:
        seconds = float(value)
    except ValueError:
        seconds = math.nan
    if not 0.1 <= seconds <= MAX_SECONDS:
        raise argparse.ArgumentTypeError(f"expected seconds from 0.1 to {MAX_SECONDS}")
    return seconds


def _capture(api: Api, options: argparse.Namespace) -> Exit:
    def announce() -> None:
        complain(f"capturing on {options.port}, for up to {counted(options.count, 'frame')} or {options.seconds:g} s")

    is_piped = options.write == "-"
    if is_piped and (options.json or sys.stdout.isatty()):
        raise Failure(Exit.REFUSED, "--json needs -w FILE, since the frames would go to standard output too"
                      if options.json else "a pcap file is not text: give -w FILE, or pipe it to tcpdump -r -")
    with _writer(options.write) as write:
        capture = api.client.capture(options.port, vlan=options.vlan, direction=options.direction, count=options.count,
                                     seconds=options.seconds, on_start=announce)
        write(capture.pcap)
    if capture.since is not None:
        _warn_of_gaps(api, options.port, capture.since)
    done = f"{counted(capture.frames, 'frame')} captured"
    if is_piped:
        complain(done)
    else:
        emit(options, {"file": options.write, "frames": capture.frames}, [f"{done} in {options.write}"])
    return Exit.OK if capture.frames else Exit.NO


def _warn_of_gaps(api: Api, port: str, since: int) -> None:
    """A pcap file cannot say that frames are missing, so the leader logs it."""
    try:
        if api.client.events(about=f"port:{port}", action="capture-limited", since=since):
            complain("frames came so fast that the switch may have left some out")
    except TrillError as error:
        complain(f"{error}\nthe events could not be read, which tell whether the switch has left frames out")


@contextmanager
def _writer(name: str) -> Iterator[Callable[[bytes], None]]:
    """Opens the file before any frame is copied. If nothing is written, the file stays as it was, or absent."""
    is_unwanted = False

    def write(content: bytes) -> None:
        nonlocal is_unwanted
        if name != "-" and stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            file.truncate(0)
        file.write(content)
        file.flush()
        is_unwanted = False

    try:
        is_new = name != "-" and not os.path.lexists(name)
        # The frames are tenants' data, so only its owner can read a new file.
        opened = os.dup(sys.stdout.fileno()) if name == "-" else os.open(name, os.O_WRONLY | os.O_CREAT, 0o600)
        is_unwanted = is_new
        with open(opened, "wb") as file:
            yield write
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Failure(Exit.REFUSED, f"cannot write {name}: {error.strerror}") from None
    finally:
        if is_unwanted:
            os.unlink(name)
