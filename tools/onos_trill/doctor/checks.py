"""Runs every check, and keeps the findings that concern the caller."""
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..client import Client, Forbidden, Invalid, LoginRefused, NotFound, TrillError
from . import causes, drops, problems, state, tenants
from .campus import Campus
from .findings import ONOS, Finding, Place, Severity, counted, switch_of
from .frames import Frames
from .survey import Survey, silent_nodes

#: These can harm any tenant, although its health does not say so.
_OF_EVERY_TENANT = ("proxyarp-active", "node-unreachable", "not-checked")


@dataclass
class Diagnosis:
    survey: Survey
    #: It is empty if the survey cannot be used.
    campus: Campus
    tenant: str | None
    findings: list[Finding]
    #: Whether ONOS gave a status.
    reached: bool = True
    #: Phrases for what was checked.
    checked: list[str] = field(default_factory=list)
    #: The tests that lost a frame once, and none when they were repeated.
    unsteady: list[str] = field(default_factory=list)
    #: The answer of each ping and verification that failed.
    failed_tests: list[Any] = field(default_factory=list)


def examine(client: Client, nodes: Mapping[str, Client], tenant: str | None, seconds: float) -> Diagnosis:
    """`nodes` has a client for each node by itself. Raises the refusal if there is no such tenant."""
    survey = Survey(client, seconds)
    try:
        survey.read_campus(tenant)
        return _diagnose(Campus(survey), nodes, tenant)
    except TrillError as error:
        if isinstance(error, (NotFound, Invalid)) and "status" in survey.answers:
            raise
        survey.failures["status"] = str(error)
        findings, reached = [_unreachable(error)], False
    except (LookupError, TypeError, ValueError) as error:
        # A report of this needs the bundle, with the answers that were read.
        survey.failures["the campus"] = f"this release of trillctl cannot read an answer ({error!r})"
        findings, reached = list(_not_checked(survey.failures)), True
    return Diagnosis(survey, Campus(Survey(client, 0)), tenant, findings, reached)


def _diagnose(campus: Campus, nodes: Mapping[str, Client], tenant: str | None) -> Diagnosis:
    frames = Frames(campus, between_switches=tenant is None)
    found = [*problems.check(campus), *state.check(campus), *tenants.check(campus), *drops.check(campus),
             *frames.check(), *_not_checked(campus.survey.failures)]
    found += [Finding("node-unreachable", Severity.WARNING, Place("onos", (url,)), [cause],
                      "The other nodes answer. Start this node, or correct its URL", ("show", "rbridges"))
              for url, cause in (silent_nodes(nodes) if len(nodes) > 1 else {}).items()]
    findings = causes.fold(found, campus)
    if tenant is not None:
        findings = [each for each in findings if _affects(each, campus.tenants[0], campus)]
    return Diagnosis(campus.survey, campus, tenant, findings, True, _checked(campus, frames, tenant), frames.unsteady,
                     frames.failed_answers)


def _unreachable(error: TrillError) -> Finding:
    if isinstance(error, (LoginRefused, Forbidden)):
        code, remedy = "login-refused", "Use a login that has the role viewer or admin"
    elif error.status == 503:
        code, remedy = "no-leader", ("The switches go on forwarding, but nothing is learned or repaired. Start a "
                                     "majority of the storage's nodes, and look for the cause in ONOS's log")
    else:
        code, remedy = "onos-unreachable", "Start ONOS and activate org.onosproject.trill, or correct the URL"
    return Finding(code, Severity.CRITICAL, ONOS, str(error).splitlines(), remedy)


def _not_checked(failures: Mapping[str, str]) -> Iterator[Finding]:
    for cause in dict.fromkeys(failures.values()):
        subjects = ", ".join(name for name in failures if failures[name] == cause)
        yield Finding("not-checked", Severity.UNCHECKED, ONOS, [f"could not check {subjects}: {cause}"],
                      "End the cause, and run doctor again")


def _affects(finding: Finding, tenant: Any, campus: Campus) -> bool:
    if tenant["name"] in finding.tenants or finding.code in _OF_EVERY_TENANT:
        return True
    # Where the tenant's reason has no room for all causes, whatever is on its switches may be one of them.
    switches = {switch_of(campus.by_id(each["port"])) for each in tenant["endpoints"] + tenant["open"]}
    return tenants.omits_causes(tenant) and not switches.isdisjoint(finding.place.switches)


def _checked(campus: Campus, frames: Frames, tenant: str | None) -> list[str]:
    if tenant is None:
        things = [counted(len(campus.switches), "switch", "switches"), counted(len(campus.trunks), "trunk"),
                  counted(len(campus.ports), "port"), counted(len(campus.tenants), "tenant")]
    else:
        things = [counted(len(campus.tenants[0]["endpoints"]), "endpoint")]
    return [*things, frames.summary()]
