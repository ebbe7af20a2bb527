package org.onosproject.trill.core.campus;

import com.google.common.collect.ImmutableList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.AddressFrames;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * Learns which station claims which IP address, and checks a claim by asking the whole label (RFC
 * 8302 sections 4.2, 4.3 and 7). An address passes only if its claimant alone answers, so the first
 * claim has no advantage.
 */
final class AddressChecks {
    /** For how many milliseconds a check collects answers. */
    static final long DURATION = 500;

    /** VRRP and CARP, HSRP, and GLBP. Several routers may answer, each in its own way. */
    private static final ImmutableList<String> VIRTUAL_ROUTERS =
            ImmutableList.of(
                    "00:00:5E:00:01:",
                    "00:00:5E:00:02:",
                    "00:00:0C:07:AC:",
                    "00:00:0C:9F:F",
                    "00:05:73:A0:0",
                    "00:07:B4:0");

    private final Context context;
    private final AddressTables tables;
    private final SuppressedGates gates;
    private final NativeSlowPath slowPath;
    private final Consumer<PacketOut> frames;
    private final Deque<Check> running = new ArrayDeque<>();

    AddressChecks(
            Context context,
            AddressTables tables,
            SuppressedGates gates,
            NativeSlowPath slowPath,
            Consumer<PacketOut> frames) {
        this.context = context;
        this.tables = tables;
        this.gates = gates;
        this.slowPath = slowPath;
        this.frames = frames;
    }

    /** Returns the sender's binding, unless the message gives a reason for doubt. */
    Optional<AddressBinding> heard(AddressTable table, AddressArrival arrival) {
        AddressMessage message = arrival.message;
        if (message.sender().isZero()) {
            if (message.isRequest()) {
                table.find(message.target())
                        .ifPresent(probed -> probed.fail("a station has probed for it"));
            }
            return Optional.empty();
        }
        Optional<AddressBinding> known = table.find(message.sender());
        if (arrival.isForCampus() && !message.isRequest()) {
            known.ifPresent(binding -> binding.answeredBy(message.senderMac()));
        }
        Optional<String> doubt = doubt(arrival);
        if (!message.senderMac().equals(arrival.frame.source())) {
            known.ifPresent(binding -> binding.doubt(doubt.orElseThrow(), context.now()));
            return Optional.empty();
        }
        AddressBinding binding = known.or(() -> create(table, arrival)).orElse(null);
        if (binding == null) {
            return Optional.empty();
        }
        claim(table, binding, arrival);
        if (doubt.isPresent()) {
            binding.doubt(doubt.get(), context.now());
            return Optional.empty();
        }
        if (arrival.isForCampus()) {
            binding.answersQueries |= message.target().equals(AddressFrames.IPV4_QUERIER);
        } else {
            checkIfDue(table, binding, arrival);
        }
        return Optional.of(binding).filter(each -> !each.isDoubted(context.now()));
    }

    private static Optional<String> doubt(AddressArrival arrival) {
        AddressMessage message = arrival.message;
        String mac = message.senderMac().toString();
        if (VIRTUAL_ROUTERS.stream().anyMatch(mac::startsWith)) {
            return Optional.of("it is a virtual router's");
        }
        if (!message.senderMac().equals(arrival.frame.source())) {
            return Optional.of(arrival.frame.source() + " has claimed it for " + mac);
        }
        if (message.hasOtherOptions()) {
            return Optional.of(
                    "its station uses SEND, or another option that an answer would lack");
        }
        return arrival.isForCampus() && !message.override()
                ? Optional.of("it is an anycast address, or a proxy answers for it")
                : Optional.empty();
    }

    private Optional<AddressBinding> create(AddressTable table, AddressArrival arrival) {
        AddressMessage message = arrival.message;
        Optional<MacEntry> station = tables.station(table, message.senderMac());
        if (station.isEmpty() || message.sender().isMulticast()) {
            return Optional.empty();
        }
        Endpoint at = station.get().endpoint();
        if (!table.hasRoom(at, tables.limit())) {
            context.count(arrival.port, ArpSuppression.Counter.ARP_TABLE_FULL);
            return Optional.empty();
        }
        return Optional.of(new AddressBinding(message.sender(), message.senderMac(), at));
    }

    private void claim(AddressTable table, AddressBinding binding, AddressArrival arrival) {
        MacAddress claimant = arrival.message.senderMac();
        if (!claimant.equals(binding.mac)) {
            binding.doubt(binding.mac + " has also claimed it lately", context.now());
            binding.rival = claimant.equals(binding.rival) ? binding.mac : binding.rival;
            binding.mac = claimant;
            binding.announced = false;
            binding.wanted = true;
        }
        Endpoint at =
                tables.station(table, claimant)
                        .map(MacEntry::endpoint)
                        .orElse(arrival.gate.endpoint());
        table.heard(binding, at, context.now());
    }

    /**
     * A check begins only when a station has just used the address. It sends an ARP probe, which
     * would make a station give up an address that it is still probing for itself.
     */
    private void checkIfDue(AddressTable table, AddressBinding binding, AddressArrival arrival) {
        Port port = arrival.port;
        Endpoint at = arrival.gate.endpoint();
        if (table.obstacle != null
                || !binding.mayBeChecked(context.now())
                || binding.hasPassedSince(tables.checkedAfter(table))
                || !SuppressedGates.suppresses(arrival.gate)
                || !tables.isInstalled(at)) {
            return;
        }
        List<EthernetFrame> queries = AddressFrames.queriesToAll(binding.ip);
        for (int i = 0; i < queries.size(); i++) {
            if (!gates.mayQuery(port, at.vlan()) || !slowPath.mayBroadcast(port, at.vlan())) {
                return;
            }
        }
        if (!table.checks.take(context.now())) {
            return;
        }
        binding.beginCheck(context.now());
        running.add(new Check(table, binding, at));
        context.count(port, ArpSuppression.Counter.ARP_CHECKS);
        for (EthernetFrame query : queries) {
            EthernetFrame tagged =
                    ImmutableEthernetFrame.copyOf(query)
                            .withTags(ImmutableTag.of(0, false, at.vlan()));
            frames.accept(PacketOut.release(port.id(), tagged.toBytes()));
            // A flood leaves out the link that it comes from.
            slowPath.sendTo(query, table.label, at);
        }
    }

    void tick() {
        if (!running.isEmpty() && tables.isRerouting()) {
            running.forEach(each -> each.binding.fail("the trees changed during its check"));
        }
        while (!running.isEmpty()
                && context.now() - running.element().binding.checkedAt() >= DURATION) {
            Check check = running.remove();
            AddressBinding binding = check.binding;
            if (gates.isPaused(check.from)) {
                // The switch floods a query only from a gate that suppresses.
                binding.fail("its port was paused during its check");
            }
            if (binding.endCheck()) {
                context.log(
                        EventView.Kind.FLAP,
                        "duplicate",
                        binding.mac + ProblemFinder.inLabel(check.table.label),
                        "answers for "
                                + binding.ip
                                + ", and so does "
                                + binding.rival
                                + "; requests for that address are flooded");
            }
        }
    }

    private static final class Check {
        final AddressTable table;
        final AddressBinding binding;
        final Endpoint from;

        Check(AddressTable table, AddressBinding binding, Endpoint from) {
            this.table = table;
            this.binding = binding;
            this.from = from;
        }
    }
}
