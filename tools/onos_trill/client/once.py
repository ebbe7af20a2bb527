"""Sends a change so that the cluster stores it at most once, however many nodes are asked.

A node that gave no answer may have stored the change, or may still store it much later. So a change goes to a second
node only while the campus's version has not moved, and only if each copy has the same precondition, which fails once
any of them is stored.
"""
import re
import urllib.parse
from dataclasses import replace

from .errors import OutcomeUnknown, Stale, TrillError
from .nodes import Answer, Nodes, Request

#: How often a change is tied to the campus's version while other writers keep raising that.
TRIES = 3
#: These take no precondition and need none, since a version is confirmed or undone only once.
_ONCE_ONLY = re.compile(r"history/\d+/(confirm|undo)")


def store(nodes: Nodes, request: Request, idempotent: bool) -> Answer:
    """An `idempotent` change has succeeded if the campus is as it asks, whoever made it so."""
    if len(nodes.urls) == 1:
        return nodes.write(request)
    for _ in range(TRIES):
        # A node that hangs is passed over by this read, and never gets the change.
        version = nodes.version()
        if request.headers.get("If-Match") == "*":
            break
        if _ONCE_ONLY.fullmatch(request.path):
            return _repeatable(nodes, request, version, idempotent=False)
        if request.headers:
            return _repeatable(nodes, request, version, idempotent)
        try:
            return _repeatable(nodes, replace(request, headers={"If-Match": f'"{version}"'}), version, idempotent)
        except Stale:
            continue
    return nodes.write(request)


def _repeatable(nodes: Nodes, request: Request, version: int, idempotent: bool) -> Answer:
    """It raises a refusal only if that holds for every copy of the request."""
    try:
        return nodes.write(request)
    except OutcomeUnknown as error:
        causes = list(error.causes)
    try:
        for _ in nodes.urls[1:]:
            if nodes.version() != version:
                break
            try:
                return nodes.write(request)
            except OutcomeUnknown as error:
                causes += error.causes
            except Stale:
                break
        if idempotent and (answer := _if_in_force(nodes, _without_delete(request))):
            return answer
    except OutcomeUnknown as error:
        causes += error.causes
    except TrillError as error:
        causes.append(f"a second try ends with: {error}")
    raise OutcomeUnknown(causes)


def _if_in_force(nodes: Nodes, request: Request) -> Answer | None:
    """If the request would change nothing, sends it: it waits for the switches, and gets the answer that was lost."""
    preview = nodes.read(replace(request, query={"dryRun": "true"}, headers={}), lambda answer: answer)
    if preview.etag and preview.body.get("changed") is False:
        return nodes.write(replace(request, headers={"If-Match": preview.etag}))
    return None


def _without_delete(request: Request) -> Request:
    """A DELETE of a tenant that is gone is refused. The patch with the same effect is not."""
    tenant = re.fullmatch("tenants/([^/]+)", request.path)
    if request.method == "DELETE" and tenant:
        return replace(request, method="PATCH", path="tenants", body={urllib.parse.unquote(tenant[1]): None})
    return request
