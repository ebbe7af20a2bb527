"""The commands diff and apply. Without --prune they read and send only the tenants that the files name."""
import time
from argparse import Namespace
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..rest import segment
from . import campus_file, change, text
from .api import Answer, Api, Exit, Failure
from .campus_file import CampusFile
from .file_places import Places
from .output import emit, report

#: Up to this many tenants are read one by one. For more, one list of all costs less.
FEW = 100
POLL_SECONDS = 0.5


@dataclass(frozen=True)
class _Request:
    file: CampusFile
    prune: bool
    body: dict[str, Any]
    #: What the request assumes: the whole campus with --prune, and otherwise the configuration and its own tenants.
    assumed: Answer

    def send(self, api: Api, query: dict[str, Any]) -> Any:
        try:
            return api.call("PUT" if self.prune else "PATCH", "campus", query, self.body, self.assumed.etag).body
        except Failure as failure:
            # A refused parameter, such as the comment, is not the files' fault.
            if failure.code != Exit.REFUSED or any(field["path"] in query for field in failure.fields):
                raise
            places = Places(self.file.root)
            lines = [places.explain(field["path"], field.get("value"), field["cause"]) for field in failure.fields]
            raise Failure(failure.code, "\n".join(lines) or places.explain("", None, str(failure)),
                          failure.status) from None


def _plan(api: Api, options: Namespace, file: CampusFile) -> tuple[_Request, dict[str, Any]]:
    """Returns the request for the file, and its dry run with a "diff" added."""
    read = api.call("GET", "campus" if options.prune else "config")
    config = read.body["config"] if options.prune else read.body
    body = campus_file.request(file, config, read.body["tenants"] if options.prune else None)
    request = _Request(file, options.prune, body, read)
    preview = request.send(api, {"dryRun": "true"})
    tenants = read.body["tenants"] if options.prune else _requests(api, preview["tenants"])
    difference = campus_file.difference({"config": config, "tenants": tenants}, preview, file.name)
    return request, preview | {"diff": difference}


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
    _, preview = _plan(api, options, campus_file.read(options.files))
    lines = [*preview["diff"], *text.preview(preview)] if preview["diff"] else ["No difference"]
    emit(options, preview, [*lines, *text.warnings(preview)])
    return Exit.NO if preview["diff"] else Exit.OK


def apply(api: Api, options: Namespace) -> Exit:
    request, preview = _plan(api, options, campus_file.read(options.files))
    deadline = time.monotonic() + options.timeout
    outcome = request.send(api, change.parameters(options))
    names = preview["tenants"].keys() if request.body.get("tenants") else ()
    try:
        if outcome.get("confirmed") and request.file.has_config and "config" not in request.body:
            outcome |= _wait_for_config(api, deadline)
        tenants = _wait_for_tenants(api, names, deadline)
    except Failure as failure:
        lines = [str(failure), "the change is stored, but its state could not be read", *text.deadline(outcome)]
        raise Failure(Exit.UNCONFIRMED, "\n".join(lines)) from None
    outcome |= {"changed": bool(preview["diff"]), "tenants": tenants}
    if options.timeout and sum(each["state"] == "INSTALLED" for each in tenants) < len(names):
        outcome["confirmed"] = False
        outcome["waitingFor"] += ["a tenant is not INSTALLED"]
    return report(options, outcome, [*preview["diff"], *text.warnings(preview),
                                     *(text.listing("tenants", tenants) if names else [])])


def _wait_for_config(api: Api, deadline: float) -> dict[str, Any]:
    """The files' configuration was stored earlier. An empty patch waits until that is in force too."""
    left = max(1, round(deadline - time.monotonic()))
    earlier = api.call("PATCH", "config", {"wait": "true", "timeout": left}, {}).body
    return {key: earlier[key] for key in ("confirmed", "unconfirmed", "waitingFor")}


def _wait_for_tenants(api: Api, names: Collection[str], deadline: float) -> list[Any]:
    """A change waits for no switch that is not an RBridge yet, but a tenant on that switch must wait for it."""
    tenants = _views(api, names)
    while any(each["state"] == "INSTALLING" for each in tenants) and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
        tenants = _views(api, names)
    return tenants
