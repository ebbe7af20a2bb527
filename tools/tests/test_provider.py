"""The lab's provider, driven through ONOS's own REST API: what it reports must be what the switch holds."""
import pytest

from trill_lab.rest import ONOS
from trill_lab.system import wait_for

# Far from the application's tables, and never reached by a frame.
TABLE = 200

# The rules of a new switch can pause its flow polls for about 20 s.
POLL_SECONDS = 60

EVERY_FIELD = [
    {"type": "IN_PORT", "port": 1}, {"type": "METADATA", "metadata": 7}, {"type": "TUNNEL_ID", "tunnelId": 9},
    {"type": "ETH_DST_MASKED", "mac": "01:80:C2:00:00:00", "macMask": "FF:FF:FF:FF:FF:F0"},
    {"type": "ETH_SRC", "mac": "02:00:00:00:00:01"}, {"type": "VLAN_VID", "vlanId": 10},
    {"type": "VLAN_PCP", "priority": 5}, {"type": "ETH_TYPE", "ethType": "0x86dd"},
    {"type": "IP_PROTO", "protocol": 58}, {"type": "IP_ECN", "ipEcn": 2}, {"type": "ICMPV6_TYPE", "icmpv6Type": 143},
    {"type": "IPV6_DST", "ip": "ff02::/16"},
]


def l2(subtype, **fields):
    return {"type": "L2MODIFICATION", "subtype": subtype, **fields}


class TestProvider:
    @pytest.fixture(scope="class")
    def campus(self, start_shared_campus):
        return start_shared_campus("{switches: [s1], hosts: {h1: {at: s1, tenant: a}, h2: s1}}", switch="ovs")

    @staticmethod
    def add_rule(campus, criteria, instructions):
        device = campus.device("s1")
        answer = campus.rest.post(ONOS + "flows?appId=test", {"flows": [{
            "deviceId": device, "tableId": TABLE, "priority": 5, "isPermanent": True,
            "selector": {"criteria": criteria}, "treatment": {"instructions": instructions}}]})
        return f"{ONOS}flows/{device}/{answer['flows'][0]['flowId']}"

    @staticmethod
    def states(campus, path, kind):
        return [entry["state"] for entry in (campus.rest.poll(path) or {}).get(kind, [])]

    def add(self, campus, kind, body):
        response = campus.rest.request("POST", f"{ONOS}{kind}/{campus.device('s1')}", body)
        assert response.status == 201, response.text
        number = response.headers["Location"].rpartition("/")[2]
        path = f"{ONOS}{kind}/{campus.device('s1')}/{body.get('appCookie', number)}"
        wait_for(lambda: self.states(campus, path, kind) == ["ADDED"], f"{path} to be added")
        return int(number)

    def test_ports_carry_their_address(self, campus):
        ports = campus.rest.get(f"{ONOS}devices/{campus.device('s1')}/ports")["ports"]
        first = next(port for port in ports if port["port"] == "1")
        assert f"link/ether {first['annotations']['portMac']} " in campus.run("s1", "ip", "link", "show", "s1-eth1")

    def test_a_rule_with_a_group_and_a_meter_reads_back_and_a_refused_one_never_does(self, campus):
        meter = self.add(campus, "meters", {
            "deviceId": campus.device("s1"), "unit": "PKTS_PER_SEC", "burst": True,
            "bands": [{"type": "DROP", "rate": 123, "burstSize": 45}]})
        group = self.add(campus, "groups", {
            "type": "FAILOVER", "appCookie": "0x1234", "groupId": 0x7fff0000,
            "buckets": [{"watchPort": 2, "watchGroup": -1,
                         "treatment": {"instructions": [{"type": "OUTPUT", "port": 2}]}}]})
        refused = self.add_rule(campus, [], [{"type": "GROUP", "groupId": group + 1}])
        rule = self.add_rule(campus, EVERY_FIELD, [
            {"type": "METER", "meterId": meter}, l2("VLAN_PUSH"), l2("VLAN_ID", vlanId=20), l2("VLAN_PCP", vlanPcp=3),
            l2("MPLS_PUSH"), l2("MPLS_LABEL", label=70000), l2("TUNNEL_ID", tunnelId=5),
            {"type": "GROUP", "groupId": group}])

        wait_for(lambda: self.states(campus, rule, "flows") == ["ADDED"], "the rule to be added", POLL_SECONDS)
        assert self.states(campus, refused, "flows") == ["PENDING_ADD"]
        held = campus.switches["s1"].dump()
        assert "rate=123 burst_size=45" in held
        assert f"group_id={group},type=ff,bucket=watch_port:2" in held
        assert held.count(f"table={TABLE},") == 1

        campus.rest.delete(rule)
        wait_for(lambda: not self.states(campus, rule, "flows"), "the rule to be removed", POLL_SECONDS)
        assert f"table={TABLE}," not in campus.switches["s1"].dump()
