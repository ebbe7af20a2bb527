"""The view on a node that does not lead, through a change of leader. A scenario of test_cluster.py calls it."""
from contextlib import ExitStack, contextmanager

import pytest
from browser import chromium, view

GREEN = "#summary .pill.good"
#: Notes each time that the page says that it is out of date, and whether it was green then.
WATCH = """
    const green = arguments[0];
    window.outages = [];
    new MutationObserver(() => {
      if (document.getElementById('banner').textContent) outages.push(Boolean(document.querySelector(green)));
    }).observe(document.body, {subtree: true, childList: true, characterData: true});
"""


def watch(page, node):
    page.open(view(node) + "#tab=tenants")
    page.shows("#panel .tenant", "viewed")
    page.driver.execute_script(WATCH, GREEN)


def outages(page):
    """Waits until the page has caught up without a reload."""
    page.lists("#banner", [""])
    return set(page.driver.execute_script("return outages"))


@contextmanager
def following_a_change_of_leader(campus, node, leader):
    """The block must cut `leader` off from the cluster, and end when it has rejoined. `node` is another node.

    The successor may come so soon that only the page on the former leader is certain to be out of date.
    """
    with ExitStack() as stack:
        try:
            page, cut_off = stack.enter_context(chromium()), stack.enter_context(chromium())
        except pytest.skip.Exception:
            page = None
        if not page:
            yield
            return
        node.rest.put("tenants/viewed", {"endpoints": []})
        stack.callback(node.rest.request, "DELETE", "tenants/viewed")
        watch(cut_off, leader)
        watch(page, node)
        page.press("Edit viewed")
        page.fill(label="4000.1")
        yield
        assert outages(cut_off) == {False}
        assert outages(page) <= {False}
        page.has(".node.rbridge", len(campus.switches))

        node.rest.put("tenants/viewed", {"endpoints": [], "metadata": {"owner": "another"}})
        for each in (page, cut_off):
            each.shows("#panel .tenant", "owner=another")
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
        assert page.errors() == cut_off.errors() == []
