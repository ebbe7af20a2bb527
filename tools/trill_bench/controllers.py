"""ONOS as the benchmarks run it."""
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from trill_lab import karaf
from trill_lab.controller import Controller

OPTIONS_VARIABLE = "TRILL_LAB_JAVA_OPTS"

#: The lab's own options leave out the optimising compiler, which a controller in service has.
JAVA_OPTIONS = "-XX:+UseG1GC -Xms2g -Xmx2g"


@contextmanager
def new_controller(nodes: int = 1, bundles: Sequence[Path] = (), heap_gib: int | None = None) -> Iterator[Controller]:
    """A new ONOS with these further bundles, whose state is apart from that of any lab."""
    with _java_options(heap_gib), tempfile.TemporaryDirectory(prefix="trill-bench-") as folder:
        southbound = Path(folder) / "bundles"
        southbound.mkdir()
        for jar in (karaf.PROVIDER, *bundles):
            shutil.copy(jar, southbound)
        controller = Controller(Path(folder))
        try:
            controller.up(nodes, southbound)
            yield controller
        finally:
            controller.down()


@contextmanager
def _java_options(heap_gib: int | None) -> Iterator[None]:
    """The user's options replace ours, but a benchmark's bound on the heap holds, because the last -Xmx wins."""
    given = os.environ.get(OPTIONS_VARIABLE)
    os.environ[OPTIONS_VARIABLE] = (given or JAVA_OPTIONS) + (f" -Xmx{heap_gib}g" if heap_gib else "")
    try:
        yield
    finally:
        if given is None:
            del os.environ[OPTIONS_VARIABLE]
        else:
            os.environ[OPTIONS_VARIABLE] = given
