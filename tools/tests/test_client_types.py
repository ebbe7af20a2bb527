"""The client library's types and routes are those of openapi.json."""
import inspect
import json
import re
import types
import typing
from urllib.parse import parse_qs, urlsplit

import pytest

from fake_node import FakeNode
from onos_trill.client import Client, changes, model
from trill_lab.system import ROOT

API = json.loads((ROOT / "web/src/main/resources/v1/openapi.json").read_text())
SCHEMAS = API["components"]["schemas"]
TYPES = {name: kind for name, kind in vars(model).items() if typing.is_typeddict(kind) and not name.startswith("_")}
PLAIN = {"string": str, "integer": int, "number": float, "boolean": bool}


def resolved(part):
    while "$ref" in part:
        _, _, section, name = part["$ref"].split("/")
        part = API["components"][section][name]
    return part


def properties(schema):
    schema = resolved(schema)
    return schema.get("properties", {}) | {key: each for part in schema.get("allOf", [])
                                           for key, each in properties(part).items()}


def type_of(schema):
    name = schema.get("$ref", "").rpartition("/")[2]
    schema = resolved(schema)
    if "properties" in schema:
        return TYPES[name]
    if "enum" in schema:
        return typing.Literal[tuple(schema["enum"])]
    if "allOf" in schema:
        return type_of(*schema["allOf"]) | None if schema.get("nullable") else type_of(*schema["allOf"])
    if "items" in schema:
        return list[type_of(schema["items"])]
    if "additionalProperties" in schema:
        return dict[str, type_of(schema["additionalProperties"])]
    return PLAIN[schema["type"]] if "type" in schema else object


@pytest.mark.parametrize("name", sorted(TYPES.keys() & SCHEMAS))
def test_a_type_has_the_keys_and_the_types_of_its_schema(name):
    assert typing.get_type_hints(TYPES[name]) == {key: type_of(each) for key, each in properties(SCHEMAS[name]).items()}
    assert TYPES[name].__required_keys__ >= set(SCHEMAS[name].get("required", []))


def test_only_the_types_that_combine_others_have_no_schema():
    assert TYPES.keys() - SCHEMAS == {"StoredTenant", "StoredEndpoint", "ChangeDetails", "StreamItem"}


def assert_routes_exist(requests):
    for request in requests:
        url = urlsplit(request.path)
        [route] = [route for path, route in API["paths"].items()
                   if re.fullmatch("/onos/trill/v1" + re.sub(r"{\w+}", "[^/]+", path), url.path)]
        operation = route[request.command.lower()]
        parameters = operation.get("parameters", [])
        assert parse_qs(url.query).keys() <= {resolved(each)["name"] for each in parameters}, request.path
        if url.path.endswith(("/ping", "/verify", "/capture")):
            schema = resolved(operation["requestBody"])["content"]["application/json"]["schema"]
            assert json.loads(request.body).keys() == properties(schema).keys()


def with_every_argument(function):
    def example(name, kind):
        kinds = typing.get_args(kind) if isinstance(kind, types.UnionType) else [kind]
        if name == "on_start":
            return None
        return 1 if int in kinds or bool in kinds else {"a": "b"} if name in ("metadata", "tenants", "patch") else "a/b"

    return function(**{name: example(name, parameter.annotation)
                       for name, parameter in inspect.signature(function).parameters.items()})


def test_every_read_and_change_uses_a_route_and_parameters_that_exist():
    page = {"items": [], "total": 0}
    empty_pcap = bytes.fromhex("a1b2c3d4") + bytes(20)
    with FakeNode(lambda request: request.reply(empty_pcap if request.path.endswith("/capture")
                                                else page | {"differences": page})) as node:
        client = Client(node.url, login=("me", "secret"), use_proxy=False)
        others = ("apply", "dry_run", "call", "items", "stream", "wait_", "_")
        reads = [method for name, method in inspect.getmembers(client, inspect.ismethod) if not name.startswith(others)]
        makers = [each for _, each in inspect.getmembers(changes, inspect.isfunction)
                  if each.__module__ == changes.__name__]
        for read in reads:
            with_every_argument(read)
        for made in map(with_every_argument, makers):
            client.apply(made, comment="why", confirm_within=5)
            client.dry_run(made)
    assert client.trace in reads and changes.drain in makers
    assert_routes_exist(node.requests)
