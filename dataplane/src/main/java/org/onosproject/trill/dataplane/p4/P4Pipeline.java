package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.ListMultimap;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.packet.DefaultOutboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.Flood;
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
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** The pipeline of a switch that runs our P4 program, whose trunks carry real TRILL. */
public final class P4Pipeline implements Pipeline {
    /** Ports count from 1. */
    static final int LAST_PORT = P4Program.CPU_PORT - 1;

    private static final int MIN_FRAME = 60;

    static boolean isFrontPort(PortNumber port) {
        return port.toLong() >= 1 && port.toLong() <= LAST_PORT;
    }

    @Override
    public boolean speaksTrill() {
        return true;
    }

    @Override
    public boolean canUse(PortNumber port) {
        return isFrontPort(port);
    }

    /** There are none, because each meter of the program belongs to a table entry. */
    @Override
    public List<Policer> policers(PlanEntry entry) {
        return List.of();
    }

    @Override
    public Rules translate(PlanEntry entry, Target target) {
        return entry.accept(new Translation(new Entries(target))).build();
    }

    @Override
    public ListMultimap<FlowRule, FlowRule> needsAmong(List<FlowRule> found) {
        return AggregationEntries.needsAmong(found);
    }

    @Override
    public Optional<Endpoint> sample(InboundPacket packet) {
        return PacketIns.sample(packet);
    }

    @Override
    public Optional<String> dropsCountedBy(FlowRule rule) {
        return DropCounters.reasonCountedBy(rule);
    }

    @Override
    public Optional<Punt> receive(InboundPacket packet) {
        return PacketIns.punt(packet);
    }

    @Override
    public OutboundPacket emit(PacketOut packetOut) {
        if (packetOut.isLease()) {
            PortNumber from = PortNumber.portNumber(P4Program.LEASE_PORT);
            return emit(packetOut, PortNumber.TABLE, new byte[MIN_FRAME], from);
        }
        PortNumber to = packetOut.isRelease() ? PortNumber.CONTROLLER : packetOut.port().port();
        return emit(packetOut, to, packetOut.frame(), packetOut.inPort());
    }

    private static OutboundPacket emit(
            PacketOut packetOut, PortNumber to, byte[] frame, @Nullable PortNumber from) {
        return new DefaultOutboundPacket(
                packetOut.port().deviceId(),
                DefaultTrafficTreatment.builder().setOutput(to).build(),
                ByteBuffer.wrap(frame),
                from);
    }

    private static final class Translation implements PlanEntry.Visitor<Entries> {
        private final Entries entries;

        Translation(Entries entries) {
            this.entries = entries;
        }

        @Override
        public Entries settings(SwitchSettings settings) {
            SettingsEntries.translate(settings, entries);
            PuntEntries.common(entries);
            MirrorEntries.common(entries);
            DropCounters.common(entries);
            return entries;
        }

        @Override
        public Entries port(PortPlan port) {
            PortEntries.translate(port, entries);
            return entries;
        }

        @Override
        public Entries route(Route route) {
            RouteEntries.translate(route, entries);
            return entries;
        }

        @Override
        public Entries reversePath(ReversePath path) {
            FloodEntries.reversePath(path, entries);
            return entries;
        }

        @Override
        public Entries flood(Flood flood) {
            FloodEntries.translate(flood, entries);
            return entries;
        }

        @Override
        public Entries aggregation(Aggregation aggregation) {
            AggregationEntries.translate(aggregation, entries);
            return entries;
        }

        @Override
        public Entries stationDemand(StationDemand demand) {
            StationEntries.translate(demand, entries);
            return entries;
        }

        @Override
        public Entries station(Station station) {
            StationEntries.translate(station, entries);
            return entries;
        }

        @Override
        public Entries ingress(Ingress ingress) {
            GateEntries.ingress(ingress, entries);
            return entries;
        }
    }

    /** Other applications can add no entry to the program's tables. */
    @Override
    public Predicate<FlowRule> recognise(List<? extends FlowRule> found) {
        return P4Pipeline::isInProgram;
    }

    @Override
    public boolean isDisturbedBy(FlowRule rule) {
        return isInProgram(rule);
    }

    private static boolean isInProgram(FlowRule rule) {
        return rule.table() instanceof PiTableId;
    }
}
