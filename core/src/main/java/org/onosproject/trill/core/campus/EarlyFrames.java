package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.PendingAck;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * Holds the frames that arrive in the moment between an edge port's coming up and its opening. A
 * host's first frames matter most: they ask for a lease, or announce that an address has moved.
 */
final class EarlyFrames {
    /** A port that has not opened after this many milliseconds is not about to. */
    private static final long HELD_FOR = 2000;

    /** A frame may overtake the news of its port by this many milliseconds. */
    private static final long OVERTAKES_BY = 500;

    private static final int PER_PORT = 128;
    private static final int MAX_PORTS = 256;

    private final Context context;
    private final RBridges rbridges;
    private final BiConsumer<Port, EthernetFrame> forward;
    private final Map<ConnectPoint, Held> byPort = new LinkedHashMap<>();

    EarlyFrames(Context context, RBridges rbridges, BiConsumer<Port, EthernetFrame> forward) {
        this.context = context;
        this.rbridges = rbridges;
        this.forward = forward;
    }

    void add(ConnectPoint id, EthernetFrame frame) {
        Optional<Port> port = upPort(id);
        boolean room = byPort.containsKey(id) || byPort.size() < MAX_PORTS;
        if (room && port.map(Port::opensAtOnce).orElse(true)) {
            Held held =
                    byPort.compute(
                            id, (key, old) -> old == null || old.isStale(port) ? new Held() : old);
            held.bind(port);
            if (held.frames.size() < PER_PORT) {
                held.frames.add(frame);
                return;
            }
        }
        port.ifPresent(at -> context.count(at, PacketDisposition.GATE_SHUT));
    }

    private Optional<Port> upPort(ConnectPoint id) {
        return rbridges.port(id).filter(Port::isUp);
    }

    void tick() {
        byPort.entrySet().removeIf(entry -> release(upPort(entry.getKey()), entry.getValue()));
    }

    /**
     * Returns true if the frames are forwarded or dropped. They wait until the switch can deliver
     * their answers.
     */
    private boolean release(Optional<Port> up, Held held) {
        long age = context.now() - held.since;
        if (held.isStale(up) || up.isEmpty()) {
            return held.isStale(up) || age > OVERTAKES_BY;
        }
        held.bind(up);
        Port port = up.get();
        if (held.opened == null && port.isForwarding()) {
            held.opened = port.rbridge().pendingAck();
        }
        if (held.opened != null && held.opened.isConfirmed() && port.opensAtOnce()) {
            held.frames.forEach(frame -> forward.accept(port, frame));
            return true;
        }
        if (age > HELD_FOR) {
            held.frames.forEach(frame -> context.count(port, PacketDisposition.GATE_SHUT));
        }
        return age > HELD_FOR;
    }

    /** The frames of one port, from one time that it came up. */
    private final class Held {
        final long since = context.now();
        final List<EthernetFrame> frames = new ArrayList<>();
        @Nullable Port port;
        int carrierCount;
        @Nullable PendingAck opened;

        void bind(Optional<Port> up) {
            up.ifPresent(
                    present -> {
                        port = present;
                        carrierCount = present.carrierCount();
                    });
        }

        /** Whether the port has gone down since. Its number may now be another tenant's. */
        boolean isStale(Optional<Port> up) {
            return port != null
                    && (!up.equals(Optional.of(port)) || port.carrierCount() != carrierCount);
        }
    }
}
