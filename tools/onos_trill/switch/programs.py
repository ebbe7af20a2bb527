"""Runs the machine's programs, never through a shell."""
import os
import shutil
import subprocess

from . import SwitchError

_PACKAGES = {"ovs-vsctl": "openvswitch-switch", "ovs-appctl": "openvswitch-common", "ovs-ofctl": "openvswitch-common",
             "ip": "iproute2", "modprobe": "kmod"}


class ProgramFailed(SwitchError):
    """The program ran, and the message is its own."""


def run(program: str, *words: str) -> str:
    """Returns the standard output."""
    # An ordinary user's PATH lacks the folders of ip and modprobe.
    path = shutil.which(program) or shutil.which(program, path="/usr/sbin:/sbin")
    if not path:
        raise SwitchError(f"{program} is not installed. Debian has it in the package {_PACKAGES[program]}")
    done = subprocess.run([path, *words], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                          errors="replace", env=os.environ | {"LC_ALL": "C"})
    if done.returncode != 0:
        lines = done.stderr.strip().splitlines()
        raise ProgramFailed(lines[-1] if lines else f"{program} ended with status {done.returncode}")
    return done.stdout
