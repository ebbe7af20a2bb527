"""The commands of tools/trillctl."""
import argparse
import io
import os
import signal
import sys
from collections.abc import Callable

from .. import connection
from ..terminal import printable
from . import apply, campus_file, change, text, watch
from .api import Api, Exit, Failure
from .output import emit, named

FILTERS = {"label": "X.Y, or vlan:N", "device": "such as of:1 or leaf1", "port": "such as of:1/3 or leaf1/vnet*",
           "mac": "part of an address", "kind": "of events", "tenant": "of endpoints and the history"}
FRAME = {"vlan": "the ID in its tag (default: untagged)", "priority": "the priority in its tag",
         "source": "its source address", "destination": "its destination address (default: broadcast)",
         "ethertype": "such as 0x86dd (default: IPv4)"}
MAX_TIMEOUT = 300
MAX_CONFIRM_WITHIN = 86400


def _show(api: Api, options: argparse.Namespace) -> Exit:
    view = options.view
    query = {name: getattr(options, name) for name in [*FILTERS, "metadata"]}
    query["unconfirmed"] = "true" if options.unconfirmed else None
    if view == "status":
        status = api.get("status", query)
        emit(options, status, text.status(named(api, options, status)))
        return Exit.OK if status["converged"] and not status["problems"] else Exit.NO
    if view == "config":
        campus = api.get("campus", query)
        emit(options, campus["config"] | {"tenants": campus["tenants"]}, campus_file.dump(campus))
        return Exit.OK
    if view == "forwarders":
        rows = [{"link": link["id"]} | each for link in api.items("links", query) for each in link["forwarders"]]
    else:
        rows = api.items(view, query)
    emit(options, rows, text.listing(view, rows if view == "rbridges" else named(api, options, rows)))
    return Exit.OK


def _trace(api: Api, options: argparse.Namespace) -> Exit:
    query = {name: getattr(options, name) for name in ["port", *FRAME]}
    trace = api.get("trace", query | {"down": ",".join(options.down)})
    shown = named(api, options, trace)
    emit(options, trace, [*text.trace(shown["steps"]), text.short(shown["summary"])])
    return Exit.OK if trace["delivered"] else Exit.NO


def _history(api: Api, options: argparse.Namespace) -> Exit:
    path = f"history/{options.subject}"
    entry = api.get(path, {"limit": 0}) | {"differences": api.items(path, {"tenant": options.tenant}, "differences")}
    emit(options, entry, [*text.listing("history", [entry]), *text.differences(entry["differences"])])
    return Exit.OK


def _whole(what: str, least: int, most: int) -> Callable[[str], int]:
    def parse(value: str) -> int:
        if not value.isdecimal() or not least <= int(value) <= most:
            raise argparse.ArgumentTypeError(f"expected {what} from {least} to {most}")
        return int(value)

    return parse


def _version(value: str) -> str:
    if not (value.isascii() and value.isdecimal()):
        raise argparse.ArgumentTypeError("expected a number from trillctl show history")
    return value


def _key_and_value(word: str) -> tuple[str, str]:
    key, equals, value = word.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("expected KEY=VALUE")
    return key, value


def _parser() -> argparse.ArgumentParser:
    common, waiting, comment, edit, dry_run, file, version, endpoint = (
        argparse.ArgumentParser(add_help=False) for _ in range(8))
    connection.add_arguments(common)
    common.add_argument("--json", action="store_true", help="print JSON in place of text")
    waiting.add_argument("--timeout", type=_whole("whole seconds", 0, MAX_TIMEOUT), default=30, metavar="SECONDS",
                         help="how long to wait for the switches; 0 does not wait (default: 30)")
    comment.add_argument("--comment", metavar="TEXT", help="why, for the history")
    edit.add_argument("--confirm-within", type=_whole("whole seconds", 1, MAX_CONFIRM_WITHIN), metavar="SECONDS",
                      help="undo the change unless trillctl confirm follows within this time")
    dry_run.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
    file.add_argument("-f", "--file", dest="files", action="append", required=True, metavar="FILE",
                      help="YAML or JSON; - is standard input; repeat it for several files")
    file.add_argument("--prune", action="store_true", help="withdraw the tenants that the file does not name")
    version.add_argument("subject", type=_version, metavar="VERSION", help="from trillctl show history")
    endpoint.add_argument("tenant", metavar="TENANT")
    endpoint.add_argument("port", metavar="PORT", help="such as of:1/3 or leaf1/vnet0")
    changing = [waiting, comment, edit]

    parser = argparse.ArgumentParser(
        prog="trillctl", description="Operates a TRILL campus. The login is $ONOS_WEB_USER and $ONOS_WEB_PASS.",
        epilog="Exit codes: 0 done or yes; 1 no (a difference, a drop, not converged); 2 refused; "
               "3 no answer, no access or busy; 4 stored but not confirmed; 5 another writer came first.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, purpose: str, run: object, *parents: argparse.ArgumentParser) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, parents=[*parents, common])
        added.set_defaults(run=run)
        return added

    show = command("show", "show the campus", _show)
    show.add_argument("view", nargs="?", default="status", choices=["status", "config", *text.COLUMNS])
    for name, meaning in FILTERS.items():
        show.add_argument(f"--{name}", help=f"a filter: {meaning}")
    show.add_argument("--metadata", action="append", metavar="KEY[=VALUE]",
                      help="a filter: of tenants and endpoints; repeat it, and all must match")
    show.add_argument("--unconfirmed", action="store_true", help="a filter: the changes that wait for confirmation")
    command("diff", "show what a file would change", apply.diff, file)
    command("apply", "make the campus as a file says", apply.apply, file, *changing)
    trace = command("trace", "show where a frame would go, or why it is dropped", _trace)
    trace.add_argument("port", help="where it arrives, such as of:1/3 or leaf1/vnet0")
    for name, meaning in FRAME.items():
        trace.add_argument(f"--{name}", help=meaning)
    trace.add_argument("--down", action="append", default=[], metavar="PORT", help="suppose that this port is down")
    dismiss = command("dismiss", "forget a trunk that is down for good, or a port's label mismatch or former name",
                      change.dismiss)
    dismiss.add_argument("port", help="either end of the trunk, or the port, such as of:1/3 or leaf1/eth0")
    for name, purpose, subject, method, path in [
            ("drain", "move traffic off a switch", "DEVICE", "POST", "rbridges/{}/drain"),
            ("restore", "put a drained switch back in service", "DEVICE", "POST", "rbridges/{}/restore"),
            ("withdraw", "remove a tenant", "TENANT", "DELETE", "tenants/{}")]:
        command(name, purpose, change.request(method, path), *changing, dry_run).add_argument(
            "subject", metavar=subject)

    attach = command("attach", "add an endpoint to a tenant, or replace the one on that port", change.attach,
                     endpoint, *changing, dry_run)
    attach.add_argument("vlan", metavar="VLAN")
    attach.add_argument("--untagged", action="store_true", help="its frames have no tag")
    attach.add_argument("--mac", action="append", default=[], help="an address that may send (default: any)")
    attach.add_argument("--metadata", action="append", default=[], type=_key_and_value, metavar="KEY=VALUE",
                        help="your own key and value")
    command("detach", "remove one endpoint from a tenant", change.detach, endpoint, *changing, dry_run)

    command("history", "show what one change did", _history, version).add_argument(
        "--tenant", help="show only the differences of this tenant")
    command("rollback", "return the configuration and every tenant to an earlier version",
            change.request("POST", "history/{}/rollback"), version, *changing, dry_run)
    command("confirm", "keep a change that would undo itself", change.confirm, version, comment)
    command("undo", "undo a change that waits for confirmation", change.request("POST", "history/{}/undo"),
            version, waiting, comment)
    follow = command("watch", "print changes and events as they happen", watch.watch)
    follow.add_argument("--since", metavar="VERSION-OR-ID", help="start after this (default: now)")
    follow.add_argument("--count", type=_whole("a number", 1, sys.maxsize), metavar="N", help="end after N lines")
    return parser


def main() -> int:
    options = _parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A tenant's name may have letters that the terminal lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = int(options.run(Api(connection.from_options(options)), options))
        sys.stdout.flush()
        return code
    except (Failure, connection.SettingsError) as failure:
        for line in printable(str(failure)).splitlines():
            print(f"trillctl: {line}", file=sys.stderr)
        return failure.code if isinstance(failure, Failure) else Exit.REFUSED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would flush, and fail, once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
