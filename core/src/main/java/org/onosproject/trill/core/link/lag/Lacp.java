package org.onosproject.trill.core.link.lag;

import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.LacpState;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableLacpInfo;
import org.onosproject.trill.core.packet.ImmutableLacpdu;
import org.onosproject.trill.core.packet.LacpInfo;
import org.onosproject.trill.core.packet.Lacpdu;
import org.onosproject.trill.core.packet.MalformedFrameException;

/**
 * Speaks LACP on the ports that serve stations. The whole campus is one system, so a bond can span
 * switches. It is always the active end, and always asks for the fast rate, so that a cable which
 * fails silently is found in 3 s.
 */
public final class Lacp {
    /** Three LACPDUs at the fast rate. */
    static final long SHORT_TIMEOUT = 3000;

    /**
     * We send faster than a partner at the fast rate asks, which leaves most of its timeout for a
     * change of leader.
     */
    private static final long FAST_INTERVAL = 350;

    private static final long SLOW_INTERVAL = 30_000;

    /**
     * A port without a partner asks for one a few times at this interval, and then at the slow
     * rate. One that has lost its partner keeps asking, because that partner now speaks only at the
     * slow rate.
     */
    private static final long TRY_INTERVAL = 1000;

    private static final int PRIORITY = 0x8000;
    private static final int MAX_PORT = 0xFFFF;

    private final Context context;
    private final DirtyPorts dirtyPorts;
    private final MacAddress system;

    public Lacp(Context context, DirtyPorts dirtyPorts, MacAddress system) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
        this.system = system;
    }

    private static boolean isEnabled(Port port) {
        return port.config().lacp()
                && port.facesStations()
                && port.config().mode() != PortConfig.Mode.HYBRID;
    }

    public PacketDisposition receive(Port port, EthernetFrame frame)
            throws MalformedFrameException {
        Lacpdu pdu = Lacpdu.parse(frame);
        if (!isEnabled(port) || pdu.actor().system().equals(system)) {
            return port.policer().charge(frame, context.now(), PacketDisposition.CONTROL_IGNORED);
        }
        if (!port.lacp().admit(context.now())) {
            return port.policer()
                    .charge(frame, context.now(), PacketDisposition.CONTROL_RATE_LIMITED);
        }
        boolean wasUsed = port.lacp().isUsed();
        dirtyPorts.markIf(port.lacp().hear(pdu), port);
        if (!wasUsed && port.lacp().isUsed()) {
            // The bond has dropped our Hellos until now.
            port.helloSchedule().trigger();
        }
        if (!actor(port).isDescribedBy(pdu.partner())) {
            port.lacp().repeat();
        }
        return PacketDisposition.LACP;
    }

    /**
     * Forgets a partner that has fallen silent. A flood of control frames may only have crowded it
     * out.
     */
    public void expire(Port port) {
        if (!port.isUp() || port.lacp().partner().isEmpty()) {
            return;
        }
        boolean silent =
                port.lacp().silentFor() > SHORT_TIMEOUT
                        && !port.policer().wasExceededSince(context.now() - SHORT_TIMEOUT);
        if (silent || !isEnabled(port)) {
            context.log(
                    EventView.Kind.PORT,
                    "lacp-lost",
                    port,
                    silent ? "hears no more LACP" : "speaks no more LACP");
            port.lacp().losePartner();
            dirtyPorts.mark(port);
        }
    }

    public void sendIfDue(Port port) {
        if (port.rbridge().isConnected() && port.canHear() && isEnabled(port)) {
            Lacpdu pdu = pdu(port);
            if (port.lacp().say(pdu, context.now(), interval(port.lacp()))) {
                context.send(port.id(), pdu.toFrame(port.mac()));
            }
        }
    }

    private static long interval(LacpState state) {
        return state.partner()
                .map(partner -> partner.has(LacpInfo.SHORT_TIMEOUT) ? FAST_INTERVAL : SLOW_INTERVAL)
                .orElse(
                        state.hasAskedInVain() && !state.hasLostPartner()
                                ? SLOW_INTERVAL
                                : TRY_INTERVAL);
    }

    /** What the port has to say now. */
    public EthernetFrame frame(Port port) {
        return pdu(port).toFrame(port.mac());
    }

    /**
     * A partner answers at once only if we describe it wrongly. So while we wait for its answer, we
     * do.
     */
    private Lacpdu pdu(Port port) {
        LacpInfo partner = port.lacp().partner().orElse(LacpInfo.unknown());
        int hidden = port.lacp().isAcknowledged() ? 0 : LacpInfo.IN_SYNC;
        return ImmutableLacpdu.of(
                actor(port),
                ImmutableLacpInfo.copyOf(partner).withState(partner.state() & ~hidden));
    }

    private LacpInfo actor(Port port) {
        int state = LacpInfo.ACTIVE | LacpInfo.SHORT_TIMEOUT | LacpInfo.AGGREGATABLE;
        if (port.lacp().partner().isEmpty()) {
            state |= LacpInfo.DEFAULTED;
        } else if (port.lacp().isInSync()) {
            state |= LacpInfo.IN_SYNC | LacpInfo.COLLECTING | LacpInfo.DISTRIBUTING;
        }
        // Port numbers repeat from switch to switch, and a system's must differ.
        int number =
                1
                        + (int)
                                Math.floorMod(
                                        port.rbridge().systemId().value() * 251 + port.portId(),
                                        (long) MAX_PORT);
        return ImmutableLacpInfo.of(
                PRIORITY,
                system,
                port.member().lag().map(Lag::key).orElse(Lag.USUAL_KEY),
                PRIORITY,
                number,
                state);
    }
}
