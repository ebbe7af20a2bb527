"""The commands `trillctl switch check` and `trillctl switch setup`."""
import argparse


def _run(options: argparse.Namespace) -> int:
    raise NotImplementedError


def add_commands(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Each command sets `run`, which takes the options and returns the exit code. Neither calls ONOS's REST API."""
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("bridges", nargs="*", metavar="BRIDGE")
    common.add_argument("--controller", action="append", default=[], metavar="TARGET")
    common.add_argument("--trunk", action="append", default=[], metavar="INTERFACE")
    common.add_argument("--station-mtu", type=int, default=1500, metavar="BYTES")
    common.add_argument("--wire", action="store_true")
    for name in ("private-key", "certificate", "ca-cert"):
        common.add_argument(f"--{name}", metavar="FILE")
    common.add_argument("--db", metavar="SOCKET")
    common.add_argument("--json", action="store_true")
    switch = subparsers.add_parser("switch", help="check or set up this machine's Open vSwitch")
    commands = switch.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("check", parents=[common]).set_defaults(run=_run)
    setup = commands.add_parser("setup", parents=[common])
    setup.add_argument("-y", "--yes", action="store_true")
    setup.add_argument("--dry-run", action="store_true")
    setup.set_defaults(run=_run)
