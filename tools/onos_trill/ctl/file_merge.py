"""Joins the documents of one or more files into one."""
import json
from collections.abc import Iterator

from ..document import Node
from .file_places import member_path

#: Each document may add entries to these. An entry itself comes whole from one document.
SECTIONS = ("tenants", "ports", "rbridges")


def merge(joined: dict[str, Node], document: dict[str, Node]) -> Iterator[str]:
    """Adds a document to the earlier ones, and yields each clash."""
    for key, node in document.items():
        earlier = joined.setdefault(key, node)
        if earlier is node:
            continue
        if isinstance(earlier.value, list) and isinstance(node.value, list):
            known = {_text(item) for item in earlier.value}
            earlier.value += [item for item in node.value if _text(item) not in known]
        elif key in SECTIONS and isinstance(earlier.value, dict) and isinstance(node.value, dict):
            for name, entry in node.value.items():
                yield from _clash(member_path(key, name), earlier.value.setdefault(name, entry), entry)
        else:
            yield from _clash(member_path("", key), earlier, node)


def _clash(path: str, first: Node, second: Node) -> Iterator[str]:
    if first is not second and _text(first) != _text(second):
        yield f"{second.place}: {path} clashes with {first.place}, which gives it another value; keep one of the two"


def _text(node: Node) -> str:
    """Values are compared as text, since Python takes true for 1."""
    return json.dumps(node.plain(), sort_keys=True)
