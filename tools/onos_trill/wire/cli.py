"""The commands of tools/wire."""
import argparse
import json
import logging
import os
import sys
from pathlib import Path
from typing import Any

from .. import rest
from ..terminal import printable
from . import WireError, agent, attachment, cause, refresh
from .application import Application
from .state import Adapter, State


def _attach(state: State, options: argparse.Namespace) -> None:
    wanted = {name: port or None for name, _, port in (word.partition("=") for word in options.interfaces)}
    application = Application(options.url, *rest.login_from_environment())
    attachment.attach(state, application, wanted, options.mark_above, options.programs)
    adapters = attachment.select(state, list(wanted))
    attachment.wait(state, adapters, lambda view: bool(view["marked"] or not view["probed"]), options.timeout)
    for adapter in adapters:
        print(f"{adapter.interface}: attached as {adapter.port}")


def _build(state: State, options: argparse.Namespace) -> None:
    attachment.build(options.file)


def _detach(state: State, options: argparse.Namespace) -> None:
    attachment.detach(state, options.interfaces, options.timeout, options.force)


def _unknown(port: str, trouble: str) -> dict[str, Any]:
    return {"port": port, "state": "unknown", "trouble": trouble, "counters": {}}


def _describe(adapter: Adapter, trouble: str | None) -> dict[str, Any]:
    try:
        doing = "sending" if adapter.maps.settings().sends else "waiting"
        return {"port": adapter.port, "state": doing if adapter.mark else "withdrawn",
                "trouble": trouble, "counters": adapter.maps.counters()}
    except Exception as error:
        return _unknown(adapter.port, cause(error))


def _report(state: State) -> dict[str, dict[str, Any]]:
    if state.is_empty():
        return {}
    troubles = refresh.remove_detached(state)
    troubles = refresh.once(state, state.adapters().values(), refresh.update_maps, refresh.check_ports) | troubles
    dead = None if agent.is_running(state) else "the agent is not running: attach again"
    adapters, unreadable = state.read()
    return ({name: _describe(adapter, troubles.get(name, dead)) for name, adapter in adapters.items()}
            | {name: _unknown("unknown", trouble) for name, trouble in unreadable.items()})


def _status(state: State, options: argparse.Namespace) -> None:
    report = _report(state)
    if options.json:
        print(json.dumps(report))
        return
    for name, facts in report.items():
        print(f"{name}  {facts['port']}  {facts['state']}  {facts['trouble'] or ''}".rstrip())
        for counter, value in facts["counters"].items():
            print(f"    {counter:<30}{value:>12}")
    if not report:
        print("No interface has an adapter.")


def _agent(state: State, options: argparse.Namespace) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    state.create()
    agent.run(state)


def _rate(text: str) -> float:
    rate = float(text)
    if not 0.01 <= rate <= 1e6:
        raise argparse.ArgumentTypeError("a rate is 0.01 to 1000000 Mbit/s")
    return rate


def _existing(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file '{text}': 'tools/wire build' makes one")
    return Path(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="tools/wire", description="Real TRILL on the trunks of an Open vSwitch. "
                                     "Run it as root beside the switch. See docs/wire.md.")
    parser.add_argument("--state", type=Path, metavar="DIR", default=os.environ.get("TRILL_WIRE_STATE"),
                        help="the folder of records (default: $TRILL_WIRE_STATE, or one under /run/trill-wire)")
    waiting = argparse.ArgumentParser(add_help=False)
    waiting.add_argument("--timeout", type=float, default=30, metavar="S", help="to wait for the controller")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    attach = commands.add_parser("attach", parents=[waiting], help="put an adapter on each interface",
                                 epilog="The login, an administrator's, is $ONOS_WEB_USER and $ONOS_WEB_PASS.")
    attach.add_argument("interfaces", nargs="+", metavar="INTERFACE[=PORT]")
    attach.add_argument("--url", default=rest.url_from_environment(),
                        help="ONOS, or several nodes with commas between (default: $ONOS_URL, or this machine)")
    attach.add_argument("--mark-above", type=_rate, metavar="MBIT", help="mark congestion above this many Mbit/s")
    attach.add_argument("--programs", type=_existing, metavar="FILE", help="load what 'build' wrote; needs no compiler")
    attach.set_defaults(run=_attach)

    build = commands.add_parser("build", help="compile the programs, for a switch that has no compiler")
    build.add_argument("file", type=Path, metavar="FILE")
    build.set_defaults(run=_build)

    detach = commands.add_parser("detach", parents=[waiting], help="move traffic off each adapter, and remove it")
    detach.add_argument("interfaces", nargs="+", metavar="INTERFACE")
    detach.add_argument("--force", action="store_true", help="do not wait for the controller")
    detach.set_defaults(run=_detach)

    status = commands.add_parser("status", help="bring the adapters up to date, and show them with their counters")
    status.add_argument("--json", action="store_true")
    status.set_defaults(run=_status)

    commands.add_parser("agent", help="run the agent in the foreground; attach starts one").set_defaults(run=_agent)
    return parser


def main() -> int:
    options = _parser().parse_args()
    try:
        if os.geteuid() != 0 and options.run is not _build:
            raise WireError("eBPF programs need root")
        options.run(State(options.state), options)
        return 0
    except (WireError, OSError) as error:
        print(f"tools/wire: {printable(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
