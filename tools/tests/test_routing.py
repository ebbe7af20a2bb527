"""Repairs and roll-outs on a ring of real switches, where most routes have no loop-free alternate."""
import os
import signal

import pytest

RING = """
switches: [s1, s2, s3, s4, s5, s6]
trunks: [[s1, s2], [s2, s3], [s3, s4], [s4, s5], [s5, s6], [s6, s1]]
hosts: {h1: s1, h2: s2, h6: s6}
"""


class TestRing:
    @pytest.fixture(scope="class")
    def ring(self, start_shared_campus):
        return start_shared_campus(RING)

    @pytest.fixture
    def campus(self, ring):
        """With every trunk in service and every station known."""
        ring.restore("s1/s2")
        ring.wait_converged(trunks=6)
        ring.wait_ready()
        return ring

    @pytest.mark.needs_ovs("BMv2 does not detect a loss of carrier")
    def test_switches_repair_a_cut_while_the_controller_is_paused(self, campus):
        onos = [node.pid for node in campus.controller.running]
        with campus.stream("h1", "h2") as own, campus.stream("h6", "h2") as transit:
            try:
                for pid in onos:
                    os.kill(pid, signal.SIGSTOP)
                campus.cut("s1/s2")
                own.wait_flowing("h2", timeout=5)
                transit.wait_flowing("h2", timeout=5)
            finally:
                for pid in onos:
                    os.kill(pid, signal.SIGCONT)
        assert own["h2"].duplicates == transit["h2"].duplicates == 0
        assert own["h6"].received == transit["h1"].received == 0

    def test_a_returning_trunk_loses_no_unicast_and_duplicates_no_broadcast(self, campus):
        campus.cut("s1/s2")
        campus.settle(trunks=5)
        with campus.stream("h6", "h2") as unicast, campus.stream("h1") as broadcast:
            unicast.wait_flowing("h2")
            campus.restore("s1/s2")
            campus.wait_converged(trunks=6)
            unicast.wait_flowing("h2")
        assert (unicast["h2"].lost, unicast["h2"].duplicates) == (0, 0)
        assert broadcast["h2"].received and broadcast["h2"].duplicates == broadcast["h6"].duplicates == 0
        assert broadcast["h1"].received == 0
