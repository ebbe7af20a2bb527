"""Reads files of configuration and tenants, and compares them with the present campus."""
import difflib
import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import document
from ..document import DocumentError, Node, Place, yaml_writer
from . import file_schema
from .api import Exit, Failure
from .file_merge import merge
from .text import short

MAX_MISTAKES = 100


@dataclass(frozen=True)
class CampusFile:
    """What the documents of all files say together."""

    name: str
    root: Node
    #: The top-level keys that have no value, which count as left out.
    empty: list[tuple[str, Place]]
    #: Files that have only tenants leave the configuration alone.
    has_config: bool


def read(names: Iterable[str]) -> CampusFile:
    """Takes YAML or JSON. The name "-" is standard input."""
    files = {name: "standard input" if name == "-" else name for name in names}
    documents: list[Node] = []
    mistakes: list[str] = []
    for name, shown in files.items():
        try:
            documents += _documents(name, shown)
        except DocumentError as error:
            mistakes.append(str(error))

    joined: dict[str, Node] = {}
    empty: list[tuple[str, Place]] = []
    has_config = False
    for each in documents:
        # A document of templates alone does not ask for the defaults, as {} does.
        has_config |= not each.value
        mistakes += file_schema.interpret(each)
        empty += _leave_out_nulls(each.value)
        mistakes += merge(joined, each.value)
    has_config |= bool(joined.keys() - {"tenants"})
    if not mistakes and not has_config and not joined:
        mistakes.append(_nothing(documents[0].place))
    _refuse(mistakes)
    return CampusFile(", ".join(files.values()), Node(documents[0].place, joined), empty, has_config)


def _documents(name: str, shown: str) -> list[Node]:
    documents = document.parse(sys.stdin.buffer.read(), shown) if name == "-" else document.read(Path(name))
    if not documents:
        raise DocumentError(_nothing(Place(shown, 1)))
    for each in documents:
        if not isinstance(each.value, dict):
            raise each.place.error("expected keys and values, such as trees: 2")
    return documents


def _leave_out_nulls(members: dict[str, Node]) -> list[tuple[str, Place]]:
    """Returns the keys that had no value at all. An unknown key stays, for the application to refuse."""
    nulls = {key: node for key, node in members.items()
             if node.value is None and key in file_schema.root()["properties"]}
    for key, node in nulls.items():
        del members[key]
        if key == "tenants":
            members[key] = Node(node.place, {})
    return [(key, node.place) for key, node in nulls.items() if node.is_empty]


def _nothing(place: Place) -> str:
    """An empty file is more often an accident than a wish to erase the configuration."""
    return f"{place}: the file sets nothing; write keys and values, or {{}} for the defaults"


def _refuse(mistakes: list[str]) -> None:
    if mistakes:
        more = [f"and {len(mistakes) - MAX_MISTAKES} more mistakes"] if len(mistakes) > MAX_MISTAKES else []
        raise Failure(Exit.REFUSED, "\n".join(mistakes[:MAX_MISTAKES] + more))


def request(file: CampusFile, config: dict[str, Any], pruned: dict[str, Any] | None) -> dict[str, Any]:
    """The body of PUT or PATCH campus. It has a configuration only if that differs from the present `config`.

    With --prune, `pruned` has the present tenants.
    """
    wanted = file.root.plain()
    replaced = (config if file.has_config else {}) | {"tenants": pruned}
    _refuse([f"{place}: {key} has no value, which would erase what the campus has there; "
             + file_schema.ask(file_schema.root()["properties"][key])
             for key, place in file.empty if _erases(wanted.get(key), replaced.get(key))])
    body: dict[str, Any] = {}
    if "tenants" in wanted or pruned is not None:
        body["tenants"] = wanted.pop("tenants", {})
    if file.has_config:
        wanted = _keep_drained(wanted, config)
        # As text, since Python takes true for 1. A request without a configuration overwrites nobody's.
        if json.dumps(wanted, sort_keys=True) != json.dumps(_without_nulls(config), sort_keys=True):
            body["config"] = wanted
    return body


def _erases(wanted: Any, present: Any) -> bool:
    """`wanted` is what other documents give for the key. An empty list may mean "none", and no list "all"."""
    if wanted is None:
        return present not in (None, {})
    comparable = isinstance(present, (dict, list)) and isinstance(wanted, type(present))
    return comparable and any(each not in wanted for each in present)


def _without_nulls(config: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in config.items() if value is not None}


def tenant(view: dict[str, Any]) -> dict[str, Any]:
    """A tenant's view as a file gives the tenant, without a label that it did not ask for."""
    keys = ["endpoints", "metadata", "arpSuppression"] + ([] if "allocatedLabel" in view else ["label"])
    return {key: view[key] for key in keys if key in view}


def _keep_drained(config: dict[str, Any], present: dict[str, Any]) -> dict[str, Any]:
    """Keeps each drained switch drained, unless the file says otherwise."""
    rbridges = config.get("rbridges") or {}
    if not isinstance(rbridges, dict):
        return config
    spelling = {short(key.strip().lower()): key for key in rbridges}
    for device, settings in (present.get("rbridges") or {}).items():
        key = spelling.get(short(device.strip().lower()), device)
        own = rbridges.get(key) or {}
        if str((settings or {}).get("drained")).lower() == "true" and isinstance(own, dict):
            rbridges = rbridges | {key: own | {"drained": own.get("drained", True)}}
    return config | {"rbridges": rbridges} if rbridges else config


def dump(campus: dict[str, Any]) -> list[str]:
    """The lines of a file that gives this campus."""
    file = _without_nulls(campus["config"]) | ({"tenants": campus["tenants"]} if campus["tenants"] else {})
    return yaml_writer.dump(file).splitlines()


def difference(present: dict[str, Any], wanted: dict[str, Any], name: str) -> list[str]:
    return list(difflib.unified_diff(dump(present), dump(wanted), "campus", name, lineterm=""))
