"""The adapter's programs as a file that the kernel can load: the one that the package ships, or a new one."""
import functools
import hashlib
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from . import WireError, interfaces
from .settings import SOURCES

#: setup.py writes it. eBPF runs on any processor that has the byte order for which it was compiled.
SHIPPED = SOURCES / f"adapter-{sys.byteorder}-endian.o"


def build(output: Path) -> None:
    headers = f"/usr/include/{sysconfig.get_config_var('MULTIARCH')}"
    done = interfaces.run("clang", "-target", "bpf", "-O2", "-g", "-Wall", "-Wextra", "-Werror", "-I", headers,
                          f"-fdebug-prefix-map={SOURCES}=.", "-fdebug-compilation-dir=.",
                          "-c", SOURCES / "adapter.c", "-o", output, package="clang libbpf-dev")
    if done.returncode != 0:
        raise WireError(f"clang cannot build the adapter (it needs libbpf-dev):\n{done.stderr.strip()}")


@contextmanager
def provide(given: Path | None) -> Iterator[Path]:
    """Yields the given file, or else the shipped one, or else one that it compiles for the block."""
    if given or SHIPPED.exists():
        yield given or SHIPPED
        return
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "adapter.o")
        try:
            build(file)
        except WireError as error:
            raise WireError("this installation has no compiled adapter, as a release's wheel and the Debian package "
                            f"trill-wire have, and {error}") from None
        yield file


@functools.cache
def digest() -> str:
    """Tells this release's programs from those of a release with other sources."""
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(SOURCES.glob("*.[ch]")))).hexdigest()
