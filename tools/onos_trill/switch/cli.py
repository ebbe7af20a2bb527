"""The arguments of `trillctl switch check` and `trillctl switch setup`."""
import argparse
import os
from collections.abc import Callable

from . import SwitchError, bfd_option, commands, queue_option, targets, trunks
from .ovs import DEFAULT_RUNDIR
from .switch import TlsFiles, Wanted

# The range of the campus's stationMtu.
_STATION_MTUS = range(576, 16001)
_TIMEOUTS = range(301)


def _number(allowed: range) -> Callable[[str], int]:
    def parse(value: str) -> int:
        if not value.isdecimal() or int(value) not in allowed:
            raise argparse.ArgumentTypeError(f"expected a whole number from {allowed[0]} to {allowed[-1]}")
        return int(value)

    return parse


def _items(values: list[str]) -> list[str]:
    return [item.strip() for value in values for item in value.split(",")]


def _wanted(options: argparse.Namespace) -> Wanted:
    try:
        controllers = list(dict.fromkeys(map(targets.parse, _items(options.controller))))
    except ValueError as error:
        raise SwitchError(f"--controller: {error}") from None
    files = [options.private_key, options.certificate, options.ca_cert]
    if any(file is not None for file in files) and not all(files):
        raise SwitchError("give --private-key, --certificate and --ca-cert together")
    if all(files) and controllers and not any(target.tls for target in controllers):
        raise SwitchError("a tcp: controller uses no key or certificate. Write ssl: in its place")
    names = _items(options.trunk)
    if trunks.NONE in names and len(set(names)) > 1:
        raise SwitchError(f"--trunk {trunks.NONE} cannot be given with an interface")
    try:
        queues = queue_option.parse(_items(options.queues)) if options.queues else None
    except ValueError as error:
        raise SwitchError(f"--queues: {error}") from None
    try:
        bfd = bfd_option.parse(_items(options.bfd)) if options.bfd else None
    except ValueError as error:
        raise SwitchError(f"--bfd: {error}") from None
    # Open vSwitch would look for a relative path in its own folder.
    tls = TlsFiles(*(os.path.abspath(file) for file in files)) if all(files) else None
    return Wanted(options.bridges, controllers, tls, [name for name in names if name != trunks.NONE] if names else None,
                  options.station_mtu, options.wire, queues, bfd)


def _runner(command: Callable[[argparse.Namespace, Wanted], int]) -> Callable[[argparse.Namespace], int]:
    def run(options: argparse.Namespace) -> int:
        try:
            return command(options, _wanted(options))
        except SwitchError as error:
            commands.complain(error)
            return commands.REFUSED

    return run


def _common() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--controller", action="append", default=[], metavar="TARGET",
                        help=f"an ONOS node, as tcp:HOST[:PORT] or ssl:HOST[:PORT] (the port is {targets.DEFAULT_PORT} "
                             "by default); give every node, by repeating this or with commas")
    common.add_argument("--trunk", action="append", default=[], metavar="INTERFACE",
                        help=f"an interface that leads to another switch, or {trunks.NONE}; repeat this, or use commas "
                             "(default: those that setup recorded, and those in use)")
    common.add_argument("--station-mtu", type=_number(_STATION_MTUS), metavar="BYTES",
                        help=f"the campus's stationMtu (default: as recorded, or {trunks.DEFAULT_STATION_MTU})")
    common.add_argument("--wire", action=argparse.BooleanOptionalAction,
                        help="whether the trunks get the wire adapter, which needs a larger MTU")
    common.add_argument("--queues", action="append", default=[], metavar="INTERFACE[=MBIT]",
                        help="an interface that sends by priority, at that rate or the link's own, or "
                             f"{queue_option.NONE}; repeat this, or use commas (default: those that setup recorded)")
    common.add_argument("--bfd", action="append", default=[], metavar="INTERFACE[=MS]",
                        help="a trunk on which BFD finds a silent failure in that time, by default "
                             f"{bfd_option.KERNEL_MILLISECONDS} ms ({bfd_option.USER_SPACE_MILLISECONDS} on the "
                             f"user-space datapath), or {bfd_option.ALL}[=MS], or {bfd_option.NONE}; "
                             "both ends need it; repeat this, or use commas (default: those that setup recorded)")
    common.add_argument("--private-key", metavar="FILE", help="the switch's key, for ssl: controllers")
    common.add_argument("--certificate", metavar="FILE", help="the switch's certificate")
    common.add_argument("--ca-cert", metavar="FILE", help="the certificate of the CA that signed the controllers'")
    common.add_argument("--db", metavar="SOCKET",
                        help=f"Open vSwitch's database (default: db.sock in $OVS_RUNDIR, or in {DEFAULT_RUNDIR})")
    common.add_argument("--json", action="store_true", help="print JSON in place of text")
    return common


def add_commands(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Each command sets `run`, which takes the options and returns the exit code. Neither calls ONOS's REST API."""
    purpose = "check or set up the Open vSwitch of this machine"
    group = subparsers.add_parser("switch", help=purpose, description=purpose).add_subparsers(
        required=True, metavar="COMMAND")

    purpose = "find what this machine's bridges lack for the campus, and change nothing"
    check = group.add_parser("check", help=purpose, description=purpose, parents=[_common()],
                             epilog="Exit codes: 0 no problem; 1 a problem, or a check that could not be made; "
                                    "2 refused.")
    check.add_argument("bridges", nargs="*", metavar="BRIDGE", help="default: those that have a controller, or all")
    check.set_defaults(run=_runner(commands.check))

    purpose = "show the changes that this machine's bridges need, ask, and make them"
    setup = group.add_parser("setup", help=purpose, description=purpose, parents=[_common()],
                             epilog="Exit codes: 0 no problem remains, or a dry run; 1 one remains, or you said no; "
                                    "2 refused.")
    setup.add_argument("bridges", nargs="*", metavar="BRIDGE", help="may be left out if there is only one")
    setup.add_argument("-y", "--yes", action="store_true", help="make the changes without asking")
    setup.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
    setup.add_argument("--timeout", type=_number(_TIMEOUTS), default=15, metavar="SECONDS",
                       help="how long to wait for the controllers and BFD to connect; 0 does not wait (default: 15)")
    setup.set_defaults(run=_runner(commands.setup))
