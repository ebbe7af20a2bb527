"""Reads the service's configuration file. docs/install.md describes its keys."""
import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from .. import connection
from . import WireError
from .application import Application

T = TypeVar("T")

DEFAULT_FILE = Path("/etc/trill-wire/trill-wire.conf")

_KEYS = ("interfaces", "url", "ca-file", "credentials", "mark-above")


class BadConfiguration(WireError):
    """The message starts with the file, and with the line if there is one."""


@dataclass(frozen=True)
class Configuration:
    #: Each interface's port, or None to find the port by the interface's address.
    interfaces: dict[str, str | None] = field(default_factory=dict)
    #: None if there is no interface.
    application: Application | None = None
    #: In Mbit/s, for the interfaces that mark congestion.
    mark_above: dict[str, float] = field(default_factory=dict)


def rate(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0.01 <= number <= 1e6:
        raise ValueError("a rate is 0.01 to 1000000 Mbit/s")
    return number


def read(file: Path) -> Configuration:
    entries = _entries(file)

    def value(key: str, parse: Callable[[str], T]) -> T:
        place, text = entries.get(key, (str(file), ""))
        try:
            return parse(text)
        except ValueError as error:
            raise BadConfiguration(f"{place}: {key}: {error}") from None

    if "interfaces" not in entries:
        # Or else a file that was cut short would remove every adapter.
        raise BadConfiguration(f"{file}: the key interfaces is missing. To have no adapter, leave its value empty")
    interfaces = value("interfaces", _interfaces)
    if not interfaces:
        return Configuration()
    mark_above = value("mark-above", lambda text: _rates(text, interfaces))
    urls = value("url", connection.parse_urls)
    login = value("credentials", lambda text: connection.read_credentials(file.parent / (text or "credentials")))
    settings = value("ca-file", lambda text: connection.load(urls, ca_file=file.parent / text if text else None,
                                                             login=login))
    return Configuration(interfaces, Application.of(settings), mark_above)


def _entries(file: Path) -> dict[str, tuple[str, str]]:
    """Each key's place, as FILE:LINE, and its value."""
    try:
        text = file.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise BadConfiguration(f"{file}: {error.strerror}") from None
    entries: dict[str, tuple[str, str]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := re.sub(r"(^|\s)#.*", "", line).strip()):
            continue
        place = f"{file}:{number}"
        key, equals, value = (part.strip() for part in line.partition("="))
        # The line is not quoted, since it may be a password in the wrong file.
        if not equals or key not in _KEYS:
            raise BadConfiguration(f"{place}: expected KEY = VALUE, with one of the keys {', '.join(_KEYS)}")
        if key in entries:
            raise BadConfiguration(f"{place}: {key} is also set at {entries[key][0]}")
        entries[key] = place, value
    return entries


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _interfaces(text: str) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for word in _words(text):
        if not (match := re.fullmatch(r"([\w.@+-]{1,15})(?:=(.+/.+))?", word, re.ASCII)):
            raise ValueError(f"expected INTERFACE or INTERFACE=PORT, such as eth1 or eth1=leaf1/3, and not '{word}'")
        if match[1] in found:
            raise ValueError(f"{match[1]} is listed twice")
        found[match[1]] = match[2]
    return found


def _rates(text: str, interfaces: Collection[str]) -> dict[str, float]:
    """A word is INTERFACE=MBIT, or MBIT for all the other interfaces."""
    given: dict[str, float] = {}
    for name, _, number in (word.rpartition("=") for word in _words(text)):
        if name and name not in interfaces:
            raise ValueError(f"{name} is not among the interfaces")
        speed = rate(number)
        if name in given:
            raise ValueError(f"there are two rates for {name or 'all interfaces'}")
        given[name] = speed
    return {name: found for name in interfaces if (found := given.get(name, given.get("")))}
