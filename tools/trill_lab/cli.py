"""The commands of tools/lab."""
import argparse
import json
import os
import signal
from pathlib import Path
from typing import TYPE_CHECKING

from onos_trill.switch import bfd_option

from . import packages
from .controller import Controller
from .system import LabError, require_root, say

# The other modules need PyYAML, which `controller` does without and `up` and `demo` install.
if TYPE_CHECKING:
    from .topology import Topology

MAX_SOAK_MINUTES = 120


def _controller_up(options: argparse.Namespace) -> int:
    controller = Controller()
    controller.up(options.nodes, options.southbound, options.storage_nodes)
    if options.json:
        print(json.dumps(controller.describe()))
    else:
        for node in controller.nodes:
            print(f"{node.name}: REST {node.rest.url} (onos:rocks), OpenFlow {node.openflow}, log {node.log}")
    return 0


def _controller_restart(options: argparse.Namespace) -> int:
    Controller().restart()
    return 0


def _controller_down(options: argparse.Namespace) -> int:
    Controller().down(options.purge)
    return 0


def _prepare(options: argparse.Namespace) -> None:
    require_root("the lab")
    packages.install(packages.LAB + ([] if options.no_build else packages.BUILD))
    from . import kinds
    options.switch = kinds.on_datapath(options.switch, options.datapath)
    kinds.require(options.switch, options.southbound)
    kinds.prepare(options.switch)


def _up(options: argparse.Namespace) -> int:
    _prepare(options)
    from . import session, topology
    wanted = topology.load(options.file)
    if not options.no_build:
        packages.build()
    if wanted.campuses:
        return _up_two_campuses(wanted, options)
    with session.session(wanted, True, options.switch, options.nodes, options.southbound) as campus:
        say("Waiting for the campus to converge")
        try:
            campus.wait_converged(60 + 2 * campus.holding_time())
        except LabError as error:
            say(f"tools/lab: {error}")
            return 1
        finally:
            print(session.usage_hints(campus))
    return 0


def _up_two_campuses(wanted: "Topology", options: argparse.Namespace) -> int:
    from . import session, wire
    packages.install(wire.PACKAGES)
    with session.of_two_campuses(wanted, True, options.switch, options.nodes, options.southbound) as pair:
        say("Waiting for the campuses to agree")
        try:
            pair.wait_agreed()
        except LabError as error:
            say(f"tools/lab: {error}")
            return 1
        finally:
            print(session.usage_hints(pair.a))
            print(f"The second campus answers at {pair.b.rest.url}")
    return 0


def _check(options: argparse.Namespace) -> int:
    from . import topology
    wanted = topology.load(options.file)
    for near, far in wanted.cables:
        host = wanted.hosts.get(far.node)
        details = [host.mac, *map(str, host.addresses), *([f"VLAN {host.vlan}"] if host.vlan else [])] if host else []
        details += [f"over {wanted.media[near]}"] if near in wanted.media else []
        details += [f"{host.bond} bond"] if host and host.bond else []
        details += [f"tap {near.name}"] if near.name else []
        print(near, "-", far if far.number else far.node, *details)
    for switches in wanted.campuses.values() or [wanted.switches]:
        print(json.dumps(wanted.resolve(wanted.share(wanted.config, switches),
                                        lambda name: f"of:{wanted.datapath_id(name):016x}")))
    return 0


def _exec(options: argparse.Namespace) -> int:
    from .network import NetworkState
    require_root("the lab")
    if not options.command:
        raise LabError("exec needs a command, as in: tools/lab exec h1 ping 10.0.0.2")
    words = ["sh", "-c", *options.command] if len(options.command) == 1 else options.command
    command = NetworkState().command(options.node, *words)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execvp(command[0], command)


def _down(options: argparse.Namespace) -> int:
    from . import session
    session.down()
    return 0


def _demo(options: argparse.Namespace) -> int:
    _prepare(options)
    from . import demo
    return demo.main(options)


def _campaign(options: argparse.Namespace) -> int:
    _prepare(options)
    from . import campaign
    return campaign.main(options)


def _peer_campaign(options: argparse.Namespace) -> int:
    _prepare(options)
    from . import peer_campaign
    return peer_campaign.main(options)


def _soak(options: argparse.Namespace) -> int:
    if not 0 < options.minutes <= MAX_SOAK_MINUTES:
        raise LabError(f"--minutes must be above 0 and at most {MAX_SOAK_MINUTES}, not {options.minutes:g}")
    if options.bfd not in (None, *bfd_option.MILLISECONDS):
        raise LabError(f"--bfd must be from {bfd_option.MILLISECONDS[0]} to {bfd_option.MILLISECONDS[-1]} ms, "
                       f"not {options.bfd}")
    _prepare(options)
    from . import soak
    return soak.main(options)


def _parser() -> argparse.ArgumentParser:
    onos = argparse.ArgumentParser(add_help=False)
    onos.add_argument("--nodes", type=int, metavar="N", help="ONOS nodes; more than 1 adds an Atomix storage node")
    onos.add_argument("--southbound", type=Path, metavar="DIR", help="load these bundles, not the lab's provider")
    storage = argparse.ArgumentParser(add_help=False)
    storage.add_argument("--storage-nodes", type=int, metavar="N", help="Atomix nodes of a cluster (default: 1)")
    lab = argparse.ArgumentParser(add_help=False, parents=[onos])
    lab.add_argument("--switch", default="ovs", metavar="KIND",
                     help="ovs (the default) or bmv2; with 'bmv2,ovs' the switches, or two campuses, take turns")
    lab.add_argument("--datapath", choices=("userspace", "kernel"), help="Open vSwitch's (default: userspace)")
    lab.add_argument("--no-build", action="store_true", help="use what Maven built last")

    parser = argparse.ArgumentParser(prog="tools/lab", description="A TRILL campus on this machine. See docs/lab.md.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    demo = commands.add_parser("demo", parents=[lab], help="run a looped campus with two tenants, and check it")
    demo.add_argument("--keep", action="store_true", help="leave it up")
    demo.add_argument("--pcap", type=Path, metavar="FILE", help="capture the trunks")
    demo.add_argument("--wire", action="store_true", help="send real TRILL frames, through the wire adapter")
    demo.set_defaults(run=_demo)

    for name, where, count, run in (("campaign", "a cluster", 200, _campaign),
                                    ("peer-campaign", "two campuses that peer", 50, _peer_campaign)):
        campaign = commands.add_parser(name, parents=[lab, storage] if run is _campaign else [lab],
                                       help=f"run seeded faults on {where}, under traffic")
        campaign.add_argument("--faults", type=int, default=count, metavar="N", help=f"how many (default: {count})")
        campaign.add_argument("--seed", type=int, default=1, help="the same seed gives the same faults (default: 1)")
        if run is _campaign:
            campaign.add_argument("--only", default="", metavar="TEXT",
                                  help="only the kinds of fault with this in their name, such as storage")
        campaign.set_defaults(run=run)

    soak = commands.add_parser("soak", parents=[lab], help="load a sound campus, and check that it raises no problem")
    soak.add_argument("--minutes", type=float, default=10, metavar="N", help="for how long (default: 10)")
    soak.add_argument("--bfd", type=int, metavar="MS", help="with BFD on every trunk, to find a failure in that time")
    soak.set_defaults(run=_soak)

    up = commands.add_parser("up", parents=[lab], help="start the topology in a YAML or JSON file")
    up.add_argument("file", type=Path, metavar="FILE")
    up.set_defaults(run=_up)

    check = commands.add_parser("check", help="print a topology's cables and configuration, and start nothing")
    check.add_argument("file", type=Path, metavar="FILE")
    check.set_defaults(run=_check)

    execute = commands.add_parser("exec", help="run a command on a host, LAN or switch")
    execute.add_argument("node", metavar="NODE")
    execute.add_argument("command", nargs=argparse.REMAINDER, metavar="COMMAND", help="one word is a shell line")
    execute.set_defaults(run=_exec)

    commands.add_parser("down", help="clear away what 'up' or 'demo --keep' started").set_defaults(run=_down)

    controller = commands.add_parser("controller", help="only ONOS with the application, for your own switches")
    actions = controller.add_subparsers(required=True, metavar="ACTION")
    start = actions.add_parser("up", parents=[onos, storage], help="start the nodes that are not running")
    start.add_argument("--json", action="store_true", help="print only each node's addresses and process ID")
    start.set_defaults(run=_controller_up)
    actions.add_parser("restart", help="restart the running nodes with their settings and Karaf's cache kept"
                       ).set_defaults(run=_controller_restart)
    stop = actions.add_parser("down", help="stop every node")
    stop.add_argument("--purge", action="store_true", help="also erase their state")
    stop.set_defaults(run=_controller_down)
    return parser


def main() -> int:
    options = _parser().parse_args()
    # A lab that is told to end clears itself away, as it does on Ctrl-C.
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    try:
        return int(options.run(options))
    except (LabError, OSError) as error:
        say(f"tools/lab: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
