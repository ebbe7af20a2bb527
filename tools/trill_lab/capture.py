"""Capture files, and what tshark makes of them."""
import struct
import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .frames import Tap
from .system import run, say

MAX_FRAMES = 500_000


@contextmanager
def capturing(taps: Sequence[Tap], file: Path) -> Iterator[None]:
    """Writes what the taps see while the block runs to one pcap file, in order of time."""
    seen: list[tuple[int, bytes]] = []
    ended = threading.Event()

    def drain() -> None:
        last = False
        while not last and len(seen) < MAX_FRAMES:
            last = ended.wait(0.1)
            for tap in taps:
                seen.extend(tap.read_timed())

    reader = threading.Thread(target=drain)
    reader.start()
    try:
        yield
    finally:
        ended.set()
        reader.join()
        if len(seen) >= MAX_FRAMES:
            say(f"{file} holds only the first {len(seen)} frames")
        write_pcap(file, sorted(seen))


def write_pcap(file: Path, frames: Iterable[tuple[int, bytes]]) -> None:
    """Takes each frame with its time in microseconds."""
    with file.open("wb") as output:
        output.write(struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1))
        for time, frame in frames:
            output.write(struct.pack("<IIII", *divmod(time, 1_000_000), len(frame), len(frame)) + frame)


def tshark(source: Path | Iterable[bytes], *fields: str, where: str = "") -> list[dict[str, str]]:
    """The fields of each frame of a file or list that passes the display filter. Repeats are joined by commas."""
    if not isinstance(source, Path):
        with tempfile.TemporaryDirectory() as folder:
            write_pcap(Path(folder, "frames.pcap"), enumerate(source))
            return tshark(Path(folder, "frames.pcap"), *fields, where=where)
    names = fields or ("frame.protocols",)
    # Each frame is judged alone. While it reassembles TCP, tshark calls some retransmissions malformed.
    lines = run("tshark", "-n", "-o", "tcp.desegment_tcp_streams:FALSE", "-r", source, "-Y", where, "-T", "fields",
                *(word for name in names for word in ("-e", name)), timeout=300).splitlines()
    return [dict(zip(names, line.split("\t"))) for line in lines]
