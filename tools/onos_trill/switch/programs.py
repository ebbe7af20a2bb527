"""Runs the machine's programs, never through a shell."""
import os
import shutil
import subprocess

from . import SwitchError

_PACKAGES = {"ovs-vsctl": "openvswitch-switch", "ovs-appctl": "openvswitch-common", "ovs-ofctl": "openvswitch-common",
             "ip": "iproute2", "ss": "iproute2", "tc": "iproute2", "modprobe": "kmod"}


class ProgramFailed(SwitchError):
    """The program ran, and the message is its own."""


def find(program: str) -> str:
    # An ordinary user's PATH lacks the folders of ip and modprobe.
    path = shutil.which(program) or shutil.which(program, path="/usr/sbin:/sbin")
    if not path:
        raise SwitchError(f"{program} is not installed. Debian has it in the package {_PACKAGES[program]}")
    return path


def run(program: str, *words: str, stdin: str = "") -> str:
    """Returns the standard output."""
    done = subprocess.run([find(program), *words], input=stdin, capture_output=True, encoding="utf-8",
                          errors="replace", env=os.environ | {"LC_ALL": "C"})
    if done.returncode != 0:
        lines = done.stderr.strip().splitlines()
        if program == "tc":
            # Its last line gives only the number of the command that failed.
            lines = [f"tc: {' '.join(lines)}"] if lines else []
        raise ProgramFailed(lines[-1] if lines else f"{program} ended with status {done.returncode}")
    return done.stdout
