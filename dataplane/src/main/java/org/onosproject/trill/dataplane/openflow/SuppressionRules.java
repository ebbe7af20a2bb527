package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.onlab.packet.ARP;
import org.onlab.packet.Ethernet;
import org.onlab.packet.ICMP6;
import org.onlab.packet.Ip4Address;
import org.onlab.packet.IpPrefix;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.spi.Leases;

/**
 * ARP and ND suppression (RFC 8302). A gate's address requests go to {@link #LEASE_TABLE}. If the
 * lease is there, they pass storm control without being encapsulated, and {@link Table#FLOOD} punts
 * them. Otherwise they go on as any other flood.
 */
final class SuppressionRules {
    /** No free number lies between the tables. No other frame to a group address comes here. */
    private static final Table LEASE_TABLE = Table.DESTINATION_PORT;

    private static final MacAddress IPV6_GROUPS = MacAddress.valueOf("33:33:00:00:00:00");
    private static final MacAddress IPV6_GROUPS_MASK = MacAddress.valueOf("FF:FF:00:00:00:00");
    private static final int IPV6_NEXT_HEADER = 6;
    private static final int IPV6_HEADER_LENGTH = 40;

    private SuppressionRules() {}

    /** The answers to the controller's own queries are for it alone. */
    static void common(RuleSet rules) {
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.ABOVE_USUAL,
                match().matchEthDst(AddressMessage.QUERIER),
                PuntClass.SLOW_PATH.punt(actions()));
    }

    static void translate(Ingress gate, RuleSet rules) {
        if (!gate.forwards() || !gate.suppresses()) {
            return;
        }
        long label = Metadata.of(gate.label());
        List<FlowRule> needed = onwards(rules);
        needed.add(release(gate, rules));
        for (TrafficSelector.Builder requests :
                List.of(
                        arp().matchEthDst(MacAddress.BROADCAST).matchArpOp(ARP.OP_REQUEST),
                        icmpv6(ICMP6.NEIGHBOR_SOLICITATION)
                                .matchEthDstMasked(IPV6_GROUPS, IPV6_GROUPS_MASK))) {
            // The source of an OAM frame is a group address.
            requests.matchInPort(gate.port())
                    .matchMetadata(label)
                    .matchEthSrcMasked(MacAddress.ZERO, PortRules.GROUP_BIT);
            rules.needs(
                    rules.add(
                            Table.LOCAL_STATION,
                            FlowPriority.SPECIFIC,
                            requests,
                            actions().setVlanId(vid(gate.vlan())),
                            LEASE_TABLE),
                    needed);
        }
        for (TrafficSelector.Builder claims :
                List.of(arp(), icmpv6(ICMP6.NEIGHBOR_ADVERTISEMENT))) {
            rules.add(
                    Table.SOURCE,
                    FlowPriority.ABOVE_USUAL,
                    claims.matchMetadata(label),
                    actions().setTunnelId(Mark.UNKNOWN_SOURCE),
                    Table.LOCAL_STATION);
        }
    }

    /**
     * Adds the rules that all suppressing gates share. Duplicate-address detection never waits for
     * the controller, which only gets a copy.
     */
    private static List<FlowRule> onwards(RuleSet rules) {
        List<FlowRule> shared = new ArrayList<>();
        shared.add(
                rules.add(
                        LEASE_TABLE,
                        FlowPriority.ABOVE_USUAL,
                        groups(),
                        actions(),
                        Table.ENCAPSULATE));
        for (TrafficSelector.Builder detection :
                List.of(
                        arp().matchArpSpa(Ip4Address.ZERO),
                        icmpv6(ICMP6.NEIGHBOR_SOLICITATION)
                                .matchIPv6Src(IpPrefix.valueOf("::/128")))) {
            shared.add(
                    rules.add(
                            LEASE_TABLE,
                            FlowPriority.ABOVE_SPECIFIC,
                            detection,
                            actions().setTunnelId(Mark.UNKNOWN_SOURCE),
                            Table.ENCAPSULATE));
        }
        shared.add(
                rules.add(
                        Table.FLOOD,
                        FlowPriority.FALLBACK,
                        match().matchTunnelId(Mark.ADDRESS_REQUEST),
                        PuntClass.SLOW_PATH.punt(actions())));
        shared.add(
                rules.add(
                        Table.SEND,
                        FlowPriority.OVERRIDING,
                        match().matchTunnelId(Mark.RELEASED),
                        actions(),
                        Table.FLOOD));
        return shared;
    }

    /** Without this rule, a released frame would pass the gate again, and might be punted again. */
    private static FlowRule release(Ingress gate, RuleSet rules) {
        return rules.addUnmirrored(
                FlowPriority.ABOVE_SPECIFIC.value(),
                match().matchTunnelId(Mark.RELEASED)
                        .matchInPort(gate.port())
                        .matchVlanId(vid(gate.vlan())),
                actions()
                        .writeMetadata(Metadata.of(gate.label()), Metadata.ALL)
                        .transition(Table.ENCAPSULATE.id()));
    }

    static FlowRule lease(DeviceId device) {
        return DefaultFlowRule.builder()
                .forDevice(device)
                .forTable(LEASE_TABLE.id())
                .withPriority(FlowPriority.SPECIFIC.value())
                .withSelector(groups().build())
                .withTreatment(
                        actions()
                                .setTunnelId(Mark.ADDRESS_REQUEST)
                                .transition(Table.SEND.id())
                                .build())
                .withCookie(Leases.COOKIE)
                .withHardTimeout(PacketOut.LEASE_SECONDS)
                .build();
    }

    /**
     * Address requests share the class of the slow path, and so its meters and its rules. They get
     * there otherwise only with a second tag.
     */
    static boolean isRequest(byte[] punted) {
        try {
            EthernetFrame frame = EthernetFrame.parse(punted);
            if (frame.tags().size() != 1 || (punted[0] & 1) == 0) {
                return false;
            }
            ByteBuffer payload = ByteBuffer.wrap(frame.payload());
            return frame.ethertype() == Ethernet.TYPE_ARP
                    || (frame.ethertype() == MplsEncapsulation.IPV6
                            && payload.limit() > IPV6_HEADER_LENGTH
                            && payload.get(IPV6_NEXT_HEADER) == IngressRules.ICMPV6
                            && payload.get(IPV6_HEADER_LENGTH) == ICMP6.NEIGHBOR_SOLICITATION);
        } catch (MalformedFrameException e) {
            // The core finds the same fault, and counts it.
            return false;
        }
    }

    private static TrafficSelector.Builder groups() {
        return match().matchEthDstMasked(PortRules.GROUP_BIT, PortRules.GROUP_BIT);
    }

    private static TrafficSelector.Builder arp() {
        return tagged().matchEthType(Ethernet.TYPE_ARP);
    }

    private static TrafficSelector.Builder icmpv6(byte type) {
        return tagged().matchEthType(Ethernet.TYPE_IPV6)
                .matchIPProtocol(IngressRules.ICMPV6)
                .matchIcmpv6Type(type);
    }
}
