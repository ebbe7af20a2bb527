"""What the adapter's programs do to options, on one veth pair and with no ONOS."""
import struct

import pytest
from scapy.layers.l2 import Ether

from trill_lab import frames
from trill_scapy import CE, ECT0, ECT1, NOT_ECT, STRANGER, Trill, ecn_bits, flow_id, packet, tag
from wire_bench import MAC, PEER, open_bench

pytestmark = pytest.mark.lab

ADDRESSES = frames.mac(STRANGER) + frames.mac("02:cc:dd:ee:ff:01")


@pytest.fixture(scope="module")
def bench(tmp_path_factory):
    with open_bench(tmp_path_factory.mktemp("adapter") / "state") as opened:
        # Another trunk of the switch may use the MPLS encapsulation, which has no room for a Flow ID.
        opened.view["allTrunksSpeakTrill"] = False
        opened.attach()
        yield opened


def test_ingress_adds_the_ecn_bits_and_no_other(bench):
    # As RBridge 1 encapsulates IPv4 in VLAN 1 for RBridge 9.
    labels = struct.pack("!H3I", 0x8847, 0x10009 << 12 | 64, 0x10001 << 12 | 64, 0x10800 << 12 | 0x140)
    sent = [ADDRESSES + tag(1) + tag(0) + labels + packet(ecn=ecn)[2:] for ecn in (NOT_ECT, ECT0, ECT1, CE)]
    assert [Ether(frame)[Trill].options for frame in bench.send(*sent)] == [
        b"", *(ecn_bits("draft", ecn) for ecn in (ECT0, ECT1, CE))]


def test_op_length_shrinks_when_transit_removes_the_flow_id(bench):
    ecn, inner = ecn_bits("draft", ECT0), ADDRESSES + tag(1) + packet(ecn=ECT0)
    sent = bytes(Ether(dst=MAC, src=PEER) / Trill(egress=9, ingress=2, options=ecn + flow_id(7)) / inner)
    onward, = bench.send(*bench.receive(sent))
    assert (Ether(sent)[Trill].op_length, Ether(onward)[Trill].op_length) == (3, 1)
    assert onward[20:] == ecn + inner
