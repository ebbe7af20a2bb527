package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkState;

import java.util.List;
import org.onlab.packet.Ip6Address;
import org.onlab.packet.MacAddress;
import org.onlab.packet.TpPort;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.criteria.ArpOpCriterion;
import org.onosproject.net.flow.criteria.ArpPaCriterion;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.EthCriterion;
import org.onosproject.net.flow.criteria.EthTypeCriterion;
import org.onosproject.net.flow.criteria.IPCriterion;
import org.onosproject.net.flow.criteria.IPProtocolCriterion;
import org.onosproject.net.flow.criteria.Icmpv6TypeCriterion;
import org.onosproject.net.flow.criteria.MetadataCriterion;
import org.onosproject.net.flow.criteria.MplsCriterion;
import org.onosproject.net.flow.criteria.PortCriterion;
import org.onosproject.net.flow.criteria.TcpPortCriterion;
import org.onosproject.net.flow.criteria.TunnelIdCriterion;
import org.onosproject.net.flow.criteria.UdpPortCriterion;
import org.onosproject.net.flow.criteria.VlanIdCriterion;
import org.onosproject.net.flow.criteria.VlanPcpCriterion;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModEtherInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModMplsHeaderInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModMplsLabelInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModTunnelIdInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModVlanIdInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModVlanPcpInstruction;

/**
 * A packet on its way through a switch, matched and changed as Open vSwitch does it. Only what
 * ONOS's default driver writes and reads back is known here; anything else fails the test, and so
 * does an order of actions that Linux refuses.
 */
final class Flow {
    private static final int VISIBLE_TAGS = 2;
    private static final int VISIBLE_LABELS = 3;

    final Packet packet;
    final PortNumber port;
    long metadata;
    private long tunnelId;
    private boolean tunnelIdLost;

    /** The datapath's cache has taken a frame with two tags for one with a single tag. */
    private boolean secondTagUnseen;

    /** The packet as the datapath has it, which Open vSwitch changes only when it must. */
    private Packet committed;

    private boolean hashed;
    boolean isCopy;
    boolean relabelsUnderTags;
    int passes = 1;

    Flow(Packet packet, PortNumber port, boolean warmCache) {
        this.packet = packet;
        this.committed = packet.copy();
        this.port = port;
        secondTagUnseen =
                warmCache && packet.tags.size() == VISIBLE_TAGS && !packet.isEncapsulated();
    }

    /** What a group's bucket works on. The datapath first gets the packet as it is now. */
    Flow copy() {
        commit();
        Flow copy = new Flow(packet.copy(), port, false);
        copy.metadata = metadata;
        copy.hashed = hashed;
        copy.relabelsUnderTags = relabelsUnderTags;
        copy.isCopy = true;
        return copy;
    }

    /** Open vSwitch changes the labels first, and Linux pushes or pops none under a tag. */
    void commit() {
        int depth = committed.labels.size();
        boolean topAlone =
                depth == packet.labels.size()
                        && (depth == 0
                                || committed
                                        .labels
                                        .subList(1, depth)
                                        .equals(packet.labels.subList(1, depth)));
        checkState(
                topAlone || committed.tags.isEmpty(), "Linux refuses: %s to %s", committed, packet);
        checkState(
                relabelsUnderTags
                        || committed.labels.equals(packet.labels)
                        || committed.tags.size() < 2,
                "Linux drops: %s to %s",
                committed,
                packet);
        committed = packet.copy();
    }

    /** A copy without the first tag goes into a pass of its own, unless the packet has its hash. */
    void hashCopyWithoutFirstTag() {
        int first = packet.tags.remove(0);
        if (!hashed) {
            commit();
            passes++;
        }
        packet.tags.add(0, first);
    }

    /** A SELECT group ends the pass, unless the packet has its hash already. */
    void hash() {
        if (!hashed) {
            parseAnew();
        }
        hashed = true;
    }

    private void parseAnew() {
        commit();
        passes++;
        tunnelIdLost = true;
        secondTagUnseen = false;
    }

    /** Criteria come sorted by type, so each follows its prerequisites. */
    boolean matches(TrafficSelector selector) {
        return selector.criteria().stream().allMatch(this::matches);
    }

    private boolean matches(Criterion criterion) {
        switch (criterion.type()) {
            case IN_PORT:
                return ((PortCriterion) criterion).port().equals(port);
            case METADATA:
                return ((MetadataCriterion) criterion).metadata() == metadata;
            case TUNNEL_ID:
                checkState(!tunnelIdLost, "the tunnel ID is read after a new parse");
                return ((TunnelIdCriterion) criterion).tunnelId() == tunnelId;
            case ETH_DST:
            case ETH_DST_MASKED:
                return matches((EthCriterion) criterion, packet.destination);
            case ETH_SRC:
            case ETH_SRC_MASKED:
                return matches((EthCriterion) criterion, packet.source);
            case ETH_TYPE:
                return ((EthTypeCriterion) criterion).ethType().toShort() == (short) ethertype();
            case VLAN_VID:
                VlanId vlan = ((VlanIdCriterion) criterion).vlanId();
                return packet.tags.isEmpty()
                        ? vlan.equals(VlanId.NONE)
                        : vlan.equals(VlanId.ANY) || vlan.toShort() == packet.vlan(0);
            case VLAN_PCP:
                return ((VlanPcpCriterion) criterion).priority() == packet.priority(0);
            case MPLS_LABEL:
                return ((MplsCriterion) criterion).label().toInt() == packet.labels.get(0) >>> 12;
            case IP_PROTO:
                return ((IPProtocolCriterion) criterion).protocol() == packet.protocol();
            case ICMPV6_TYPE:
                return ((Icmpv6TypeCriterion) criterion).icmpv6Type()
                        == packet.transportWord(0) >> 8;
            case ARP_OP:
                return ((ArpOpCriterion) criterion).arpOp() == packet.arpField(6, 2).intValue();
            case ARP_SPA:
                return ((ArpPaCriterion) criterion).ip().toInt()
                        == packet.arpField(14, 4).intValue();
            case IPV6_SRC:
                return ((IPCriterion) criterion)
                        .ip()
                        .contains(Ip6Address.valueOf(packet.payload, 8));
            case TCP_SRC_MASKED:
            case TCP_DST_MASKED:
                TcpPortCriterion tcp = (TcpPortCriterion) criterion;
                return matches(
                        tcp.tcpPort(), tcp.mask(), tcp.type() == Criterion.Type.TCP_SRC_MASKED);
            case UDP_SRC_MASKED:
            case UDP_DST_MASKED:
                UdpPortCriterion udp = (UdpPortCriterion) criterion;
                return matches(
                        udp.udpPort(), udp.mask(), udp.type() == Criterion.Type.UDP_SRC_MASKED);
            default:
                throw new AssertionError("cannot match " + criterion);
        }
    }

    private static boolean matches(EthCriterion criterion, MacAddress address) {
        long mask = criterion.mask() == null ? -1 : criterion.mask().toLong();
        return (address.toLong() & mask) == criterion.mac().toLong();
    }

    private boolean matches(TpPort value, TpPort mask, boolean source) {
        return (packet.transportWord(source ? 0 : 1) & mask.toInt()) == value.toInt();
    }

    private int ethertype() {
        return packet.tags.size() > VISIBLE_TAGS && !secondTagUnseen
                ? packet.tags.get(VISIBLE_TAGS) >>> 16
                : packet.ethertype;
    }

    /** Returns false if the packet goes no further. */
    boolean apply(L2ModificationInstruction action) {
        List<Integer> tags = packet.tags;
        List<Integer> labels = packet.labels;
        switch (action.subtype()) {
            case ETH_SRC:
                packet.source = ((ModEtherInstruction) action).mac();
                break;
            case ETH_DST:
                packet.destination = ((ModEtherInstruction) action).mac();
                break;
            case TUNNEL_ID:
                tunnelId = ((ModTunnelIdInstruction) action).tunnelId();
                tunnelIdLost = false;
                break;
            case VLAN_PUSH:
                if (tags.size() == VISIBLE_TAGS && !secondTagUnseen) {
                    tags.remove(VISIBLE_TAGS - 1);
                }
                tags.add(0, Packet.C_TAG << 16);
                break;
            case VLAN_POP:
                tags.remove(0);
                break;
            case VLAN_ID:
                set(tags, 0xFFF, ((ModVlanIdInstruction) action).vlanId().toShort());
                break;
            case VLAN_PCP:
                set(tags, 0xE000, ((ModVlanPcpInstruction) action).vlanPcp() << 13);
                break;
            case MPLS_PUSH:
                checkState(labels.size() < VISIBLE_LABELS, "too many labels");
                if (labels.isEmpty()) {
                    commit();
                }
                labels.add(0, labels.isEmpty() ? 0x100 | firstTtl() : labels.get(0) & ~0x100);
                packet.ethertype = Packet.MPLS;
                break;
            case MPLS_POP:
                labels.remove(0);
                if (isCopy && packet.labels.equals(committed.labels)) {
                    // The datapath is told of no change, and parses the frame as it was.
                    packet.ethertype = committed.ethertype;
                    parseAnew();
                    break;
                }
                packet.ethertype =
                        ((ModMplsHeaderInstruction) action).ethernetType().toShort() & 0xFFFF;
                if (packet.ethertype != Packet.MPLS) {
                    parseAnew();
                }
                break;
            case MPLS_LABEL:
                set(labels, ~0xFFF, ((ModMplsLabelInstruction) action).label().toInt() << 12);
                break;
            case DEC_MPLS_TTL:
                set(labels, 0xFF, (labels.get(0) & 0xFF) - 1);
                return (labels.get(0) & 0xFF) > 0;
            default:
                throw new AssertionError("cannot apply " + action);
        }
        return true;
    }

    private int firstTtl() {
        if (packet.ethertype == Packet.IPV4 || packet.ethertype == Packet.IPV6) {
            return packet.payload[packet.ethertype == Packet.IPV4 ? 8 : 7] & 0xFF;
        }
        return 64;
    }

    private static void set(List<Integer> stack, int mask, int bits) {
        stack.set(0, (stack.get(0) & ~mask) | bits);
    }
}
