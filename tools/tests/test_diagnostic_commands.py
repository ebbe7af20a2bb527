"""Runs ping, verify, counters, mirror, capture and events on a real campus, by trillctl and in Karaf's shell."""
import json
import os
import re
import subprocess

import pytest

from trill_lab.capture import tshark
from trill_lab.system import ROOT, wait_for

CAMPUS = """
    switches: [s1, s2, s3]
    trunks: [[s1, s2], [s2, s3]]
    hosts:
      a: {at: s1, tenant: red}
      b: {at: s3, tenant: red}
      tap: {at: s1, tenant: none}
    config:
      rbridges: {s1: {name: left}, s2: {name: middle}, s3: {name: right}}
      ports: {s1/tap: {mode: disabled}}
"""
VIEWER = ("guest", "guest")
NAMES = {"s1": "left", "s3": "right"}


class Shells:
    def __init__(self, campus):
        self.campus = campus
        self.node = campus.controller.running[0]
        self.a, self.b, self.tap = (NAMES[name[:2]] + "/" + campus.port(name).partition("/")[2]
                                    for name in ("s1/a", "s3/b", "s1/tap"))

    def start(self, line, login=("onos", "rocks")):
        variables = {"ONOS_URL": self.campus.rest.url, "ONOS_WEB_USER": login[0], "ONOS_WEB_PASS": login[1]}
        return subprocess.Popen([ROOT / "tools/trillctl", *line.split()], stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, text=True, env=os.environ | variables)

    def trillctl(self, line, code=0, **options):
        with self.start(line, **options) as process:
            said = process.stdout.read()
        print(f"$ trillctl {line}\n{said}")
        assert process.returncode == code
        return said

    def karaf(self, *commands):
        """What each command has printed. Karaf's client is slow to start, so they share one."""
        said = self.node.execute("; echo NEXT; ".join(commands), check=False).replace("\r", "")
        print(*commands, said, sep="\n")
        return re.sub(r"\x1b\[[\d;]*m|client: JAVA_HOME.*\n", "", said).split("NEXT\n")


def without_times(text):
    return re.sub(r"\d+ ms", "", text)


class TestCommands:
    @pytest.fixture(scope="class")
    def shells(self, start_shared_campus):
        campus = start_shared_campus(CAMPUS, wait=False)
        shells = Shells(campus)
        campus.wait_converged()
        endpoints = [{"port": port, "vlan": 10, "untagged": True} for port in (shells.a, shells.b)]
        try:
            campus.rest.put("tenants/shop?wait=true", {"endpoints": endpoints})
            campus.wait_ready()
            yield shells
        finally:
            campus.rest.request("DELETE", "mirrors/ids")
            campus.rest.request("DELETE", "tenants/shop")
            for port in (shells.a, shells.b):
                campus.rest.put(f"config/ports/{port}", {})

    def test_both_shells_show_the_same_paths_and_trees(self, shells):
        lines = [f"ping {shells.a} {shells.b}", "ping --all-paths -c 2 -s 1400 right left", "verify -v shop"]
        between_ports, between_switches, floods = said = [shells.trillctl(line, login=VIEWER) for line in lines]
        assert re.fullmatch(r"Path 1 from left: 3 of 3 answered.*\n  1  left/.* > middle/.* 3 frames\n"
                            r"  2  middle/.* > right/.* 3 frames\nOK: .*\n", between_ports)
        assert re.match(r"Path 1 from right: (\d+) of \1 answered", between_switches)
        assert floods.count("1 of 1 endpoint got it once") == 2 and "\n    middle/" in floods
        same = shells.karaf(*("trill-" + line for line in lines))
        assert list(map(without_times, same)) == list(map(without_times, said))

    def test_a_ping_that_is_too_large_for_a_trunk_fails_at_that_trunk(self, shells):
        with shells.start("ping left right --size 9216") as process:
            [in_karaf] = shells.karaf("trill-ping --size 9216 left right", "echo not reached")
            said = process.stdout.read()
        assert process.returncode == 1
        for text in (said, in_karaf):
            assert re.search(r"last seen at left\n.*Difference at left/[^\n]* to middle/.*FAILED: ", text, re.DOTALL)
        assert "nowhere" in shells.trillctl("ping left nowhere", 2)

    def test_a_mirror_copies_frames_and_its_events_name_who_made_it(self, shells):
        campus, frame = shells.campus, shells.campus.frame("a")
        shells.trillctl(f"mirror add ids {shells.a} {shells.tap} --direction in")
        campus.settle()
        with campus.watch() as seen:
            seen.taps["a"].send(frame)
            wait_for(lambda: seen.copies("tap", frame), "the copy")
        assert re.search(rf"ids +{shells.a} .* in +{shells.tap} .* yes", shells.trillctl("mirror list"))
        assert "needs the role admin" in shells.trillctl("mirror list", 3, login=VIEWER)

        version = json.loads(shells.trillctl("mirror remove ids --json"))["version"]
        wait_for(lambda: campus.rest.items(f"events?version={version}&object=mirror"), "the event")
        filters = f"--version {version} --login onos --action removed --since 1h mirror:ids"
        [event] = shells.trillctl(f"events {filters}").splitlines()[1:]
        assert re.search("mirror:ids +removed +onos", event)

        events, added, listed, removed, unknown = shells.karaf(
            f"trill-events {filters}", f"trill-mirror --vlan 10 ids {shells.a} {shells.tap}", "trill-mirrors",
            "trill-unmirror ids", "trill-unmirror ids")
        assert re.search(r"mirror:ids +\| removed +\| onos", events) and events.count("mirror:ids") == 1
        assert re.search(rf"ids +\| {shells.a} .*\| 10 +\| both +\| {shells.tap} .*\| true", listed)
        assert "Confirmed" in added and "Confirmed" in removed and "no such mirror" in unknown
        assert shells.trillctl("mirror list") == "No mirrors\n"

    def test_a_capture_has_the_frames_that_were_sent(self, shells, tmp_path):
        campus = shells.campus
        bounds = "--direction in --vlan 10 --count 20 --seconds 60"
        with campus.stream("a", rate=200):
            said = shells.trillctl(f"capture {shells.a} {bounds} -w {tmp_path}/trillctl.pcap")
            listed, saved, again = shells.karaf(f"trill-capture {bounds} {shells.a}",
                                                *2 * [f"trill-capture {bounds} -w {tmp_path}/karaf.pcap {shells.a}"])
        assert "20 frames captured" in said and "20 frames captured" in saved and "exists already" in again
        assert listed.count(f"{campus.mac('a').upper()} > ") == 20
        for name in ("trillctl.pcap", "karaf.pcap"):
            assert [row["eth.src"] for row in tshark(tmp_path / name, "eth.src")] == 20 * [campus.mac("a")]

    def test_counters_show_traffic_and_name_a_wrong_vlan(self, shells):
        campus = shells.campus
        with campus.tap("a") as tap:
            def counted():
                tap.send(campus.frame("a"), campus.frame("a", tags=[11]))
                [tenant] = campus.rest.items("counters/tenants?name=shop")
                [port] = campus.rest.items(f"counters/ports?port={shells.a}")
                trunks = campus.rest.items("counters/trunks?device=middle")
                return (tenant.get("in", {}).get("frames") and all("in" in each for each in (port, *trunks))
                        and any(drop.get("vlan") == 11 for drop in port["drops"]))

            wait_for(counted, "ONOS to poll the counters", 90, 0.3)
        drop = rf"{shells.a} .* vlan-not-enabled .*VLAN 11"
        expected = {shells.a: rf"{shells.a} .* in +\d(.*\n)+{drop}", "drops left": drop,
                    "shop": r"shop \(.*\) +in +[1-9]",
                    "trunks middle": r"left/.* > middle/.* in +\d.*\n.*\nmiddle/.* > right/.* in +\d"}
        *in_karaf, unknown = shells.karaf(*(f"trill-counters {words}" for words in [*expected, "nobody"]))
        for (words, pattern), said in zip(expected.items(), in_karaf, strict=True):
            assert re.search(pattern, said) and re.search(pattern, shells.trillctl(f"counters {words}")), words
        assert "nobody" in unknown and "nobody" in shells.trillctl("counters nobody", 2)
