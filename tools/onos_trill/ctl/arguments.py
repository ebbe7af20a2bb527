"""trillctl's commands and their arguments. Each command sets `run`, which takes the options and gives the exit code."""
import argparse
import functools
import re
import sys
from typing import NoReturn

from .. import __version__, completion, doctor
from ..client import changes
from ..switch import cli as switch
from ..terminal import printable
from . import apply, capture, change, counters, events, file_schema, isis_key, mirror, oam, show, text, watch
from .api import Exit
from .options import CHANGING, COMMENT, DRY_RUN, WAITING, add_command, whole


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # The message quotes what was typed, which may be a URL with a password.
        super().error(printable(re.sub("://.*@", "://...@", message, flags=re.DOTALL)))


def _schema(options: argparse.Namespace) -> Exit:
    print(file_schema.text(), end="")
    return Exit.OK


def _version(value: str) -> int:
    if not (value.isascii() and value.isdecimal()):
        raise argparse.ArgumentTypeError("expected a number from trillctl show history")
    return int(value)


def _key_and_value(word: str) -> tuple[str, str]:
    key, equals, value = word.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("expected KEY=VALUE")
    return key, value


def parser() -> argparse.ArgumentParser:
    file, version, endpoint = (argparse.ArgumentParser(add_help=False) for _ in range(3))
    file.add_argument("-f", "--file", dest="files", action="append", required=True, metavar="FILE",
                      help="YAML or JSON; - is standard input; repeat it for several files")
    file.add_argument("--prune", action="store_true", help="withdraw the tenants that the file does not name")
    version.add_argument("subject", type=_version, metavar="VERSION", help="from trillctl show history")
    endpoint.add_argument("tenant", metavar="TENANT")
    endpoint.add_argument("port", metavar="PORT", help="such as of:1/3 or leaf1/vnet0")

    root: argparse.ArgumentParser = _Parser(
        prog="trillctl", description="Operates a TRILL campus. COMMAND --help also says how to reach ONOS.",
        epilog="Exit codes: 0 done or yes; 1 no (a difference, a drop, not converged); 2 refused; "
               "3 no answer, no access or busy; 4 stored but not confirmed; 5 another writer came first.")
    root.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = root.add_subparsers(required=True, metavar="COMMAND")
    command = functools.partial(add_command, commands)

    view = command("show", "show the campus", show.show)
    view.add_argument("view", nargs="?", default="status", choices=["status", "config", *text.COLUMNS])
    for name, meaning in show.FILTERS.items():
        view.add_argument(f"--{name}", help=f"a filter: {meaning}")
    view.add_argument("--metadata", action="append", metavar="KEY[=VALUE]",
                      help="a filter: of tenants and endpoints; repeat it, and all must match")
    view.add_argument("--unconfirmed", action="store_true", help="a filter: the changes that wait for confirmation")
    view.add_argument("--search", metavar="TEXT", help="a filter: part of a tenant's name")
    view.add_argument("--include-down", action="store_true", help="also list the links whose edge ports are down")
    events.add_filters(view, "a filter: ")
    command("diff", "show what a file would change", apply.diff, file)
    command("apply", "make the campus as a file says", apply.apply, file, *CHANGING)
    trace = command("trace", "show where a frame would go, or why it is dropped", show.trace)
    trace.add_argument("port", help="where it arrives, such as of:1/3 or leaf1/vnet0")
    for name, meaning in show.FRAME.items():
        trace.add_argument(f"--{name}", help=meaning)
    trace.add_argument("--down", action="append", default=[], metavar="PORT", help="suppose that this port is down")
    for module in (oam, doctor, counters, events, mirror, capture, isis_key):
        module.add_commands(commands)
    dismiss = command("dismiss", "forget a trunk or port that is down for good, or a label mismatch or former name",
                      change.dismiss)
    dismiss.add_argument("port", help="either end of the trunk, or the port, such as of:1/3 or leaf1/eth0")
    for name, purpose, subject, made in [
            ("drain", "move traffic off a switch", "DEVICE", changes.drain),
            ("restore", "put a drained switch back in service", "DEVICE", changes.restore),
            ("withdraw", "remove a tenant", "TENANT", changes.withdraw)]:
        command(name, purpose, change.command(made), *CHANGING, DRY_RUN).add_argument("subject", metavar=subject)

    attach = command("attach", "add an endpoint to a tenant, or replace the one on that port", change.attach,
                     endpoint, *CHANGING, DRY_RUN)
    attach.add_argument("vlan", metavar="VLAN")
    attach.add_argument("--untagged", action="store_true", help="its frames have no tag")
    attach.add_argument("--mac", action="append", default=[], help="an address that may send (default: any)")
    attach.add_argument("--metadata", action="append", default=[], type=_key_and_value, metavar="KEY=VALUE",
                        help="your own key and value")
    command("detach", "remove one endpoint from a tenant", change.detach, endpoint, *CHANGING, DRY_RUN)

    command("history", "show what one change did", show.history, version).add_argument(
        "--tenant", help="show only the differences of this tenant")
    command("rollback", "return the configuration and every tenant to an earlier version",
            change.command(changes.rollback), version, *CHANGING, DRY_RUN)
    command("confirm", "keep a change that would undo itself", change.confirm, version, COMMENT)
    command("undo", "undo a change that waits for confirmation", change.command(changes.undo),
            version, WAITING, COMMENT)
    follow = command("watch", "print changes and events as they happen", watch.watch)
    follow.add_argument("--since", metavar="VERSION-OR-ID", help="start after this (default: now)")
    follow.add_argument("--count", type=whole("a number", 1, sys.maxsize), metavar="N", help="end after N lines")

    purpose = "print the JSON Schema of a file, for editors"
    commands.add_parser("schema", help=purpose, description=purpose).set_defaults(run=_schema)
    switch.add_commands(commands)
    completion.add_command(commands, root)
    return root
