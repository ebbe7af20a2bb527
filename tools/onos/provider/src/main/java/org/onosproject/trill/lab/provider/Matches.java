package org.onosproject.trill.lab.provider;

import static org.onosproject.trill.lab.provider.Switches.OF;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.onlab.packet.Ip4Address;
import org.onlab.packet.IpAddress;
import org.onlab.packet.IpPrefix;
import org.onlab.packet.MplsLabel;
import org.onlab.packet.TpPort;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.criteria.ArpOpCriterion;
import org.onosproject.net.flow.criteria.ArpPaCriterion;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.criteria.EthCriterion;
import org.onosproject.net.flow.criteria.EthTypeCriterion;
import org.onosproject.net.flow.criteria.IPCriterion;
import org.onosproject.net.flow.criteria.IPDscpCriterion;
import org.onosproject.net.flow.criteria.IPEcnCriterion;
import org.onosproject.net.flow.criteria.IPProtocolCriterion;
import org.onosproject.net.flow.criteria.Icmpv6TypeCriterion;
import org.onosproject.net.flow.criteria.MetadataCriterion;
import org.onosproject.net.flow.criteria.MplsBosCriterion;
import org.onosproject.net.flow.criteria.MplsCriterion;
import org.onosproject.net.flow.criteria.PortCriterion;
import org.onosproject.net.flow.criteria.TcpPortCriterion;
import org.onosproject.net.flow.criteria.TunnelIdCriterion;
import org.onosproject.net.flow.criteria.UdpPortCriterion;
import org.onosproject.net.flow.criteria.VlanIdCriterion;
import org.onosproject.net.flow.criteria.VlanPcpCriterion;
import org.projectfloodlight.openflow.protocol.match.Match;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.protocol.match.MatchFields;
import org.projectfloodlight.openflow.types.ArpOpcode;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.IPAddress;
import org.projectfloodlight.openflow.types.IPv4Address;
import org.projectfloodlight.openflow.types.IPv6Address;
import org.projectfloodlight.openflow.types.IpDscp;
import org.projectfloodlight.openflow.types.IpEcn;
import org.projectfloodlight.openflow.types.IpProtocol;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.Masked;
import org.projectfloodlight.openflow.types.OFBooleanValue;
import org.projectfloodlight.openflow.types.OFMetadata;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.OFValueType;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TransportPort;
import org.projectfloodlight.openflow.types.U32;
import org.projectfloodlight.openflow.types.U64;
import org.projectfloodlight.openflow.types.U8;
import org.projectfloodlight.openflow.types.VlanPcp;

/** Selectors to OpenFlow matches and back. A field that is not listed here is refused. */
final class Matches {
    private static final Map<Criterion.Type, BiConsumer<Criterion, Match.Builder>> WRITERS =
            new EnumMap<>(Criterion.Type.class);
    private static final Map<MatchFields, Function<Match, Criterion>> READERS =
            new EnumMap<>(MatchFields.class);

    static {
        exact(
                Criterion.Type.IN_PORT,
                MatchField.IN_PORT,
                c -> port(((PortCriterion) c).port()),
                v -> Criteria.matchInPort(port(v)));
        exact(
                Criterion.Type.METADATA,
                MatchField.METADATA,
                c -> OFMetadata.ofRaw(((MetadataCriterion) c).metadata()),
                v -> Criteria.matchMetadata(v.getValue().getValue()));
        exact(
                Criterion.Type.TUNNEL_ID,
                MatchField.TUNNEL_ID,
                c -> U64.of(((TunnelIdCriterion) c).tunnelId()),
                v -> Criteria.matchTunnelId(v.getValue()));
        exact(
                Criterion.Type.ETH_TYPE,
                MatchField.ETH_TYPE,
                c -> EthType.of(((EthTypeCriterion) c).ethType().toShort() & 0xffff),
                v -> Criteria.matchEthType(v.getValue()));
        exact(
                Criterion.Type.VLAN_PCP,
                MatchField.VLAN_PCP,
                c -> VlanPcp.of(((VlanPcpCriterion) c).priority()),
                v -> Criteria.matchVlanPcp(v.getValue()));
        exact(
                Criterion.Type.MPLS_LABEL,
                MatchField.MPLS_LABEL,
                c -> U32.of(((MplsCriterion) c).label().toInt()),
                v -> Criteria.matchMplsLabel(MplsLabel.mplsLabel(v.getRaw())));
        exact(
                Criterion.Type.MPLS_BOS,
                MatchField.MPLS_BOS,
                c -> OFBooleanValue.of(((MplsBosCriterion) c).mplsBos()),
                v -> Criteria.matchMplsBos(v.getValue()));
        exact(
                Criterion.Type.IP_PROTO,
                MatchField.IP_PROTO,
                c -> IpProtocol.of(((IPProtocolCriterion) c).protocol()),
                v -> Criteria.matchIPProtocol(v.getIpProtocolNumber()));
        exact(
                Criterion.Type.IP_DSCP,
                MatchField.IP_DSCP,
                c -> IpDscp.of(((IPDscpCriterion) c).ipDscp()),
                v -> Criteria.matchIPDscp(v.getDscpValue()));
        exact(
                Criterion.Type.IP_ECN,
                MatchField.IP_ECN,
                c -> IpEcn.of(((IPEcnCriterion) c).ipEcn()),
                v -> Criteria.matchIPEcn(v.getEcnValue()));
        exact(
                Criterion.Type.ICMPV6_TYPE,
                MatchField.ICMPV6_TYPE,
                c -> U8.of(((Icmpv6TypeCriterion) c).icmpv6Type()),
                v -> Criteria.matchIcmpv6Type(v.getValue()));
        exact(
                Criterion.Type.ARP_OP,
                MatchField.ARP_OP,
                c -> ArpOpcode.of(((ArpOpCriterion) c).arpOp()),
                v -> Criteria.matchArpOp(v.getOpcode()));
        exact(
                Criterion.Type.ARP_SPA,
                MatchField.ARP_SPA,
                c -> IPv4Address.of(((ArpPaCriterion) c).ip().toInt()),
                v -> Criteria.matchArpSpa(Ip4Address.valueOf(v.getInt())));
        exact(
                Criterion.Type.TCP_SRC,
                MatchField.TCP_SRC,
                Matches::tcp,
                v -> Criteria.matchTcpSrc(port(v)));
        exact(
                Criterion.Type.TCP_DST,
                MatchField.TCP_DST,
                Matches::tcp,
                v -> Criteria.matchTcpDst(port(v)));
        exact(
                Criterion.Type.UDP_SRC,
                MatchField.UDP_SRC,
                Matches::udp,
                v -> Criteria.matchUdpSrc(port(v)));
        exact(
                Criterion.Type.UDP_DST,
                MatchField.UDP_DST,
                Matches::udp,
                v -> Criteria.matchUdpDst(port(v)));
        masked(
                Criterion.Type.TCP_SRC_MASKED,
                MatchField.TCP_SRC,
                Matches::maskedTcp,
                v -> Criteria.matchTcpSrcMasked(port(v.getValue()), port(v.getMask())));
        masked(
                Criterion.Type.TCP_DST_MASKED,
                MatchField.TCP_DST,
                Matches::maskedTcp,
                v -> Criteria.matchTcpDstMasked(port(v.getValue()), port(v.getMask())));
        masked(
                Criterion.Type.UDP_SRC_MASKED,
                MatchField.UDP_SRC,
                Matches::maskedUdp,
                v -> Criteria.matchUdpSrcMasked(port(v.getValue()), port(v.getMask())));
        masked(
                Criterion.Type.UDP_DST_MASKED,
                MatchField.UDP_DST,
                Matches::maskedUdp,
                v -> Criteria.matchUdpDstMasked(port(v.getValue()), port(v.getMask())));

        exact(
                Criterion.Type.ETH_DST,
                MatchField.ETH_DST,
                c -> mac(((EthCriterion) c).mac()),
                v -> Criteria.matchEthDst(mac(v)));
        masked(
                Criterion.Type.ETH_DST_MASKED,
                MatchField.ETH_DST,
                Matches::maskedMac,
                v -> Criteria.matchEthDstMasked(mac(v.getValue()), mac(v.getMask())));
        exact(
                Criterion.Type.ETH_SRC,
                MatchField.ETH_SRC,
                c -> mac(((EthCriterion) c).mac()),
                v -> Criteria.matchEthSrc(mac(v)));
        masked(
                Criterion.Type.ETH_SRC_MASKED,
                MatchField.ETH_SRC,
                Matches::maskedMac,
                v -> Criteria.matchEthSrcMasked(mac(v.getValue()), mac(v.getMask())));

        prefix(Criterion.Type.IPV4_SRC, MatchField.IPV4_SRC, IPv4Address::of, Criteria::matchIPSrc);
        prefix(Criterion.Type.IPV4_DST, MatchField.IPV4_DST, IPv4Address::of, Criteria::matchIPDst);
        prefix(
                Criterion.Type.IPV6_SRC,
                MatchField.IPV6_SRC,
                IPv6Address::of,
                Criteria::matchIPv6Src);
        prefix(
                Criterion.Type.IPV6_DST,
                MatchField.IPV6_DST,
                IPv6Address::of,
                Criteria::matchIPv6Dst);

        WRITERS.put(
                Criterion.Type.VLAN_VID,
                (c, match) -> writeVlan(((VlanIdCriterion) c).vlanId(), match));
        READERS.put(MatchFields.VLAN_VID, match -> Criteria.matchVlanId(readVlan(match)));
    }

    private Matches() {}

    static Match write(TrafficSelector selector) {
        Match.Builder match = OF.buildMatch();
        for (Criterion criterion : selector.criteria()) {
            BiConsumer<Criterion, Match.Builder> writer = WRITERS.get(criterion.type());
            if (writer == null) {
                throw new UnsupportedOperationException("the lab cannot match " + criterion);
            }
            writer.accept(criterion, match);
        }
        return match.build();
    }

    static TrafficSelector read(Match match) {
        TrafficSelector.Builder selector = DefaultTrafficSelector.builder();
        for (MatchField<?> field : match.getMatchFields()) {
            Function<Match, Criterion> reader = READERS.get(field.id);
            if (reader == null) {
                throw new UnsupportedOperationException("the lab cannot read " + field.getName());
            }
            selector.add(reader.apply(match));
        }
        return selector.build();
    }

    static OFPort port(PortNumber number) {
        return OFPort.of((int) number.toLong());
    }

    /** Reserved ports are negative as ints, and ONOS's logical ports are their sign extensions. */
    static PortNumber port(OFPort port) {
        return PortNumber.portNumber(port.getPortNumber());
    }

    private static TpPort port(TransportPort port) {
        return TpPort.tpPort(port.getPort());
    }

    static MacAddress mac(org.onlab.packet.MacAddress address) {
        return MacAddress.of(address.toLong());
    }

    static org.onlab.packet.MacAddress mac(MacAddress address) {
        return org.onlab.packet.MacAddress.valueOf(address.getLong());
    }

    private static <V extends OFValueType<V>> void exact(
            Criterion.Type type,
            MatchField<V> field,
            Function<Criterion, V> write,
            Function<V, Criterion> read) {
        WRITERS.put(type, (criterion, match) -> match.setExact(field, write.apply(criterion)));
        READERS.put(field.id, match -> read.apply(match.get(field)));
    }

    /** Adds the masked form of a field whose exact form is listed already. */
    private static <V extends OFValueType<V>> void masked(
            Criterion.Type type,
            MatchField<V> field,
            Function<Criterion, Masked<V>> write,
            Function<Masked<V>, Criterion> read) {
        WRITERS.put(type, (criterion, match) -> match.setMasked(field, write.apply(criterion)));
        READERS.computeIfPresent(
                field.id,
                (id, exact) ->
                        match ->
                                match.isPartiallyMasked(field)
                                        ? read.apply(match.getMasked(field))
                                        : exact.apply(match));
    }

    private static <V extends IPAddress<V>> void prefix(
            Criterion.Type type,
            MatchField<V> field,
            Function<byte[], V> of,
            Function<IpPrefix, Criterion> read) {
        WRITERS.put(
                type,
                (criterion, match) -> {
                    IpPrefix prefix = ((IPCriterion) criterion).ip();
                    V address = of.apply(prefix.address().toOctets());
                    V mask =
                            of.apply(
                                    IpAddress.makeMaskPrefix(
                                                    prefix.version(), prefix.prefixLength())
                                            .toOctets());
                    if (prefix.prefixLength() == address.getLength() * Byte.SIZE) {
                        match.setExact(field, address);
                    } else {
                        match.setMasked(field, address, mask);
                    }
                });
        READERS.put(
                field.id,
                match -> {
                    boolean masked = match.isPartiallyMasked(field);
                    V address = masked ? match.getMasked(field).getValue() : match.get(field);
                    int length =
                            masked
                                    ? match.getMasked(field).getMask().asCidrMaskLength()
                                    : address.getLength() * Byte.SIZE;
                    return read.apply(
                            IpPrefix.valueOf(IpAddress.valueOf(address.toInetAddress()), length));
                });
    }

    private static Masked<MacAddress> maskedMac(Criterion criterion) {
        EthCriterion eth = (EthCriterion) criterion;
        return Masked.of(mac(eth.mac()), mac(eth.mask()));
    }

    private static TransportPort tcp(Criterion criterion) {
        return TransportPort.of(((TcpPortCriterion) criterion).tcpPort().toInt());
    }

    private static TransportPort udp(Criterion criterion) {
        return TransportPort.of(((UdpPortCriterion) criterion).udpPort().toInt());
    }

    private static Masked<TransportPort> maskedTcp(Criterion criterion) {
        return Masked.of(
                tcp(criterion), TransportPort.of(((TcpPortCriterion) criterion).mask().toInt()));
    }

    private static Masked<TransportPort> maskedUdp(Criterion criterion) {
        return Masked.of(
                udp(criterion), TransportPort.of(((UdpPortCriterion) criterion).mask().toInt()));
    }

    private static void writeVlan(VlanId vlan, Match.Builder match) {
        if (vlan.equals(VlanId.ANY)) {
            match.setMasked(MatchField.VLAN_VID, OFVlanVidMatch.PRESENT, OFVlanVidMatch.PRESENT);
        } else if (vlan.equals(VlanId.NONE)) {
            match.setExact(MatchField.VLAN_VID, OFVlanVidMatch.NONE);
        } else {
            match.setExact(MatchField.VLAN_VID, OFVlanVidMatch.ofVlan(vlan.toShort()));
        }
    }

    private static VlanId readVlan(Match match) {
        if (match.isPartiallyMasked(MatchField.VLAN_VID)) {
            return VlanId.ANY;
        }
        OFVlanVidMatch vlan = match.get(MatchField.VLAN_VID);
        return vlan.isPresentBitSet() ? VlanId.vlanId(vlan.getVlan()) : VlanId.NONE;
    }
}
