"""PyYAML's composer, changed to take tabs between words, and to keep and bound aliases."""
import re
from typing import Any

import yaml

from .node import MAX_DEPTH, TOO_DEEP

#: The tag of a value that has neither quotes nor a tag.
PLAIN = "?"

#: Aliases may add this many characters to a file, or this many for each of its own.
_ALIAS_TEXT = 2 << 20
_ALIAS_FACTOR = 200
#: The application takes no larger request.
_MAX_ALIAS_TEXT = 64 << 20
#: What a value counts beside its text.
_VALUE_TEXT = 4


class Alias(yaml.Node):  # type: ignore[misc]
    """Its value is the node that has the anchor."""


class Composer(yaml.BaseLoader):  # type: ignore[misc]
    def __init__(self, text: str) -> None:
        super().__init__(text)
        # PyYAML takes only spaces between words. It finds their bounds with peek(), which therefore sees a space for
        # each tab after a line's indent. It copies text with prefix(), so a tab within a value stays one.
        self._spaced = re.sub(r"[^ \t\r\n][^\r\n]*", lambda rest: re.sub(r"(?<!\\)\t", " ", rest[0]), text) + "\0"
        self._depth = 0
        self._size = 0
        self._anchored_sizes: dict[str, int] = {}
        self._room = min(max(_ALIAS_TEXT, _ALIAS_FACTOR * len(text)), _MAX_ALIAS_TEXT)

    def peek(self, index: int = 0) -> str:
        return self._spaced[int(self.pointer) + index]

    def scan_to_next_token(self) -> None:
        """A line may start with tabs where its indent means nothing."""
        super().scan_to_next_token()
        while self.peek() == "\t":
            tab = self.get_mark()
            while self.peek() in " \t":
                self.forward()
            if not self.flow_level and self.peek() not in "#\r\n\0":
                raise _refusal("the line is indented with a tab, whose width is unknown; indent with spaces", tab)
            super().scan_to_next_token()

    def resolve(self, kind: Any, value: Any, implicit: Any) -> Any:
        return PLAIN if kind is yaml.ScalarNode and implicit[0] else super().resolve(kind, value, implicit)

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent):
            return self._alias(self.get_event())
        if self._depth > MAX_DEPTH:
            raise _refusal(TOO_DEEP, event.start_mark)
        # YAML lets an anchor be given again, and an alias then means the latest.
        self.anchors.pop(event.anchor, None)
        before = self._size
        self._size += _VALUE_TEXT + len(getattr(event, "value", ""))
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if self.anchors.get(event.anchor) is node:
            self._anchored_sizes[event.anchor] = self._size - before
        return node

    def _alias(self, event: Any) -> Alias:
        name, target = event.anchor, self.anchors.get(event.anchor)
        if target is None:
            raise _refusal(f"*{name} needs an earlier &{name} in the same document; "
                           "put a pattern that starts with * in quotes", event.start_mark)
        if target.end_mark is None:
            raise _refusal(f"*{name} is inside &{name}, which would then contain itself", event.start_mark)
        self._size += self._anchored_sizes[name]
        self._room -= self._anchored_sizes[name]
        if self._room < 0:
            raise _refusal(f"with *{name}, aliases make the file too large", event.start_mark)
        return Alias(None, target, event.start_mark, event.end_mark)


def _refusal(cause: str, mark: Any) -> Any:
    return yaml.MarkedYAMLError(problem=cause, problem_mark=mark)
