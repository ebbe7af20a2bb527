"""The JSON Schema of a file, and the meaning that it gives to what was typed. tools/schema writes the schema."""
import functools
import json
import re
from collections.abc import Iterator
from importlib import resources
from typing import Any

from ..document import Node
from .file_places import member_path

#: The titles of the parts of the schema whose values trillctl reads in a way of its own.
FLAG, MAC, METADATA, TEMPLATE, TEXT = "Flag", "MAC address", "Metadata value", "Template", "Text"

WORDS = dict.fromkeys(("yes", "y", "on"), True) | dict.fromkeys(("no", "n", "off"), False)


def text() -> str:
    return resources.files(__package__).joinpath("campus.schema.json").read_text("utf-8")


@functools.cache
def root() -> Any:
    return json.loads(text())


def interpret(document: Node) -> list[str]:
    """Removes a document's templates, and gives each value the form that REST takes. Returns the mistakes.

    The application checks the values, so a key that this schema lacks stays as it is. So does a top-level key that
    has no value.
    """
    return list(_members(document, root(), ""))


def _interpret(node: Node, schema: Any, path: str) -> Iterator[str]:
    if isinstance(node.value, dict):
        yield from _members(node, schema, path)
    elif isinstance(node.value, list):
        for index, item in enumerate(node.value):
            yield from _interpret(item, schema.get("items", {}), f"{path}[{index}]")
    elif node.is_empty:
        yield f"{node.place}: {path} has no value; {ask(schema)}"
    elif node.text is not None:
        node.value = _single(node.value, node.text, schema.get("title"))


def _members(node: Node, schema: Any, parent: str) -> Iterator[str]:
    for key, member in list(node.value.items()):
        own, path = _member_schema(schema, key), member_path(parent, key)
        if own is None:
            if member.is_empty and not key.isidentifier():
                yield (f"{member.place}: '{key}' is read as a key without a value; "
                       "put a space after each colon, and text that has a comma in quotes")
        elif own.get("title") == TEMPLATE:
            del node.value[key]
        elif parent == "tenants" and member.value is None:
            # PATCH would withdraw it.
            yield f'{member.place}: tenant "{key}" has no keys: give it endpoints, or use trillctl withdraw'
        elif parent == "tenants" and key.startswith("x-") and "endpoints" not in member.members:
            yield f'{member.place}: tenant "{key}" has no endpoints; if it is a template, move it out of tenants'
        elif parent or not member.is_empty:
            yield from _interpret(member, own, path)


def _member_schema(schema: Any, key: str) -> Any:
    if key in schema.get("properties", ()):
        return schema["properties"][key]
    for pattern, own in schema.get("patternProperties", {}).items():
        if re.search(pattern, key):
            return own
    return schema.get("additionalProperties") or None


def _single(value: Any, typed: str, title: str | None) -> Any:
    if title == FLAG:
        return WORDS.get(typed.lower(), value)
    if title == MAC and re.fullmatch("[0-9A-Fa-f]{12}", typed):
        return bytes.fromhex(typed).hex(":")
    if title == METADATA or (title in (TEXT, MAC) and _respelled(value, typed)):
        return typed
    return value


def _respelled(value: Any, typed: str) -> bool:
    """Whether the application would turn this value into other text than was typed."""
    if isinstance(value, bool):
        return typed not in ("true", "false")
    # Java writes other fractions with an exponent.
    return isinstance(value, float) and not 1e-3 <= abs(value) < 1e7


def ask(schema: Any) -> str:
    """What to write in place of an empty value."""
    types = schema.get("type", ())
    if schema.get("title") == FLAG:
        what = "true or false"
    elif "object" in types:
        what = "its keys, or {} for none"
    elif "array" in types:
        what = "its items, or [] for none"
    elif schema.get("minimum") == 0 and schema.get("maximum") == 4094:
        what = "a VLAN, or 0 for none"
    else:
        what = 'its text, or "" for none' if schema.get("title") == METADATA else "one"
    return f"write {what}, or remove it"
