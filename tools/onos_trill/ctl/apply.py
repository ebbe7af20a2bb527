"""The commands diff and apply. Without --prune they read and send only the tenants that the file names."""
import time
from argparse import Namespace
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..rest import segment
from . import campus_file, change, text
from .api import Api, Exit, Failure
from .output import emit, report

#: Up to this many tenants are read one by one. For more, one list of all costs less.
FEW = 100
POLL_SECONDS = 0.5


@dataclass(frozen=True)
class _Plan:
    method: str
    body: dict[str, Any]
    #: That of all that the request assumes: the whole campus with --prune, and otherwise the configuration.
    etag: str | None
    #: The dry run, with a "diff" added.
    preview: dict[str, Any]


def _plan(api: Api, options: Namespace) -> _Plan:
    file = campus_file.read(options.file)
    method = "PUT" if options.prune else "PATCH"
    read = api.call("GET", "campus" if options.prune else "config")
    config = read.body["config"] if options.prune else read.body
    body = campus_file.request(file, config, options.prune)
    preview = api.call(method, "campus", {"dryRun": "true"}, body, read.etag).body
    tenants = read.body["tenants"] if options.prune else _requests(api, preview["tenants"])
    difference = campus_file.difference({"config": config, "tenants": tenants}, preview, options.file)
    return _Plan(method, body, read.etag, preview | {"diff": difference})


def _requests(api: Api, names: Collection[str]) -> dict[str, Any]:
    """What is in force of these tenants, as a file gives it."""
    if len(names) > FEW:
        return {name: tenant for name, tenant in api.get("campus")["tenants"].items() if name in names}
    return {view["name"]: campus_file.tenant(view) for view in _views(api, names) if "label" in view}


def _views(api: Api, names: Collection[str]) -> list[Any]:
    """Those of these tenants that exist."""
    if len(names) > FEW:
        return [view for view in api.items("tenants", {}) if view["name"] in names]
    views = []
    for name in sorted(names):
        try:
            views.append(api.get(f"tenants/{segment(name)}"))
        except Failure as failure:
            if failure.status != 404:
                raise
    return views


def diff(api: Api, options: Namespace) -> Exit:
    preview = _plan(api, options).preview
    emit(options, preview, [*preview["diff"], *text.preview(preview)] if preview["diff"] else ["No difference"])
    return Exit.NO if preview["diff"] else Exit.OK


def apply(api: Api, options: Namespace) -> Exit:
    plan = _plan(api, options)
    deadline = time.monotonic() + options.timeout
    outcome = api.call(plan.method, "campus", change.parameters(options), plan.body, plan.etag).body
    names = plan.preview["tenants"].keys() if plan.body.get("tenants") else ()

    # A change waits for no switch that is not an RBridge yet, but a tenant on that switch must wait for it.
    tenants = _views(api, names)
    while any(each["state"] == "INSTALLING" for each in tenants) and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
        tenants = _views(api, names)
    outcome |= {"changed": bool(plan.preview["diff"]), "tenants": tenants}
    if options.timeout and sum(each["state"] == "INSTALLED" for each in tenants) < len(names):
        outcome["confirmed"] = False
        outcome["waitingFor"] += ["a tenant is not INSTALLED"]
    return report(options, outcome, [*plan.preview["diff"], *(text.listing("tenants", tenants) if names else [])])
