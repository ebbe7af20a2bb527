"""A value of a document, and the place where it was written."""
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

#: No file of ours comes near it, and Python's stack has room for it.
MAX_DEPTH = 64
TOO_DEEP = f"values are nested more than {MAX_DEPTH} deep"

_INTEGER = re.compile("0|-?[1-9][0-9]{0,17}")
_FRACTION = re.compile("-?[0-9]+([.][0-9]+)?(e[-+][0-9]+)?")


class DocumentError(Exception):
    """Each line of the message gives a place and a cause."""


class Place(NamedTuple):
    file: str
    line: int
    #: The lines of the aliases that led here, the last one first.
    uses: tuple[int, ...] = ()

    def __str__(self) -> str:
        lines = dict.fromkeys((self.line, *self.uses))
        return f"{self.file}: " + ", used at ".join(f"line {line}" for line in lines)

    def error(self, cause: str) -> DocumentError:
        return DocumentError(f"{self}: {cause}")


@dataclass(slots=True)
class Node:
    #: For the value of a key, this is the key's line.
    place: Place
    #: A dictionary of nodes, a list of nodes, or a single value.
    value: Any
    #: A single value as it was typed, without its quotes. JSON's null has none.
    text: str | None = None

    @property
    def is_empty(self) -> bool:
        """Whether nothing was written, not even null or two quotes."""
        return self.value is None and self.text == ""

    @property
    def members(self) -> "dict[str, Node]":
        """Only a mapping has any."""
        return self.value if isinstance(self.value, dict) else {}

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: each.plain() for key, each in self.value.items()}
        return [each.plain() for each in self.value] if isinstance(self.value, list) else self.value


def number(text: str) -> int | float | str:
    """Text is a number only if that number is written in the same way, so 010 and the label 100.10 stay text."""
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FRACTION.fullmatch(text) and repr(float(text)) == text else text


def unicode(text: str, place: Place) -> str:
    """Joins the surrogate pairs that escapes have made."""
    try:
        return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeDecodeError:
        raise place.error("an escape gives only half of a character") from None


def duplicate(key: str, first: Place, second: Place) -> DocumentError:
    return second.error(f"the key '{key}' appears twice, first at line {first.line}; join the two, or remove one")
