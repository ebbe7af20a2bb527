"""The client library against several stand-ins for the nodes of one cluster."""
import itertools
import json
from contextlib import ExitStack
from urllib.parse import parse_qsl, urlsplit

import pytest

import fake_node
from fake_node import FakeNode, answers, in_turn, problem, refusing_address
from onos_trill.client import (Busy, Client, Invalid, LoginRefused, NotConfirmed, NotFound, OutcomeUnknown, Stale,
                               Unavailable, changes, nodes, once, paging, stream)
from test_rest_client import change, trillctl
from test_rest_client import stream as events

RED = changes.patch_tenants({"red": {"endpoints": []}})
FAULTS = {"hangs": fake_node.paused, "trickles": fake_node.trickles_body, "hangs up": fake_node.hangs_up,
          "truncated": fake_node.truncated, "no leader": problem(503, "no leader"), "inactive": answers(b"<html>", 404),
          "proxy": answers(b"<html>", 502), "another server": answers(b"<html>"), "login": answers(b"", 401),
          "busy": problem(429, "too many wait")}


def query(request):
    return dict(parse_qsl(urlsplit(request.path).query))


class Store:
    """What a cluster stores, with the application's rules for versions, preconditions and dry runs."""

    def __init__(self, **tenants):
        self.tenants, self.version = tenants, 7

    def write(self, **patch):
        self.tenants, self.version = self._after(patch), self.version + (self._after(patch) != self.tenants)

    def _after(self, patch):
        return {name: tenant for name, tenant in (self.tenants | patch).items() if tenant is not None}

    def answer(self, request):
        if request.command == "GET":
            return answers({"items": [{"version": self.version}], "total": 1})
        name = urlsplit(request.path).path.rpartition("/")[2]
        patch = {name: None} if request.command == "DELETE" else json.loads(request.body)
        if (request.headers["If-Match"] not in (None, "*", f'"{self.version}"')
                or request.headers["If-None-Match"] and patch.keys() & self.tenants):
            return problem(412, "another writer")
        if request.command == "DELETE" and name not in self.tenants:
            return problem(404, "there is no tenant")
        if "dryRun" in query(request):
            return answers({"changed": self._after(patch) != self.tenants}, ETag=f'"{self.version}"')
        self.write(**patch)
        return answers({"version": self.version}, ETag=f'"{self.version}"')

    def __call__(self, request):
        self.answer(request)(request)

    def on_changes(self, behaviour):
        """A node that serves reads, and fails when it gets a change."""
        return lambda request: (self if request.command == "GET" else behaviour)(request)

    def loses_answer(self, then=lambda: None):
        return self.on_changes(lambda request: (self.answer(request), then()))


def written(node):
    return [request for request in node.requests if request.command != "GET"]


@pytest.fixture
def cluster(monkeypatch):
    """Starts a node for each behaviour, and returns a client and the nodes."""
    monkeypatch.setattr(nodes, "FAILOVER_SECONDS", 60)
    monkeypatch.setattr(stream, "RETRY_SECONDS", 0)
    with ExitStack() as stack:
        def start(*behaviours, **options):
            started = [stack.enter_context(FakeNode(behaviour)) for behaviour in behaviours]
            return Client([node.url for node in started], login=("me", "secret"), use_proxy=False, **options), *started

        yield start


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failed_node_is_passed_over_and_never_gets_a_change(cluster, monkeypatch, fault):
    store = Store()
    client, bad, good = cluster(FAULTS[fault], store)
    with monkeypatch.context() as patch:
        if fault in ("hangs", "trickles"):
            patch.setattr(nodes, "FAILOVER_SECONDS", 0.05)
        assert client.version() == 7
    assert client.apply(RED).value == {"version": 8}
    assert client.url == good.url and len(bad.requests) <= 1 and written(bad) == []


def test_trillctl_changes_through_the_last_node_that_works():
    store = Store(red={})
    with refusing_address() as nobody, FakeNode(fake_node.paused) as hung, FakeNode(store) as good:
        done = trillctl(f"http://{nobody},{hung.url},{good.url}", "withdraw", "red")
    assert (done.returncode, done.stdout, store.tenants, written(hung)) == (0, "Stored\n", {}, [])


def test_the_error_names_each_node_with_its_cause():
    with (refusing_address() as nobody, FakeNode(FAULTS["inactive"]) as inactive,
          FakeNode(FAULTS["no leader"]) as alone):
        done = trillctl(f"http://{nobody},{inactive.url},{alone.url}", "withdraw", "red")
    first, *others = done.stderr.splitlines()
    assert done.returncode == 3 and nobody in first and "refused" in first
    assert others == [f"trillctl: {inactive.url} answers HTTP 404. Is org.onosproject.trill active?",
                      f"trillctl: {alone.url}: no leader"]


@pytest.mark.parametrize("faults, kind", [
    ([FAULTS["login"], FAULTS["no leader"]], LoginRefused), ([problem(429, "full", Retry_After="0")] * 2, Busy),
    ([answers({}), answers([])], Unavailable)])
def test_the_kind_of_error_follows_the_nodes(cluster, faults, kind):
    client, *started = cluster(*faults)
    with pytest.raises(Unavailable) as error:
        client.tenants()
    assert error.type is kind and list(error.value.causes) == [node.url for node in started]
    assert "secret" not in str(error.value)


def test_a_refusal_is_final(cluster):
    fields = [{"path": "trees", "value": "9", "cause": "too many"}]
    refuses = answers({"detail": "bad", "errors": fields}, 400, Content_Type="application/problem+json")
    client, _, other = cluster(in_turn(problem(404, "there is no tenant"), Store().on_changes(refuses)), Store())
    with pytest.raises(NotFound):
        client.tenant("red")
    with pytest.raises(Invalid, match="trees = 9: too many") as error:
        client.apply(changes.put_config({"trees": 9}))
    assert error.value.fields == fields and other.requests == []


@pytest.mark.parametrize("fault", ["hangs up", "no leader", "inactive", "proxy", "busy"])
def test_a_change_that_was_not_stored_goes_to_the_next_node(cluster, fault):
    store = Store()
    client, _, _ = cluster(store.on_changes(FAULTS[fault]), store)
    assert client.apply(RED).value == {"version": 8} and "red" in store.tenants


def test_a_node_that_wakes_up_late_cannot_store_the_change_again(cluster):
    store = Store()
    client, late, _ = cluster(store.on_changes(fake_node.hangs_up), store)
    client.apply(RED)
    store.write(red=None)
    store.answer(*written(late))
    assert (store.tenants, store.version) == ({}, 9)


@pytest.mark.parametrize("made, left", [(RED, {"blue", "red"}), (changes.withdraw("blue"), set())])
def test_a_stored_change_whose_answer_was_lost_succeeds_and_still_waits(cluster, made, left):
    store = Store(blue={})
    client, _, other = cluster(store.loses_answer(), store)
    assert client.apply(made, wait=9).value == {"version": 8}
    assert (store.version, store.tenants.keys()) == (8, left)
    assert query(other.requests[-1]) == {"wait": "true", "timeout": "9"}


def test_a_lost_change_never_overwrites_a_later_writer(cluster):
    store = Store()
    _, *started = cluster(store.loses_answer(then=lambda: store.write(red={"theirs": 1})), store)
    store.write(red={})
    done = trillctl(",".join(node.url for node in started), "withdraw", "red")
    assert store.tenants == {"red": {"theirs": 1}}
    assert done.returncode == 3 and started[0].url in done.stderr and "may or may not have been stored" in done.stderr


def test_a_lost_change_is_not_repeated_although_its_precondition_holds_again(cluster):
    store = Store()
    client, _, other = cluster(store.loses_answer(then=lambda: store.write(red=None)), store)
    with pytest.raises(OutcomeUnknown):
        client.apply(RED, create_only=True)
    assert (store.tenants, written(other)) == ({}, [])


def test_a_change_that_every_node_loses_names_them_all(cluster):
    client, *started = cluster(*[Store().on_changes(fake_node.hangs_up)] * 3)
    with pytest.raises(OutcomeUnknown) as error:
        client.apply(RED)
    assert all(node.url in cause for node, cause in zip(started, error.value.causes[:3], strict=True))


def test_a_confirmation_has_no_etag_and_goes_to_the_next_node(cluster):
    client, _, other = cluster(Store().on_changes(fake_node.hangs_up), Store().on_changes(answers({"version": 8})))
    assert client.apply(changes.confirm(7)).value == {"version": 8}
    assert [request.headers["If-Match"] for request in written(other)] == [None]


@pytest.mark.parametrize("precondition", [{"if_match": '"7"'}, {"if_match": "*"}, {"create_only": True}])
def test_a_lost_change_with_a_precondition_is_neither_a_success_nor_a_refusal(cluster, precondition):
    store = Store()
    client, _, _ = cluster(store.loses_answer(), store)
    with pytest.raises(OutcomeUnknown):
        client.apply(RED, **precondition)


def test_a_stale_etag_of_the_caller_is_refused(cluster):
    client, _, other = cluster(Store(), Store())
    with pytest.raises(Stale):
        client.apply(RED, if_match='"6"')
    assert other.requests == []


@pytest.mark.parametrize("is_lost", [False, True])
def test_among_busy_writers_a_change_is_sent_once_without_an_etag(cluster, is_lost):
    store = Store()

    def raced(request):
        store.version += 1
        answer = store.answer(request)
        if request.headers["If-Match"] or not is_lost:
            answer(request)

    client, first, other = cluster(store.on_changes(raced), store)
    with pytest.raises(OutcomeUnknown) if is_lost else ExitStack():
        client.apply(RED)
    assert "red" in store.tenants and len(written(first)) == once.TRIES + 1 and other.requests == []


@pytest.mark.parametrize("fault, kind", [("hangs up", OutcomeUnknown), ("no leader", OutcomeUnknown),
                                         ("inactive", Unavailable), ("login", LoginRefused)])
def test_one_node_gets_a_change_once_and_the_error_says_whether_it_may_be_stored(cluster, fault, kind):
    client, node = cluster(FAULTS[fault])
    with pytest.raises(kind):
        client.apply(RED)
    assert len(node.requests) == 1
    with pytest.raises(Unavailable):
        client.dry_run(RED)


def test_a_wait_that_ends_too_soon_is_an_error_with_the_answer(cluster):
    client, _ = cluster(answers({"version": 8, "confirmed": False, "waitingFor": ["of:1 is lost"]}, 202))
    with pytest.raises(NotConfirmed, match="of:1 is lost") as error:
        client.apply(RED)
    assert error.value.answer["version"] == 8


def test_a_wait_outlasts_a_change_of_leader_and_ends_at_a_failure(cluster):
    client, _ = cluster(in_turn(FAULTS["no leader"], answers({"state": "INSTALLING"}), answers({"state": "INSTALLED"}),
                                answers({"state": "FAILED", "reason": "it is a trunk"}),
                                answers({"converged": False, "waitingFor": ["of:1 is lost"]})))
    assert client.wait_until_installed("red") == {"state": "INSTALLED"}
    with pytest.raises(NotConfirmed, match="FAILED: it is a trunk"):
        client.wait_until_installed("red")
    with pytest.raises(NotConfirmed, match="of:1 is lost"):
        client.wait_until_converged(timeout=0)


@pytest.mark.parametrize("name", ["", ".", ".."])
def test_a_name_cannot_choose_another_route(name):
    with pytest.raises(Invalid):
        changes.detach("red", f"{name}/{name}")
    with pytest.raises(Invalid):
        changes.withdraw(name)


def listing(items, etag):
    def page(request):
        start = int(query(request)["offset"])
        request.reply({"items": items[start:start + int(query(request)["limit"])], "total": len(items)}, ETag=etag)

    return page


@pytest.mark.parametrize("later, etag", [("abcde", "1"), ("bcde", "1"), ("bcdef", "2")])
def test_paging_survives_a_lost_node_and_a_list_that_changes(cluster, monkeypatch, later, etag):
    monkeypatch.setattr(paging, "PAGE", 2)
    client, _, _ = cluster(in_turn(listing(list("abcde"), "1"), fake_node.truncated), listing(list(later), etag))
    assert client.tenants() == list(later)


def streams(*behaviours):
    """A node whose streams behave in turn like these. The last serves all further streams."""
    turns = itertools.chain(behaviours, itertools.repeat(behaviours[-1]))
    return lambda request: (next(turns) if "/stream" in request.path else Store())(request)


def resumes(request):
    after = int(query(request)["since"].partition("-")[0])
    events("".join(map(change, range(after + 1, 9))))(request)


@pytest.mark.parametrize("fault", ["hangs up", "no leader", "inactive", "another server"])
def test_the_stream_resumes_on_another_node_without_a_gap_or_a_repeat(cluster, fault):
    client, _, _ = cluster(streams(events(change(4) + change(5)[:-1]), FAULTS[fault]), streams(resumes))
    lost = []
    items = itertools.islice(client.stream(on_lost=lost.append), 5)
    assert [item["change"]["version"] for item in items] == [4, 5, 6, 7, 8] and lost == []


def test_the_stream_leaves_a_node_that_falls_silent(cluster, monkeypatch):
    def falls_silent(request):
        events(change(4))(request)
        fake_node.paused(request)

    client, _, _ = cluster(streams(falls_silent), streams(resumes))
    monkeypatch.setattr(stream, "CONNECTION_SECONDS", 0.5)
    assert [item["id"] for item in itertools.islice(client.stream(since=3), 3)] == ["4-0", "5-0", "6-0"]


def test_the_stream_outlasts_the_loss_of_every_node_and_says_so_once(cluster):
    down = FAULTS["no leader"]
    client, *started = cluster(streams(events(change(4)), down), streams(down, down, down, resumes))
    lost = []
    assert [item["id"] for item in itertools.islice(client.stream(on_lost=lost.append), 2)] == ["4-0", "5-0"]
    assert [set(error.causes) for error in lost] == [{node.url for node in started}]
