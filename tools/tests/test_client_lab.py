"""The client library against the real application: its manual's example, its types, and answers that get lost."""
import os
import re
import subprocess
import sys
import types
import typing

import pytest

from fake_node import FakeNode
from onos_trill import __version__, rest
from onos_trill.client import Client, Forbidden, NotFound, OutcomeUnknown, Stale, changes, model
from test_rest_client import trillctl
from trill_lab.rest import VIEWER
from trill_lab.system import ROOT

EXAMPLE, OUTPUT = re.search(r"```python\n(.*?)```\n\n```text\n(.*?)```", (ROOT / "docs/python.md").read_text(),
                            re.DOTALL).groups()
GREEN = {"endpoints": [{"port": "of:1/4", "vlan": 20}, {"port": "of:3/4", "vlan": 20}]}


def check(value, kind):
    """Fails unless the JSON has this type."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if typing.is_typeddict(kind):
        hints = typing.get_type_hints(kind)
        assert kind.__required_keys__ <= value.keys() <= hints.keys(), (kind, value)
        for key, each in value.items():
            check(each, hints[key])
    elif origin in (list, dict):
        assert isinstance(value, origin), (kind, value)
        for each in value.values() if origin is dict else value:
            check(each, arguments[-1])
    elif origin is typing.Literal:
        assert value in arguments
    else:
        assert origin in (None, types.UnionType) and isinstance(value, int | float if kind is float else kind), value


@pytest.mark.needs_ovs("it names OpenFlow devices")
class TestAgainstTheApplication:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        campus = start_shared_campus(ROOT / "examples/demo.yaml", first_device=1)
        yield campus
        campus.rest.request("DELETE", "tenants/green")
        # The next campus with these device IDs must not find the ports that the tenant has left.
        for endpoint in GREEN["endpoints"]:
            campus.rest.put(f"config/ports/{endpoint['port']}", {})

    @pytest.fixture
    def trill(self, campus):
        campus.rest.request("DELETE", "tenants/green")
        return Client(campus.rest.url, login=rest.DEFAULT_LOGIN, use_proxy=False)

    def test_the_example_prints_what_the_page_says(self, campus):
        printed = subprocess.check_output([sys.executable, "-c", EXAMPLE], text=True, timeout=180, env=os.environ | {
            "ONOS_URL": campus.rest.url, "PYTHONPATH": str(ROOT / "tools")})
        assert printed == OUTPUT

    def test_the_answers_have_their_types(self, trill):
        check(trill.dry_run(changes.patch_campus({"tenants": {"green": GREEN}})).value, model.DryRun)
        check(trill.apply(changes.put_tenant("green", GREEN)).value, model.StoredTenant)
        attach = changes.attach("green", "of:1/4", {"vlan": 20, "metadata": {"vm": "web"}})
        attached = trill.apply(attach, confirm_within=600).value
        check(attached, model.StoredEndpoint)
        check(trill.apply(changes.confirm(attached["version"])).value, model.Stored)
        check(trill.history_of(attached["version"]), model.ChangeDetails)
        check(next(trill.stream(attached["version"] - 1)), model.StreamItem)
        check(trill.wait_until_converged(), model.Status)
        check(trill.campus().value, model.Campus)
        check(trill.trace("of:1/4", vlan=20), model.TraceView)
        for read in (trill.tenants, trill.endpoints, trill.rbridges, trill.ports, trill.links, trill.stations,
                     trill.events, trill.history):
            found = read()
            assert found, read
            check(found, typing.get_type_hints(read)["return"])

    @staticmethod
    def through_a_node_that_loses_answers(campus, then=lambda: None):
        def relay(request):
            headers = {name: request.headers[name] for name in ["If-Match"] if name in request.headers}
            response = campus.rest.request(request.command, request.path, request.body or None, headers)
            if request.command == "GET":
                request.reply(response.body, response.status)
            else:
                then()

        return FakeNode(relay)

    def test_a_change_whose_answer_is_lost_is_stored_once(self, campus, trill):
        with self.through_a_node_that_loses_answers(campus) as node:
            def apply(change, **options):
                version = trill.version()
                client = Client([node.url, campus.rest.url], login=rest.DEFAULT_LOGIN, use_proxy=False)
                answer = client.apply(change, **options).value
                assert trill.version() == version + 1 and client.url == campus.rest.url
                return answer

            assert apply(changes.put_tenant("green", GREEN))["state"] == "INSTALLED"
            withdrawn = apply(changes.withdraw("green"), confirm_within=600)
            trill.apply(changes.confirm(withdrawn["version"]))
            assert withdrawn["confirmed"] and "confirmBy" in withdrawn
            late = next(each for each in node.requests if each.command == "PUT")
        with pytest.raises(Stale):
            trill.apply(changes.put_tenant("green", GREEN), if_match=late.headers["If-Match"])
        with pytest.raises(NotFound):
            trill.tenant("green")

    def test_a_lost_change_leaves_a_later_one_alone(self, campus, trill):
        theirs = changes.put_tenant("green", {"endpoints": []})
        with self.through_a_node_that_loses_answers(campus, then=lambda: trill.apply(theirs, wait=0)) as node:
            client = Client([node.url, campus.rest.url], login=rest.DEFAULT_LOGIN, use_proxy=False)
            with pytest.raises(OutcomeUnknown):
                client.apply(changes.put_tenant("green", GREEN), wait=0)
        assert trill.tenant("green").value["endpoints"] == []

    def test_a_viewer_sees_the_release_and_what_would_change_but_changes_nothing(self, campus, trill):
        def as_viewer(words, stdin=""):
            return trillctl(campus.rest.url, *words.split(), stdin=stdin, ONOS_WEB_USER=VIEWER[0],
                            ONOS_WEB_PASS=VIEWER[1])

        version = trill.version()
        assert as_viewer("diff -f -", "tenants: {green: {endpoints: []}}").returncode == 1
        assert "rules added" in as_viewer("drain of:2 --dry-run").stdout
        with pytest.raises(Forbidden):
            Client(campus.rest.url, login=VIEWER, use_proxy=False).apply(changes.drain("of:2"))
        assert trill.version() == version
        assert __version__ in as_viewer("show status").stdout
