"""The commands that only read: show, trace and history."""
from argparse import Namespace

from . import campus_file, events, text
from .api import Api, Exit
from .output import emit, named

FILTERS = {"label": "X.Y, or vlan:N", "device": "such as of:1 or leaf1", "port": "such as of:1/3 or leaf1/vnet*",
           "mac": "part of an address", "kind": "of events", "tenant": "of endpoints and the history"}
FRAME = {"vlan": "the ID in its tag (default: untagged)", "priority": "the priority in its tag",
         "source": "its source address", "destination": "its destination address (default: broadcast)",
         "ethertype": "such as 0x86dd (default: IPv4)"}


def show(api: Api, options: Namespace) -> Exit:
    view = options.view
    query = {name: getattr(options, name) for name in [*FILTERS, *events.FILTERS, "metadata", "search"]}
    query["unconfirmed"] = "true" if options.unconfirmed else None
    query["includeDown"] = "true" if options.include_down or view == "members" else None
    if view == "status":
        status = api.get("status", query)
        emit(options, status, text.status(named(api, options, status)))
        return Exit.OK if status["converged"] and not status["problems"] else Exit.NO
    if view == "config":
        campus = api.get("campus", query)
        emit(options, campus["config"] | {"tenants": campus["tenants"]}, campus_file.dump(campus))
        return Exit.OK
    if view in ("forwarders", "members"):
        rows = [{"link": link["id"]} | each for link in api.items("links", query) for each in link[view]]
    else:
        rows = api.items(view.replace("isis-", "isis/"), query)
    emit(options, rows, text.listing(view, rows if view == "rbridges" else named(api, options, rows)))
    return Exit.OK


def trace(api: Api, options: Namespace) -> Exit:
    answer = api.client.trace(options.port, down=options.down, **{name: getattr(options, name) for name in FRAME})
    shown = named(api, options, answer)
    emit(options, answer, [*text.trace(shown["steps"]), text.short(shown["summary"])])
    return Exit.OK if answer["delivered"] else Exit.NO


def history(api: Api, options: Namespace) -> Exit:
    entry = api.client.history_of(options.subject, tenant=options.tenant)
    emit(options, entry, [*text.listing("history", [dict(entry)]), *text.differences(entry["differences"])])
    return Exit.OK
