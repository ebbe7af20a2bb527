"""Files as people write them: what trillctl reads from them, and what it says about bad ones. No ONOS runs."""
import json
import re
import subprocess

import pytest

from fake_node import FakeNode, answers, in_turn, not_http
from onos_trill.ctl import campus_file
from onos_trill.ctl.api import Exit, Failure
from onos_trill.ctl.file_places import Places
from trill_lab.system import ROOT

NONE = {"endpoints": []}
PRESENT = {"trees": 3, "ports": {"of:1/3": {"vlans": 10}}, "ethertypes": ["0x88cc"], "stations": []}

# Each is a number, a date, a boolean or nothing to some reader of YAML.
LOOKALIKES = ["null", "Null", "~", "true", "True", "tRUE", "no", "off", "y", "0.00001", "1e-05", "100.10", "1.5", "010",
              "0o17", "0x1F", "1e3", "1_000", "-0", "+5", "7", ".5", ".inf", ".nan", "12:30:45", "2024-01-31",
              "2024-01-31T10:00:00Z", "525400123456", "12345678.5", "=", pytest.param("9" * 1000, id="long")]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(*texts):
    names = [f"{letter}.yaml" for letter, _ in zip("abc", texts)]
    for name, text in zip(names, texts):
        with open(name, "wb") as file:
            file.write(text if isinstance(text, bytes) else text.encode())
    return campus_file.read(names)


def request(*texts, present=None, pruned=None):
    return campus_file.request(read(*texts), {"other": 1} if present is None else present, pruned)


def refusal(*texts, **campus):
    with pytest.raises(Failure) as failure:
        request(*texts, **campus)
    assert failure.value.code == Exit.REFUSED
    return str(failure.value)


def same(one, other):
    """Python takes True for 1, and JSON does not."""
    return json.dumps(one, sort_keys=True) == json.dumps(other, sort_keys=True)


@pytest.mark.parametrize("word", LOOKALIKES)
def test_a_name_and_metadata_stay_as_they_are_typed(word):
    body = request(f"tenants:\n  {word}:\n    endpoints:\n    - metadata: {{k: {word}}}\n    metadata:\n"
                   f"      {word}: {word}")
    assert body == {"tenants": {word: {"endpoints": [{"metadata": {"k": word}}], "metadata": {word: word}}}}


@pytest.mark.parametrize("typed, sent", [("True", "True"), ("no", "no"), ("010", "010"), ("0.00001", "0.00001"),
                                         ("1e-05", "1e-05"), ("12345678.5", "12345678.5"), ("7", 7), ("null", None)])
def test_the_name_of_an_aggregation_reaches_the_application_as_it_is_typed(typed, sent):
    assert same(request(f"ports: {{s/1: {{lag: {typed}}}}}"), {"config": {"ports": {"s/1": {"lag": sent}}}})


@pytest.mark.parametrize("word, value", [*((each, True) for each in "yes Yes ON y true TRUE 'yes'".split()),
                                         *((each, False) for each in "no NO off Off N False".split())])
def test_a_flag_takes_the_words_of_yaml(word, value):
    body = request(f"snooping: {word}\nrbridges: {{of:1: {{ecn: {word}}}}}\nportDefaults: {{edge: {word}}}\n"
                   f"tenants: {{metadata: {{endpoints: [{{untagged: {word}}}]}}}}")
    assert same(body, {"config": {"snooping": value, "rbridges": {"of:1": {"ecn": value}},
                                  "portDefaults": {"edge": value}},
                       "tenants": {"metadata": {"endpoints": [{"untagged": value}]}}})


@pytest.mark.parametrize("typed, sent", [
    ("525400123456", "52:54:00:12:34:56"), ("020000000001", "02:00:00:00:00:01"), ("5254001234e5", "52:54:00:12:34:e5"),
    ("'52540012AB34'", "52:54:00:12:ab:34"), ("52:54:00:12:34:56", "52:54:00:12:34:56"),
    ("0200.0000.0001", "0200.0000.0001"), ("52540012345", 52540012345)])
def test_an_address_may_have_only_digits(typed, sent):
    body = request(f"stations: [{{mac: {typed}}}]\ntenants: {{red: {{endpoints: [{{macs: [{typed}]}}]}}}}")
    assert body == {"config": {"stations": [{"mac": sent}]}, "tenants": {"red": {"endpoints": [{"macs": [sent]}]}}}


@pytest.mark.parametrize("text, config", [
    ("{}", {}),
    ("ports: {s/1: {labels: {10: 100.10, 11: 100.1}, untagged: 010}}",
     {"ports": {"s/1": {"labels": {"10": "100.10", "11": 100.1}, "untagged": "010"}}}),
    ("ports: {s/1: {untagged: null, vlans: ''}, s/2: ~}",
     {"ports": {"s/1": {"untagged": None, "vlans": ""}, "s/2": None}}),
    ("trees: !!int '2'\nsnooping: !!bool no\nsettleTime: !!float 1\nports: !!map {s/1: {vlans: !!seq [!!str 7]}}",
     {"trees": 2, "snooping": False, "settleTime": 1.0, "ports": {"s/1": {"vlans": ["7"]}}}),
    ("newKey: [on, 1]\nprots:", {"newKey": ["on", 1], "prots": None}),
    # Merges and templates
    ("x-a: &a {cost: 1, edge: on}\nports: {s/1: {cost: 2, <<: *a}, s/2: *a}",
     {"ports": {"s/1": {"cost": 2, "edge": True}, "s/2": {"cost": 1, "edge": True}}}),
    ("x-a: &a {cost: 1}\nx-b: &b {cost: 2, vlans: 5}\nportDefaults: {<<: [*a, *b]}",
     {"portDefaults": {"cost": 1, "vlans": 5}}),
    ("x-a: &a {cost: 1}\nx-b: &b {<<: *a, vlans: 5}\nportDefaults: {<<: *b, <<: {lag: x}}",
     {"portDefaults": {"cost": 1, "vlans": 5, "lag": "x"}}),
    ("x-a: &a {trees: 1, x-note: {cost: }}\n<<: *a", {"trees": 1}),
    ("x-a: &a {cost: , lag: x}\nportDefaults: {<<: *a, cost: 2}", {"portDefaults": {"cost": 2, "lag": "x"}}),
    ("ports: {x-a: &a {cost: 1}, x-leaf/1: {<<: *a, x-why: z, labels: {x-l: &l 1.10, 5: *l}}}",
     {"ports": {"x-leaf/1": {"cost": 1, "labels": {"5": "1.10"}}}}),
    ("rbridges: {x-a: &a {ecn: no}, x-p4:s1: *a}", {"rbridges": {"x-p4:s1": {"ecn": False}}}),
    ("x-v: &v on\nportDefaults: {edge: *v, lag: *v}", {"portDefaults": {"edge": True, "lag": "on"}}),
    ("x-a: &a 1\ntrees: *a\nx-b: &a 2\nholdingTime: *a", {"trees": 1, "holdingTime": 2}),
    # Documents
    ("trees: 1\n---\n", {"trees": 1}),
    ("%YAML 1.2\n---\n# nothing\n---\ntrees: 1\n...\n---\n---\nholdingTime: 2\n...\n", {"trees": 1, "holdingTime": 2}),
    ("\ufefftrees: 1\n\ufeff---\n\ufeffholdingTime: 2", {"trees": 1, "holdingTime": 2}),
    # Tabs
    ("---\t\ntrees:\t1\t\nholdingTime\t: 2\t# why\n\t\n\t# more\nethertypes:\n-\t&a\t!!str\t1\n",
     {"trees": 1, "holdingTime": 2, "ethertypes": ["1"]}),
    ("ethertypes: [\n\t1,\t2\n\t]\t", {"ethertypes": [1, 2]}),
    ("a: \"x\t y\\\tz\"\nb:\t'\tx'\nc:\t|\t# why\n  \tx\ty\n  \t\n  \t# z\nd: x\ty\t",
     {"a": "x\t y\tz", "b": "\tx", "c": "\tx\ty\n\t\n\t# z\n", "d": "x\ty"}),
    # JSON
    ('{\n\t"$schema": "s.json", "x-a": 1, "snooping"\n:"off", "stations": [{"mac": 525400123456}],\n'
     '"ports": {"s/1": {"labels": {"5": 100.10}, "untagged": null, "lag": "\\ud83d\\ude00\\"]"}}}',
     {"snooping": False, "stations": [{"mac": "52:54:00:12:34:56"}],
      "ports": {"s/1": {"labels": {"5": "100.10"}, "untagged": None, "lag": '\U0001f600"]'}}}),
    ('{"trees": 1,}', {"trees": 1}),
])
def test_a_configuration_is_read(text, config):
    assert same(request(text), {"config": config})


@pytest.mark.parametrize("text, tenants", [
    ("x-a: &a {red: {endpoints: []}}\ntenants: {<<: *a, blue: {endpoints: []}}", {"red": NONE, "blue": NONE}),
    ("tenants: {'<<': {endpoints: []}, x-ray: {endpoints: [], metadata: {x-id: 1, '<<': ''}, x-why: 2}}",
     {"<<": NONE, "x-ray": NONE | {"metadata": {"x-id": "1", "<<": ""}}}),
    ("x-m: &m {a: 1.0, b: ~}\ntenants: {red: {metadata: {<<: *m, c: on}}}",
     {"red": {"metadata": {"a": "1.0", "b": "~", "c": "on"}}}),
    ('{"tenants": {"red": {"metadata": {"a": 1.50, "b": true, "c": null}}}}',
     {"red": {"metadata": {"a": "1.50", "b": "true", "c": None}}}),
    ("ports:\ntrees:\ntenants: {red: {endpoints: []}}", {"red": NONE}),
    ("ports: null\ntenants: {red: {endpoints: []}}", {"red": NONE}),
    ("x-a: 1\n---\ntenants:", {}),
])
def test_tenants_alone_leave_the_configuration_alone(text, tenants):
    assert request(text, present=PRESENT) == {"tenants": tenants}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", ["tenants:\n  grün:\n    endpoints: []\n",
                                  '{"tenants":\n{"grün":\n{"endpoints": []}}}\n'], ids=["YAML", "JSON"])
def test_the_encoding_and_the_line_ends_change_nothing(text, line_end, encoding):
    file = read(text.replace("\n", line_end).encode(encoding))
    assert file.root.plain() == {"tenants": {"grün": NONE}}
    assert Places(file.root).explain("tenants[grün].endpoints", None, "why").startswith("a.yaml: line 3: ")


BOMB = "x-0: &a0 {k: v}\n" + "".join(f"x-{n + 1}: &a{n + 1} {{<<: [{f'*a{n}, ' * 9}]}}\n" for n in range(30))


@pytest.mark.parametrize("text, line, cause", [
    ("", 1, "sets nothing"), ("# all\n---\n", 1, "sets nothing"), ("x-a: 1", 1, "sets nothing"),
    ("\nports:\n", 2, "sets nothing"), ("trees: 1\n---\n- a", 3, "expected keys and values"),
    ("\n[1]", 2, "expected keys and values"), ("null", 1, "expected keys and values"),
    ("ports:\n  s/1:\n    untagged:\n", 3, "ports[s/1].untagged has no value; write a VLAN, or 0 for none, or remove"),
    ("tenants:\n  red:\n    endpoints:\n    - untagged:\n", 4, "untagged has no value; write true or false"),
    ("tenants:\n  red:\n    endpoints:\n    - macs:\n", 4, "macs has no value; write its items, or [] for none"),
    ("tenants:\n  red:\n    endpoints:\n", 3, "endpoints has no value"),
    ("tenants:\n  red:\n    metadata:\n      k:\n", 4, 'k has no value; write its text, or ""'),
    ("ports:\n  s/1:\n  s/2: {}", 2, "ports[s/1] has no value; write its keys, or {}"),
    ("ethertypes:\n- 1\n-\n", 3, "ethertypes[1] has no value"),
    ("tenants:\n  red:\n  endpoints: []", 2, 'tenant "red" has no keys'),
    ('{"tenants":\n{"red": null}}', 2, 'tenant "red" has no keys'),
    ("tenants:\n  x-a: &a {label: 5}", 2, "if it is a template, move it"),
    ("\nportDefaults: {vlans: 10,20}", 2, "text that has a comma in quotes"),
    ("\nportDefaults: {cost:5}", 2, "a space after each colon"),
    ("trees: 1\n\ntrees: 1", 3, "'trees' appears twice, first at line 1"),
    ("tenants:\n  7: {}\n  '7': {}", 3, "'7' appears twice, first at line 2"),
    ('{"trees": 1,\n"trees": 1}', 2, "'trees' appears twice, first at line 1"),
    ("<<: {trees: 1}\n<<: {trees: 2}", 2, "an earlier << gives 'trees' too"),
    ("trees: 1\n<<: 5", 2, "<< merges keys and values"), ("trees: 1\n<<:", 2, "<< merges keys and values"),
    ("\ntrees: {{ count }}", 2, "a key is a single value"),
    ("x-a: &a\n  b: *a", 2, "would then contain itself"), ("x-a: &a\n  <<: *a", 2, "would then contain itself"),
    ("x-a: &a 1\n---\ntrees: *a", 3, "*a needs an earlier &a in the same document"),
    ("ports:\n  */vnet*: {}", 2, "put a pattern that starts with * in quotes"),
    pytest.param(BOMB, 7, "aliases make the file too large", id="bomb"),
    pytest.param("\na: " + "[" * 2000, 2, "nested more than", id="deep YAML"),
    pytest.param("\n" + "[" * 200 + "]" * 200, 2, "nested more than", id="deep JSON"),
    pytest.param("\n" + "[" * 5000 + "]" * 5000, 2, "nested more than", id="deeper JSON"),
    ("ports:\n\ts/1: {}", 2, "indent with spaces"), ("ports:\n  s/1: 5\n  \ts/2: {}", 3, "indent with spaces"),
    ("trees: 1\nholdingTime:\u00a02\n\nports: {}", 2, "no-break space"),
    ("ports:\n\u00a0 s/1: {}", 2, "no-break space"),
    ('// why\n{\n"trees": 1}', 1, "a comment starts with #"), ("```yaml\ntrees: 1\n```", 1, "Markdown"),
    ("ports:\n    s/1: {}\n  s/2: {}", 3, "check the indent"),
    ("trees: 1\nholdingTime 2\nports: {}", 2, "a key needs a colon"),
    ("trees: 'x\n\n", 3, "that starts at line 1"), ("ethertypes: [1\ntrees: 2", 2, "that starts at line 1"),
    ('{"trees": 1\n"ports": {}}', 2, "expected ',' or '}'"),
    ('\na: "\\U99999999"', 2, "too large"), ('\na: "\\ud83d"', 2, "half of a character"),
    ('{\n"\\ud83d": 1}', 2, "half of a character"),
    ("trees: 1\n\x1b", 2, "control character U+001B"), ("trees: 1\n# grün".encode("latin-1"), 2, "as UTF-8"),
    *((f"trees: 1\nportDefaults: {{vlans: {value}}}", 2, f"the tag {value.split()[0]} is not supported") for value in (
        "!!set {10, 20}", "!!omap [a: 1]", "!!pairs [a: 1]", "!!binary aGk=", "!!timestamp 2024-01-31", "!!value =",
        "!!merge x", "!!yaml x", "!vault x", "!!python/tuple [1]", "!!python/name:len ''", "!!str [1]", "!!map 1",
        "!!seq {a: 1}")),
    *((f"\ntrees: {value}", 2, "does not fit its tag") for value in (
        "!!int x", "!!int ''", "!!float x", "!!float .nan", "!!float .inf", "!!bool maybe")),
])
def test_a_mistake_is_named_with_its_file_and_line(text, line, cause):
    message = refusal(text)
    assert re.match(rf"a\.yaml: line {line}\b", message) and cause in message, message


def test_the_mistakes_of_all_files_are_listed_together():
    lines = refusal("x-a: &a {cost: }\nportDefaults: {<<: *a,\n lag: }", "[", "").splitlines()
    assert sorted(line.split(": ")[:2] for line in lines) == [
        ["a.yaml", "line 1, used at line 2"], ["a.yaml", "line 3"], ["b.yaml", "line 1, column 2"],
        ["c.yaml", "line 1"]]


@pytest.mark.parametrize("name, cause", [("absent", "No such file or directory"), (".", "Is a directory")])
def test_a_file_that_cannot_be_read_is_named(name, cause):
    with pytest.raises(Failure, match=f"^{name}: {cause}$"):
        campus_file.read([name])


@pytest.mark.parametrize("texts, key", [
    (["holdingTime: 5\nports:"], "ports"), (["holdingTime: 5\ntrees:"], "trees"), (["trees: 3\ntenants:"], "tenants"),
    (["trees: 3\nethertypes:"], "ethertypes"), (["\ntenants:", "tenants: {blue: {endpoints: []}}"], "tenants"),
    (["\nports:", "ports: {s/1: {}}"], "ports"), (["trees: 3\nstations:"], "stations")])
def test_an_empty_key_erases_nothing(texts, key):
    assert refusal(*texts, present=PRESENT, pruned={"red": NONE}).startswith(
        f"a.yaml: line 2: {key} has no value, which would erase")
    without = [text.replace(f"\n{key}:", "\n") if text.endswith(":") else text for text in texts]
    assert request(*texts, present={}, pruned={}) == request(*filter(str.strip, without), present={}, pruned={})


def test_apply_says_that_the_change_is_stored_if_the_node_fails_afterwards():
    preview = answers({"config": {}, "tenants": {"red": NONE}})
    no_tenant = answers({"detail": "no tenant"}, 404, Content_Type="application/problem+json")
    with FakeNode(in_turn(answers({}), preview, no_tenant, answers({"version": 1}), not_http)) as node:
        done = subprocess.run([ROOT / "tools/trillctl", "apply", "-f", "-", "--url", node.url], env={}, timeout=60,
                              input="tenants: {red: {endpoints: []}}", capture_output=True, text=True)
    assert done.returncode == Exit.UNCONFIRMED and "the change is stored" in done.stderr


def test_what_is_written_out_does_erase():
    assert request("ports: {}\ntenants: {}", present=PRESENT, pruned={"red": NONE}) == {
        "config": {"ports": {}}, "tenants": {}}
    assert request("{}", "tenants: {}", present=PRESENT) == {"config": {}, "tenants": {}}


ONE = "trees: 1\nports: {s/1: {cost: 1}}\nethertypes: [1, 2]\nportDefaults: {edge: on}\ntenants: {red: {endpoints: []}}"


@pytest.mark.parametrize("join", [lambda *texts: texts, lambda *texts: ["\n---\n".join(texts)]], ids=["files", "---"])
def test_documents_are_joined(join):
    other = "trees: 1\nports: {s/2: {}}\nethertypes: [2, 3]\nrbridges: {of:1: {}}\ntenants: {blue: {endpoints: []}}"
    assert request(*join(ONE, other, ONE)) == {
        "config": {"trees": 1, "ports": {"s/1": {"cost": 1}, "s/2": {}}, "ethertypes": [1, 2, 3],
                   "portDefaults": {"edge": True}, "rbridges": {"of:1": {}}},
        "tenants": {"red": NONE, "blue": NONE}}


@pytest.mark.parametrize("other, path, line", [
    ("trees: 2", "trees", 1), ("trees: true", "trees", 1), ("ports: {s/1: {edge: true}}", "ports[s/1]", 2),
    ("ports: []", "ports", 2), ("portDefaults: {cost: 2}", "portDefaults", 4),
    ("tenants: {red: {endpoints: [], label: 5}}", "tenants.red", 5)])
def test_a_clash_names_both_places(other, path, line):
    assert refusal(ONE, other).startswith(f"b.yaml: line 1: {path} clashes with a.yaml: line {line},")
    assert refusal(f"{ONE}\n---\n{other}").startswith(f"a.yaml: line 7: {path} clashes with a.yaml: line {line},")


PLACES = ["""x-port: &port
  vlans: [10,
          5000]
x-edge: &edge {<<: *port}
ports:
  of:1/3:
    <<: *edge
  "of:1/(a].b)": {cost: 0}
rbridges:
  of:1: {nickname: 1, name: has}
stations:
  - {vlan: 1}
tenants:
  red: {endpoints: []}
""", """{"stations": [
  {"vlan": 2}],
 "rbridges": {"of:2": {
   "nickname": 1}},
 "tenants": {"a.b": {"endpoints": [{},
   {"metadata": {
     "%s": "v"}}]}}}""" % ("k" * 300)]


@pytest.mark.parametrize("path, value, cause, place, see", [
    ("ports[of:1/3].vlans[1]", "5000", "bad", "a.yaml: line 3, used at line 4, used at line 7", ""),
    ("ports[of:1/(a].b)].cost", "0", "bad", "a.yaml: line 8", ""),
    ("stations[1].mac", None, "this key is required", "b.yaml: line 2", ""),
    ("stations[1].vlan", "2", "duplicate station: stations[0] has it", "b.yaml: line 2", " (see a.yaml: line 12)"),
    ("rbridges[of:2].nickname", "1", "of:0000000000000001 has it too", "b.yaml: line 4", " (see a.yaml: line 10)"),
    ("tenants[a.b].endpoints[1]", "x", 'tenant "red" has it', "b.yaml: line 6", " (see a.yaml: line 14)"),
    (("tenants[a.b].endpoints[1].metadata." + "k" * 300)[:197] + "...", "k", "bad", "b.yaml: line 7", ""),
    ("tenants.elsewhere.endpoints[0]", "of:0000000000000001/3 VLAN 10", "bad", "a.yaml: line 6", ""),
    ("tenants.elsewhere.endpoints[0]", "has/3 VLAN 10", "bad", "a.yaml: line 6", ""),
    ("tenants.elsewhere.endpoints[0]", "has/4 VLAN 10", "bad", "a.yaml: line 10", ""),
    ("maxRules", "100000", "too many", "a.yaml: line 1", "")])
def test_a_refusal_of_the_application_gets_its_place(path, value, cause, place, see):
    subject = f"{path} = {value}" if value else path
    assert Places(read(*PLACES).root).explain(path, value, cause) == f"{place}: {subject}: {cause}{see}"


@pytest.mark.parametrize("word", [*LOOKALIKES, "<<", "x-a", "*/vnet*", "a: b", "a #b", " a ", "", "grün", "a\u00a0b",
                                  "a\u2028b", "\ufeffa", "\U0001f600", "a  b " * 50, "'\"\\"])
def test_what_show_config_prints_reads_back_the_same(word):
    config = {"snooping": "TRUE", "settleTime": 1e-05, "stationAge": 1000.0, "holdingTime": "010",
              "ports": {"*/1": {"lag": word, "untagged": None, "labels": {"10": "100.10"}}, "s/2": None}}
    tenants = {word: {"endpoints": [], "label": "100.1", "metadata": {word: word}}}
    printed = "\n".join(campus_file.dump({"config": config | {"trees": None}, "tenants": tenants}))
    # A terminal that has only ASCII gets escapes.
    for text in printed, printed.encode("ascii", "backslashreplace"):
        assert request(text, present=config | {"trees": None}) == {"tenants": tenants}
