"""The commands that list, add and remove mirrors."""
import argparse
from typing import Any

from ..client import changes
from ..client.model import MirrorConfig
from . import change, text
from .api import Api, Exit, Failure, as_failure
from .options import CHANGING, COPIED, DRY_RUN, add_command
from .output import emit, named


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    purpose = "copy the frames of a port or an endpoint to another port"
    group = subparsers.add_parser("mirror", help=purpose, description=purpose).add_subparsers(
        required=True, metavar="COMMAND")
    add_command(group, "list", "show the mirrors, and why one is not active", _list)
    name = argparse.ArgumentParser(add_help=False)
    name.add_argument("subject", metavar="NAME", help="the mirror's name")
    add = add_command(group, "add", "add a mirror, or replace the one of that name", _add, name, COPIED, *CHANGING,
                      DRY_RUN)
    add.add_argument("to", metavar="TO", help="the port that gets the copies: on the same switch, with mode disabled")
    add_command(group, "remove", "remove a mirror", change.command(changes.remove_mirror), name, *CHANGING, DRY_RUN)


def _list(api: Api, options: argparse.Namespace) -> Exit:
    mirrors = api.client.mirrors()
    rows = [each | {"port": text.port(each, "port"), "to": text.port(each, "to")}
            for each in named(api, options, mirrors)]
    emit(options, mirrors, text.table(rows, "name port vlan direction to active cause") if rows else ["No mirrors"])
    return Exit.OK


def _add(api: Api, options: argparse.Namespace) -> Exit:
    wanted = MirrorConfig(port=options.port, to=options.to, direction=options.direction)
    if options.vlan:
        wanted["vlan"] = options.vlan
    put = changes.put_mirror(options.subject, wanted)
    code = change.send(api, options, put)
    if code != Exit.OK or options.dry_run or not options.timeout:
        return code
    # The switches also confirm a mirror that copies nothing.
    try:
        with as_failure():
            mirror = named(api, options, api.get(put.path))
    except Failure as failure:
        raise Failure(Exit.UNCONFIRMED, f"{failure}\nthe mirror is stored, but its state could not be read") from None
    if not mirror["active"]:
        raise Failure(Exit.UNCONFIRMED, f"the mirror is stored, but not active: {text.short(mirror['cause'])}")
    return Exit.OK
