"""Checks the module of Linux that the kernel datapath needs and does not load by itself."""
import platform
import re
from collections.abc import Iterator
from pathlib import Path

from . import SwitchError
from .findings import Change, Finding, Level
from .programs import run

_MODULE = "mpls_gso"
_SUBJECT = "Linux"
_COST = "TCP from guests and containers with offloads is dropped at the first trunk, while ping works."
_OWN_FILE = "etc/modules-load.d/onos-trill.conf"
#: A file hides those of the same name in later folders.
_BOOT_FOLDERS = ("etc", "run", "usr/local/lib", "usr/lib", "lib")


def check(root: Path = Path("/")) -> Iterator[Finding]:
    folder = root / "lib/modules" / platform.release()
    loaded = (root / "sys/module" / _MODULE / "initstate").exists()
    if _lists(folder / "modules.builtin"):
        return
    available = _lists(folder / "modules.dep")
    if not loaded and not available:
        yield from _absent(root, folder)
        return
    if not loaded:
        yield Finding("module-not-loaded", _SUBJECT, f"The module {_MODULE} is not loaded.", _COST,
                      Change(f"Run modprobe {_MODULE}.", action=_load))
    if not available:
        yield Finding("module-not-at-boot", _SUBJECT, f"{_MODULE} is loaded, but {folder} does not list it, as in a "
                      "container.", "Whether it is loaded after a reboot is not checked.",
                      f"On the host, list {_MODULE} in a file under /etc/modules-load.d.", Level.UNCHECKED)
    elif not _loaded_at_boot(root):
        yield Finding("module-not-at-boot", _SUBJECT, f"Nothing loads the module {_MODULE} at boot.",
                      f"After a reboot, {_COST}",
                      Change(f"Add {_MODULE} to /{_OWN_FILE}.", action=lambda: _load_at_boot(root / _OWN_FILE)))


def _absent(root: Path, folder: Path) -> Iterator[Finding]:
    """Without the kernel's lists of modules, its symbols still show code that is built in."""
    symbols = _text(root / "proc/kallsyms")
    if " mpls_gso_segment" in symbols:
        return
    if symbols or (folder / "modules.dep").exists():
        yield Finding("module-missing", _SUBJECT, f"{_MODULE} is neither built in nor under {folder}.", _COST,
                      "Install the kernel's extra modules, or a kernel with CONFIG_NET_MPLS_GSO. In a container, load "
                      "the module on the host.")
    else:
        yield Finding("module-missing", _SUBJECT, f"{_MODULE} is not loaded, and {folder} has no list of modules.",
                      f"Unless it is built in, {_COST}", "Run the command on the host.", Level.UNCHECKED)


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _lists(index: Path) -> bool:
    return bool(re.search(rf"^\S*\b{_MODULE}\.ko", _text(index), re.MULTILINE))


def _loaded_at_boot(root: Path) -> bool:
    files = {file.name: file for folder in reversed(_BOOT_FOLDERS)
             for file in (root / folder / "modules-load.d").glob("*.conf")}
    lasting = [file for file in files.values() if not file.is_relative_to(root / "run")]
    return any(re.search(rf"^[ \t]*{_MODULE}(\s|$)", _text(file).replace("-", "_"), re.MULTILINE)
               for file in [root / "etc/modules", *lasting])


def _load() -> None:
    run("modprobe", _MODULE)


def _load_at_boot(file: Path) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("a") as lines:
            lines.write(f"\n# ONOS TRILL: lets Linux segment TCP under MPLS labels.\n{_MODULE}\n")
    except OSError as error:
        raise SwitchError(f"cannot write {file}: {error.strerror}") from None
