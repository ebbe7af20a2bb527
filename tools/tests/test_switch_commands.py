"""`trillctl switch check` and `switch setup` on a real Open vSwitch in a network namespace, with no ONOS."""
import argparse
import ctypes
import dataclasses
import io
import json
import os
import platform
import pty
import re
import shutil
import socket
import ssl
import sys
import threading
from contextlib import ExitStack, redirect_stderr, redirect_stdout, suppress
from types import SimpleNamespace

import pytest

from onos_trill.switch import SwitchError, bfd, cli, modules, network, ovs, queue_files, targets
from trill_lab import frames
from trill_lab.ovs import UserSpaceDatapath
from trill_lab.system import ROOT, run, wait_for

NODE, SECOND_NODE = "tcp:127.0.0.1:6653", "tcp:127.0.0.2:6653"
#: Most tests have nothing that listens, and those of Debian 12 have a version with stale flows.
USUAL = {"controller-disconnected", "nodes-not-given", "stale-flows"}
#: What a bridge with queues is told on a machine with the default send buffer, and without udev.
QUEUE_NOTES = {"send-buffer", "no-udev"}
CLONE_NEWNET = 0x40000000


def trillctl(*words):
    assert ovs.DEFAULT_RUNDIR.endswith("/absent"), "without the fixture `running`, this would reach the system's switch"
    parser = argparse.ArgumentParser()
    cli.add_commands(parser.add_subparsers())
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            options = parser.parse_args(["switch", *map(str, words)])
            code = options.run(options)
        except SystemExit as ended:
            code = ended.code
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue(), text=" ".join(out.getvalue().split()))


def unusual(answer):
    return {each["code"]: each for each in answer["findings"] if each["code"] not in USUAL}


def check(*words):
    done = trillctl("check", "--json", *words)
    assert done.code != 2, done.err
    return unusual(json.loads(done.out))


def set_up(*words):
    done = trillctl("setup", "--json", "--yes", "--timeout=0", *words)
    assert done.code != 2, done.err
    return json.loads(done.out)


def ip(*lines):
    run("ip", "-batch", "-", stdin="".join(f"{line}\n" for line in lines))


def mtu(interface):
    return json.loads(run("ip", "-json", "link", "show", interface))[0]["mtu"]


class Machine(UserSpaceDatapath):
    def do(self, commands):
        return self.vsctl(*commands.split()).strip()

    def stored(self):
        """All that an operator can set. Every write through ovs-vsctl that waits also raises next_cfg."""
        return self.do("get Open_vSwitch . next_cfg other_config ssl -- list Bridge -- --columns=name,mtu_request list "
                       "Interface -- --columns=target,controller_queue_size list Controller")

    def stock_bridge(self, name="br0", ports=("eth1", "eth2")):
        self.vsctl("add-br", name, "--", "set", "Bridge", name, "datapath_type=netdev",
                   *(word for port in ports for word in ("--", "add-port", name, port)))

    def erase(self):
        self.vsctl("del-ssl", "--", "set", "Open_vSwitch", ".", "other_config:vlan-limit=2", "--", "remove",
                   "Open_vSwitch", ".", "other_config", "flow-restore-wait", "--", "clear", "Open_vSwitch", ".",
                   "bridges")


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """This thread, and what it starts, are in a new network namespace while the file's tests run."""
    libc = ctypes.CDLL(None, use_errno=True)
    with ExitStack() as stack, pytest.MonkeyPatch.context() as patch:
        home = stack.enter_context(open("/proc/thread-self/ns/net"))
        assert libc.unshare(CLONE_NEWNET) == 0
        stack.callback(libc.setns, home.fileno(), CLONE_NEWNET)
        ip("link set lo up", *(line for n in (1, 2, 3) for line in (
            f"link add eth{n} type veth peer name far{n}", f"link set far{n} up")))
        machine = Machine(tmp_path_factory.mktemp("switch") / "ovs")
        stack.callback(machine.stop)
        machine.start()
        patch.setenv("OVS_RUNDIR", str(machine.folder))
        patch.setenv("TRILL_SYSCONFDIR", str(machine.folder / "etc"))
        patch.setattr(ovs, "DEFAULT_RUNDIR", str(machine.folder / "absent"))
        yield machine


@pytest.fixture
def machine(running):
    """With no bridge."""
    running.erase()
    ip(*(line for n in (1, 2, 3) for line in (f"link set eth{n} mtu 1500 up", f"address flush dev eth{n}")))
    return running


@pytest.fixture
def switch(machine):
    """br0 is set up, with the trunk eth1 and the stations' port eth2."""
    machine.stock_bridge()
    assert unusual(set_up("--controller", NODE, "--trunk", "eth1")) == {}
    return machine


@pytest.fixture(scope="module")
def pki(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pki")
    for name in ("switch", "node"):
        run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
            f"/CN={name}", "-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem")
    run("openssl", "x509", "-in", folder / "switch.pem", "-CA", folder / "node.pem", "-CAkey", folder / "node.key",
        "-clrext", "-days", -1, "-out", folder / "expired.pem")
    run("openssl", "x509", "-in", folder / "node.pem", "-signkey", folder / "node.key", "-days", -1, "-out",
        folder / "expired-ca.pem")
    run("openssl", "pkey", "-in", folder / "switch.key", "-aes128", "-passout", "pass:test", "-out",
        folder / "locked.key")
    return folder


def tls_options(folder, key="switch.key", certificate="switch.pem", ca="node.pem"):
    return ["--private-key", folder / key, "--certificate", folder / certificate, "--ca-cert", folder / ca]


class Listener:
    """Says Hello in OpenFlow 1.3 and answers echoes, which is all that a bridge needs to count as connected."""

    def __init__(self, port, context=None):
        self._socket = socket.create_server(("127.0.0.1", port))
        self._context = context
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        with suppress(OSError):
            while True:
                connection = self._socket.accept()[0]
                with self._context.wrap_socket(connection, server_side=True) if self._context else connection as peer:
                    peer.sendall(bytes.fromhex("0400000800000001"))
                    while message := peer.recv(4096):
                        if message[1] == 2:
                            peer.sendall(b"\x04\x03" + message[2:])

    def close(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()


@pytest.mark.lab
class TestFindings:
    def test_a_stock_bridge_is_set_up_in_full_and_keeps_its_identity(self, machine):
        machine.do("remove Open_vSwitch . other_config vlan-limit")
        machine.stock_bridge(ports=["eth3", "eth2", "eth1"])
        machine.do("del-port eth3")
        identity = "get Bridge br0 datapath_id -- get Interface eth1 ofport -- get Interface eth2 ofport"
        before, stored = machine.do(identity), machine.stored()
        options = ["--controller", f"{NODE},{SECOND_NODE}", "--trunk", "eth1"]
        assert set(check(*options)) == {"vlan-limit", "vlan-limit-not-in-force", "fail-mode", "protocols", "in-band",
                                        "datapath-id", "controller-missing", "trunk-mtu"}
        assert machine.stored() == stored

        assert unusual(set_up(*options)) == {}
        assert machine.do("get Bridge br0 fail_mode protocols other_config:disable-in-band").split() == [
            "secure", "[OpenFlow13]", '"true"']
        assert machine.do("get-controller br0").split() == [NODE, SECOND_NODE]
        assert machine.do("--bare --columns=controller_queue_size list Controller").split() == ["512", "512"]
        assert "Max VLAN headers: 2" in machine.appctl("dpif/show-dp-features", "br0")
        assert (mtu("eth1"), mtu("eth2"), machine.do(identity)) == (1520, 1500, before)

        stored = machine.stored()
        assert set_up(*options)["changes"] == [] and machine.stored() == stored

    @pytest.mark.parametrize("fault, code", [
        ("set Bridge br0 fail_mode=standalone", "fail-mode"),
        ("set Bridge br0 protocols=OpenFlow10", "protocols"),
        ("set Bridge br0 protocols=OpenFlow13,OpenFlow15", "protocols"),
        ("set Bridge br0 other_config:disable-in-band=yes", "in-band"),
        ("set Bridge br0 other_config:datapath-id=1", "datapath-id"),
        ("set Bridge br0 stp_enable=true", "spanning-tree"),
        ("set Bridge br0 rstp_enable=true", "spanning-tree"),
        ("set Bridge br0 datapath_type=netdev-stopped-by-trillctl", "bridge-not-running"),
        ("set Open_vSwitch . other_config:vlan-limit=1", "vlan-limit"),
        ("set Open_vSwitch . other_config:vlan-limit=two", "vlan-limit"),
        ("clear Controller br0 controller_queue_size", "queue-size"),
        ("set Controller br0 controller_rate_limit=100 controller_burst_limit=25", "rate-limit"),
        ("set Controller br0 enable_async_messages=false", "no-packet-in"),
        ("set Controller br0 type=service", "no-packet-in"),
        ("set Interface eth1 mtu_request=1519", "trunk-mtu")])
    def test_a_fault_is_found_and_fixed(self, switch, fault, code):
        switch.do(fault)
        found = check()
        assert set(found) == {code} and found[code]["fixedBySetup"] and found[code]["level"] == "problem"
        done = set_up()
        assert len(done["changes"]) == 1 and unusual(done) == {}

    @pytest.mark.parametrize("fault, code, level, remedy", [
        ("del-controller br0", "no-controller", "problem", f"set-controller br0 {NODE} -- set Bridge br0 "
                                                           "other_config:controller-queue-size=512"),
        ("set Open_vSwitch . other_config:flow-restore-wait=true", "flow-restore-wait", "problem", None),
        ("set Port eth2 tag=10", "port-vlan", "problem", None),
        ("set Port eth2 lacp=active", "port-bond", "problem", "clear Port eth2 lacp"),
        ("set Port eth1 protected=true -- set Port eth2 protected=true", "port-protected", "problem",
         "set Port eth1 protected=false"),
        ("del-port eth1", "trunk-missing", "problem", "add-port br0 eth1"),
        ("add-port br0 absent", "interface-error", "note", "del-port absent"),
        ("set Interface eth2 mtu_request=1400", "station-mtu", "note", "set Interface eth2 mtu_request=1500"),
        ("--id=@t create Flow_Table flow_limit=9 -- set Bridge br0 flow_tables:5=@t", "flow-limit", "note", None),
        ('--id=@c create Controller target="ptcp:6634:127.0.0.1" -- add Bridge br0 controller @c', "openflow-listener",
         "note", None)])
    def test_what_is_the_operators_to_decide_is_found_and_left(self, switch, fault, code, level, remedy):
        """Where the case has no remedy, the test runs the command that the finding gives."""
        switch.do(f"-- {fault}")
        done = set_up()
        found = unusual(done)
        assert done["changes"] == [] and set(found) == {code} and found[code]["level"] == level
        switch.do(remedy or found[code]["fix"].split("`")[1].removeprefix("ovs-vsctl"))
        assert check() == {}

    def test_other_forms_of_a_right_setting_pass(self, switch):
        switch.do("set Bridge br0 protocols=OpenFlow10,OpenFlow14 other_config:hwaddr=02:00:00:00:01:01 -- remove "
                  "Bridge br0 other_config datapath-id -- set Open_vSwitch . other_config:vlan-limit=0 -- set "
                  'Controller br0 target="tcp:127.0.0.1" -- set Interface eth1 mtu_request=9000')
        assert set_up("--controller", NODE)["changes"] == []

    def test_the_controllers_become_those_given_and_one_that_stays_is_not_touched(self, switch):
        kept = switch.do("get Controller br0 _uuid")
        for target in ("tcp:127.0.0.9", "udp:127.0.0.1"):
            switch.do(f'-- --id=@c create Controller target="{target}" -- add Bridge br0 controller @c')
        options = ["--controller", NODE, "--controller", "tcp:[::1]:7000"]
        assert set(check(*options)) == {"controller-missing", "controller-surplus"}
        assert unusual(set_up(*options)) == {}
        assert switch.do("get-controller br0").split() == [NODE, "tcp:[::1]:7000"]
        assert kept in switch.do("get Bridge br0 controller")

    def test_it_passes_only_when_every_controller_is_connected_by_tcp_or_tls(self, switch, pki, monkeypatch, request):
        done = trillctl("check")
        assert done.code == 1 and f"Problem: br0 {NODE}: The bridge is not connected" in done.text
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(pki / "node.pem", pki / "node.key")
        context.load_verify_locations(pki / "switch.pem")
        context.verify_mode = ssl.CERT_REQUIRED
        for listener in Listener(6653), Listener(6654, context):
            request.addfinalizer(listener.close)
        monkeypatch.chdir(pki)
        done = trillctl("setup", "--yes", "--timeout=60", "--controller", f"{NODE},ssl:127.0.0.1:6654",
                        *tls_options(pki.relative_to(pki)))
        assert done.code == 0 and "2 of 2 controllers connected" in done.out
        done = trillctl("check")
        assert done.code == 0 and done.out.endswith("trunks: eth1\nNo problem found\n")

        # The database goes on saying that they are connected.
        switch.vswitchd.kill()
        request.addfinalizer(switch.start_vswitchd)
        done = trillctl("check")
        assert done.code == 1 and "Not checked: Open vSwitch: No ovs-vswitchd answers" in done.text
        assert "0 of 2 controllers connected" in done.out

    @pytest.mark.parametrize("files, cause", [
        ({"key": "absent.key"}, "absent.key: No such file"), ({"key": "node.key"}, "is not the key of"),
        ({"key": "locked.key"}, "needs a password"), ({"certificate": "expired.pem"}, "has expired"),
        ({"ca": "node.key"}, "holds no certificate"), ({"ca": "expired-ca.pem"}, "has expired")])
    def test_unusable_tls_files_are_refused_when_given_and_found_when_stored(self, switch, pki, files, cause):
        done = trillctl("setup", "--yes", *tls_options(pki, **files))
        assert done.code == 2 and cause in done.err and switch.do("get-ssl") == ""
        # Open vSwitch would ask its terminal for the password.
        if "locked.key" not in files.values():
            switch.vsctl("set-ssl", *tls_options(pki, **files)[1::2], "--", "set", "Controller", "br0",
                         'target="ssl:127.0.0.1"')
            assert cause in check()["tls"]["message"]
            assert unusual(set_up(*tls_options(pki))) == {}

    def test_tls_needs_files_and_a_known_ca(self, switch, pki):
        done = trillctl("setup", "--yes", "--controller", "ssl:127.0.0.1")
        assert done.code == 2 and "--private-key" in done.err and switch.do("get-controller br0") == NODE
        switch.vsctl("--", "--bootstrap", "set-ssl", *tls_options(pki)[1::2])
        assert "whose CA it was not given" in check("--controller", "ssl:127.0.0.1")["tls"]["message"]
        assert unusual(set_up("--controller", "ssl:127.0.0.1", *tls_options(pki))) == {}

    def test_other_versions_of_open_vswitch(self, switch, monkeypatch):
        daemon = ovs.OpenVSwitch(None).daemon()
        assert ".".join(map(str, daemon.version)) in run("ovs-vswitchd", "--version")
        for version, codes in [((3, 1, 2), {"stale-flows"}), ((3, 1, 3), set()), ((2, 17, 7), {"stale-flows"}),
                               ((3, 0, 5), set()), ((3, 2, 0), set()), ((2, 12, 0), {"stale-flows", "old-version"})]:
            monkeypatch.setattr(ovs.OpenVSwitch, "daemon", lambda _: dataclasses.replace(daemon, version=version))
            found = {each["code"] for each in json.loads(trillctl("check", "--json").out)["findings"]}
            assert found & {"stale-flows", "old-version"} == codes, version

    def test_an_old_linux(self, switch, monkeypatch):
        features = ovs.OpenVSwitch(None).daemon().features("br0")
        monkeypatch.setattr(ovs.Daemon, "features", lambda *_: features | {"Max MPLS depth": "1"})
        monkeypatch.setattr(platform, "release", lambda: "5.4.0-200-generic")
        assert set(check("--wire")) == {"datapath-limits", "old-linux", "trunk-mtu"}

    def test_the_bridges_own_interface_with_a_ports_address(self, switch):
        switch.vsctl("set", "Bridge", "br0", f"other_config:hwaddr={switch.do('get Interface eth2 mac_in_use')}")
        ip("link set br0 up")
        assert set(wait_for(check, "Open vSwitch to see br0 up")) == {"shared-address"}

    def test_two_bridges_with_one_id(self, switch):
        switch.stock_bridge("br1", [])
        switch.do(f"set Bridge br1 other_config:datapath-id={switch.do('get Bridge br0 datapath_id')}")
        assert "duplicate-datapath-id" in check("br0", "br1") and check("br0") == {}

    def test_a_bridge_of_the_kernel_datapath_has_its_modules_checked(self, machine, monkeypatch, tmp_path):
        """This Open vSwitch has no kernel datapath."""
        monkeypatch.setattr(modules.check, "__defaults__", (linux(tmp_path, {DEP: MODULE_LINE}),))
        machine.do("add-br br0")
        found = check()
        assert "modprobe openvswitch" in found["bridge-not-running"]["fix"] and "module-not-loaded" in found


@pytest.mark.lab
class TestBfd:
    """No stall of the machine lasts for the 25 s of these sessions."""

    def test_it_is_turned_on_for_one_trunk_and_then_for_all_and_off_again(self, switch):
        done = set_up("--trunk", "eth1,eth2", "--bfd", "eth1")
        assert "until its far end" in str(done["changes"]) and "cut off" not in str(done["changes"])
        assert switch.do("get Interface eth1 bfd:min_tx bfd:min_rx bfd:mult").split() == ['"40"', '"40"', '"10"']
        assert "never heard the far end" in unusual(done)["bfd-down"]["message"]
        assert set_up()["changes"] == [] and "; BFD: eth1=400\n" in trillctl("check").out

        switch.do("set Interface eth1 bfd:forwarding_if_rx=true")
        assert check().keys() == {"bfd"}
        assert set_up("--bfd", "all=25000,eth1=30")["bridges"][0]["bfd"] == ["eth1=30", "eth2=25000"]
        assert switch.do("get Interface eth1 bfd:min_rx -- get Interface eth2 bfd:mult").split() == ['"3"', '"250"']
        found = check()
        assert found.keys() == {"bfd-down", "bfd-may-flap"} and found["bfd-may-flap"]["subject"] == "br0/eth1"

        done = set_up("--bfd", "none")
        assert "br0 is cut off" in str(done["changes"]) and unusual(done) == {}
        assert "bfd" not in switch.do("get Bridge br0 external_ids") + switch.do("get Interface eth1 bfd")

    def test_check_follows_a_session(self, switch):
        def wait_found(*codes):
            wait_for(lambda: {code for code in check("br0") if "bfd" in code} == set(codes), f"check to find {codes}")

        switch.stock_bridge("far", ["far1"])
        switch.vsctl("set", "Interface", "far1", bfd.setting(25_000))
        set_up("br0", "--bfd", "all=25000")
        wait_found()
        switch.do("set Interface far1 bfd:cpath_down=true")
        wait_found("bfd-down")
        switch.do("remove Interface far1 bfd cpath_down")
        wait_found("bfd-flaps")

    def test_sessions_that_setup_did_not_make_are_reported_and_left_alone(self, switch):
        switch.do("set Interface eth1 bfd:enable=true bfd:forwarding_if_rx=true -- set Interface eth2 bfd:enable=true")
        done = set_up()
        found = unusual(done)
        assert done["changes"] == [] and found.keys() == {"bfd-down", "bfd-slow", "bfd-not-trunk"}
        assert found["bfd-not-trunk"]["subject"] == "br0/eth2"
        assert "3000 ms, and forwarding_if_rx" in found["bfd-slow"]["message"]

        switch.do("remove Interface eth1 bfd forwarding_if_rx")
        switch.appctl("bfd/set-forwarding", "eth1", "true")
        wait_for(lambda: "bfd-overridden" in check(), "check to find the override")

    def test_a_bad_value_is_refused(self, switch):
        for value, cause in {"eth2": "eth2 is not a trunk", "eth1=29": "from 30 to 25000", "eth1=0.1": "whole",
                             "none,eth1": "none cannot", "eth1,eth1=50": "two times", "=50": "names no interface",
                             "all --trunk none": "no trunk is known"}.items():
            done = trillctl("setup", "--yes", "--bfd", *value.split())
            assert done.code == 2 and cause in done.err, value


@pytest.mark.lab
class TestMtu:
    def test_trunks_that_nobody_names_are_not_passed(self, machine):
        machine.stock_bridge()
        found = unusual(set_up("--controller", NODE))
        assert set(found) == {"trunks-unknown"} and found["trunks-unknown"]["level"] == "unchecked"
        assert mtu("eth1") == 1500
        assert unusual(set_up("--trunk", "none")) == {} and check() == {}

    def test_jumbo_frames_and_the_adapter_are_remembered(self, switch):
        set_up("--wire", "--station-mtu", 9000, "--trunk", "eth1,eth2")
        assert (mtu("eth1"), mtu("eth2")) == (9040, 9040)
        switch.do("set Interface eth2 mtu_request=9020")
        assert "needs 9040" in check()["trunk-mtu"]["message"] and check("--no-wire") == {}

    def test_a_trunk_that_is_down_or_cannot_take_the_mtu(self, switch, request):
        ip("link add link eth3 name upper type macvlan")
        request.addfinalizer(lambda: ip("link del upper"))
        switch.do("add-port br0 upper")
        found = unusual(set_up("--trunk", "upper"))
        assert set(found) == {"trunk-mtu", "trunk-down"} and not found["trunk-mtu"]["fixedBySetup"]

    def test_the_bridges_own_interface_does_not_grow_with_its_trunks(self, switch):
        ip("link set br0 up")
        wait_for(lambda: switch.do("get Interface br0 admin_state") == "up", "Open vSwitch to see br0 up")
        assert set(check("--trunk", "eth1,eth2")) == {"trunk-mtu", "internal-mtu"}
        assert unusual(set_up("--trunk", "eth1,eth2")) == {} and (mtu("br0"), mtu("eth2")) == (1500, 1520)

    @pytest.mark.parametrize("tunnel, needed", [
        ("type=vxlan options:remote_ip=198.18.0.2", 1570), ("type=gre options:remote_ip=198.18.0.2", 1558),
        ("type=gre options:remote_ip=198.18.0.2 options:key=5", 1562), ("type=geneve options:remote_ip=fd00::2", 1590)])
    def test_a_tunnel_needs_room_in_its_underlay(self, switch, tunnel, needed):
        switch.do(f"add-port br0 tun -- set Interface tun {tunnel}")
        assert check("--trunk", "tun")["underlay-mtu"]["level"] == "unchecked"
        switch.stock_bridge("under", ["eth3"])
        ip("address add 198.18.0.1/30 dev under", "address add fd00::1/64 dev under nodad", "link set under up")
        switch.do(f"set Interface under mtu_request=9000 -- set Interface eth3 mtu_request={needed - 1}")
        found = unusual(set_up("br0", "--trunk", "tun"))
        assert found["underlay-mtu"]["message"].endswith(f"of {needed} under it, and eth3 has {needed - 1}.")
        switch.do(f"set Interface eth3 mtu_request={needed}")
        assert check("br0") == {}


def tc(words):
    return run("tc", *words.split())


def frames_by_queue():
    found = re.findall(r":(\d) parent .*\n Sent \d+ bytes (\d+)", tc("-s class show dev eth1"))
    return {int(queue): int(sent) for queue, sent in found}


def raw(text, destination="020000000002"):
    """A frame whose bytes after the addresses start with these."""
    return bytes.fromhex(f"{destination} 020000000001 {text}").ljust(100, b"\0")


#: The inner addresses of TRILL Data.
INNER = "020000000004 020000000003"


@pytest.mark.lab
class TestQueues:
    @pytest.fixture
    def queued(self, switch):
        """eth1 has queues at 0.1 Mbit/s, and Linux itself sends nothing there."""
        ip("link set eth1 addrgenmode none", "address flush dev eth1")
        assert unusual(set_up("--queues", "eth1=0.1")).keys() <= QUEUE_NOTES
        yield switch
        run("tc", "qdisc", "del", "dev", "eth1", "root", check=False)
        shutil.rmtree(switch.folder / "etc", ignore_errors=True)

    def test_they_are_installed_once_and_removed_whole(self, queued):
        assert set_up()["changes"] == set_up("--queues", "eth1=0.100")["changes"] == []
        assert "; queues: eth1=0.1\n" in trillctl("check").out
        shown, stored = tc("qdisc show"), queued.stored()
        assert "Remove the priority queues of eth1" in trillctl("setup", "--dry-run", "--queues", "eth2").text
        assert (tc("qdisc show"), queued.stored()) == (shown, stored)
        assert not queue_files.batch_file("eth2").exists()

        assert unusual(set_up("--queues", "eth2")).keys() - QUEUE_NOTES == {"trunk-without-queues"}
        assert "htb" not in tc("qdisc show dev eth1") and "htb" in tc("qdisc show dev eth2")
        assert unusual(set_up("--queues", "none")) == {} and check() == {}
        assert "htb" not in tc("qdisc show") and queued.do("get Port eth1 qos -- get Port eth2 qos") == "[]\n[]"
        assert not any(each.is_file() for each in (queued.folder / "etc").rglob("*"))

    @pytest.mark.parametrize("rate", ["", "=1234.567", "=400000"])
    def test_any_rate_is_read_back(self, queued, rate):
        assert check("--queues", f"eth1{rate}").keys() - QUEUE_NOTES == {"queues", "queues-not-at-boot"}
        assert unusual(set_up("--queues", f"eth1{rate}")).keys() <= QUEUE_NOTES

    @pytest.mark.parametrize("fault, cause", [
        ("qdisc replace dev eth1 root tbf rate 1mbit burst 1600 limit 1600", "no priority queues"),
        ("class change dev eth1 classid 22f3:100 htb rate 1mbit", "another rate"),
        ("class change dev eth1 classid 22f3:3 htb prio 1 rate 8bit burst 1 ceil 100kbit", "22f3:3 is missing, or"),
        ("qdisc replace dev eth1 parent 22f3:9 pfifo", "22f3:9 does not have a queue"),
        ("filter del dev eth1 parent 22f3:", "classifier")])
    def test_a_fault_is_found_and_fixed(self, queued, fault, cause):
        tc(fault)
        assert cause in check()["queues"]["message"]
        done = set_up()
        change, = done["changes"]
        assert unusual(done).keys() <= QUEUE_NOTES and ("tbf" in str(change["warnings"])) == ("tbf" in fault)

    def test_they_outlast_open_vswitch_only_with_the_ports_qos(self, queued):
        def restart():
            queued.vswitchd.stop()
            queued.start_vswitchd()
            queued.do("set Open_vSwitch . external_ids:restarted=true")

        restart()
        assert check().keys() <= QUEUE_NOTES
        queued.do("clear Port eth1 qos")
        restart()
        assert check().keys() - QUEUE_NOTES == {"queues-not-kept", "queues"}
        assert unusual(set_up()).keys() <= QUEUE_NOTES

    def test_the_command_of_the_udev_rule_brings_them_back(self, queued):
        tc("qdisc del dev eth1 root")
        rule, = (queued.folder / "etc/udev/rules.d").iterdir()
        # udev runs it again when it renames the interface.
        for _ in range(2):
            run(*re.search('RUN\\+="(.*)"', rule.read_text())[1].replace("$name", "eth1").split())
            assert check().keys() <= QUEUE_NOTES
        rule.unlink()
        assert check().keys() - QUEUE_NOTES == {"queues-not-at-boot"}

    def test_another_qos_and_a_missing_interface_are_left_to_the_operator(self, queued):
        queued.do("-- --id=@q create QoS type=linux-htb -- set Port eth1 qos=@q")
        done = set_up()
        assert done["changes"] == [] and "linux-htb" in unusual(done)["queues-impossible"]["message"]
        queued.do("del-port eth1")
        assert "is missing" in check()["queues-impossible"]["message"]
        assert unusual(set_up("--queues", "none", "--trunk", "none")) == {}

    def test_full_queues_fit_the_buffer_of_one_socket(self, queued):
        """The user-space datapath has one such socket. If it were full, or a queue refused a frame, send would fail."""
        set_up("--queues", "eth1=0.1,eth2=0.1")
        with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as sender:
            sender.setblocking(False)
            for interface in ("eth1", "eth2"):
                for start in [*(f"8100 {priority << 13 | 1:04x} 0800" for priority in range(8)), "22f4"]:
                    for _ in range(150):
                        sender.sendto(raw(start).ljust(1514, b"\0"), (interface, 0))
        set_up("--queues", "none")

    def test_the_depth_follows_the_send_buffer(self, queued, monkeypatch):
        monkeypatch.setattr(network, "send_buffer", lambda: 20_000)
        finding = unusual(set_up())["send-buffer"]
        assert finding["level"] == "problem" and "limit 1p" in tc("qdisc show dev eth1")
        monkeypatch.setattr(network, "send_buffer", lambda: int(re.search(r"default=(\d+)", finding["fix"])[1]))
        assert "send-buffer" not in unusual(set_up()) and "limit 32p" in tc("qdisc show dev eth1")

    def test_each_form_of_frame_finds_its_queue(self, queued):
        """Queue 1 is that of priority 1, queue 2 that of priority 0, and queue 9 the control queue."""
        set_up("--queues", "eth1")
        cases = [
            (raw("0800"), 2), (raw("8100 2001 0800"), 1), (raw("8100 e001 0800"), 8),
            (raw("8100 a064 8100 2007 8847 10001000"), 6), (raw("8100 a064 8100 e007 8847 f0001000"), 6),
            (raw("8100 a064 8100 0007 8847 00001000"), 2), (raw("8100 e064 8100 0007 8847 80001000"), 2),
            (raw(f"22f3 003f 0001 0002 {INNER} 8100 6064 8100 e007"), 4),
            (raw(f"8100 e005 22f3 00ff 0001 0002 {'ff' * 12} {INNER} 8100 2064"), 1),
            (raw(f"22f3 087f 0001 0002 ffffffff {INNER} 893b c064 893b 0007", "0180c2000040"), 7),
            (raw("22f3 003f 0001 0002 035452494c4d 020000000003 8100 0001"), 9),
            (raw("8100 0001 8100 0000 8847 10001000", "035452494c4d"), 9), (raw("88b6", "035452494c4c"), 9),
            (raw("22f4"), 9), (raw("8100 0005 22f4"), 9), (raw("88b6", "0180c2000041"), 9),
            (raw("8809", "0180c2000002"), 9), (raw("88b6", "ffffffffffff"), 9),
            # A station can have these forwarded.
            (raw("88b6"), 2), (raw("88b6", "ffffffff0000"), 2), (raw("0800", "0180c2000010"), 2),
            (raw("0800", "035452494c4e"), 2), (raw("22f3 07ff"), 2)]
        with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as sender:
            for frame, queue in cases:
                before = frames_by_queue()
                sender.sendto(frame, ("eth1", 0))
                assert frames_by_queue() == before | {queue: before[queue] + 1}, frame.hex()

    def test_control_frames_overtake_priority_7(self, queued):
        data, control = [raw("8100 e001 0800").ljust(1500, b"\0")] * 7, [raw("22f4")] * 3
        with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as sender, frames.Tap(os.getpid(), "far1") as far:
            for frame in data + control:
                sender.sendto(frame, ("eth1", 0))
            arrived = []
            wait_for(lambda: arrived.extend(far.read()) or len(arrived) == 10, "every frame to arrive")
        assert arrived[-1] == data[-1]


@pytest.mark.lab
class TestSafety:
    @pytest.fixture
    def stock(self, machine):
        machine.stock_bridge()
        return machine

    @pytest.fixture
    def keyboard(self, monkeypatch):
        master, slave = pty.openpty()
        with open(master, "wb", buffering=0) as keys, open(slave) as terminal:
            monkeypatch.setattr(sys, "stdin", terminal)
            yield keys

    def test_nothing_changes_without_a_yes(self, stock, keyboard, monkeypatch):
        stored = stock.stored()
        for answer in (b"\n", b"no\n", b"\x04"):
            keyboard.write(answer)
            done = trillctl("setup", "--controller", NODE)
            assert done.code == 1 and "Set fail_mode=secure" in done.out and "[y/N]" in done.err
        assert trillctl("setup", "--dry-run", "--yes").code == 0
        monkeypatch.setattr(sys, "stdin", io.StringIO("y\n"))
        done = trillctl("setup")
        assert done.code == 2 and "--yes" in done.err and "Set fail_mode=secure" in done.out
        assert stock.stored() == stored

    def test_a_yes_makes_the_changes_in_one_transaction(self, stock, keyboard):
        before = int(stock.do("get Open_vSwitch . next_cfg"))
        keyboard.write(b"y\n")
        done = trillctl("setup", "--json", "--timeout=0", "--controller", NODE, "--trunk", "eth1")
        assert json.loads(done.out)["applied"] and "Set fail_mode=secure" in done.err
        assert int(stock.do("get Open_vSwitch . next_cfg")) == before + 1 and check() == {}

    def test_a_yes_holds_only_for_the_changes_that_were_shown(self, stock, monkeypatch):
        def answer():
            stock.do("set Bridge br0 stp_enable=true")
            return "y\n"

        monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True, readline=answer))
        done = trillctl("setup")
        assert done.code == 2 and "changed while" in done.err and stock.do("get-fail-mode br0") == ""

    def test_it_warns_of_lost_rules_and_of_the_machines_address(self, stock):
        ip("address add 198.18.0.1/24 dev br0", "link set br0 up")
        text = trillctl("setup", "--dry-run", "--controller", NODE).text
        assert "Warning: Open vSwitch erases all rules of br0" in text
        assert "Warning: This machine has the address 198.18.0.1 on br0, and may be cut off" in text
        stored = stock.stored()
        done = trillctl("setup", "--yes", "--controller", "tcp:198.18.0.2")
        assert done.code == 2 and "reaches the controller through br0" in done.err and stock.stored() == stored

    def test_only_the_named_bridges_are_touched(self, machine):
        machine.do("remove Open_vSwitch . other_config vlan-limit")
        machine.stock_bridge()
        machine.stock_bridge("other", ["eth3"])
        machine.tool("ovs-ofctl", "add-flow", "other", "cookie=0x77,actions=drop")
        stored, other = machine.stored(), machine.do("list Bridge other")
        done = trillctl("setup", "--yes")
        assert done.code == 2 and "br0, other" in done.err and machine.stored() == stored
        done = trillctl("setup", "br0", "--yes", "--trunk", "eth3")
        assert done.code == 2 and "belongs to the bridge other" in done.err

        found = unusual(set_up("br0", "--controller", NODE, "--trunk", "eth1"))
        assert set(found) == {"vlan-limit-not-in-force"}
        assert "would disturb the bridge other" in found["vlan-limit-not-in-force"]["fix"]
        assert machine.do("list Bridge other") == other
        assert "cookie=0x77" in machine.tool("ovs-ofctl", "dump-flows", "other")

        machine.vswitchd.stop()
        machine.start_vswitchd()
        machine.do("set Open_vSwitch . external_ids:restarted=true")
        assert set(check()) == {"bridges-left-out"}

    def test_the_datapath_is_not_restarted_under_an_address(self, machine):
        machine.do("remove Open_vSwitch . other_config vlan-limit")
        machine.stock_bridge()
        ip("address add 198.18.0.1/24 dev br0")
        assert "the interface br0" in unusual(set_up())["vlan-limit-not-in-force"]["fix"]
        assert "198.18.0.1" in run("ip", "address", "show", "br0")

    def test_names_stay_text(self, machine):
        name = 'p";$(x) \x1b='
        machine.stock_bridge("b$(x);", ["eth1"])
        machine.vsctl("add-port", "b$(x);", name, "--", "set", "Interface", name, "type=patch", "options:peer=x", "--",
                      "add-port", "b$(x);", "x", "--", "set", "Interface", "x", "type=patch",
                      f"options:peer={json.dumps(name)}")
        done = trillctl("setup", "--yes", "--timeout=0", "--controller", NODE, "--trunk", name, "--trunk", "eth1")
        assert "\x1b" not in done.out and 'trunks: eth1, p";$(x) \\x1b=' in done.out and check() == {}

    @pytest.mark.parametrize("words, cause", [
        ("br9", "there is no bridge 'br9'. The bridges are: br0"), ("--trunk eth9", "give one of: eth1, eth2"),
        ("--trunk br0", "cannot be a trunk"), ("--trunk none,eth1", "cannot be given with"),
        ("--controller 127.0.0.1", "is not tcp:HOST"), ("--private-key k", "together"),
        ("--station-mtu 99", "from 576 to 16000"), ("--db unix:absent.sock", "does not answer at unix:"),
        ("--db ptcp:6640", "give unix:FILE"), ("--queues eth3", "eth3 is not an interface of br0"),
        ("--queues br0", "of type internal"), ("--queues eth1=0", "Give Mbit/s from 0.1"),
        ("--queues eth1=1G", "the rate of eth1 is '1G'"), ("--queues eth1,eth1=5", "two rates"),
        ("--queues none,eth1", "cannot be given with"), ("--queues ../eth1", "is not a name")])
    def test_bad_input_is_refused(self, stock, words, cause):
        stored = stock.stored()
        done = trillctl("setup", "--yes", *words.split())
        assert (done.code, done.out) == (2, "") and cause in done.err and stock.stored() == stored

    def test_no_bridge_and_no_open_vswitch(self, machine, monkeypatch):
        assert "has no bridge" in trillctl("check").err
        monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
        done = trillctl("check")
        assert done.code == 2 and "ovs-vsctl is not installed" in done.err

    def test_a_user_without_permission(self, stock):
        os.setresuid(65534, 65534, 0)
        try:
            done = trillctl("setup", "--yes")
        finally:
            os.setresuid(0, 0, 0)
        assert done.code == 2 and "no permission" in done.err

    def test_db_leads_to_the_daemon_beside_it(self, switch, monkeypatch):
        monkeypatch.delenv("OVS_RUNDIR")
        assert check("--db", switch.folder / "db.sock") == check(f"--db=unix:{switch.folder}/db.sock") == {}
        server, = switch.folder.glob("ovsdb-server.*.ctl")
        run("ovs-appctl", "-t", server, "ovsdb-server/add-remote", "ptcp:6640:127.0.0.1")
        wait_for(lambda: "127.0.0.1:6640" in run("ss", "-ltn"), "the database to listen")
        assert set(check("--db=tcp:127.0.0.1:6640")) == {"no-vswitchd"}

    def test_from_another_network_namespace_it_says_what_it_cannot_see(self, switch):
        answer = run(*switch.command("unshare", "--net", ROOT / "tools/trillctl", "switch", "check", "--json"),
                     check=False)
        assert {code: each["level"] for code, each in unusual(json.loads(answer)).items()} == {
            "other-namespace": "unchecked"}


@pytest.mark.parametrize("text, normal", [
    ("tcp:10.0.0.1", "tcp:10.0.0.1:6653"), ("ssl:[FD00:0::1]:1", "ssl:[fd00::1]:1"),
    ("tcp:ONOS-1.example", "tcp:onos-1.example:6653")])
def test_a_controller_has_one_spelling(text, normal):
    assert str(targets.parse(text)) == normal


@pytest.mark.parametrize("text", ["", "tcp:", "ptcp:6653", "tcp:fd00::1", "tcp:10.0.0.256", "tcp:10.0.1", "tcp:a b",
                                  "tcp:10.0.0.1:0", "tcp:10.0.0.1:65536", "tcp:0.0.0.0", "tcp:[name]", "http://a:1"])
def test_what_is_no_controller_is_refused(text):
    with pytest.raises(ValueError):
        targets.parse(text)


def test_the_manual_lists_every_finding():
    source = "".join(file.read_text() for file in (ROOT / "tools/onos_trill/switch").glob("*.py"))
    codes = set(re.findall(r'Finding\("([a-z-]+)"', source))
    assert "fail-mode" in codes and codes - set(re.findall("`(.*?)`", (ROOT / "docs/switches.md").read_text())) == set()


DEP, BUILT_IN = (f"lib/modules/{platform.release()}/modules.{name}" for name in ("dep", "builtin"))
LOADED = "sys/module/mpls_gso/initstate"
MODULE_LINE = "kernel/net/mpls/mpls_gso.ko.xz:\n"
IN_USE = {DEP: MODULE_LINE, LOADED: "live"}


def linux(root, files):
    """A folder with the files in which Linux tells of its modules."""
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.mark.parametrize("files, expected", [
    ({BUILT_IN: "kernel/net/mpls/mpls_gso.ko\n", DEP: ""}, {}),
    ({"proc/kallsyms": "0 t mpls_gso_segment\n"}, {}),
    (IN_USE | {"etc/modules": "loop\nmpls-gso\n"}, {}),
    (IN_USE | {"usr/lib/modules-load.d/a.conf": "mpls_gso"}, {}),
    (IN_USE | {"usr/lib/modules-load.d/a.conf": "mpls_gso", "etc/modules-load.d/a.conf": "# mpls_gso"},
     {"module-not-at-boot": "problem"}),
    (IN_USE | {"run/modules-load.d/a.conf": "mpls_gso"}, {"module-not-at-boot": "problem"}),
    ({DEP: MODULE_LINE, "etc/modules": "mpls_gso"}, {"module-not-loaded": "problem"}),
    ({LOADED: "live"}, {"module-not-at-boot": "unchecked"}),
    ({DEP: "kernel/net/mpls/mpls_router.ko:\n"}, {"module-missing": "problem"}),
    ({}, {"module-missing": "unchecked"})])
def test_modules(tmp_path, files, expected):
    assert {each.code: each.level.value for each in modules.check(linux(tmp_path, files))} == expected


def test_the_module_is_loaded_now_and_at_boot(tmp_path, monkeypatch):
    """The real modprobe would change this machine's kernel."""
    root = linux(tmp_path, {DEP: MODULE_LINE, "etc/modules-load.d/onos-trill.conf": "bonding", "bin/modprobe": (
        f'#!/bin/sh\n[ -d {tmp_path}/sys ] || {{ echo "modprobe: Operation not permitted" >&2; exit 1; }}\n'
        f'mkdir -p "{tmp_path}/sys/module/$1" && touch "{tmp_path}/sys/module/$1/initstate"\n')})
    (root / "bin/modprobe").chmod(0o755)
    monkeypatch.setenv("PATH", f"{root / 'bin'}:{os.environ['PATH']}")
    assert shutil.which("modprobe") == str(root / "bin/modprobe")
    load, at_boot = (each.fix for each in modules.check(root))
    with pytest.raises(SwitchError, match="not permitted"):
        load.action()
    (root / "sys").mkdir()
    load.action()
    at_boot.action()
    assert list(modules.check(root)) == []
    assert "bonding" in (root / "etc/modules-load.d/onos-trill.conf").read_text().splitlines()
