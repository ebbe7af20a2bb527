"""Makes a finding of each cause that a tenant's state or health gives, at the place of that cause."""
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from . import problems, state
from .campus import Campus
from .findings import Finding, Place, Severity

#: A reason gives four causes, and then ends in this way.
_MORE = re.compile(r"and \d+ more")


def check(campus: Campus) -> Iterator[Finding]:
    # One fault gives thousands of tenants the same sentence.
    affected: dict[tuple[str, bool], list[Any]] = defaultdict(list)
    for tenant in campus.tenants:
        if "failedRequest" in tenant:
            yield _of_tenant("request-refused", tenant, f"its last request was refused: {tenant.get('reason')}",
                             "Correct the request and submit it again, or withdraw it")
        elif tenant["state"] != "INSTALLED":
            for cause in _causes(tenant.get("reason") or f"it is {tenant['state']}"):
                affected[cause, tenant["state"] == "INSTALLING"].append(tenant)
        if tenant.get("health", "healthy") != "healthy":
            for cause in _causes(tenant.get("healthReason") or f"it is {tenant['health']}"):
                affected[cause, False].append(tenant)
    for (cause, awaited), tenants in affected.items():
        finding = _at_its_place(campus, cause, awaited)
        if finding is None:
            yield from (_of_tenant("tenant-unhealthy", tenant, cause) for tenant in tenants)
            continue
        finding.tenants = {tenant["name"] for tenant in tenants}
        if not awaited and any(tenant.get("health") == "down" for tenant in tenants):
            finding.severity = Severity.CRITICAL
        yield finding


def omits_causes(tenant: Any) -> bool:
    return any(_MORE.fullmatch(tenant.get(key, "").rpartition("; ")[2]) for key in ("reason", "healthReason"))


def _causes(reason: str) -> list[str]:
    return [cause for cause in re.split(r"; (?![^(]*\))", reason) if not _MORE.fullmatch(cause)]


def _of_tenant(code: str, tenant: Any, sentence: str, remedy: str = "") -> Finding:
    return Finding(code, Severity.CRITICAL if tenant.get("health") == "down" else Severity.WARNING,
                   Place("tenant", (tenant["name"],)), [sentence], remedy, tenants={tenant["name"]})


def _at_its_place(campus: Campus, cause: str, awaited: bool) -> Finding | None:
    """A sentence of an unknown form is still a finding, at the first switch or port that it mentions."""
    if found := re.fullmatch(r"([a-z]+(?:-[a-z]+)+) at (.+?)(?:: .*)?", cause):
        return _of_problem(campus, found[1], found[2], cause)
    if re.match(r"no trunk joins|only single-tag RBridges", cause):
        return problems.of(campus, "campus-partitioned", "campus", cause)
    if found := re.match(r"label (\d+)\.\d+ is out of service", cause):
        return _of_problem(campus, "single-tag-conflict", f"{found[1]}.*", cause)
    if found := re.fullmatch(r"(.+) does not exist on its switch|no port matches (.+)", cause):
        return Finding("port-absent", Severity.WARNING, Place("port", (campus.by_id(found[1] or found[2]),)), [cause],
                       "Start the guest or add the port to its switch, or correct the tenant's endpoint")
    if found := re.fullmatch(r"(\S+) is not an RBridge of this campus", cause):
        return Finding("switch-absent", Severity.WARNING, Place("switch", (campus.by_id(found[1]),)), [cause],
                       "Run 'trillctl switch check' on the switch's machine, or correct the tenant's endpoint")
    named = campus.mentions(cause)
    if named and "/" in named[0] and cause == f"{named[0]} is down":
        return state.port_down(campus, named[0])
    if awaited:
        return state.waiting(campus, cause)
    if named and re.search(r" is shut|no port of ours forwards", cause):
        return state.gate_shut(campus, named[0], cause)
    if named:
        return Finding("endpoint-unserved", Severity.WARNING, campus.place(named[0]), [cause],
                       "End the cause, or move the tenant's endpoint", related=campus.around(named))
    return None


def _of_problem(campus: Campus, code: str, subject: str, cause: str) -> Finding:
    """The status says more of the problem, unless it has just arisen or the status had no room for it."""
    listed = (each["message"] for each in campus.survey.answers["status"]["problems"]
              if (each["code"], each["subject"]) == (code, subject))
    return problems.of(campus, code, subject, next(listed, cause))
