package org.onosproject.trill.dataplane.openflow;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableStationDemand;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;

/** Gives a plan ARP suppression and stations on demand, and makes the frames that they act on. */
public final class FewerFloods {
    /** The controller has been asked for this address, and does not know it. */
    public static final MacAddress NOWHERE = MacAddress.valueOf("02:00:00:00:0F:0F");

    public static final MacAddress SOLICITED = MacAddress.valueOf("33:33:FF:00:00:02");
    public static final int REQUEST = 1;
    public static final int REPLY = 2;
    public static final int SOLICITATION = 135;
    public static final int ADVERTISEMENT = 136;

    private FewerFloods() {}

    public static List<PlanEntry> addTo(
            List<PlanEntry> plan, Predicate<Label> suppressed, Predicate<Label> onDemand) {
        List<PlanEntry> changed = new ArrayList<>();
        for (PlanEntry entry : plan) {
            changed.add(
                    entry instanceof Ingress && suppressed.test(((Ingress) entry).label())
                            ? ImmutableIngress.copyOf((Ingress) entry).withSuppresses(true)
                            : entry);
            Flood flood = entry instanceof Flood ? (Flood) entry : null;
            if (flood != null
                    && flood.served()
                    && flood.group().isEmpty()
                    && onDemand.test(flood.label())) {
                changed.add(ImmutableStationDemand.of(flood.label()));
                changed.add(
                        ImmutableStation.of(
                                        flood.label(), NOWHERE, Nickname.of(1), Optional.empty())
                                .withFlooded(true));
            }
        }
        return changed;
    }

    /** A sender of 0 stands for the unspecified address. */
    public static Packet arp(MacAddress to, MacAddress from, int operation, int sender) {
        ByteBuffer message = ByteBuffer.allocate(46).putLong(0x0001080006040000L | operation);
        message.put(from.toBytes()).putInt(sender).put(new byte[6]).putInt(0x0A000002);
        return new Packet(to, from, Packet.ARP, message.array());
    }

    public static Packet nd(MacAddress to, MacAddress from, int type, int sender) {
        Packet frame = Packet.ip(to, from, Packet.IPV6, IngressRules.ICMPV6, type << 8, 0);
        ByteBuffer.wrap(frame.payload).putInt(20, sender);
        return frame;
    }
}
