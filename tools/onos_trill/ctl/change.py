"""The commands that make a change with one request."""
from argparse import Namespace
from collections.abc import Callable, Mapping
from typing import Any

from ..client import NotConfirmed, changes
from ..client.changes import Change
from ..client.model import EndpointRequest
from . import text
from .api import Api, Exit, Failure
from .output import emit, report


def parameters(options: Namespace) -> dict[str, Any]:
    """The query of a change, from --comment, --confirm-within and --timeout."""
    waiting = {"wait": "true", "timeout": options.timeout} if options.timeout else {}
    return waiting | {"comment": options.comment, "confirmWithin": options.confirm_within}


def command(change: Callable[[Any], Change[Mapping[str, object]]]) -> Callable[[Api, Namespace], Exit]:
    """The command for a change that takes only the command's argument."""
    return lambda api, options: send(api, options, change(options.subject))


def _store(api: Api, options: Namespace, change: Change[Mapping[str, object]]) -> dict[str, Any]:
    """The answer, whether or not the switches have confirmed. A command may lack some of the options."""
    given = vars(options)
    try:
        return dict(api.client.apply(change, wait=given.get("timeout", 0), comment=given.get("comment"),
                                     confirm_within=given.get("confirm_within")).value)
    except NotConfirmed as error:
        return error.answer


def send(api: Api, options: Namespace, change: Change[Mapping[str, object]]) -> Exit:
    if not vars(options).get("dry_run"):
        return report(options, _store(api, options, change))
    preview = dict(api.client.dry_run(change).value)
    emit(options, preview, [*(list(text.preview(preview)) or ["No forwarder or rule would change"]),
                            *text.warnings(preview)])
    return Exit.OK


def attach(api: Api, options: Namespace) -> Exit:
    metadata = dict(options.metadata)
    if len(metadata) < len(options.metadata):
        raise Failure(Exit.REFUSED, "--metadata gives one key twice")
    wanted = EndpointRequest(vlan=options.vlan, untagged=options.untagged, macs=options.mac, metadata=metadata)
    change = changes.attach(options.tenant, options.port, wanted)
    if options.dry_run:
        return send(api, options, change)
    endpoint = _store(api, options, change)
    emit(options, endpoint, [*text.listing("endpoints", [endpoint]), *text.deadline(endpoint)])
    return Exit.UNCONFIRMED if options.timeout and endpoint["state"] in ("INSTALLING", "FAILED") else Exit.OK


def detach(api: Api, options: Namespace) -> Exit:
    return send(api, options, changes.detach(options.tenant, options.port))


def confirm(api: Api, options: Namespace) -> Exit:
    emit(options, _store(api, options, changes.confirm(options.subject)), [f"Version {options.subject} is kept"])
    return Exit.OK


def dismiss(api: Api, options: Namespace) -> Exit:
    emit(options, _store(api, options, changes.dismiss(options.port)), ["Dismissed"])
    return Exit.OK
