"""The kinds of switch that a lab can be made of."""
import itertools
import shutil
from pathlib import Path

from .bmv2 import Bmv2Switch
from .controller import Controller
from .kernel import KernelSwitch
from .switches import OvsSwitch, Switch
from .system import LabError
from .topology import Topology

KINDS: dict[str, type[Switch]] = {"ovs": OvsSwitch, "kernel": KernelSwitch, "bmv2": Bmv2Switch}


def kind_of(name: str) -> type[Switch]:
    """Fails with the remedy unless this kind of switch can run here."""
    if name not in KINDS:
        raise LabError(f"unknown kind of switch '{name}'; there are: {', '.join(KINDS)}")
    absent = [program for program in KINDS[name].programs if not shutil.which(program)]
    if absent:
        raise LabError(f"a {name} switch needs {' and '.join(absent)} on PATH")
    return KINDS[name]


def named(choice: str) -> list[type[Switch]]:
    """The kinds in a value of --switch, such as "bmv2,ovs"."""
    return [kind_of(name) for name in choice.split(",")]


def assign(choice: str, topology: Topology) -> dict[str, type[Switch]]:
    """Gives the kinds to the switches in turn, or to the campuses if there are two."""
    groups = topology.campuses.values() or [[name] for name in topology.switches]
    return {name: kind for group, kind in zip(groups, itertools.cycle(named(choice))) for name in group}


def on_datapath(name: str, datapath: str | None) -> str:
    """The kind that --switch and --datapath name together."""
    if datapath is None:
        return name
    if name not in ("ovs", "kernel"):
        raise LabError(f"--datapath is for Open vSwitch, not for a {name} switch")
    return "kernel" if datapath == "kernel" else "ovs"


def require(choice: str, southbound: Path | None) -> None:
    """Fails unless these kinds of switch can run here, and the running ONOS or this southbound can drive them."""
    for kind in named(choice):
        kind.check_southbound(Controller().southbound(southbound))


def prepare(choice: str) -> None:
    for kind in named(choice):
        kind.prepare()
