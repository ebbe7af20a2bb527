"""Installs the Debian packages that are missing, and builds the project."""
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from .system import ROOT, LabError, run, say

BUILD = ["maven", "default-jdk-headless"]
LAB = ["openvswitch-switch", "mininet", "iproute2", "ethtool", "iputils-ping", "iperf3", "procps", "python3-yaml"]
RELEASE = ["clang", "libbpf-dev", "debhelper", "dh-python", "pybuild-plugin-pyproject", "python3-build",
           "python3-setuptools", "python3-wheel", "python3-yaml"]
QUICK_TESTS = ["flake8", "mypy", "shellcheck", "python3-pytest", "python3-scapy", "python3-yaml",
               "python3-jsonschema", "zsh", "fish"]
TESTS = [*QUICK_TESTS, *RELEASE, "tshark", "nftables", "openssh-client", "bpftool", "chromium", "chromium-driver",
         "python3-selenium", "busybox-static", "git", "python3-pip", "python3-venv", "python3-wheel-whl", "systemd",
         "openssl", "curl"]

# A JDK or Maven from elsewhere is as good as Debian's.
_PROGRAMS = {"maven": "mvn", "default-jdk-headless": "javac"}
_APT = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q", "-o", "DPkg::Lock::Timeout=300"]


def missing(packages: Iterable[str]) -> list[str]:
    wanted = [name for name in packages if not (name in _PROGRAMS and shutil.which(_PROGRAMS[name]))]
    if not wanted or not shutil.which("dpkg-query"):
        return []
    states = run("dpkg-query", "-W", "-f", "${Package} ${db:Status-Status}\n", *wanted, check=False).splitlines()
    return [name for name in wanted if f"{name} installed" not in states]


def install(packages: Iterable[str]) -> None:
    needed = missing(packages)
    if not needed:
        return
    if os.geteuid() != 0:
        raise LabError(f"these packages are missing: {' '.join(needed)}. Install them, or run this as root")
    say(f"Installing {' '.join(needed)}")
    update()
    run(*_APT, "install", "-y", "--no-install-recommends", *needed, timeout=3000)


def cache() -> Path:
    """The folder for what is fetched once on a machine."""
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "trill-lab")


def unpacked(*packages: str) -> Path:
    """The root of the packages' files. They are not installed, so no service starts. Only the first call fetches."""
    root = cache() / "+".join(packages)
    if not root.exists():
        say(f"Fetching {' '.join(packages)}")
        cache().mkdir(parents=True, exist_ok=True)
        update()
        with tempfile.TemporaryDirectory(dir=cache()) as folder:
            run("env", "-C", folder, *_APT, "download", *packages, timeout=1800)
            for archive in list(Path(folder).glob("*.deb")):
                run("dpkg-deb", "--extract", archive, Path(folder, "root"), timeout=600)
            Path(folder, "root").rename(root)
    return root


def update() -> None:
    run(*_APT, "update", timeout=600)


def build() -> None:
    say("Building (the first time, Maven fetches ONOS)")
    if subprocess.run(["mvn", "-B", "-q", "-DskipTests", "package"], cwd=ROOT, stdout=2).returncode != 0:
        raise LabError("'mvn -DskipTests package' failed")
