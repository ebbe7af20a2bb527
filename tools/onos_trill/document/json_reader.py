"""Reads JSON. Python's parser gives no positions, so each value is matched with its token afterwards."""
import json
import re
from collections.abc import Iterator
from typing import Any

from .node import MAX_DEPTH, TOO_DEEP, Node, Place, duplicate, number, unicode

#: A line end, or the start of a key or a value.
_TOKEN = re.compile(r'\r\n?|\n|"[^"\\]*(?:\\.[^"\\]*)*"|[\[{]|[^\s,:\]}]+')


def parse(text: str, name: str) -> Node | None:
    """Returns None if the text is not JSON."""
    try:
        value = json.loads(text, object_pairs_hook=tuple, parse_int=number, parse_float=number, parse_constant=str)
    except (ValueError, RecursionError):
        return None
    return _node(value, _tokens(text, name), 0)


def _tokens(text: str, name: str) -> Iterator[tuple[Place, str]]:
    place = Place(name, 1)
    for match in _TOKEN.finditer(text):
        if match[0].isspace():
            place = Place(name, place.line + 1)
        else:
            yield place, match[0]


def _node(value: Any, tokens: Iterator[tuple[Place, str]], depth: int) -> Node:
    place, token = next(tokens)
    if depth > MAX_DEPTH:
        raise place.error(TOO_DEEP)
    if isinstance(value, tuple):
        members: dict[str, Node] = {}
        for key, each in value:
            at, _ = next(tokens)
            if key in members:
                raise duplicate(key, members[key].place, at)
            members[unicode(key, at)] = member = _node(each, tokens, depth + 1)
            member.place = at
        return Node(place, members)
    if isinstance(value, list):
        return Node(place, [_node(each, tokens, depth + 1) for each in value])
    if isinstance(value, str):
        return Node(place, value, unicode(value, place))
    return Node(place, value, None if value is None else token)
