"""The commands of trill-wire."""
import argparse
import json
import logging
import os
import sys
from pathlib import Path
from typing import Any

from .. import __version__, completion, connection
from ..terminal import printable
from . import WireError, agent, attachment, cause, configuration, object_file, refresh, service
from .application import Application
from .state import Adapter, State

_PROGRAM = "trill-wire"


def _attach(state: State, options: argparse.Namespace) -> None:
    wanted = {name: port or None for name, _, port in (word.partition("=") for word in options.interfaces)}
    application = Application.of(connection.from_options(options))
    attachment.attach(state, application, wanted, options.mark_above, options.programs)
    adapters = attachment.select(state, list(wanted))
    attachment.wait(state, adapters, lambda view: bool(view["marked"] or not view["probed"]), options.timeout)
    for adapter in adapters:
        print(f"{adapter.interface}: attached as {adapter.port}")


def _build(state: State, options: argparse.Namespace) -> None:
    object_file.build(options.file)


def _detach(state: State, options: argparse.Namespace) -> None:
    if options.all == bool(options.interfaces):
        raise WireError("name the interfaces to detach, or give --all")
    names = list(state.adapters()) if options.all else options.interfaces
    if listed := [name for name in service.report(state).interfaces if name in names]:
        raise WireError(f"the service would attach {', '.join(listed)} again: change its configuration and reload it, "
                        "or stop it first")
    if names:
        attachment.detach(state, names, options.timeout, options.force)


def _unknown(port: str, trouble: str) -> dict[str, Any]:
    return {"port": port, "state": "unknown", "trouble": trouble, "counters": {}}


def _describe(adapter: Adapter, trouble: str | None) -> dict[str, Any]:
    try:
        doing = "sending" if adapter.maps.settings().sends else "waiting"
        return {"port": adapter.port, "state": doing if adapter.mark else "withdrawn",
                "trouble": trouble, "counters": adapter.maps.counters()}
    except Exception as error:
        return _unknown(adapter.port, cause(error))


def _stopped(adapter: Adapter) -> str:
    return "the agent is not running: " + ("start the service" if adapter.service_digest else "attach again")


def _report(state: State) -> dict[str, dict[str, Any]]:
    if not state.folder.exists():
        return {}
    troubles = refresh.remove_detached(state)
    troubles = refresh.once(state, state.adapters().values(), refresh.update_maps, refresh.check_ports) | troubles
    served = service.report(state)
    troubles = served.troubles | troubles
    running = state.is_claimed(agent.LOCK)
    adapters, unreadable = state.read()
    return ({name: _unknown("unknown", troubles.get(name, service.NOT_YET)) | {"state": "absent"}
             for name in served.interfaces}
            | {name: _describe(adapter, troubles.get(name, None if running else _stopped(adapter)))
               for name, adapter in adapters.items()}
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


def _serve(state: State, options: argparse.Namespace) -> None:
    if options.check:
        print(f"{options.config} is valid. Interfaces: {len(configuration.read(options.config).interfaces)}")
        return
    # The journal adds the time itself.
    logging.basicConfig(format="%(message)s" if "JOURNAL_STREAM" in os.environ else "%(asctime)s %(message)s")
    service.run(state, options.config)


def _rate(text: str) -> float:
    try:
        return configuration.rate(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _existing(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file '{text}': '{_PROGRAM} build' makes one")
    return Path(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=_PROGRAM, description="Real TRILL on the trunks of an Open vSwitch. "
                                     "Run it as root beside the switch. See docs/wire.md.")
    parser.add_argument("--version", action="version", version=f"{_PROGRAM} {__version__}")
    parser.add_argument("--state", type=Path, metavar="DIR", default=os.environ.get("TRILL_WIRE_STATE"),
                        help="the folder of records (default: $TRILL_WIRE_STATE, or one under /run/trill-wire)")
    waiting = argparse.ArgumentParser(add_help=False)
    waiting.add_argument("--timeout", type=float, default=30, metavar="S", help="to wait for the controller")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    attach = commands.add_parser("attach", parents=[waiting], help="put an adapter on each interface",
                                 epilog="The login needs the role trill-wire, or an administrator's.")
    attach.add_argument("interfaces", nargs="+", metavar="INTERFACE[=PORT]")
    connection.add_arguments(attach)
    attach.add_argument("--mark-above", type=_rate, metavar="MBIT", help="mark congestion above this many Mbit/s")
    attach.add_argument("--programs", type=_existing, metavar="FILE", help="load what 'build' wrote; needs no compiler")
    attach.set_defaults(run=_attach)

    build = commands.add_parser("build", help="compile the programs, for a switch that has no compiler")
    build.add_argument("file", type=Path, metavar="FILE")
    build.set_defaults(run=_build)

    detach = commands.add_parser("detach", parents=[waiting], help="move traffic off each adapter, and remove it")
    detach.add_argument("interfaces", nargs="*", metavar="INTERFACE")
    detach.add_argument("--all", action="store_true", help="every interface that has an adapter")
    detach.add_argument("--force", action="store_true", help="do not wait for the controller")
    detach.set_defaults(run=_detach)

    status = commands.add_parser("status", help="bring the adapters up to date, and show them with their counters")
    status.add_argument("--json", action="store_true")
    status.set_defaults(run=_status)

    commands.add_parser("agent", help="run the agent in the foreground; attach starts one").set_defaults(run=_agent)

    serve = commands.add_parser("serve", help="run the agent as a service, which attaches the interfaces of a file")
    serve.add_argument("--config", type=Path, metavar="FILE", default=configuration.DEFAULT_FILE,
                       help="the configuration (default: %(default)s)")
    serve.add_argument("--check", action="store_true", help="only read the configuration, and the files that it names")
    serve.set_defaults(run=_serve)

    completion.add_command(commands, parser)
    return parser


def main() -> int:
    options = _parser().parse_args()
    if options.command == "completion":
        return int(options.run(options))
    try:
        if os.geteuid() != 0 and options.run is not _build:
            raise WireError("eBPF programs need root")
        options.run(State(options.state), options)
        return 0
    except (WireError, connection.SettingsError, OSError) as error:
        print(f"{_PROGRAM}: {printable(str(error))}", file=sys.stderr)
        return os.EX_CONFIG if isinstance(error, configuration.BadConfiguration) else 1
    except KeyboardInterrupt:
        return 130
