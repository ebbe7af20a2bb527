"""The kinds of switch that a lab can be made of."""
import shutil
from pathlib import Path

from .bmv2 import Bmv2Switch
from .controller import Controller
from .kernel import KernelSwitch
from .switches import OvsSwitch, Switch
from .system import LabError

KINDS: dict[str, type[Switch]] = {"ovs": OvsSwitch, "kernel": KernelSwitch, "bmv2": Bmv2Switch}


def kind_of(name: str) -> type[Switch]:
    """Fails with the remedy unless this kind of switch can run here."""
    if name not in KINDS:
        raise LabError(f"unknown kind of switch '{name}'; there are: {', '.join(KINDS)}")
    absent = [program for program in KINDS[name].programs if not shutil.which(program)]
    if absent:
        raise LabError(f"a {name} switch needs {' and '.join(absent)} on PATH")
    return KINDS[name]


def on_datapath(name: str, datapath: str | None) -> str:
    """The kind that --switch and --datapath name together."""
    if datapath is None:
        return name
    if name not in ("ovs", "kernel"):
        raise LabError(f"--datapath is for Open vSwitch, not for a {name} switch")
    return "kernel" if datapath == "kernel" else "ovs"


def require(name: str, southbound: Path | None) -> None:
    """Fails unless this kind of switch can run here, and the running ONOS or this southbound can drive it."""
    kind_of(name).check_southbound(Controller().southbound(southbound))
