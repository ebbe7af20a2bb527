"""The view on a node that does not lead, through a change of leader. A scenario of test_cluster.py calls it."""
from contextlib import ExitStack, contextmanager

import pytest
from browser import chromium, view

GREEN = "#summary .pill.good"
#: Notes each time that the page says that it is out of date, and whether it was green then.
WATCH = """
    window.outages = [];
    new MutationObserver(() => {
      if (document.getElementById('banner').textContent) outages.push(Boolean(document.querySelector(arguments[0])));
    }).observe(document.body, {subtree: true, childList: true, characterData: true});
"""


@contextmanager
def following_a_change_of_leader(campus, node):
    """The block must leave the campus without a leader for a while, and end when another leads. `node` stays up."""
    with ExitStack() as stack:
        try:
            page = stack.enter_context(chromium())
        except pytest.skip.Exception:
            page = None
        if not page:
            yield
            return
        node.rest.put("tenants/viewed", {"endpoints": []})
        stack.callback(node.rest.request, "DELETE", "tenants/viewed")
        page.open(view(node) + "#tab=tenants")
        page.press("Edit viewed")
        page.fill(label="4000.1")
        page.driver.execute_script(WATCH, GREEN)
        yield
        page.lists("#banner", [""])
        assert set(page.driver.execute_script("return outages")) == {False}
        page.has(".node.rbridge", len(campus.switches))

        node.rest.put("tenants/viewed", {"endpoints": [], "metadata": {"owner": "another"}})
        page.shows("#panel .tenant", "owner=another")
        page.press("Preview")
        page.shows(".conflict", "onos has changed this tenant")
        page.press("Merge both")
        page.press("Preview")
        page.press("Change", "//dialog")
        page.has("#panel form", 0)
        page.has("dialog[open]", 0)
        stored = node.rest.get("tenants/viewed")
        assert (stored["label"], stored["metadata"]) == ("4000.1", {"owner": "another"})

        page.press("Events")
        page.fill(search="viewed action=added")
        page.shows("#panel tbody", "tenant viewed · by onos")
        assert page.errors() == []
