"""The commands of tools/trillctl."""
import argparse
import io
import json
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

from .. import rest
from ..rest import segment
from ..terminal import printable
from . import campus_file, text
from .api import Api, Exit, Failure

FILTERS = {"label": "X.Y, or vlan:N", "device": "such as of:1 or leaf1", "port": "such as of:1/3 or leaf1/vnet*",
           "mac": "part of an address", "kind": "of events"}
FRAME = {"vlan": "the ID in its tag (default: untagged)", "priority": "the priority in its tag",
         "source": "its source address", "destination": "its destination address (default: broadcast)",
         "ethertype": "such as 0x86dd (default: IPv4)"}
MAX_TIMEOUT = 300


def _print(options: argparse.Namespace, answer: Any, lines: Iterable[str]) -> None:
    print(json.dumps(answer, indent=2) if options.json else printable("\n".join(lines)))


def _named(api: Api, options: argparse.Namespace, answer: Any) -> Any:
    """The answer as text shows it. JSON keeps the switches' IDs."""
    rbridges = api.items("rbridges", {}) if answer and not options.json else []
    return text.with_switch_names(answer, {each["device"]: each["name"] for each in rbridges if each.get("name")})


def _show(api: Api, options: argparse.Namespace) -> Exit:
    view = options.view
    query = {name: getattr(options, name) for name in FILTERS}
    if view == "status":
        status = api.get("status", query)
        _print(options, status, text.status(_named(api, options, status)))
        return Exit.OK if status["converged"] and not status["problems"] else Exit.NO
    if view == "config":
        campus = api.get("campus", query)
        _print(options, campus["config"] | {"tenants": campus["tenants"]}, campus_file.dump(campus))
        return Exit.OK
    if view == "forwarders":
        rows = [{"link": link["id"]} | each for link in api.items("links", query) for each in link["forwarders"]]
    else:
        rows = api.items(view, query)
    _print(options, rows, text.listing(view, rows if view == "rbridges" else _named(api, options, rows)))
    return Exit.OK


def _trace(api: Api, options: argparse.Namespace) -> Exit:
    query = {name: getattr(options, name) for name in ["port", *FRAME]}
    trace = api.get("trace", query | {"down": ",".join(options.down)})
    named = _named(api, options, trace)
    _print(options, trace, [*text.trace(named["steps"]), text.short(named["summary"])])
    return Exit.OK if trace["delivered"] else Exit.NO


def _plan(api: Api, options: argparse.Namespace,
          file: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any], str | None]:
    """Returns the request for a file, its dry run with a "diff" added, and the ETag of the campus that both assume."""
    present = api.call("GET", "campus")
    body = campus_file.request(file, present.body, options.prune)
    preview = api.call("PUT", "campus", {"dryRun": "true"}, body, present.etag).body
    return body, preview | {"diff": campus_file.difference(present.body, preview, options.file)}, present.etag


def _diff(api: Api, options: argparse.Namespace) -> Exit:
    _, preview, _ = _plan(api, options, campus_file.read(options.file))
    _print(options, preview, [*preview["diff"], *text.preview(preview)] if preview["diff"] else ["No difference"])
    return Exit.NO if preview["diff"] else Exit.OK


def _apply(api: Api, options: argparse.Namespace) -> Exit:
    file = campus_file.read(options.file)
    body, preview, etag = _plan(api, options, file)
    deadline = time.monotonic() + options.timeout
    outcome = api.call("PUT", "campus", _waiting(options), body, etag).body | {"changed": bool(preview["diff"])}
    named = file.get("tenants") or {}

    def tenants() -> list[Any]:
        return [tenant for tenant in api.items("tenants", {}) if tenant["name"] in named] if named else []

    # The campus converges without a switch that is not an RBridge yet, but a tenant on that switch must wait for it.
    outcome["tenants"] = tenants()
    while any(each["state"] == "INSTALLING" for each in outcome["tenants"]) and time.monotonic() < deadline:
        time.sleep(0.5)
        outcome["tenants"] = tenants()
    lines = [*preview["diff"], *(text.listing("tenants", outcome["tenants"]) if named else [])]
    if options.timeout and any(each["state"] != "INSTALLED" for each in outcome["tenants"]):
        outcome["confirmed"] = False
        outcome["waitingFor"] += ["a tenant is not INSTALLED"]
    return _report(options, outcome, lines)


def _waiting(options: argparse.Namespace) -> dict[str, Any]:
    return {"wait": "true", "timeout": options.timeout} if options.timeout else {}


def _report(options: argparse.Namespace, outcome: dict[str, Any], lines: Iterable[str] = ()) -> Exit:
    done = "Stored" if outcome.get("changed", True) else "Unchanged"
    if "confirmed" in outcome:
        awaited = "; ".join(outcome["waitingFor"] or outcome["unconfirmed"])
        done += ", and confirmed by the switches" if outcome["confirmed"] else f", but not confirmed: {awaited}"
    _print(options, outcome, [*lines, text.short(done)])
    return Exit.OK if outcome.get("confirmed", True) else Exit.UNCONFIRMED


def _change(method: str, path: str) -> Callable[[Api, argparse.Namespace], Exit]:
    """The command for one request, whose path has {} for the command's argument."""
    def run(api: Api, options: argparse.Namespace) -> Exit:
        target = path.format(segment(options.subject))
        if not options.dry_run:
            return _report(options, api.call(method, target, _waiting(options)).body)
        preview = api.call(method, target, {"dryRun": "true"}).body
        _print(options, preview, list(text.preview(preview)) or ["No forwarder or rule would change"])
        return Exit.OK

    return run


def _dismiss(api: Api, options: argparse.Namespace) -> Exit:
    # A name in parentheses may have slashes.
    slash = options.port.index("/(") if "/(" in options.port else options.port.rfind("/")
    device, port = options.port[:max(slash, 0)], options.port[slash + 1:]
    if not device or not port:
        raise Failure(Exit.REFUSED, f'"{options.port}" is no port: expected SWITCH/PORT, such as of:1/3 or leaf1/eth0')
    _print(options, api.call("DELETE", f"links/{segment(device)}/{segment(port)}").body, ["Dismissed"])
    return Exit.OK


def _seconds(value: str) -> int:
    if not value.isdecimal() or int(value) > MAX_TIMEOUT:
        raise argparse.ArgumentTypeError(f"expected whole seconds from 0 to {MAX_TIMEOUT}")
    return int(value)


def _parser() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--url", default=rest.url_from_environment(),
                        help=f"an ONOS node (default: $ONOS_URL, or {rest.DEFAULT_URL})")
    common.add_argument("--json", action="store_true", help="print JSON in place of text")
    waiting = argparse.ArgumentParser(add_help=False)
    waiting.add_argument("--timeout", type=_seconds, default=30, metavar="SECONDS",
                         help="how long to wait for the switches; 0 does not wait (default: 30)")
    file = argparse.ArgumentParser(add_help=False)
    file.add_argument("-f", "--file", required=True, help="YAML or JSON; - is standard input")
    file.add_argument("--prune", action="store_true", help="withdraw the tenants that the file does not name")

    parser = argparse.ArgumentParser(
        prog="trillctl", description="Operates a TRILL campus. The login is $ONOS_WEB_USER and $ONOS_WEB_PASS.",
        epilog="Exit codes: 0 done or yes; 1 no (a difference, a drop, not converged); 2 refused; "
               "3 no answer or no access; 4 stored but not confirmed; 5 another writer came first.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, purpose: str, run: object, *parents: argparse.ArgumentParser) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, parents=[*parents, common])
        added.set_defaults(run=run)
        return added

    show = command("show", "show the campus", _show)
    show.add_argument("view", nargs="?", default="status", choices=["status", "config", *text.COLUMNS])
    for name, meaning in FILTERS.items():
        show.add_argument(f"--{name}", help=f"a filter: {meaning}")
    command("diff", "show what a file would change", _diff, file)
    command("apply", "make the campus as a file says", _apply, file, waiting)
    trace = command("trace", "show where a frame would go, or why it is dropped", _trace)
    trace.add_argument("port", help="where it arrives, such as of:1/3 or leaf1/vnet0")
    for name, meaning in FRAME.items():
        trace.add_argument(f"--{name}", help=meaning)
    trace.add_argument("--down", action="append", default=[], metavar="PORT", help="suppose that this port is down")
    dismiss = command("dismiss", "forget a trunk that is down for good, or a port's label mismatch or former name",
                      _dismiss)
    dismiss.add_argument("port", help="either end of the trunk, or the port, such as of:1/3 or leaf1/eth0")
    for name, purpose, subject, method, path in [
            ("drain", "move traffic off a switch", "DEVICE", "POST", "rbridges/{}/drain"),
            ("restore", "put a drained switch back in service", "DEVICE", "POST", "rbridges/{}/restore"),
            ("withdraw", "remove a tenant", "TENANT", "DELETE", "tenants/{}")]:
        change = command(name, purpose, _change(method, path), waiting)
        change.add_argument("subject", metavar=subject)
        change.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
    return parser


def main() -> int:
    options = _parser().parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A tenant's name may have letters that the terminal lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    api = Api(options.url, *rest.login_from_environment())
    try:
        code = int(options.run(api, options))
        sys.stdout.flush()
        return code
    except Failure as failure:
        for line in printable(str(failure)).splitlines():
            print(f"trillctl: {line}", file=sys.stderr)
        return failure.code
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would flush, and fail, once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
