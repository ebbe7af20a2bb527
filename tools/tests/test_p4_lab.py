"""What the lab says when it cannot run BMv2. None of this needs the switch."""
import zipfile

import pytest

from trill_lab import karaf, kinds, topology
from trill_lab.bmv2 import PROGRAM, Bmv2Switch
from trill_lab.switches import OvsSwitch
from trill_lab.system import LabError


def southbound(folder, *drivers):
    for name in ["onos-protocols-p4runtime-api", *(f"onos-drivers-{driver}" for driver in drivers)]:
        with zipfile.ZipFile(folder / f"{name}.jar", "w") as jar:
            jar.writestr("META-INF/MANIFEST.MF", f"Bundle-SymbolicName: org.onosproject.{name}\n")
    return folder


def test_a_missing_switch_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(LabError, match=f"needs {PROGRAM} on PATH"):
        kinds.kind_of("bmv2")


@pytest.mark.parametrize("source, on_bmv2", [
    ("switches: [s1, s2, s3]", {"s1", "s3"}), ("campuses: {a: [a1, a2], b: [b1, b2]}", {"a1", "a2"})])
def test_kinds_go_to_the_switches_or_to_the_campuses_in_turn(monkeypatch, source, on_bmv2):
    monkeypatch.setattr(Bmv2Switch, "programs", ())
    lab = topology.load(source)
    assert kinds.assign("bmv2,ovs", lab) == {name: Bmv2Switch if name in on_bmv2 else OvsSwitch
                                             for name in lab.switches}


def test_missing_drivers_are_named(tmp_path):
    with pytest.raises(LabError, match="with onos-drivers-gnoi, onos-drivers-stratum among them.*--southbound DIR"):
        Bmv2Switch.check_southbound(southbound(tmp_path, "p4runtime", "gnmi", "bmv2"))


def test_a_whole_southbound_is_accepted_and_leaves_open_vswitch_to_the_lab(tmp_path):
    folder = southbound(tmp_path, "p4runtime", "gnmi", "gnoi", "stratum", "bmv2")
    Bmv2Switch.check_southbound(folder)
    assert karaf.PROVIDER in karaf.southbound_bundles(folder)
