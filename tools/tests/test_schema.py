"""The JSON Schema for editors takes what trillctl takes, and finds typos."""
import json
import re
import subprocess

import jsonschema
import pytest
import yaml

from onos_trill import document
from onos_trill.ctl import file_schema
from trill_lab import topology
from trill_lab.system import ROOT

VALIDATOR = jsonschema.Draft7Validator(file_schema.root())


def errors(text):
    """Editors differ in how they read YAML, so this tries YAML 1.1 and trillctl's way."""
    readings = [json.loads(json.dumps(each, default=str)) for each in yaml.safe_load_all(text)]
    readings += [each.plain() for each in document.parse(text.encode(), "text")]
    return [[error.message for error in VALIDATOR.iter_errors(each)] for each in readings]


def test_it_is_a_schema_and_follows_the_rest_api():
    VALIDATOR.check_schema(file_schema.root())
    done = subprocess.run([ROOT / "tools/schema", "--check"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr


def test_trillctl_prints_it_without_a_node():
    done = subprocess.run([ROOT / "tools/trillctl", "schema"], capture_output=True, timeout=60, check=True)
    assert json.loads(done.stdout) == file_schema.root()


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.*")), ids=lambda path: path.name)
def test_it_takes_the_configuration_of_each_example(example):
    lab = topology.load(example)
    VALIDATOR.validate(lab.resolve(lab.config, lambda name: f"of:{lab.switches.index(name) + 1}"))


@pytest.mark.parametrize("page, language", [("files.md", "yaml"), ("configuration.md", "json")])
def test_it_takes_the_examples_of_the_manual(page, language):
    blocks = re.findall(f"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)
    assert blocks
    for block in blocks:
        assert not any(errors(block))


@pytest.mark.parametrize("text", [
    "{}", "tenants:", "$schema: campus.schema.json", "{snooping: off, profile: RFC, holdingTime: '9', trees: 0x2}",
    "{settleTime: 0.10, ethertypes: [0x88cc, '0x88cc', 35020]}",
    "rbridges: {x-a: 1, of:1: {name: no, drained: Y}}",
    "ports: {x-a: 1, '*/vnet*': {vlans: '', untagged: null, lag: 7}, s/1: {vlans: [10, 20-29], x-why: [1]}, s/2: ~}",
    "portDefaults: {vlans: 10, labels: {10: 100.10, 20-29: 1.0-1.9}, priorityMap: {0: 7}}",
    "stations: [{port: s/1, vlan: 5, mac: 525400123456}, {port: s/1, vlan: 5, mac: 52:54:00:12:34:56}]",
    "x-a: &a {vlan: 5, untagged: yes}\ntenants: {x-ray: {label: 100.1, endpoints: [{<<: *a, port: s/1}]}}",
    "tenants: {7: {endpoints: [], state: INSTALLED, metadata: {a: 1.0, b: no, c: ~, d: 2024-01-31}}}"])
def test_it_takes_what_people_write(text):
    assert errors(text) == [[], []]


@pytest.mark.parametrize("text", [
    "tres: 2", "trees: 7", "trees: two", "snooping: of", "profile: rcf", "ports: []", "ports: {eth0: {}}",
    "rbridges: {leaf1: {}}", "ports: {s/1: {vlan: 10}}", "ports: {x-leaf/1: {vlan: 10}}", "portDefaults: {mode: acess}",
    "portDefaults: {vlans: '10;20'}", "portDefaults: {stormControl: {broadcasts: 1}}",
    "stations: [{port: s/1, vlan: 5}]", "stations: [{port: s/1, vlan: 5, mac: '02:00'}]", "tenants: {red: }",
    "tenants: {red: {endpoints: [], lable: 5}}", "tenants: {x-ray: {}}", "tenants: {red: {endpoints: [], label: a.b}}",
    "tenants: {red: {endpoints: [{port: s/1, vlan: 4095}]}}", "tenants: {red: {endpoints: [{port: s/1, vlan: }]}}",
    "tenants: {red: {endpoints: [{port: s/1, vlan: 5, untaged: true}]}}",
    "tenants: {red: {endpoints: [], metadata: {a: [1]}}}"])
def test_it_finds_a_mistake(text):
    assert [bool(each) for each in errors(text)] == [True, True]
