"""Reads every page of a list."""
from collections.abc import Mapping
from typing import Any

from .nodes import Answer, Nodes, Request

PAGE = 5000
LARGEST_PAGE = 100_000


def items(nodes: Nodes, path: str, query: Mapping[str, object], key: str | None = None) -> list[Any]:
    """The list is the answer, or its value under a key.

    If the list changes between two pages, an offset skips or repeats items. It is then read again in the largest pages.
    """
    def parse(answer: Answer) -> tuple[list[Any], int, str | None]:
        page = answer.body[key] if key else answer.body
        return list(page["items"]), int(page["total"]), answer.etag

    found: list[Any] = []
    limit, states = PAGE, set()
    while True:
        page, total, etag = nodes.read(Request("GET", path, {**query, "offset": len(found), "limit": limit}), parse)
        found += page
        states.add((total, etag))
        if len(states) > 1 and limit < LARGEST_PAGE:
            found, limit = [], LARGEST_PAGE
        elif not page or len(found) >= total:
            return found
