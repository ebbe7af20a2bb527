"""What the parsers of trillctl's commands share."""
import argparse
from collections.abc import Callable
from typing import Any, get_args

from .. import connection
from ..client import Client, model
from .api import Api, Exit

MAX_TIMEOUT = 300
MAX_CONFIRM_WITHIN = 86400


def add_command(subparsers: "argparse._SubParsersAction[Any]", name: str, purpose: str,
                run: Callable[[Api, argparse.Namespace], Exit], *parents: argparse.ArgumentParser,
                epilog: str | None = None) -> argparse.ArgumentParser:
    """Adds a command that calls ONOS. It takes --json and the flags that say how to connect."""
    common = _parent()
    connection.add_arguments(common)
    common.add_argument("--json", action="store_true", help="print JSON in place of text")
    added: argparse.ArgumentParser = subparsers.add_parser(name, help=purpose, description=purpose, epilog=epilog,
                                                           parents=[*parents, common])
    added.set_defaults(run=lambda options: run(
        Api(Client(options.url, ca_file=options.ca_file, credentials=options.credentials)), options))
    return added


def whole(what: str, least: int, most: int) -> Callable[[str], int]:
    def parse(value: str) -> int:
        if not value.isdecimal() or not least <= int(value) <= most:
            raise argparse.ArgumentTypeError(f"expected {what} from {least} to {most}")
        return int(value)

    return parse


def _parent() -> argparse.ArgumentParser:
    return argparse.ArgumentParser(add_help=False)


VLAN = whole("a VLAN", 1, 4094)

WAITING, COMMENT, _DEADLINE, DRY_RUN, COPIED = (_parent() for _ in range(5))
WAITING.add_argument("--timeout", type=whole("whole seconds", 0, MAX_TIMEOUT), default=30, metavar="SECONDS",
                     help="how long to wait for the switches; 0 does not wait (default: 30)")
COMMENT.add_argument("--comment", metavar="TEXT", help="why, for the history")
_DEADLINE.add_argument("--confirm-within", type=whole("whole seconds", 1, MAX_CONFIRM_WITHIN), metavar="SECONDS",
                       help="undo the change unless trillctl confirm follows within this time")
DRY_RUN.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
COPIED.add_argument("port", metavar="PORT", help="whose frames are copied, such as of:1/3 or leaf1/vnet0")
COPIED.add_argument("--vlan", type=VLAN, help="only those of the endpoint with this VLAN")
COPIED.add_argument("--direction", choices=get_args(model.Direction), default="both",
                    help="those that the switch receives there, sends there, or both (default: both)")
#: The parents of a command that makes a change.
CHANGING = (WAITING, COMMENT, _DEADLINE)
