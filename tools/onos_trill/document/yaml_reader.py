"""Reads YAML: follows aliases, merges, and gives each single value its type."""
import math
import re
from typing import Any

import yaml

from .node import MAX_DEPTH, TOO_DEEP, DocumentError, Node, Place, duplicate, number, unicode
from .yaml_composer import PLAIN, Alias, Composer

_STANDARD = "tag:yaml.org,2002:"
#: The tags of the types that JSON has too.
_TAGS = {"scalar": {PLAIN, *(_STANDARD + name for name in ("str", "int", "float", "bool", "null"))},
         "sequence": {_STANDARD + "seq"}, "mapping": {_STANDARD + "map"}}
_WITHOUT_TAG = {"scalar": "write the value without it", "sequence": "write the list without it",
                "mapping": "write keys and values without it, or a list such as [10, 20]"}

#: What to do, by the start of PyYAML's context or problem.
_HINTS = {
    "while scanning an alias": "put a pattern that starts with * in quotes",
    "while scanning an anchor": "an anchor's name has only letters, digits, - and _",
    "while scanning a simple key": "a key needs a colon and a space after it",
    "while scanning a double-quoted scalar": "put text that has a backslash in single quotes",
    "while parsing a block": "check the indent",
    "mapping values are not allowed": "check the indent and the line above, or put text that has ': ' in quotes",
    "found character": "put the value in quotes",
    "expected '<document start>'": "put a line of --- between documents"}


_NO_BREAK = "the line has a no-break space, as text from a web page may; replace it with a plain one"
#: What is wrong with a line that starts like this.
_PASTED = {"[ -]*(\\S+:)?\u00a0": _NO_BREAK, r".*?(^|\s)(//|/\*)": "a comment starts with #",
           "```": "remove this line of Markdown"}


def parse(text: str, name: str) -> list[Node]:
    """The documents that are not empty."""
    documents = [_node(root, Place(name, root.start_mark.line + 1), 0) for root in _compose(text, name)]
    return [each for each in documents if not each.is_empty]


def _compose(text: str, name: str) -> list[Any]:
    try:
        composer = Composer(text)
    except yaml.reader.ReaderError as error:
        raise Place(name, text.count("\n", 0, error.position) + 1).error(
            f"the control character U+{error.character:04X} is not allowed") from None
    roots = []
    try:
        while composer.check_node():
            roots.append(composer.get_node())
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, name) from None
    except (ValueError, OverflowError):
        raise Place(name, composer.line + 1).error("the number of an escape or a directive is too large") from None
    return roots


def _syntax_error(error: Any, text: str, name: str) -> DocumentError:
    # PyYAML often stops a line or two after these.
    for count, line in enumerate(text.split("\n")[:error.problem_mark.line + 1], 1):
        for pattern, fault in _PASTED.items():
            if count >= error.problem_mark.line - 1 and re.match(pattern, line):
                return Place(name, count).error(fault)
    at, start = error.problem_mark, error.context_mark
    cause = str(error.problem)
    if start and start.line != at.line:
        if error.context == "while scanning a simple key":
            at = start
        else:
            cause += f" {error.context} that starts at line {start.line + 1}"
    hints = [hint for words, hint in _HINTS.items() if (error.context or "").startswith(words)
             or cause.startswith(words)]
    return DocumentError(f"{Place(name, at.line + 1)}, column {at.column + 1}: {'; '.join([cause, *hints])}")


def _node(source: Any, place: Place, depth: int) -> Node:
    if isinstance(source, Alias):
        return _node(source.value, _at(source.value, place._replace(uses=(place.line, *place.uses))), depth)
    if depth > MAX_DEPTH:
        raise place.error(TOO_DEEP)
    if source.tag not in _TAGS[source.id]:
        raise place.error(f"the tag {_short(source.tag)} is not supported here; {_WITHOUT_TAG[source.id]}")
    if isinstance(source, yaml.MappingNode):
        return Node(place, _members(source, place, depth + 1))
    if isinstance(source, yaml.SequenceNode):
        return Node(place, [_node(item, _at(item, place), depth + 1) for item in source.value])
    text = unicode(source.value, place)
    return Node(place, _plain(text) if source.tag == PLAIN else _tagged(source.tag, text, place), text)


def _at(source: Any, parent: Place) -> Place:
    return Place(parent.file, source.start_mark.line + 1, parent.uses)


def _short(tag: str) -> str:
    return tag.replace(_STANDARD, "!!")


def _plain(text: str) -> Any:
    """Unlike YAML 1.1, this leaves a date, `no` and a MAC address of digits as text."""
    if text in ("", "~", "null"):
        return None
    return text.lower() == "true" if text.lower() in ("true", "false") else number(text)


def _tagged(tag: str, text: str, place: Place) -> Any:
    if tag == _STANDARD + "str":
        return text
    try:
        value = yaml.constructor.SafeConstructor().construct_object(yaml.ScalarNode(tag, text))
        if value is None or math.isfinite(value):
            return value
    except (ValueError, LookupError, OverflowError):
        pass
    raise place.error(f"'{text}' does not fit its tag {_short(tag)}")


def _members(source: Any, place: Place, depth: int) -> dict[str, Node]:
    """A mapping's own keys win over those that it merges."""
    own: dict[str, Node] = {}
    places: dict[str, Place] = {}
    merges = []
    for key, value in source.value:
        at = _at(key, place)
        if key.tag == _STANDARD + "merge" or (key.tag, key.value) == (PLAIN, "<<"):
            merges.append((at, _merge(_node(value, at, depth))))
            continue
        name = _node(key, at, depth).text
        if name is None:
            raise at.error("a key is a single value; put text that starts with { or [ in quotes")
        if key.tag == PLAIN and name.startswith("\u00a0"):
            raise at.error(_NO_BREAK)
        if name in own:
            raise duplicate(name, places[name], at)
        own[name], places[name] = _node(value, at, depth), at
    merged: dict[str, Node] = {}
    for at, members in merges:
        for name in members:
            if name in merged and name not in own:
                raise at.error(f"an earlier << gives '{name}' too; write <<: [*first, *second], where the first wins")
        merged |= members
    return merged | own


def _merge(node: Node) -> dict[str, Node]:
    """What one << gives. The first of a list wins."""
    members: dict[str, Node] = {}
    for each in node.value if isinstance(node.value, list) else [node]:
        if not isinstance(each.value, dict):
            raise each.place.error('<< merges keys and values, as in <<: *common; for a name, write "<<" in quotes')
        members |= {name: member for name, member in each.value.items() if name not in members}
    return members
