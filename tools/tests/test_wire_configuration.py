"""The configuration file of the wire agent's service."""
import pytest

from onos_trill.wire.application import Application
from onos_trill.wire.configuration import BadConfiguration, Configuration, read
from trill_lab.system import ROOT

GOOD = "interfaces = eth1\nurl = http://a:8181\n"


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.delenv("ONOS_CA_FILE", raising=False)
    (tmp_path / "credentials").write_text("wire:secret\n")
    (tmp_path / "credentials").chmod(0o600)
    return tmp_path / "trill-wire.conf"


def test_the_packaged_file_has_no_interface_and_needs_no_login():
    assert read(ROOT / "packaging/debian/trill-wire.conf") == Configuration()


def test_it_reads_a_file_as_people_write_it(file):
    file.write_bytes(b"\xef\xbb\xbf# uplinks\r\n\r\n  interfaces=eth1, eth2=leaf1/3\tbond0.5  # all three\r\n"
                     b"url = http://a:8181/, http://b:8181\r\nca-file =\r\nmark-above = 9000 eth2=0.5")
    assert read(file) == Configuration({"eth1": None, "eth2": "leaf1/3", "bond0.5": None},
                                       Application("http://a:8181,http://b:8181", "wire", "secret"),
                                       {"eth1": 9000, "eth2": 0.5, "bond0.5": 9000})


@pytest.mark.parametrize("text, message", [
    ("", ": the key interfaces is missing"),
    ("interfaces = eth1", ": url: expected a URL"),
    ("interfaces = eth1\nurl = onos-1", ":2: url: 'onos-1' is not a URL"),
    ("interfaces = eth*", ":1: interfaces: expected INTERFACE"),
    ("interfaces = eth1=3", ":1: interfaces: expected INTERFACE"),
    ("interfaces = ../eth1", ":1: interfaces: expected INTERFACE"),
    ("interfaces = eth1 eth1=of:1/3", ":1: interfaces: eth1 is listed twice"),
    (GOOD + "interfaces = eth2", ":3: interfaces is also set at"),
    (GOOD + "password = secret", ":3: expected KEY = VALUE"),
    (GOOD + "wire:secret", ":3: expected KEY = VALUE"),
    (GOOD + "mark-above = nan", ":3: mark-above: a rate is"),
    (GOOD + "mark-above = 1 2", ":3: mark-above: there are two rates"),
    (GOOD + "mark-above = eth2=1", ":3: mark-above: eth2 is not among"),
    (GOOD + "credentials = absent", ":3: credentials: .*/absent: No such file"),
    (GOOD + "ca-file = credentials", ":3: ca-file: .*expected certificates")])
def test_a_mistake_is_named_with_its_place_and_no_password(file, text, message):
    file.write_text(text)
    with pytest.raises(BadConfiguration, match=f"^{file}{message}") as raised:
        read(file)
    assert "secret" not in str(raised.value)


def test_without_a_login_it_does_not_try_the_default_one(file):
    file.write_text(GOOD)
    file.with_name("credentials").write_text("# USER:PASSWORD\n")
    with pytest.raises(BadConfiguration, match="expected a line USER:PASSWORD"):
        read(file)
