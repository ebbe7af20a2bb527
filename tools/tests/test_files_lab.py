"""Files as people write them, given to trillctl and a real ONOS."""
import os
import subprocess

import pytest

from trill_lab.rest import VIEWER
from trill_lab.system import ROOT

CAMPUS = """
switches: [s1]
hosts: {a: s1, b: s1, c: s1, d: s1}
config: {rbridges: {s1: {name: leaf}}}
"""


def receivers(campus, sender, witness):
    """The switch may have cached the sender's broadcasts before the last change."""
    campus.switches["s1"].settle()
    return set(campus.exchange(sender, campus.frame(sender), witnesses=[witness]))


class TestFiles:
    @pytest.fixture(scope="class")
    def shared(self, start_shared_campus):
        return start_shared_campus(CAMPUS)

    @pytest.fixture
    def campus(self, shared):
        yield shared
        shared.rest.put("campus", {"config": shared.resolve(shared.topology.config), "tenants": {}})

    @pytest.fixture
    def trillctl(self, campus, tmp_path):
        def run(words, *texts, code=0, **environment):
            """Gives each text as a file, with the switch's ID for DEVICE. Returns the output."""
            command = [ROOT / "tools/trillctl", *words.split()]
            for letter, text in zip("ab", texts):
                (tmp_path / f"{letter}.yaml").write_text(text.replace("DEVICE", campus.device("s1")))
                command += ["-f", f"{letter}.yaml"]
            done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120,
                                  env=os.environ | {"ONOS_URL": campus.rest.url} | environment)
            assert (done.returncode, bool(done.stderr)) == (code, code == 2), done
            return done.stdout + done.stderr

        return run

    def test_two_files_with_templates_words_and_tabs_make_tenants_that_forward(self, campus, trillctl):
        settings = ("snooping:\toff\t\nrbridges: {DEVICE: {name: leaf}}\n---\n"
                    "stations: [{port: leaf/1, vlan: 10, mac: 525400123456}]\n---\n")
        tenants = """
            x-guest: &guest {vlan: 10, untagged: yes}
            x-common: &common {metadata: {since: 2024-01-31, rack: 010, backup: no, owner: ~}}
            x-spare: &spare {0.00001: {endpoints: [], label: 100.10}}
            tenants:
              <<: *spare
              null:
                <<: *common
                endpoints: [{<<: *guest, port: leaf/1}, {<<: *guest, port: leaf/2}]
              true:
                endpoints: [{<<: *guest, port: leaf/3}, {<<: *guest, port: leaf/4}]
        """
        assert receivers(campus, "a", "b") == {"b", "c", "d"}
        trillctl("apply", settings, tenants)
        assert (receivers(campus, "a", "b"), receivers(campus, "c", "d")) == ({"b"}, {"d"})

        stored = campus.rest.get("campus")
        assert stored["config"]["snooping"] is False and stored["tenants"].keys() == {"null", "true", "0.00001"}
        assert stored["tenants"]["0.00001"]["label"] == "100.10"
        assert stored["tenants"]["null"]["metadata"] == {"since": "2024-01-31", "rack": "010", "backup": "no",
                                                         "owner": "~"}
        [station] = campus.rest.items("stations?mac=52:54:00:12:34:56")
        assert station["label"] == campus.rest.get("tenants/null")["label"]
        trillctl("diff", settings, tenants)
        trillctl("diff --prune", trillctl("show config"))

        assert "line 2, used at line 9" in trillctl("apply", tenants.replace("untagged: yes", "untagged: "), code=2)
        trillctl("apply", "ports:\ntenants: {true: {endpoints: []}}")
        assert campus.rest.get("config") == stored["config"] and receivers(campus, "a", "b") == {"b"}

    def test_a_viewer_can_run_diff(self, trillctl):
        user, password = VIEWER
        output = trillctl("diff", "snooping: off\ntenants: {red: {endpoints: []}}", code=1,
                          ONOS_WEB_USER=user, ONOS_WEB_PASS=password)
        assert "+snooping: false" in output and "+  red:" in output

    def test_show_config_reads_back_the_same(self, campus, trillctl):
        words = ["<<", "x-a", "tRUE", "1e-05", "~", "grün", "\U0001f600"]
        campus.rest.put("campus", {
            "config": {"settleTime": 0.00001, "trees": None, "ports": {"*/(7)": {"untagged": None, "lag": 1.5}}},
            "tenants": {word: {"endpoints": [], "metadata": {word: f"{word}\u00a0 "}} for word in words}})
        trillctl("diff --prune", trillctl("show config", PYTHONIOENCODING="ascii"))
        trillctl("diff --prune", trillctl("show config --json"))

    @pytest.mark.parametrize("texts, messages", [
        (["trees: 1\nportDefaults: {vlans: !!set {10, 20}}"], ["a.yaml: line 2: the tag !!set"]),
        (["trees: 1\nrbridges:"], ["a.yaml: line 2: rbridges has no value, which would erase"]),
        (["trees: 1", "\ntrees: 2"], ["b.yaml: line 2: trees clashes with a.yaml: line 1"]),
        (["x-a: &a\n  vlan: 10\nports:\n  of:1/3:\n    <<: *a", '{"tenants": {"a.b": {"endpoints": [\n{"vlan": 1}]}}}'],
         ["a.yaml: line 2, used at line 5: ports[of:1/3].vlan = 10: unknown key",
          "b.yaml: line 2: tenants[a.b].endpoints[0].port: this key is required"]),
        (["ports: {of:1/3: {}}", "ports:\n  of:0000000000000001/3: {}"],
         ["b.yaml: line 2: ports[of:0000000000000001/3]", "(see a.yaml: line 1)"]),
        (["tenants:\n  red: {endpoints: [{port: leaf/1, vlan: 5}]}",
          "tenants:\n  blue:\n    endpoints:\n    - {port: leaf/1, vlan: 5}"],
         ["b.yaml: line 4: tenants.blue.endpoints[0]", "(see a.yaml: line 2)"]),
    ], ids=["tag", "empty", "clash", "fields", "spelling", "conflict"])
    def test_a_refusal_gives_the_file_and_the_line_and_changes_nothing(self, campus, trillctl, texts, messages):
        before = campus.rest.get("campus")
        output = trillctl("apply", *texts, code=2)
        assert [each for each in messages if each not in output] == [], output
        assert campus.rest.get("campus") == before

    def test_a_conflict_with_a_tenant_that_the_file_lacks_gives_the_line_of_its_port(self, campus, trillctl):
        campus.rest.put("tenants/red", {"endpoints": [{"port": campus.port("s1/a"), "vlan": 5}]})
        output = trillctl("diff", "trees: 1\nports:\n  DEVICE/1: {mode: trunk}", code=2)
        assert "a.yaml: line 3: tenants.red.endpoints[0]" in output
