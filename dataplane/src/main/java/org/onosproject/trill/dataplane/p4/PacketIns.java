package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.p4.P4Program.PuntClass;
import org.onosproject.trill.dataplane.spi.Samples;

/**
 * Reads what the program gives to the controller. A packet's cookie holds its {@link PuntClass}.
 */
final class PacketIns {
    private static final ImmutableMap<Long, PuntClass> CLASSES =
            Maps.uniqueIndex(List.of(PuntClass.values()), kind -> (long) kind.code);

    /** The other classes are not for the core. A frame that the controller has looped has none. */
    private static final ImmutableMap<PuntClass, Punt.Reason> REASONS =
            ImmutableMap.<PuntClass, Punt.Reason>builder()
                    .put(PuntClass.NONE, Punt.Reason.HANDLE)
                    .put(PuntClass.CONTROL, Punt.Reason.HANDLE)
                    .put(PuntClass.SLOW_PATH, Punt.Reason.HANDLE)
                    .put(PuntClass.LEARNING, Punt.Reason.LEARN)
                    .put(PuntClass.REMOTE_LEARNING, Punt.Reason.LEARN_REMOTE)
                    .put(PuntClass.EARLY, Punt.Reason.EARLY)
                    .put(PuntClass.OAM_HOP, Punt.Reason.OAM_HOP)
                    .put(PuntClass.OAM_ANSWER, Punt.Reason.OAM_ANSWER)
                    .put(PuntClass.CAPTURE, Punt.Reason.CAPTURE)
                    .put(PuntClass.ADDRESS_REQUEST, Punt.Reason.ADDRESS_REQUEST)
                    .build();

    private PacketIns() {}

    static Optional<Punt> punt(InboundPacket packet) {
        return classOf(packet)
                .map(REASONS::get)
                .map(
                        reason ->
                                ImmutablePunt.of(
                                        port(packet, reason),
                                        reason,
                                        Interpreter.bytes(packet.unparsed())));
    }

    static Optional<Endpoint> sample(InboundPacket packet) {
        return classOf(packet)
                .filter(PuntClass.SAMPLE::equals)
                .flatMap(kind -> Samples.read(packet));
    }

    private static Optional<PuntClass> classOf(InboundPacket packet) {
        return packet.cookie().map(CLASSES::get);
    }

    /** A capture's copies have a queue of their own, so they displace no port's frames. */
    private static ConnectPoint port(InboundPacket packet, Punt.Reason reason) {
        return reason == Punt.Reason.CAPTURE
                ? new ConnectPoint(packet.receivedFrom().deviceId(), PortNumber.ANY)
                : packet.receivedFrom();
    }
}
