"""Reads a file of configuration and tenants, and compares it with the present campus."""
import difflib
import json
import sys
from pathlib import Path
from typing import Any

import yaml

from .. import document
from .api import Exit, Failure
from .text import short


def read(name: str) -> dict[str, Any]:
    """Takes YAML or JSON. The name "-" is standard input."""
    try:
        parsed = document.parse(sys.stdin.buffer.read()) if name == "-" else document.read(Path(name))
    except (document.DocumentError, RecursionError) as error:
        raise Failure(Exit.REFUSED, f"{name}: {error}") from None
    if not isinstance(parsed, dict):
        # An empty file is more often an accident than a wish to erase the configuration.
        raise Failure(Exit.REFUSED, f"{name}: expected keys and values; write {{}} for the defaults")
    return parsed


def has_config(file: dict[str, Any]) -> bool:
    """A file that has only tenants leaves the configuration alone."""
    return file.keys() != {"tenants"}


def request(file: dict[str, Any], config: dict[str, Any], prune: bool) -> dict[str, Any]:
    """The body of PUT or PATCH campus. It has a configuration only if that differs from the present `config`."""
    body: dict[str, Any] = {}
    if has_config(file):
        wanted = _keep_drained({key: file[key] for key in file if key != "tenants"}, config)
        # As text, since Python takes true for 1. A request without a configuration overwrites nobody's.
        if json.dumps(wanted, sort_keys=True, default=str) != json.dumps(config, sort_keys=True):
            body["config"] = wanted
    if "tenants" in file or prune:
        body["tenants"] = {} if file.get("tenants") is None else file["tenants"]
        _refuse_empty(body["tenants"])
    return body


def _refuse_empty(tenants: Any) -> None:
    """PATCH would withdraw a tenant that is null, which in YAML takes only a wrong indent."""
    for name, value in tenants.items() if isinstance(tenants, dict) else ():
        if value is None:
            raise Failure(Exit.REFUSED, f'tenant "{name}" has no keys: give it endpoints, or use trillctl withdraw')


def tenant(view: dict[str, Any]) -> dict[str, Any]:
    """A tenant's view as a file gives the tenant, without a label that it did not ask for."""
    keys = ["endpoints", "metadata"] + ([] if "allocatedLabel" in view else ["label"])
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
    file = campus["config"] | ({"tenants": campus["tenants"]} if campus["tenants"] else {})
    return list(yaml.safe_dump(file, allow_unicode=True, default_flow_style=None, width=120).splitlines())


def difference(present: dict[str, Any], wanted: dict[str, Any], name: str) -> list[str]:
    return list(difflib.unified_diff(dump(present), dump(wanted), "campus", name, lineterm=""))
