"""Sends a change so that the cluster stores it at most once, however many nodes are asked.

A node that gave no answer may have stored the change, or may still store it much later. So a change goes to a second
node only if each copy has the same precondition, which fails once any of them is stored.
"""
import re
import urllib.parse
from dataclasses import replace

from .errors import Invalid, OutcomeUnknown, Refused, Stale, TrillError
from .nodes import Answer, NodeFailure, Nodes, Request, outcome_unknown

#: How often a change is tied to the campus's version while other writers keep raising that.
TRIES = 3
#: These take no precondition and need none, since a version is confirmed or undone only once.
_ONCE_ONLY = re.compile(r"history/\d+/(confirm|undo)")


def store(nodes: Nodes, request: Request, idempotent: bool) -> Answer:
    """An `idempotent` change has succeeded if the campus is as it asks, whoever made it so."""
    if len(nodes.urls) == 1:
        return nodes.write(request, {}, may_repeat=False)
    if request.headers or _ONCE_ONLY.fullmatch(request.path):
        # A node that hangs is passed over by this read, and never gets the change.
        nodes.version()
        if request.headers.get("If-Match") != "*":
            return _repeatable(nodes, request, idempotent)
    else:
        for _ in range(TRIES):
            try:
                return _repeatable(nodes, replace(request, headers={"If-Match": f'"{nodes.version()}"'}), idempotent)
            except Stale:
                continue
    return nodes.write(request, {}, may_repeat=False)


def _repeatable(nodes: Nodes, request: Request, idempotent: bool) -> Answer:
    """It raises a refusal only if that holds for every copy of the request."""
    failures: dict[str, NodeFailure] = {}
    try:
        return nodes.write(request, failures, may_repeat=True)
    except Refused as refused:
        lost = [failure for failure in failures.values() if failure.may_have_stored]
        if not lost or isinstance(refused, Invalid):
            raise
        cause: TrillError = refused
    if idempotent and isinstance(cause, Stale):
        request = _without_delete(request)
        try:
            preview = nodes.read(replace(request, query={"dryRun": "true"}, headers={}), lambda answer: answer)
            if preview.etag and preview.body.get("changed") is False:
                # This changes nothing, but it waits for the switches and gets the answer that was lost.
                return nodes.write(replace(request, headers={"If-Match": preview.etag}), {}, may_repeat=False)
        except OutcomeUnknown:
            raise
        except TrillError as error:
            cause = error
    raise outcome_unknown(*lost, *([] if isinstance(cause, Stale) else [f"a second try ends with: {cause}"]))


def _without_delete(request: Request) -> Request:
    """A DELETE of a tenant that is gone is refused. The patch with the same effect is not."""
    tenant = re.fullmatch("tenants/([^/]+)", request.path)
    if request.method == "DELETE" and tenant:
        return replace(request, method="PATCH", path="tenants", body={urllib.parse.unquote(tenant[1]): None})
    return request
