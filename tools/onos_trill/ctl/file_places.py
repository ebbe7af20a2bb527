"""Finds the file and the line of what the application has refused."""
import re
from collections.abc import Iterator

from ..document import Node, Place
from .text import short

#: The application cuts a longer path, and ends it with three dots.
MAX_PATH = 200

_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)


def member_path(parent: str, key: str) -> str:
    """The path of a key, as the application writes it."""
    if not _NAME.fullmatch(key):
        return f"{parent}[{key}]"
    return f"{parent}.{key}" if parent else key


class Places:
    def __init__(self, file: Node) -> None:
        self._by_path: dict[str, Place] = {}
        self._add(file, "")
        self._devices = {str(rbridge.members["name"].text).lower(): short(device.lower())
                         for device, rbridge in _section(file, "rbridges").items() if "name" in rbridge.members}
        #: The paths of the ports and switches, by the spelling in which they are compared.
        self._entries = {self._spelling(key): member_path(section, key)
                         for section in ("rbridges", "ports") for key in _section(file, section)}

    def _add(self, node: Node, path: str) -> None:
        self._by_path.setdefault(path if len(path) <= MAX_PATH else path[:MAX_PATH - 3] + "...", node.place)
        if isinstance(node.value, dict):
            for key, member in node.value.items():
                self._add(member, member_path(path, key))
        elif isinstance(node.value, list):
            for index, item in enumerate(node.value):
                self._add(item, f"{path}[{index}]")

    def explain(self, path: str, value: str | None, cause: str) -> str:
        """One refusal, with its place, and those of the other entries that it names."""
        path = path.removeprefix("config.")
        own = self._nearest(path)
        named = list(self._named(cause))
        if own in ("", "tenants") and path.startswith(("tenants.", "tenants[")):
            # The files conflict with a tenant that they do not have. The value starts with that tenant's port.
            port = (value or "").partition(" ")[0]
            own = next(self._named(f"{cause} {port} {self._spelling(port).partition('/')[0]}"), "")
        elif not own:
            own = named[0] if named else ""
        others = dict.fromkeys(str(self._by_path[each]) for each in named if not _within(own, each))
        subject = " = ".join(part for part in (path, value) if part)
        see = f" (see {'; '.join(others)})" if others else ""
        return ": ".join(part for part in (str(self._by_path[own]), subject, cause + see) if part)

    def _nearest(self, path: str) -> str:
        """A key that is missing has the place of the value that lacks it."""
        while path not in self._by_path:
            path = path[:max(path.rfind("."), path.rfind("["), 0)]
        return path

    def _named(self, cause: str) -> Iterator[str]:
        paths = [member_path("tenants", name) for name in re.findall(r'tenant "(.+?)"(?!\w)', cause)]
        paths += re.findall(r"\b(?:ports|rbridges|stations)\[\S+\]|\bportDefaults\b", cause)
        paths += [self._entries.get(self._spelling(each), "") for word in cause.split() if ":" in word or "/" in word
                  for each in (word.rstrip(",;"), word.removesuffix(")"))]
        return (path for path in paths if path and path in self._by_path)

    def _spelling(self, key: str) -> str:
        switch, slash, port = short(key.strip().lower()).partition("/")
        return self._devices.get(switch, switch) + slash + port


def _within(path: str, parent: str) -> bool:
    return path == parent or path.startswith((parent + ".", parent + "["))


def _section(file: Node, key: str) -> dict[str, Node]:
    return file.members[key].members if key in file.members else {}
