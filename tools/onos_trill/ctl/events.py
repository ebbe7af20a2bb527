"""The command events, and the filters of events, which show takes too."""
import argparse
import re
import sys
import time
from datetime import datetime
from typing import Any, get_args

from ..client.model import EventKind
from . import text
from .api import Api, Exit, Failure
from .options import add_command, whole
from .output import emit, named

FILTERS = ("object", "action", "login", "version", "since")
_COLUMNS = "time kind object action login subject message"
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    events = add_command(subparsers, "events", "show what has happened to what, and who did it", _events)
    events.add_argument("about", nargs="?", metavar="OBJECT", help="the same as --object")
    kinds = get_args(EventKind)
    events.add_argument("--kind", choices=kinds, metavar="KIND", help=f"only this kind: {', '.join(kinds)}")
    add_filters(events, "only ")
    events.add_argument("-n", "--last", type=whole("a number", 1, sys.maxsize), metavar="N", help="only the newest N")


def add_filters(parser: argparse.ArgumentParser, prefix: str) -> None:
    parser.add_argument("--object", help=prefix + "the events of TYPE:NAME, of a TYPE or of a NAME, such as tenant:red")
    parser.add_argument("--action", help=prefix + "the events with this action, such as removed")
    parser.add_argument("--login", help=prefix + "the events that this user caused")
    parser.add_argument("--version", type=whole("a version", 1, sys.maxsize), help=prefix + "the events of this change")
    parser.add_argument("--since", type=_time, metavar="TIME",
                        help=prefix + "the events after a local time, such as '2030-01-31 08:00', or of the last 90s, "
                                      "10m, 2h or 1d")


def _time(value: str) -> int:
    """In milliseconds since 1970."""
    if age := re.fullmatch(r"(\d{1,9})([smhd])", value):
        return max(0, round(1000 * (time.time() - int(age[1]) * _SECONDS[age[2]])))
    try:
        return max(0, round(1000 * datetime.fromisoformat(re.sub("Z$", "+00:00", value)).timestamp()))
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError("expected an age such as 10m, or a time such as '2030-01-31 08:00'") from None


def _events(api: Api, options: argparse.Namespace) -> Exit:
    if options.about is not None and options.object is not None:
        raise Failure(Exit.REFUSED, "give OBJECT or --object, but not both")
    events = api.client.events(kind=options.kind, about=options.object or options.about, action=options.action,
                               login=options.login, version=options.version, since=options.since)[:options.last]
    emit(options, events, text.listing("events", named(api, options, events), _COLUMNS))
    return Exit.OK
