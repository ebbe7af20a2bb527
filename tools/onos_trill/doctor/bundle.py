"""Saves what a bug report needs as one JSON file, without secrets.

It reads no route that has a key, a token or a frame. What users may have written a secret into is removed: the values
and keys of metadata, the comments of changes, logins in URLs, and the password of this run wherever it appears.
"""
import base64
import json
import os
import platform
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from .. import __version__, rest
from ..connection import Settings
from ..ctl.api import Exit, Failure
from .checks import Diagnosis
from .survey import Survey

REMOVED = "(removed)"
#: The most items of one list. Tenants that have a finding come first.
ITEMS = 10_000
#: How long the reads may take that only the bundle needs.
SECONDS = 30

_LISTS = {"events": 1000, "history": 100, "trees": 100, "conflicts": 100, "counters/trunks": 2000,
          "isis/neighbours": 1000, "isis/database": 2000, "isis/routes": 2000}
#: ONOS's own lists. Their other keys, such as a device's annotations, can hold whatever an operator has put there.
_OF_ONOS = {"cluster": ("nodes", ("id", "status")), "applications": ("applications", ("name", "version", "state")),
            "devices": ("devices", ("id", "available", "role", "mfr", "hw", "sw", "driver", "lastUpdate"))}
_FREE_TEXT = ("metadata", "comment")


@contextmanager
def created(path: str) -> Iterator[TextIO]:
    """Fails before the checks if the file cannot be made. An earlier file stays until the new one is whole."""
    target = os.path.realpath(path)
    try:
        if not path or os.path.exists(target) and not os.path.isfile(target):
            raise Failure(Exit.REFUSED, f"--bundle: '{path}' is not the name of a regular file")
        # Only its owner can read a temporary file, and the bundle has the campus's names and addresses.
        descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".trillctl-")
        try:
            with open(descriptor, "w", encoding="utf-8") as file:
                yield file
            os.replace(temporary, target)
        except BaseException:
            os.unlink(temporary)
            raise
    except OSError as error:
        raise Failure(Exit.REFUSED, f"--bundle: {path}: {error.strerror}") from None


def write(file: TextIO, diagnosis: Diagnosis, report: dict[str, Any], settings: Settings) -> None:
    survey = diagnosis.survey
    more = _read_more(survey, diagnosis.reached)
    answers, totals = survey.answers | more.answers, survey.totals | more.totals
    if "tenants" in answers:
        named = {name for finding in diagnosis.findings for name in finding.tenants}
        answers["tenants"] = sorted(answers["tenants"], key=lambda each: each.get("name") not in named)
    if "events" in answers:
        # The sentence of a change quotes its comment and its values. Its object, action and login stay.
        answers["events"] = [each | {"message": REMOVED} if each.get("kind") == "config" else each
                             for each in answers["events"]]
    content = {"time": time.strftime("%FT%T%z"), "trillctl": __version__, "python": platform.python_version(),
               "nodes": list(settings.urls), "report": report, "failedTests": diagnosis.failed_tests[:100],
               "failedReads": survey.failures | more.failures, "totals": totals,
               "answers": {route: each[:ITEMS] if isinstance(each, list) else each for route, each in answers.items()}}
    login = base64.b64encode(f"{settings.user}:{settings.password}".encode()).decode()
    json.dump(_cleaned(content, [each for each in (login, settings.password) if each]), file, indent=1)
    file.write("\n")


def _read_more(survey: Survey, reached: bool) -> Survey:
    """Without a leader each of the application's routes would fail slowly, but ONOS's own may still answer."""
    more = Survey(survey.client, SECONDS)
    for route, limit in _LISTS.items() if reached else ():
        more.read_page(route, {"limit": limit})
    for name, (key, wanted) in _OF_ONOS.items():
        if answer := more.read(rest.ONOS + name):
            more.answers[rest.ONOS + name] = [{each: item.get(each) for each in wanted} for item in answer.get(key, [])]
    return more


def _cleaned(value: Any, secrets: list[str]) -> Any:
    if isinstance(value, dict):
        return {key: REMOVED if key in _FREE_TEXT and each else _cleaned(each, secrets) for key, each in value.items()}
    if isinstance(value, list):
        return [_cleaned(each, secrets) for each in value]
    if isinstance(value, str):
        for secret in secrets:
            value = value.replace(secret, REMOVED)
        return re.sub(r"(?<=://)\S*@", f"{REMOVED}@", value)
    return value
