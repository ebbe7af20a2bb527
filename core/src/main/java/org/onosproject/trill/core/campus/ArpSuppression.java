package org.onosproject.trill.core.campus;

import java.util.function.Consumer;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.AddressFrames;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Punt;

/**
 * ARP and neighbour discovery optimization (RFC 8302). It passes each message from a gate to the
 * checks of addresses, and each request also to those that wait for an answer.
 */
final class ArpSuppression {
    /** Each is a counter of the port that the frame came from. */
    enum Counter {
        /** It is then also counted as one of the next four, unless its gate has changed. */
        ARP_REQUESTS,
        ARP_ANSWERED,
        /** It went to the owner alone, which answered. */
        ARP_RELAYED,
        /** The owner is on the link that it came from. */
        ARP_LOCAL,
        ARP_FLOODED,
        /**
         * A station's answer to the campus's own query, or anything else to that query's source.
         */
        ARP_REPLIES,
        ARP_CHECKS,
        ARP_TABLE_FULL
    }

    final BindingViews views;

    private final Context context;
    private final PlannerInput plannerInput;
    private final NativeSlowPath slowPath;
    private final SuppressedGates gates;
    private final AddressTables tables;
    private final AddressChecks checks;
    private final AddressRequests requests;

    ArpSuppression(
            Context context,
            RBridges rbridges,
            Planner planner,
            PlannerInput plannerInput,
            NativeSlowPath slowPath,
            SuppressedGates gates,
            AddressTables tables,
            Consumer<PacketOut> frames) {
        this.context = context;
        this.plannerInput = plannerInput;
        this.slowPath = slowPath;
        this.gates = gates;
        this.tables = tables;
        checks = new AddressChecks(context, tables, gates, slowPath, frames);
        requests =
                new AddressRequests(
                        context, rbridges, planner, plannerInput, tables, gates, slowPath, frames);
        views = new BindingViews(planner, gates, tables);
    }

    /** Takes any native frame from a switch, and returns its counter. */
    Enum<?> receive(Port port, EthernetFrame frame, Punt.Reason reason) {
        int vlan = port.vlanOf(frame);
        Attachment gate = plannerInput.attachment(Endpoint.of(port.id(), vlan)).orElse(null);
        AddressTable table = gate == null ? null : tables.of(gate.label()).orElse(null);
        if (table != null && frame.source().equals(AddressMessage.QUERIER)) {
            tables.heardOtherQuerier(table);
        }
        boolean request = reason == Punt.Reason.ADDRESS_REQUEST;
        boolean forCampus =
                table != null
                        && frame.destination().equals(AddressMessage.QUERIER)
                        && !tables.hasOtherQuerier(table);
        PacketDisposition outcome =
                slowPath.receive(port, frame, forCampus ? Punt.Reason.ADDRESS_REQUEST : reason);
        // The slow path has forwarded or refused any frame from which it did not just learn.
        if (gate == null
                || (outcome != PacketDisposition.LEARNING_COPY
                        && outcome != PacketDisposition.STATION_LIMIT)) {
            return outcome;
        }
        if (request) {
            slowPath.drops().slowPath().arrived(port, vlan, frame);
            gates.requested(port, vlan);
        }
        // Only a gate that suppresses is sure to give the whole frame in a copy.
        boolean taken =
                table != null
                        && (request || forCampus || SuppressedGates.suppresses(gate))
                        && AddressMessage.parse(frame)
                                .map(message -> new AddressArrival(port, gate, frame, message))
                                .filter(arrival -> take(table, arrival, request))
                                .isPresent();
        if (request && !taken) {
            requests.flood(port, gate, frame);
        }
        return request ? Counter.ARP_REQUESTS : forCampus ? Counter.ARP_REPLIES : outcome;
    }

    /** Returns true if the message is a request that needs no flood. */
    private boolean take(AddressTable table, AddressArrival arrival, boolean punted) {
        AddressMessage message = arrival.message;
        AddressBinding sender = checks.heard(table, arrival).orElse(null);
        if (!message.isRequest()) {
            table.find(message.sender()).ifPresent(binding -> requests.replied(binding, arrival));
        } else if (sender != null
                && message.target().equals(AddressFrames.IPV6_QUERIER)
                && (punted || arrival.isForCampus())) {
            // A station makes sure of each neighbour that it has answered.
            requests.answerForCampus(arrival);
            return true;
        }
        if (!arrival.frame.destination().isMulticast()
                && !arrival.frame.destination().isBroadcast()) {
            return false;
        }
        // One flood tells the other stations, and their LANs' bridges, where the sender is now.
        boolean announced = sender != null && sender.announced;
        if (sender != null) {
            sender.announced = true;
        }
        AddressBinding target = table.find(message.target()).orElse(null);
        if (target == null
                || target == sender
                || !message.isRequest()
                || message.sender().isZero()) {
            return false;
        }
        target.wanted = true;
        return punted
                && announced
                && AddressFrames.isResolution(arrival.frame, message)
                && requests.hold(table, target, arrival);
    }

    /**
     * Frames from a port were lost on their way to the slow path. A rival's answer may have been
     * among them, and requests must not go on being lost.
     */
    void dropped(Port port, Drops drops) {
        if (drops.traffic() != Drops.Traffic.SLOW_PATH || gates.labels().isEmpty()) {
            return;
        }
        for (int vlan : affected(port, drops)) {
            Attachment gate = plannerInput.attachment(Endpoint.of(port.id(), vlan)).orElse(null);
            if (gate == null) {
                continue;
            }
            tables.of(gate.label()).ifPresent(table -> table.voidUpTo = context.now());
            if (SuppressedGates.suppresses(gate)) {
                gates.pause(port, vlan);
            }
        }
    }

    /** A queue names no VLAN for untagged frames, and a switch none for the port's own meter. */
    private VlanSet affected(Port port, Drops drops) {
        int vlan = drops.vlan();
        if (vlan == VlanSet.NO_VLAN && drops.cause() == Drops.Cause.METERED) {
            return port.gates().open().minus(plannerInput.meteredVlans(port));
        }
        vlan = vlan == VlanSet.NO_VLAN ? port.config().untagged() : vlan;
        return VlanSet.isVlan(vlan) ? VlanSet.of(vlan) : VlanSet.NONE;
    }

    void tick() {
        gates.tick();
        tables.tick();
        checks.tick();
        requests.tick();
    }
}
