"""The command counters."""
import argparse
import re
from typing import Any

from ..completion import suggest
from . import counters_text
from .api import Api, Exit, Failure
from .options import add_command
from .output import emit, named

KINDS = ("ports", "trunks", "tenants", "drops")


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    counters = add_command(subparsers, "counters", "show frames, bytes, rates, and drops with their reasons", _counters,
                           epilog="A NAME alone shows the ports of that switch, that port, or that tenant.")
    kind = counters.add_argument("kind", nargs="?", metavar="|".join(KINDS), help="what to list (default: ports)")
    suggest(kind, KINDS)
    counters.add_argument("name", nargs="?", metavar="NAME",
                          help="only this switch, port or pattern of ports; for tenants, only this tenant")


def _counters(api: Api, options: argparse.Namespace) -> Exit:
    kind, name = _subject(api, options.kind, options.name)
    rows = _read(api, kind, name)
    if name is not None and not rows and (kind != "drops" or not _read(api, "ports", name)):
        raise Failure(Exit.REFUSED, f'no {"port" if kind == "drops" else kind[:-1]} matches "{name}"')
    emit(options, rows, counters_text.listing(kind, named(api, options, rows)))
    return Exit.OK


def _subject(api: Api, first: str | None, second: str | None) -> tuple[str, str | None]:
    if first is None or first in KINDS:
        return first or "ports", second
    if second is not None:
        raise Failure(Exit.REFUSED, f'"{first}" has no counters: expected one of {", ".join(KINDS)}')
    if re.search("/|^of:", first) or any(first in (each["device"], each.get("name")) for each in api.client.rbridges()):
        return "ports", first
    return "tenants", first


def _read(api: Api, kind: str, name: str | None) -> list[Any]:
    if kind == "tenants":
        return api.client.tenant_counters(name=name)
    device, port = (None, name) if name and "/" in name else (name, None)
    if kind == "trunks":
        return api.client.trunk_counters(device=device, port=port)
    ports = api.client.port_counters(device=device, port=port, only_drops=kind == "drops")
    return [drop for each in ports for drop in each["drops"]] if kind == "drops" else ports
