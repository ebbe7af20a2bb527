package org.onosproject.trill.core.link.hello;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.forwarder.Appointer;
import org.onosproject.trill.core.link.forwarder.AppointmentRanges;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Adjacency;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.HelloSchedule;
import org.onosproject.trill.core.link.model.LanIds;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.MtuTest;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.VlanPair;
import org.onosproject.trill.core.packet.Capabilities;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableHello;
import org.onosproject.trill.core.packet.NodeId;
import org.onosproject.trill.core.packet.SystemId;

/**
 * Sends each port's Hellos, on a bounded number of VLANs.
 *
 * <p>Every round covers the Designated VLAN, with a list of all that the port forwards (RFC 8139
 * section 4), and the VLANs that are known to join it to others. The rest take turns.
 */
public final class HelloSender {

    /**
     * The most VLANs that a port covers in a second when it must cover them all. At this rate 4,094
     * VLANs fit in the default Holding Time of 9 s.
     */
    static final int SWEEP_PER_SECOND = 500;

    /**
     * Towards a neighbour without Hello reduction, all 4,094 VLANs fit in the default Hello
     * interval.
     */
    private static final int CLAIMS_PER_SECOND = 1400;

    /**
     * What the whole campus spends in a second on claims for RBridges that it may not be hearing.
     */
    private static final int UNHEARD_PER_SECOND = 500;

    private final Context context;
    private final Signer signer;
    private final Appointer appointer;

    /** How many VLANs shared that budget at the last tick, and how many do so far at this one. */
    private int sharingBudget;

    private int askingForBudget;

    public HelloSender(Context context, Signer signer, Appointer appointer) {
        this.context = context;
        this.signer = signer;
        this.appointer = appointer;
    }

    /** Returns the VLANs that got a Hello. */
    public VlanSet sendRound(Port port) {
        VlanSet vlans = port.helloSchedule().startRound(context.now());
        VlanSet announced = announced(port);
        if (announced.size() <= HelloSchedule.VLANS_PER_ROUND) {
            vlans = vlans.union(announced);
        }
        if (port.isDisabled()) {
            return VlanSet.NONE;
        }
        send(port, full(port));
        if (!port.facesStations()) {
            return VlanSet.NONE;
        }
        vlans =
                vlans.union(connectingVlans(port))
                        .union(HelloSchedule.firstRound(untested(port)))
                        .intersect(port.config().vlans());
        vlans.minus(VlanSet.of(port.designatedVlan()))
                .forEach(vlan -> send(port, brief(port, vlan)));
        return vlans.union(VlanSet.of(port.designatedVlan()));
    }

    /**
     * The VLANs of a guarded link that are waiting to open, or that a foreign RBridge claims. Only
     * a Hello in the VLAN itself finds another forwarder there, or inhibits that RBridge.
     */
    private static VlanSet untested(Port port) {
        return port.link().isGuarded()
                ? port.timers()
                        .vlans()
                        .union(port.guard().foreign().vlans())
                        .intersect(port.config().vlans())
                : VlanSet.NONE;
    }

    /** Call it at each tick, before the ports {@link #rotate}. */
    public void startTick() {
        sharingBudget = askingForBudget;
        askingForBudget = 0;
    }

    /**
     * Sends the Hellos whose turn has come, on a port that has too many VLANs for one round.
     * Returns their VLANs.
     */
    public VlanSet rotate(Port port) {
        if (port.config().vlans().size() <= HelloSchedule.VLANS_PER_ROUND) {
            return VlanSet.NONE;
        }
        VlanSet announced = announced(port);
        if (announced.size() <= HelloSchedule.VLANS_PER_ROUND) {
            return VlanSet.NONE;
        }
        List<Integer> due =
                port.helloSchedule()
                        .rotate(announced, perSecond(port, announced.size()) / 1000, context.now());
        due.forEach(vlan -> send(port, brief(port, vlan)));
        return VlanSet.copyOf(due);
    }

    /** How many of its VLANs a port covers in a second. */
    private double perSecond(Port port, int vlans) {
        double inEachRound = 1000.0 * vlans / context.helloInterval();
        // Only a Hello on the VLAN itself inhibits an RBridge without Hello reduction.
        if (port.link().externalNeighbors().stream().anyMatch(each -> !each.helloReduction())) {
            return Math.min(CLAIMS_PER_SECOND, inEachRound);
        }
        double rate = 1000.0 * HelloSchedule.VLANS_PER_ROUND / context.helloInterval();
        // A new port must find a neighbour on whichever VLAN they share before its gates open.
        if (port.isListening() || untested(port).size() > HelloSchedule.VLANS_PER_ROUND) {
            rate = Math.min(SWEEP_PER_SECOND, inEachRound / 2);
        }
        if (port.config().edge() || port.link().isGuarded()) {
            return rate;
        }
        // Such an RBridge may hear us although we do not hear it.
        askingForBudget += vlans;
        return Math.max(
                rate,
                Math.min(
                        inEachRound,
                        (double) UNHEARD_PER_SECOND * vlans / Math.max(sharingBudget, vlans)));
    }

    /** RFC 6325 section 4.4.3. */
    private static VlanSet announced(Port port) {
        if (!port.facesStations()) {
            return VlanSet.NONE;
        }
        return port.isListening()
                        || port.link().isGuarded()
                        || port.link().ownDrb().equals(Optional.of(port))
                ? port.config().vlans()
                : port.gates().appointed();
    }

    private static VlanSet connectingVlans(Port port) {
        VlanSet joining =
                VlanSet.of(
                        IntStream.concat(
                                        port.hears().stream().mapToInt(Adjacency::arrivedVlan),
                                        port.heardBy().stream().mapToInt(Adjacency::sentVlan))
                                .filter(VlanSet::isVlan));
        if (port.link().isGuarded()) {
            return joining.union(
                    VlanSet.of(
                            port.heardBy().stream()
                                    .flatMap(each -> each.joinedVlans().pairs().stream())
                                    .mapToInt(VlanPair::sent)));
        }
        return port.link().mapped().stream()
                .filter(set -> !set.equals(VlanSet.ALL))
                .reduce(joining, VlanSet::union);
    }

    private ImmutableHello brief(Port port, int vlan) {
        Candidate self = port.candidate();
        Candidate drb = port.link().drb().orElse(self);
        PortConfig.Mode mode = port.config().mode();
        NodeId lanId = port.link().lanId().orElseGet(() -> LanIds.preferred(port));
        return ImmutableHello.builder()
                .pointToPoint(mode == PortConfig.Mode.P2P)
                .systemId(port.rbridge().systemId())
                .holdingTime((int) context.config().holdingTime().toSeconds())
                .priority(self.priority())
                .lanId(lanId.system())
                .pseudonode(lanId.pseudonode())
                .portId(self.portId())
                .nickname(port.rbridge().nickname())
                .appointedForwarder(port.gates().appointed().contains(vlan))
                .accessPort(mode == PortConfig.Mode.ACCESS)
                .trunkPort(!port.facesStations())
                .vlanMapping(!port.vlanMappings().all().isEmpty())
                .bypassPseudonode(
                        drb.equals(self)
                                && mode != PortConfig.Mode.P2P
                                && port.link().pseudonode().isEmpty())
                .outerVlan(vlan)
                .designatedVlan(port.link().drb().isPresent() ? port.link().designatedVlan() : vlan)
                .smallest(false)
                .largest(false)
                .helloReduction(true)
                .extendedFlooding(true)
                .optionSupport(
                        port.trunk().speaksTrill()
                                ? Capabilities.ofPort(
                                        context.config().profile(), port.rbridge().config().ecn())
                                : Capabilities.none())
                .signature(signer.signatureTlv(port))
                .build();
    }

    /**
     * The Hello for the Designated VLAN. Its optional parts are added in order of importance, while
     * they fit.
     */
    private Hello full(Port port) {
        ImmutableHello hello = brief(port, port.designatedVlan());
        if (hello.pointToPoint()) {
            return withP2pNeighbour(hello, port);
        }
        Link link = port.link();
        if (link.isShared()
                && port.facesStations()
                && link.ownDrb().equals(Optional.of(port))
                && appointer.mayAppointOthers(link)) {
            hello =
                    hello.withAppointments(AppointmentRanges.of(link, port))
                            .withHasAppointments(true);
        }
        if (!port.gates().appointed().isEmpty()) {
            hello = ifItFits(hello.withAppointedVlans(port.gates().appointed()), hello);
        }
        hello = withNeighbours(hello, port);
        return port.facesStations()
                ? ifItFits(hello.withEnabledVlans(port.config().vlans()), hello)
                : hello;
    }

    private static ImmutableHello ifItFits(ImmutableHello longer, ImmutableHello shorter) {
        return HelloCodec.fits(longer) ? longer : shorter;
    }

    /** The three-way handshake of RFC 5303. Without a neighbour the state is Down. */
    private static Hello withP2pNeighbour(ImmutableHello hello, Port port) {
        return Stream.concat(
                        port.hears().stream()
                                .map(Adjacency::sender)
                                .map(
                                        own ->
                                                withP2pNeighbour(
                                                        hello,
                                                        own.rbridge().systemId(),
                                                        own.portId(),
                                                        own.adjacencyTo(port).isPresent())),
                        port.externalNeighbors().all().stream()
                                .map(
                                        other ->
                                                withP2pNeighbour(
                                                        hello,
                                                        other.systemId(),
                                                        other.circuitId(),
                                                        other.twoWay())))
                .findFirst()
                .orElse(hello);
    }

    private static ImmutableHello withP2pNeighbour(
            ImmutableHello hello, SystemId neighbour, long circuit, boolean twoWay) {
        return hello.withP2pNeighbour(neighbour)
                .withP2pNeighbourCircuit(circuit)
                .withP2pState(twoWay ? Hello.ThreeWay.UP : Hello.ThreeWay.INITIALIZING);
    }

    /**
     * Lists the neighbours that are heard on the Designated VLAN, as many as fit. The next Hello
     * continues the list (RFC 7177 section 8.2.1).
     */
    private ImmutableHello withNeighbours(ImmutableHello plain, Port port) {
        Map<MacAddress, MtuTest> tests = port.peering().tests();
        ImmutableHello hello =
                plain.withTestedMtus(Maps.transformValues(tests, MtuTest::tested))
                        .withFailedMtu(
                                Maps.filterValues(tests, test -> requireNonNull(test).hasFailed())
                                        .keySet());
        List<MacAddress> all =
                Stream.concat(
                                port.hears().stream()
                                        .filter(
                                                each ->
                                                        each.isHeardOnDesignatedVlan(
                                                                context.holdingTime()))
                                        .map(each -> each.sender().mac()),
                                port.externalNeighbors().all().stream()
                                        .filter(ExternalNeighbor::onDesignatedVlan)
                                        .map(ExternalNeighbor::mac))
                        .distinct()
                        .sorted(comparingLong(MacAddress::toLong))
                        .collect(toImmutableList());
        int from =
                port.helloSchedule().neighbourOffset() < all.size()
                        ? port.helloSchedule().neighbourOffset()
                        : 0;
        for (int count = all.size() - from; ; count = count * 3 / 4) {
            int to = from + count;
            ImmutableHello listed =
                    hello.withNeighbours(all.subList(from, to))
                            .withSmallest(from == 0)
                            .withLargest(to == all.size());
            if (HelloCodec.fits(listed)) {
                // Lists overlap by one, so that together they cover every address.
                port.helloSchedule().setNeighbourOffset(to == all.size() ? 0 : Math.max(0, to - 1));
                return listed;
            }
            if (count <= 1) {
                return hello;
            }
        }
    }

    private void send(Port port, Hello hello) {
        context.send(
                port.id(),
                isIsFrame(
                        port,
                        hello.outerVlan(),
                        context.authentication().sign(signer.sign(HelloCodec.encode(hello)))));
    }

    public static EthernetFrame isIsFrame(Port port, int vlan, byte[] pdu) {
        return ImmutableEthernetFrame.of(
                ControlFrames.ALL_IS_IS_RBRIDGES,
                port.mac(),
                port.tagsFor(vlan, ControlFrames.PRIORITY),
                ControlFrames.IS_IS_ETHERTYPE,
                pdu);
    }
}
