package org.onosproject.trill.core.campus;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;

/** Keeps a table for each label that suppresses, and knows which of its checks can be trusted. */
final class AddressTables {
    static final int PER_LABEL = 16_384;

    /** The labels share this evenly, so that none can take another's room. */
    static final int IN_ALL = 262_144;

    private static final int LEAST_PER_LABEL = 16;
    private static final long SWEEP = 1000;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final StationTable stations;
    private final SuppressedGates gates;
    private final UnconfirmedEntries unconfirmed;
    private final Map<Label, AddressTable> tables = new HashMap<>();
    private final Deque<AddressTable> toSweep = new ArrayDeque<>();
    private long sweptAt;

    AddressTables(
            Context context,
            RBridges rbridges,
            Planner planner,
            StationTable stations,
            SuppressedGates gates,
            UnconfirmedEntries unconfirmed) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.stations = stations;
        this.gates = gates;
        this.unconfirmed = unconfirmed;
    }

    Optional<AddressTable> of(Label label) {
        followGates();
        return Optional.ofNullable(tables.get(label));
    }

    Collection<AddressTable> all() {
        followGates();
        return tables.values();
    }

    /** A gate that opens may lead to a rival, which no check has asked. */
    private void followGates() {
        for (Label label : gates.takeOpened()) {
            AddressTable table = tables.computeIfAbsent(label, AddressTable::new);
            table.obstacle = AddressTable.INSTALLING;
            table.voidUpTo = context.now();
        }
    }

    int limit() {
        return Math.max(LEAST_PER_LABEL, Math.min(PER_LABEL, IN_ALL / Math.max(1, tables.size())));
    }

    /** Only a check that began after this time counts. */
    long checkedAfter(AddressTable table) {
        return table.obstacle != null
                ? Long.MAX_VALUE
                : Math.max(table.voidUpTo, context.now() - age());
    }

    /** RFC 8302 section 8. */
    private long age() {
        return context.config().stationAge().toMillis() * 3 / 4;
    }

    /** The binding's station, unless frames to that are flooded. */
    Optional<MacEntry> station(AddressTable table, MacAddress mac) {
        return stations.find(table.label, mac)
                .filter(station -> !station.isForeign() && !station.isDamped());
    }

    Optional<String> whyFlooded(AddressTable table, AddressBinding binding) {
        if (binding.rival == null && table.obstacle != null) {
            return Optional.of(table.obstacle);
        }
        return binding.whyFlooded(checkedAfter(table), context.now())
                .or(
                        () ->
                                station(table, binding.mac).isPresent()
                                        ? Optional.empty()
                                        : Optional.of("its station's port is not known"));
    }

    boolean hasEnded(AddressTable table, AddressBinding binding) {
        return context.now() - binding.heardAt >= age()
                || stations.find(table.label, binding.mac).isEmpty();
    }

    /**
     * A bridge passes on the queries of another label or campus. Their answers must find their way
     * back, and cannot be told from those to this label's queries.
     */
    void heardOtherQuerier(AddressTable table) {
        table.otherQuerierAt = context.now();
        table.obstacle = AddressTable.OTHER_QUERIER;
        table.voidUpTo = context.now();
    }

    boolean hasOtherQuerier(AddressTable table) {
        return table.otherQuerierAt > context.now() - age();
    }

    /** Whether frames follow the latest change of the gate. */
    boolean isInstalled(Endpoint gate) {
        PlanKey key = PlanKey.ingress(gate.port().port(), gate.vlan());
        return unconfirmed.settledAt(gate.port().deviceId(), key) <= context.now();
    }

    /** Whether the trees are changing, so that a flooded query may miss a station. */
    boolean isRerouting() {
        return planner.rollingOut();
    }

    /** Looks at every table once a second, some in each tick. */
    void tick() {
        if (toSweep.isEmpty() && context.now() - sweptAt >= SWEEP) {
            sweptAt = context.now();
            followGates();
            tables.keySet().retainAll(gates.labels());
            toSweep.addAll(tables.values());
        }
        long share = 1 + tables.size() * context.tickInterval() / SWEEP;
        for (int i = 0; i < share && !toSweep.isEmpty(); i++) {
            AddressTable table = toSweep.remove();
            table.sweep(binding -> hasEnded(table, binding), limit());
            table.obstacle = obstacle(table).orElse(null);
            if (table.obstacle != null) {
                table.voidUpTo = context.now();
            }
        }
    }

    private Optional<String> obstacle(AddressTable table) {
        Label label = table.label;
        if (!planner.foreignMembers(label).isEmpty()) {
            return Optional.of(AddressTable.FOREIGN);
        }
        if (hasOtherQuerier(table)) {
            return Optional.of(AddressTable.OTHER_QUERIER);
        }
        DeviceId first = null;
        for (Attachment gate : planner.attachments(label)) {
            if (gate.gate() != Attachment.Gate.OPEN) {
                continue;
            }
            DeviceId device = gate.endpoint().port().deviceId();
            first = first == null ? device : first;
            if (rbridges.get(device).filter(RBridge::isSynchronized).isEmpty()) {
                return Optional.of(device + " does not follow the controller");
            }
            if (!planner.reaches(first, device, label)) {
                return Optional.of("the label is partitioned");
            }
            if (table.obstacle != null && !isInstalled(gate.endpoint())) {
                return Optional.of(AddressTable.INSTALLING);
            }
        }
        return Optional.empty();
    }
}
