package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Streams;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.packet.DefaultOutboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.StationDemand;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** The pipeline of an OpenFlow 1.3 switch, whose trunks carry the {@link MplsEncapsulation}. */
public final class OpenFlowPipeline implements Pipeline {
    private final SharedStationRules shared = new SharedStationRules(OpenFlowPipeline::rulesOf);

    @Override
    public boolean speaksTrill() {
        return false;
    }

    @Override
    public List<Policer> policers(PlanEntry entry) {
        if (entry instanceof SwitchSettings) {
            SwitchSettings settings = (SwitchSettings) entry;
            return Stream.of(EarlyFrameRules.policers(settings), MirrorRules.policers(settings))
                    .flatMap(List::stream)
                    .collect(toImmutableList());
        }
        if (entry instanceof PortPlan && !((PortPlan) entry).disabled()) {
            PortPlan port = (PortPlan) entry;
            return Streams.concat(
                            PuntRules.policers(port),
                            StormRules.policers(port),
                            RefusalRules.policers(port))
                    .collect(toImmutableList());
        }
        return entry instanceof Ingress
                ? StormRules.policers((Ingress) entry).collect(toImmutableList())
                : List.of();
    }

    @Override
    public Rules translate(PlanEntry entry, Target target) {
        return shared.translate(entry, target);
    }

    static Rules rulesOf(PlanEntry entry, Target target) {
        return Tallies.addTo(entry.accept(new Translation(new RuleSet(target))), entry);
    }

    @Override
    public Optional<Endpoint> sample(InboundPacket packet) {
        return RefusalRules.sample(packet);
    }

    @Override
    public ListMultimap<FlowRule, FlowRule> needsAmong(List<FlowRule> found) {
        return FoundRules.needs(found);
    }

    @Override
    public Predicate<FlowRule> recognise(List<? extends FlowRule> found) {
        return RuleOwnership.recognise(found);
    }

    @Override
    public boolean isDisturbedBy(FlowRule rule) {
        return RuleOwnership.disturbs(rule);
    }

    @Override
    public boolean isRetired(FlowRule rule) {
        return Table.isRetired(RuleOwnership.table(rule));
    }

    @Override
    public boolean leadsToRetired(FlowRule rule) {
        Instructions.TableTypeTransition next = rule.treatment().tableTransition();
        return next != null && Table.isRetired(next.tableId());
    }

    @Override
    public boolean replacesRetired(FlowRule rule) {
        return RuleOwnership.table(rule) >= Table.LOCAL_STATION.id();
    }

    @Override
    public Optional<Punt> receive(InboundPacket packet) {
        ByteBuffer data = packet.unparsed().duplicate();
        byte[] frame = new byte[data.rewind().remaining()];
        data.get(frame);
        ConnectPoint port = packet.receivedFrom();
        Optional<Punt.Reason> report =
                packet.cookie().flatMap(cookie -> OamRules.reason(cookie, frame));
        if (report.isPresent()) {
            return Optional.of(ImmutablePunt.of(port, report.get(), frame));
        }
        if (packet.cookie().filter(MirrorRules::isCaptured).isPresent()) {
            // The copies have a queue of their own, so they displace no port's frames.
            ConnectPoint any = new ConnectPoint(port.deviceId(), PortNumber.ANY);
            return Optional.of(ImmutablePunt.of(any, Punt.Reason.CAPTURE, frame));
        }
        if (port.port().equals(PortNumber.CONTROLLER)) {
            return Optional.of(ImmutablePunt.of(port, Punt.Reason.HANDLE, frame));
        }
        // An encapsulated frame from a port that is no longer a trunk must not count as native.
        return packet.cookie()
                .flatMap(PuntClass::ofCookie)
                .filter(
                        kind ->
                                kind != PuntClass.SLOW_PATH
                                        || !MplsEncapsulation.isEncapsulated(frame))
                .filter(kind -> kind != PuntClass.EARLY || EarlyFrameRules.mayEnter(frame))
                .flatMap(kind -> punt(port, kind, frame));
    }

    private static Optional<Punt> punt(ConnectPoint port, PuntClass kind, byte[] frame) {
        if (kind == PuntClass.SLOW_PATH && SuppressionRules.isRequest(frame)) {
            return Optional.of(ImmutablePunt.of(port, Punt.Reason.ADDRESS_REQUEST, frame));
        }
        // Unicast for another RBridge is copied after it has been sent there.
        byte[] whole =
                kind == PuntClass.LEARNING ? MplsEncapsulation.decodeArpOrIpv6(frame) : frame;
        return kind.reason().map(reason -> ImmutablePunt.of(port, reason, whole));
    }

    @Override
    public Optional<FlowRule> lease(DeviceId device) {
        return Optional.of(SuppressionRules.lease(device));
    }

    @Override
    public OutboundPacket emit(PacketOut packetOut) {
        checkArgument(!packetOut.isLease(), "an OpenFlow switch's lease is a rule");
        PortNumber inPort = packetOut.inPort();
        if (inPort != null) {
            // The mark shows that the frame is the controller's, although it has a station's port.
            return new DefaultOutboundPacket(
                    packetOut.port().deviceId(),
                    actions()
                            .setTunnelId(packetOut.isRelease() ? Mark.RELEASED : Mark.OAM)
                            .setOutput(PortNumber.TABLE)
                            .build(),
                    ByteBuffer.wrap(packetOut.frame()),
                    inPort);
        }
        return new DefaultOutboundPacket(
                packetOut.port().deviceId(),
                actions().setOutput(packetOut.port().port()).build(),
                ByteBuffer.wrap(encodeTestFrame(packetOut.frame())));
    }

    /**
     * The core writes test frames as TRILL Data, but the rules match only the MPLS encapsulation.
     */
    private static byte[] encodeTestFrame(byte[] frame) {
        if (!TestFrame.isTrillData(frame)) {
            return frame;
        }
        try {
            return MplsEncapsulation.encode(
                    TrillData.parse(Profile.DRAFT, EthernetFrame.parse(frame).payload()));
        } catch (MalformedFrameException e) {
            throw new IllegalArgumentException("a test frame is malformed", e);
        }
    }

    private static final class Translation implements PlanEntry.Visitor<Rules> {
        private final RuleSet rules;

        Translation(RuleSet rules) {
            this.rules = rules;
        }

        @Override
        public Rules settings(SwitchSettings settings) {
            CacheRules.common(rules);
            PortRules.common(rules);
            EarlyFrameRules.common(rules);
            IngressRules.common(rules);
            AnnouncementRules.common(rules);
            SuppressionRules.common(rules);
            EcmpHashRules.common(rules);
            StormRules.common(rules);
            TransitRules.common(rules);
            EgressRules.common(rules);
            RouteRules.common(rules);
            TestFrameRules.common(rules);
            OamRules.common(rules);
            MirrorRules.common(rules);
            return rules.build();
        }

        @Override
        public Rules port(PortPlan port) {
            if (port.disabled()) {
                PortRules.disable(port.port(), rules);
                return rules.build();
            }
            PortRules.translate(port, rules);
            PuntRules.translate(port, rules);
            OamRules.translate(port, rules);
            RefusalRules.translate(port, rules);
            StormRules.translate(port, rules);
            return rules.build();
        }

        @Override
        public Rules route(Route route) {
            RouteRules.translate(route, rules);
            return rules.build();
        }

        @Override
        public Rules reversePath(ReversePath path) {
            TransitRules.translate(path, rules);
            return rules.build();
        }

        @Override
        public Rules flood(Flood flood) {
            FloodRules.translate(flood, rules);
            RemoteLearningRules.translate(flood, rules);
            return rules.build();
        }

        @Override
        public Rules aggregation(Aggregation aggregation) {
            AggregationRules.translate(aggregation, rules);
            return rules.build();
        }

        @Override
        public Rules stationDemand(StationDemand demand) {
            StationRules.translate(demand, rules);
            return rules.build();
        }

        @Override
        public Rules station(Station station) {
            StationRules.translate(station, rules);
            RemoteLearningRules.translate(station, rules);
            return rules.build();
        }

        @Override
        public Rules ingress(Ingress ingress) {
            IngressRules.translate(ingress, rules);
            StormRules.translate(ingress, rules);
            OamRules.translate(ingress, rules);
            SuppressionRules.translate(ingress, rules);
            return rules.build();
        }
    }
}
