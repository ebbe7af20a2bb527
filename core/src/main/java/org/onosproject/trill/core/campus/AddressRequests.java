package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.PacketDisposition;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.AddressFrames;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Punt;

/**
 * Answers requests for verified addresses (RFC 8302 section 4.4). A request is held until the
 * address's owner has answered a query, so no answer names a station that has died or given the
 * address up. If the owner stays silent, the request is flooded.
 */
final class AddressRequests {
    /** For how many milliseconds a request waits for the owner. */
    static final long HOLD = 250;

    static final int HELD_PER_ADDRESS = 64;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PlannerInput plannerInput;
    private final AddressTables tables;
    private final SuppressedGates gates;
    private final NativeSlowPath slowPath;
    private final Consumer<PacketOut> frames;
    private final Map<AddressBinding, Held> oldestFirst = new LinkedHashMap<>();

    AddressRequests(
            Context context,
            RBridges rbridges,
            Planner planner,
            PlannerInput plannerInput,
            AddressTables tables,
            SuppressedGates gates,
            NativeSlowPath slowPath,
            Consumer<PacketOut> frames) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.plannerInput = plannerInput;
        this.tables = tables;
        this.gates = gates;
        this.slowPath = slowPath;
        this.frames = frames;
    }

    /** Returns false if the request must be flooded. */
    boolean hold(AddressTable table, AddressBinding target, AddressArrival request) {
        MacEntry station = tables.station(table, target.mac).orElse(null);
        if (station == null || tables.whyFlooded(table, target).isPresent()) {
            return false;
        }
        Endpoint at = station.endpoint();
        Port owner = rbridges.port(at.port()).orElse(null);
        if (owner == null
                || target.mac.equals(request.frame.source())
                || !planner.reaches(request.port.id().deviceId(), at.port().deviceId(), table.label)
                || (!target.answersQueries
                        && (owner.member().isWith(request.port) || gates.isPaused(at)))) {
            return false;
        }
        Held held = oldestFirst.get(target);
        if (held != null && held.requests.size() >= HELD_PER_ADDRESS) {
            return false;
        }
        if (held == null || !target.answersQueries) {
            if (!gates.mayQuery(owner, at.vlan())) {
                return false;
            }
            slowPath.sendTo(query(target, request), table.label, at);
        }
        oldestFirst
                .computeIfAbsent(target, key -> new Held(table, owner, context.now()))
                .requests
                .add(request);
        return true;
    }

    /** An owner that ignores the campus's queries gets the request itself (item a.2). */
    private static EthernetFrame query(AddressBinding target, AddressArrival request) {
        return target.answersQueries
                ? AddressFrames.query(target.ip, target.mac)
                : ImmutableEthernetFrame.copyOf(request.frame).withDestination(target.mac);
    }

    /** A station has answered for an address, and the table has taken note. */
    void replied(AddressBinding binding, AddressArrival reply) {
        Held held = oldestFirst.get(binding);
        if (held == null) {
            return;
        }
        if (tables.whyFlooded(held.table, binding).isPresent()) {
            held.requests.forEach(this::flood);
            held.requests.clear();
        } else if (held.owner.member().isWith(reply.port)) {
            held.requests.removeIf(request -> settle(request, reply));
        }
        if (held.requests.isEmpty()) {
            oldestFirst.remove(binding);
        }
    }

    /** Returns true if the reply has given the request its answer. */
    private boolean settle(AddressArrival request, AddressArrival reply) {
        ArpSuppression.Counter outcome;
        if (reply.port.member().isWith(request.port)) {
            // The owner has heard the request on its link. An answer with its source address would
            // tell the link's bridges that it is behind our port.
            outcome = ArpSuppression.Counter.ARP_LOCAL;
        } else if (reply.isForCampus()) {
            answer(request, reply.message.senderMac(), reply.message.router());
            outcome = ArpSuppression.Counter.ARP_ANSWERED;
        } else if (reply.frame.destination().equals(request.frame.source())
                && reply.message.target().equals(request.message.sender())) {
            outcome = ArpSuppression.Counter.ARP_RELAYED;
        } else {
            return false;
        }
        context.count(request.port, outcome);
        return true;
    }

    /** Answers a solicitation for the address from which the campus sends its queries. */
    void answerForCampus(AddressArrival request) {
        answer(request, AddressMessage.QUERIER, false);
        if (!request.isForCampus()) {
            context.count(request.port, ArpSuppression.Counter.ARP_ANSWERED);
        }
    }

    private void answer(AddressArrival request, MacAddress owner, boolean router) {
        EthernetFrame answer =
                ImmutableEthernetFrame.copyOf(AddressFrames.answer(request.message, owner, router))
                        .withTags(request.frame.tags());
        slowPath.sendTo(answer, request.gate.label(), request.gate.endpoint());
    }

    private void flood(AddressArrival request) {
        flood(request.port, request.gate, request.frame);
    }

    /** Gives a request back to its switch, unless its gate has shut or has another label now. */
    void flood(Port port, Attachment gate, EthernetFrame frame) {
        Attachment present = plannerInput.attachment(gate.endpoint()).orElse(null);
        if (present == null || !present.label().equals(gate.label())) {
            context.count(port, PacketDisposition.GATE_SHUT);
        } else if (SuppressedGates.suppresses(present)) {
            frames.accept(PacketOut.release(port.id(), frame.toBytes()));
            context.count(port, ArpSuppression.Counter.ARP_FLOODED);
        } else {
            // A gate that has ceased to suppress takes no request back.
            context.count(port, slowPath.receive(port, frame, Punt.Reason.HANDLE));
        }
    }

    void tick() {
        Iterator<Map.Entry<AddressBinding, Held>> each = oldestFirst.entrySet().iterator();
        while (each.hasNext()) {
            Map.Entry<AddressBinding, Held> next = each.next();
            if (context.now() - next.getValue().since < HOLD) {
                return;
            }
            next.getKey().fail("its station has stopped answering");
            next.getKey().wanted = true;
            next.getValue().requests.forEach(this::flood);
            each.remove();
        }
    }

    /** The requests for one address that wait for its owner. */
    private static final class Held {
        final AddressTable table;
        final Port owner;
        final long since;
        final List<AddressArrival> requests = new ArrayList<>();

        Held(AddressTable table, Port owner, long since) {
            this.table = table;
            this.owner = owner;
            this.since = since;
        }
    }
}
