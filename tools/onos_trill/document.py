"""Reads YAML or JSON. It refuses duplicate keys, and keeps text that only looks like a number as text."""
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml


class DocumentError(Exception):
    """The file cannot be read or parsed. The message gives the cause."""


def _unique(pairs: Iterable[tuple[Any, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if str(key) in result:
            raise DocumentError(f"the key '{key}' appears twice")
        result[str(key)] = value
    return result


def _float(text: str) -> float | str:
    """The label 100.10 stays text, because as a number it is 100.1."""
    return float(text) if repr(float(text)) == text else text


class _Loader(yaml.SafeLoader):  # type: ignore[misc]
    """YAML 1.1 reads some MAC addresses as base 60, 010 as 8, and the label 100.10 as 100.1. These stay text."""

    yaml_implicit_resolvers: dict[Any, Any] = {}

    def unique_mapping(self, node: yaml.MappingNode) -> dict[str, Any]:
        for key, value in node.value:
            _keep_text(key)
            if key.value == "metadata" and isinstance(value, yaml.MappingNode):
                for _, each in value.value:
                    if each.tag != "tag:yaml.org,2002:null":
                        _keep_text(each)
        return _unique(self.construct_pairs(node, deep=True))


def _keep_text(node: yaml.Node) -> None:
    """A key, and a value of metadata, is text as it is written, also if it looks like 1.5 or True."""
    if isinstance(node, yaml.ScalarNode):
        node.tag = "tag:yaml.org,2002:str"


for _tag, _pattern in {"int": r"-?(0|[1-9][0-9]*)", "float": r"-?(0|[1-9][0-9]*)\.(0|[0-9]*[1-9])",
                       "bool": "(?i:true|false)", "null": "null|~|"}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)
_Loader.add_constructor("tag:yaml.org,2002:map", _Loader.unique_mapping)


def parse(source: str | bytes) -> Any:
    """Both parsers take UTF-8 and UTF-16 from bytes. JSON comes first, because YAML refuses its tabs."""
    try:
        return json.loads(source, object_pairs_hook=_unique, parse_float=_float)
    except ValueError:
        pass
    try:
        return yaml.load(source, _Loader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        where = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        alias = "alias" in f"{error.context} {error.problem}"
        hint = "; put a pattern that starts with * in quotes" if alias else ""
        raise DocumentError(where + str(error.problem) + hint) from None
    except yaml.reader.ReaderError as error:
        raise DocumentError(f"byte {error.position}: {error.reason}; save the file as UTF-8") from None


def read(file: Path) -> Any:
    try:
        return parse(file.read_bytes())
    except OSError as error:
        raise DocumentError(str(error.strerror)) from None
