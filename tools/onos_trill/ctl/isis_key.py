"""The commands that list, add and remove IS-IS keys. A secret is never an argument, which other users could see."""
import argparse
import getpass
import re
import sys
from collections.abc import Callable
from typing import Any, get_args

from ..client import OutcomeUnknown, model
from . import text
from .api import Api, Exit, Failure
from .options import add_command, whole
from .output import emit

MAX_SECRET_BYTES = 256


def add_commands(subparsers: "argparse._SubParsersAction[Any]") -> None:
    purpose = "manage the keys that authenticate IS-IS between the campus and other RBridges"
    group = subparsers.add_parser("isis-key", help=purpose, description=purpose).add_subparsers(
        required=True, metavar="COMMAND")
    add_command(group, "list", "show the stored keys, without their secrets", _list)
    key = argparse.ArgumentParser(add_help=False)
    key.add_argument("key_id", type=whole("a key's ID", 0, 65535), metavar="ID", help="the same on both sides")
    add = add_command(group, "add", "store a key, or replace the one with that ID", _add, key)
    add.add_argument("--algorithm", choices=get_args(model.Algorithm), default="hmac_sha_256",
                     type=lambda word: word.lower().replace("-", "_"), help="its HMAC (default: hmac_sha_256)")
    add.add_argument("-f", "--file", default="-", metavar="FILE",
                     help="holds the secret, as one line of text (default: standard input)")
    add_command(group, "remove", "remove a key that does not sign", _remove, key)


def _list(api: Api, options: argparse.Namespace) -> Exit:
    keys = api.client.isis_keys()
    emit(options, keys, text.table([dict(key) for key in keys], "id algorithm signs") if keys else ["No keys"])
    return Exit.OK


def _add(api: Api, options: argparse.Namespace) -> Exit:
    secret = _secret(options.file)
    return _change(options, "Stored", lambda: api.client.put_isis_key(options.key_id, secret, options.algorithm))


def _remove(api: Api, options: argparse.Namespace) -> Exit:
    return _change(options, "Removed", lambda: api.client.remove_isis_key(options.key_id))


def _change(options: argparse.Namespace, done: str, call: Callable[[], model.IsisKeyView]) -> Exit:
    try:
        key = call()
    except OutcomeUnknown as error:
        raise Failure(Exit.UNREACHABLE, f"{error}: see trillctl events key:{options.key_id}") from None
    emit(options, key, [f"{done} key {key['id']} ({key['algorithm']})"])
    return Exit.OK


def _secret(file: str) -> str:
    """The line, without its end and without the mark that some editors put first. Its spaces count."""
    source = "standard input" if file == "-" else file
    try:
        secret = re.sub(r"\r?\n\Z", "", _read(file).decode("utf-8-sig"))
    except OSError as error:
        raise Failure(Exit.REFUSED, f"{source}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise Failure(Exit.REFUSED, f"{source}: the secret is not text in UTF-8") from None
    if not 0 < len(secret.encode()) <= MAX_SECRET_BYTES or re.search("[\r\n]", secret):
        raise Failure(Exit.REFUSED, f"{source}: expected the secret as one line of 1 to {MAX_SECRET_BYTES} bytes")
    return secret


def _read(file: str) -> bytes:
    """Reads no more than it takes to see that a secret is too long."""
    enough = 2 * MAX_SECRET_BYTES
    if file != "-":
        with open(file, "rb") as opened:
            return opened.read(enough)
    if not sys.stdin.isatty():
        return sys.stdin.buffer.read(enough)
    try:
        return getpass.getpass("Secret: ").encode()
    except EOFError:
        return b""
