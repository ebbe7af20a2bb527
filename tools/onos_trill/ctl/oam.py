"""The commands ping and verify, which test paths with real frames."""
import argparse
import re
from typing import Any, get_args

from ..client import NotFound, model
from . import oam_text
from .api import Api, Exit
from .options import VLAN, add_command, whole
from .output import emit, named

_LABEL = re.compile(r"vlan:\d+|\d+(\.\d+)?", re.IGNORECASE)
_PING_KEYWORDS = "vlan to_vlan source destination protocol source_port destination_port priority size count all_paths"


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    size = argparse.ArgumentParser(add_help=False)
    size.add_argument("-s", "--size", type=whole("bytes", 80, 9216), metavar="BYTES",
                      help="the size of the IP packet (default: 80)")

    ping = add_command(subparsers, "ping", "send real frames, and show each hop that they take", _ping, size,
                       epilog="No station receives the frames. It exits with 1 if one is lost or leaves the plan.")
    ping.add_argument("origin", metavar="FROM", help="a switch or a port, such as leaf1 or leaf1/vnet0")
    ping.add_argument("target", metavar="TO", help="another switch; from a port, another port or a MAC address")
    ping.add_argument("-c", "--count", type=whole("a number", 1, 10), metavar="N",
                      help="how many frames each flow has (default: 3)")
    ping.add_argument("--all-paths", action="store_true", help="try every equal-cost path, and not only the flow's")
    ping.add_argument("--vlan", type=VLAN, help="the VLAN on FROM, if it has several")
    ping.add_argument("--to-vlan", type=VLAN, metavar="VLAN", help="the VLAN on TO, if it has several")
    ping.add_argument("--protocol", choices=get_args(model.Protocol), help="that of the flow (default: udp)")
    for end in ("source", "destination"):
        ping.add_argument(f"--{end}", metavar="MAC", help=f"the flow's {end} address")
        ping.add_argument(f"--{end}-port", type=whole("a number", 0, 65535), metavar="N", help=f"the flow's {end} port")
    ping.add_argument("--priority", type=whole("a priority", 0, 7), help="the priority in the tag")

    verify = add_command(subparsers, "verify", "flood real frames, and show which endpoints get them, and how often",
                         _verify, size, epilog="No station receives the frames. It exits with 1 unless each flood "
                                               "reaches every endpoint that it should, once.")
    subject = verify.add_mutually_exclusive_group(required=True)
    subject.add_argument("subject", nargs="?", metavar="TENANT|LABEL", help="a tenant, or else X.Y or vlan:N")
    subject.add_argument("--label", help="a label, even if a tenant has it as its name")
    verify.add_argument("--from", dest="origin", metavar="PORT",
                        help="where the flood starts (default: one endpoint on each switch)")
    verify.add_argument("--vlan", type=VLAN, help="the VLAN on that port, if it has several")
    verify.add_argument("--destination", metavar="MAC", help="a group address (default: broadcast)")
    verify.add_argument("-v", "--verbose", action="store_true", help="show the tree of each flood, also of a sound one")


def _ping(api: Api, options: argparse.Namespace) -> Exit:
    answer = api.client.ping(options.origin, options.target,
                             **{name: getattr(options, name) for name in _PING_KEYWORDS.split()})
    emit(options, answer, oam_text.ping(named(api, options, answer)))
    return Exit.OK if answer["ok"] else Exit.NO


def _verify(api: Api, options: argparse.Namespace) -> Exit:
    tenant, label = options.subject, options.label
    if tenant and _LABEL.fullmatch(tenant):
        try:
            api.client.tenant(tenant)
        except NotFound:
            tenant, label = None, tenant
    answer = api.client.verify(tenant=tenant, label=label, origin=options.origin, vlan=options.vlan,
                               destination=options.destination, size=options.size)
    emit(options, answer, oam_text.verify(named(api, options, answer), options.verbose))
    return Exit.OK if answer["ok"] else Exit.NO
