"""What the guest boots: Debian's kernel, and an initramfs of this machine's own programs. Both are cached."""
import fcntl
import hashlib
import platform
import re
import shutil
import tempfile
import time
from pathlib import Path

from . import packages
from .system import LabError, run, say

PACKAGES = ["qemu-system-x86", "busybox-static", "cpio"]

# Only the first two are loaded at boot. The kernel, or a command, asks for the others as on any machine.
_MODULES = ["virtio_pci", "virtio_net", "openvswitch", "mpls_gso", "vport_vxlan", "vport_gre", "vport_geneve",
            "crc32c_generic", "veth", "sch_ingress", "cls_bpf", "bonding", "cls_u32", "act_mirred",
            "sch_htb", "sch_tbf"]
_PROGRAMS = ["ovs-vswitchd", "ovsdb-server", "ovsdb-tool", "ovs-vsctl", "ovs-ofctl", "ovs-appctl", "ovs-dpctl",
             "ip", "tc", "ss", "ethtool", "ping", "iperf3", "sh", "env", "nice", "modprobe", "python3"]
_SCHEMA = Path("/usr/share/openvswitch/vswitch.ovsschema")
_SOURCES = [Path(__file__).with_name(name) for name in ("guest_init.sh", "guest_clear.sh", "join_host.sh", "remote.py")]


def prepare() -> tuple[Path, Path]:
    """Returns the kernel and the initramfs. Only the first call on a machine needs the network."""
    if platform.machine() != "x86_64":
        raise LabError("this kernel has no openvswitch module, and the lab's guest needs an x86-64 machine")
    packages.install(PACKAGES)
    cache = packages.cache()
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        kernel = cache / f"kernel-{_digest(*_MODULES)}"
        if not kernel.exists():
            _fetch_kernel(kernel)
        programs = {name: _program(name) for name in _PROGRAMS}
        image = cache / "initramfs-{}".format(_digest(
            kernel.name, *(source.read_text() for source in [Path(__file__), *_SOURCES]),
            *(f"{path} {path.stat().st_mtime}" for path in programs.values())))
        if not image.exists():
            # Recent images stay, because another checkout may be about to boot one.
            for old in cache.glob("initramfs-*"):
                if time.time() - old.stat().st_mtime > 24 * 3600:
                    old.unlink()
            _build(image, kernel, programs)
    return kernel / "vmlinuz", image


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:12]


def _program(name: str) -> Path:
    found = shutil.which(name, path="/usr/sbin:/usr/bin:/sbin:/bin")
    if not found:
        raise LabError(f"the guest needs {name}, which is not installed")
    return Path(found).resolve()


def _fetch_kernel(target: Path) -> None:
    """Unpacks the package without installing it, and keeps the kernel and the modules that the guest needs."""
    say("Fetching Debian's kernel for the guest")
    with tempfile.TemporaryDirectory(dir=target.parent) as name:
        folder = Path(name)
        packages.update()
        image = re.search(r"Depends: (linux-image-\S+)", run("apt-cache", "depends", "linux-image-amd64", check=False))
        if not image:
            raise LabError("apt knows no linux-image-amd64, which is the guest's kernel: this needs Debian's packages")
        run("env", "-C", folder, "apt-get", "-q", "download", image[1], timeout=1800)
        whole, kept = folder / "whole", folder / "kept"
        run("dpkg-deb", "--extract", *folder.glob("*.deb"), whole, timeout=600)
        modules, = (whole / "lib/modules").iterdir()
        run("depmod", "--basedir", whole, modules.name, timeout=600)
        needed = run("modprobe", "--dirname", whole, "--set-version", modules.name, "--show-depends", "-a", *_MODULES)
        for path in {*map(Path, re.findall(r"^insmod (\S+)", needed, re.M)), *modules.glob("modules.[bo]*")}:
            _copy(path, kept / path.relative_to(whole))
        run("depmod", "--basedir", kept, modules.name)
        _copy(whole / f"boot/vmlinuz-{modules.name}", kept / "vmlinuz")
        kept.rename(target)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(source, target)


def _build(target: Path, kernel: Path, programs: dict[str, Path]) -> None:
    say("Building the guest's initramfs")
    with tempfile.TemporaryDirectory(dir=target.parent) as name:
        root = Path(name, "root")
        shutil.copytree(kernel / "lib", root / "lib")
        python = Path("/usr/lib", programs["python3"].name)
        shutil.copytree(python, root / python.relative_to("/"), ignore=shutil.ignore_patterns(
            "test", "config-*", "lib2to3", "pydoc_data", "unittest", "asyncio", "distutils", "sitecustomize.*"))
        for program, path in programs.items():
            _copy(path, root / "usr/bin" / program)
        linked = run("ldd", *programs.values(), *python.glob("lib-dynload/*.so"), check=False)
        for path in [*map(Path, set(re.findall(r"\s(/\S+) \(0x", linked))), _SCHEMA]:
            _copy(path, root / path.relative_to("/"))
        _copy(_program("busybox"), root / "busybox/busybox")
        for source in _SOURCES:
            _copy(source, root / source.name)
        (root / "guest_init.sh").rename(root / "init").chmod(0o755)
        (root / "bin").symlink_to("usr/bin")
        for empty in ("proc", "sys", "dev", "run", "tmp"):
            (root / empty).mkdir()
        draft = Path(name, "initramfs")
        run("cpio", "--create", "--format=newc", "--directory", root, "--file", draft, timeout=600,
            stdin="".join(f"{path.relative_to(root)}\n" for path in sorted(root.rglob("*"))))
        draft.rename(target)
