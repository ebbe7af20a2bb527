"""Reads YAML and JSON into nodes, each of which knows its line and the text that was typed."""
import json
import re
from pathlib import Path

from . import json_reader, yaml_reader
from .node import DocumentError, Node, Place

__all__ = ["DocumentError", "Node", "Place", "parse", "read"]


def read(file: Path) -> list[Node]:
    """The documents of a file, without the empty ones."""
    try:
        return parse(file.read_bytes(), str(file))
    except OSError as error:
        raise DocumentError(f"{file}: {error.strerror}") from None


def parse(source: bytes, name: str) -> list[Node]:
    """Like `read`. Messages call the source by this name."""
    try:
        text = source.decode(json.detect_encoding(source))
    except UnicodeDecodeError as error:
        line = error.object[:error.start].decode(error.encoding, "replace").count("\n") + 1
        raise Place(name, line).error(f"this is not {error.encoding.upper()} text; save the file as UTF-8") from None
    # Files that were joined with cat keep their byte-order marks.
    text = re.sub("(?m)^\ufeff", "", text)
    # YAML reads most JSON too, but much more slowly.
    document = json_reader.parse(text, name)
    return [document] if document else yaml_reader.parse(text, name)
