"""The commands that make a change with one request."""
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from ..rest import segment
from . import text
from .api import Api, Exit, Failure
from .output import emit, report


def parameters(options: Namespace) -> dict[str, Any]:
    """The query of a change, from those of --comment, --confirm-within and --timeout that the command has."""
    given = vars(options)
    waiting = {"wait": "true", "timeout": options.timeout} if given.get("timeout") else {}
    return waiting | {"comment": given.get("comment"), "confirmWithin": given.get("confirm_within")}


def request(method: str, path: str) -> Callable[[Api, Namespace], Exit]:
    """The command for a request without a body, whose path has {} for the command's argument."""
    return lambda api, options: _send(api, options, method, path.format(segment(options.subject)))


def _send(api: Api, options: Namespace, method: str, path: str, body: object = None) -> Exit:
    if not vars(options).get("dry_run"):
        return report(options, api.call(method, path, parameters(options), body).body)
    preview = api.call(method, path, {"dryRun": "true"}, body).body
    emit(options, preview, list(text.preview(preview)) or ["No forwarder or rule would change"])
    return Exit.OK


def _port_path(port: str) -> str:
    # A name in parentheses may have slashes.
    slash = port.index("/(") if "/(" in port else port.rfind("/")
    device, name = port[:max(slash, 0)], port[slash + 1:]
    if not device or not name:
        raise Failure(Exit.REFUSED, f'"{port}" is no port: expected SWITCH/PORT, such as of:1/3 or leaf1/eth0')
    return f"{segment(device)}/{segment(name)}"


def _endpoint_path(options: Namespace) -> str:
    return f"tenants/{segment(options.tenant)}/endpoints/{_port_path(options.port)}"


def attach(api: Api, options: Namespace) -> Exit:
    metadata = dict(options.metadata)
    if len(metadata) < len(options.metadata):
        raise Failure(Exit.REFUSED, "--metadata gives one key twice")
    body = {"vlan": options.vlan, "untagged": options.untagged, "macs": options.mac, "metadata": metadata}
    if options.dry_run:
        return _send(api, options, "PUT", _endpoint_path(options), body)
    endpoint = api.call("PUT", _endpoint_path(options), parameters(options), body).body
    emit(options, endpoint, [*text.listing("endpoints", [endpoint]), *text.deadline(endpoint)])
    return Exit.UNCONFIRMED if options.timeout and endpoint["state"] in ("INSTALLING", "FAILED") else Exit.OK


def detach(api: Api, options: Namespace) -> Exit:
    return _send(api, options, "DELETE", _endpoint_path(options))


def confirm(api: Api, options: Namespace) -> Exit:
    answer = api.call("POST", f"history/{options.subject}/confirm", parameters(options)).body
    emit(options, answer, [f"Version {options.subject} is kept"])
    return Exit.OK


def dismiss(api: Api, options: Namespace) -> Exit:
    emit(options, api.call("DELETE", f"links/{_port_path(options.port)}").body, ["Dismissed"])
    return Exit.OK
