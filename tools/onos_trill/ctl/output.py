"""Prints an answer as JSON or as text, and gives the outcome of a change its exit code."""
import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ..terminal import printable
from . import text
from .api import Api, Exit


def emit(options: Namespace, answer: Any, lines: Iterable[str]) -> None:
    print(json.dumps(answer, indent=2) if options.json else printable("\n".join(lines)))


def complain(message: object) -> None:
    for line in printable(str(message)).splitlines():
        print(f"trillctl: {line}", file=sys.stderr)


def named(api: Api, options: Namespace, answer: Any) -> Any:
    """The answer as text shows it. JSON keeps the switches' IDs."""
    rbridges = api.client.rbridges() if answer and not options.json else []
    return text.with_switch_names(answer, {each["device"]: each["name"] for each in rbridges if each.get("name")})


def report(options: Namespace, outcome: dict[str, Any], lines: Iterable[str] = ()) -> Exit:
    done = "Stored" if outcome.get("changed", True) else "Unchanged"
    if "confirmed" in outcome:
        awaited = "; ".join(outcome["waitingFor"] or outcome["unconfirmed"])
        done += ", and confirmed by the switches" if outcome["confirmed"] else f", but not confirmed: {awaited}"
    emit(options, outcome, [*lines, text.short(done), *text.deadline(outcome)])
    return Exit.OK if outcome.get("confirmed", True) else Exit.UNCONFIRMED
