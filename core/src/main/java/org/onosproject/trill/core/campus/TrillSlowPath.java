package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.core.packet.ControlFrames.ALL_RBRIDGES;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.model.TokenBucket;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.Discard;
import org.onosproject.trill.core.packet.DiscardException;
import org.onosproject.trill.core.packet.Ecn;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTrillData;
import org.onosproject.trill.core.packet.InnerFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;

/**
 * The slow path of TRILL Data: what an RBridge does with a frame from a trunk (RFC 6325 section
 * 4.6.2), for the frames that its switch gives up on. It follows the same plan as the switch, so it
 * obeys the same gates and reverse-path checks.
 */
final class TrillSlowPath {
    static final String FORWARDED = "trill_forwarded";
    static final String EGRESSED = "trill_egressed";

    /** RFC 9600 asks for a record of ECN codepoints that no sender should make. */
    static final String UNEXPECTED_ECN = "trill_unexpected_ecn";

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final NativeSlowPath nativeSlowPath;

    TrillSlowPath(
            Context context, RBridges rbridges, Planner planner, NativeSlowPath nativeSlowPath) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.nativeSlowPath = nativeSlowPath;
    }

    /** Takes a frame of Ethertype 0x22F3, and counts what becomes of it. */
    void receive(Port port, EthernetFrame frame) {
        if (nativeSlowPath.admit(port, VlanSet.NO_VLAN, frame)) {
            arrive(port, frame, nativeSlowPath.budget(port, VlanSet.NO_VLAN));
        } else {
            context.count(port, PacketDisposition.SLOW_PATH_RATE_LIMITED);
        }
    }

    private void arrive(Port port, EthernetFrame frame, TokenBucket budget) {
        try {
            new Arrival(port, frame, budget).handle();
        } catch (MalformedFrameException e) {
            context.count(port, DiscardException.reasonOf(e).counter());
        }
    }

    private static boolean acceptsTrill(Port port) {
        return !port.trunk().accepts().isEmpty() || !port.peering().accepts().isEmpty();
    }

    /** One frame at one RBridge. The constructor applies the tests that every frame must pass. */
    private final class Arrival {
        private final Port at;
        private final TokenBucket budget;
        private final SwitchSettings settings;
        private final MacAddress sender;
        private final TrillData data;

        Arrival(Port at, EthernetFrame frame, TokenBucket budget) throws MalformedFrameException {
            this.at = at;
            this.budget = budget;
            sender = frame.source();
            settings = require(SwitchSettings.class, PlanKey.settings(), Discard.NOT_A_TRUNK);
            Discard.NOT_A_TRUNK.unless(acceptsTrill(at));
            PortPlan port = plan(at);
            boolean group = frame.destination().equals(ALL_RBRIDGES);
            Discard.NOT_FOR_US.unless(group || frame.destination().equals(port.mac()));
            int vlan = frame.tags().isEmpty() ? VlanSet.NO_VLAN : frame.tags().get(0).vlan();
            // A foreign RBridge may tag the Designated VLAN where we do not.
            boolean designated =
                    vlan == port.outerVlan()
                            || (at.config().peering() && vlan == at.designatedVlan());
            Discard.WRONG_VLAN.unless(frame.tags().size() <= 1 && designated);

            data = TrillData.parse(settings.profile(), frame.payload());
            Discard.HOP_COUNT.unless(data.hopCount() > 0);
            Discard.MULTI_DESTINATION_BIT.unless(data.multiDestination() == group);
            Discard.NOT_ADJACENT.unless(port.neighbours().contains(frame.source()));
            if (data.options().isPresent()) {
                data.options().get().checkHopByHop();
            }
        }

        void handle() throws MalformedFrameException {
            Nickname egress = nickname(data.egress());
            if (data.multiDestination()) {
                distribute(egress, nickname(data.ingress()));
            } else if (egress.equals(settings.nickname())) {
                InnerFrame inner = InnerFrame.parse(settings.profile(), data.inner());
                Discard.NO_RECEIVER.unless(!egressPorts(inner).isEmpty());
                egress(inner);
            } else {
                Route route = require(Route.class, PlanKey.route(egress), Discard.UNKNOWN_NICKNAME);
                Discard.NO_RECEIVER.unless(route.carriesLabels() || !hasFineLabel());
                Hop hop = hop(route);
                forward(hop.port(), hop.neighbour());
            }
        }

        private boolean hasFineLabel() throws MalformedFrameException {
            return InnerFrame.parse(settings.profile(), data.inner()).label().isFine();
        }

        /**
         * Chooses a next hop other than the arrival port. A frame that arrives from a next hop has
         * made a U-turn, or is looping.
         */
        private Hop hop(Route route) throws DiscardException {
            List<Hop> hops =
                    route.nextHops().stream()
                            .filter(hop -> !hop.port().equals(at.number()))
                            .collect(toImmutableList());
            Hop turn = route.turns().get(at.number());
            if (turn != null) {
                return turn;
            }
            Discard.REVERSE_PATH.unless(!hops.isEmpty());
            return hops.get(Math.floorMod(data.flow(), hops.size()));
        }

        /** A frame that cannot be egressed here still goes down the tree (RFC 7179 section 2). */
        private void distribute(Nickname root, Nickname ingress) throws MalformedFrameException {
            Discard.UNKNOWN_NICKNAME.unless(isKnown(root) && isKnown(ingress));
            Tree tree = treeByWayOfThisPort(root, ingress);
            InnerFrame inner = InnerFrame.parse(settings.profile(), data.inner());
            Label pruning =
                    settings.singleTag()
                                    && inner.label().isFine()
                                    && settings.profile().labelsLookLikeVlans()
                            ? Label.vlan(inner.label().high())
                            : inner.label();
            Flood flood =
                    flood(pruning, inner)
                            .orElseThrow(() -> new DiscardException(Discard.NO_RECEIVER));
            List<PortNumber> branches =
                    new ArrayList<>(
                            PlanReader.branches(flood, tree)
                                    .orElseThrow(() -> new DiscardException(Discard.REVERSE_PATH)));
            branches.remove(at.number());
            for (PortNumber branch : branches) {
                forward(branch, ALL_RBRIDGES);
            }
            if (egressPorts(inner).isEmpty()) {
                Discard.NO_RECEIVER.unless(!branches.isEmpty());
            } else {
                egress(inner);
            }
        }

        private Tree treeByWayOfThisPort(Nickname root, Nickname ingress) throws DiscardException {
            return IntStream.rangeClosed(1, Tree.MAX)
                    .mapToObj(tree -> find(ReversePath.class, PlanKey.reversePath(tree, ingress)))
                    .flatMap(Optional::stream)
                    .filter(
                            path ->
                                    path.tree().root().equals(root)
                                            && path.port().equals(at.number()))
                    .filter(path -> path.sender() == null || sender.equals(path.sender()))
                    .map(ReversePath::tree)
                    .findFirst()
                    .orElseThrow(() -> new DiscardException(Discard.REVERSE_PATH));
        }

        /**
         * Forwards the frame with its options unchanged. The MPLS encapsulation cannot carry
         * options, so on such a trunk the controller also does the work of the next RBridge.
         */
        private void forward(PortNumber out, MacAddress nextHop) throws DiscardException {
            Port from = rbridges.port(new ConnectPoint(at.id().deviceId(), out)).orElse(null);
            if (from == null || !acceptsTrill(from)) {
                // The trunk has failed since the plan was made.
                context.count(at, Discard.NOT_A_TRUNK.counter());
                return;
            }
            EthernetFrame frame =
                    TrunkFrames.outer(
                            plan(from),
                            nextHop,
                            ImmutableTrillData.copyOf(data).withHopCount(data.hopCount() - 1));
            context.count(at, FORWARDED);
            if (from.trunk().speaksTrill()) {
                budget.charge(1);
                context.send(from.id(), frame);
            } else {
                from.trunk().accepts().forEach(peer -> arrive(peer, frame, budget));
            }
        }

        private void egress(InnerFrame inner) throws DiscardException {
            EthernetFrame frame = inner.untagged();
            Discard.INNER_CONTROL_FRAME.unless(
                    !ControlFrames.isLinkLocal(frame.destination())
                            && !ControlFrames.isTrill(frame.ethertype())
                            && !OamFrame.isSource(frame.source()));
            if (data.options().isPresent()) {
                data.options().get().checkEgress(settings.ecn());
                frame = settings.ecn() ? withEcn(frame, data.options().get().ecn()) : frame;
            }
            EthernetFrame tagged = ImmutableEthernetFrame.copyOf(frame).withTags(inner.original());
            for (EgressPort egressPort : egressPorts(inner)) {
                budget.charge(1);
                ConnectPoint port = new ConnectPoint(at.id().deviceId(), egressPort.port());
                nativeSlowPath.egress(tagged, inner.label(), Endpoint.of(port, egressPort.vlan()));
            }
            context.count(at, EGRESSED);
            if (Nickname.isValid(data.ingress())) {
                nativeSlowPath.learnRemote(
                        at.rbridge(), inner.label(), frame.source(), Nickname.of(data.ingress()));
            }
        }

        private EthernetFrame withEcn(EthernetFrame frame, Ecn mark) throws DiscardException {
            if (settings.profile().mergesEcn()
                    && Ecn.of(frame).filter(mark::isUnexpectedOver).isPresent()) {
                context.count(at, UNEXPECTED_ECN);
            }
            return mark.egress(settings.profile(), frame);
        }

        private List<EgressPort> egressPorts(InnerFrame inner) {
            return find(
                            Station.class,
                            PlanKey.station(inner.label(), inner.untagged().destination()))
                    .flatMap(this::egressPort)
                    .map(List::of)
                    .or(() -> flood(inner.label(), inner).map(this::egressPorts))
                    .orElse(List.of());
        }

        private Optional<EgressPort> egressPort(Station station) {
            Long lag = station.lag();
            // A frame on a tree reaches all of a bond's switches, and only one may send it.
            return lag == null || data.multiDestination()
                    ? station.egressPort()
                    : find(Aggregation.class, PlanKey.aggregation(station.label(), lag))
                            .map(Aggregation::egressPorts)
                            .filter(ports -> !ports.isEmpty())
                            .map(ports -> ports.get(Math.floorMod(data.flow(), ports.size())));
        }

        private List<EgressPort> egressPorts(Flood flood) {
            return Nickname.isValid(data.ingress())
                    ? flood.egressPortsFrom(Nickname.of(data.ingress()))
                    : flood.egressPorts();
        }

        private Optional<Flood> flood(Label label, InnerFrame inner) {
            return Optional.of(inner.untagged().destination())
                    .filter(MacAddress::isMulticast)
                    .flatMap(group -> find(Flood.class, PlanKey.flood(label, Optional.of(group))))
                    .or(() -> find(Flood.class, PlanKey.flood(label, Optional.empty())));
        }

        private Nickname nickname(int value) throws DiscardException {
            Discard.UNKNOWN_NICKNAME.unless(Nickname.isValid(value));
            return Nickname.of(value);
        }

        private boolean isKnown(Nickname nickname) {
            return nickname.equals(settings.nickname())
                    || find(Route.class, PlanKey.route(nickname)).isPresent();
        }

        private PortPlan plan(Port port) throws DiscardException {
            return require(PortPlan.class, PlanKey.port(port.number()), Discard.NOT_A_TRUNK);
        }

        private <T extends PlanEntry> Optional<T> find(Class<T> type, PlanKey key) {
            return planner.entry(at.id().deviceId(), key).map(type::cast);
        }

        private <T extends PlanEntry> T require(Class<T> type, PlanKey key, Discard otherwise)
                throws DiscardException {
            return find(type, key).orElseThrow(() -> new DiscardException(otherwise));
        }
    }
}
