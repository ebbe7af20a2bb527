package org.onosproject.trill.core.fdb;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;

/**
 * The MAC table. It learns where each station is, by address and label. It also damps addresses
 * that flap, limits the stations of each port or tenant's endpoint, and ages them.
 */
public final class StationTable {
    /** Is called for each change in where frames to an address should go. */
    public interface Listener extends UnknownDestinations.Listener {
        void located(MacEntry address);

        void lost(MacEntry address);
    }

    /** The result of learning a frame's source address. */
    public enum LearnResult {
        NOTHING_NEW,
        LEARNED,
        MOVED,
        OVER_LIMIT
    }

    /**
     * An endpoint may learn so many stations even for a full switch, so that one tenant's cannot
     * crowd out all of another's.
     */
    private static final int ALWAYS_LEARNED = 4;

    /** When more switches than this have asked for a station, all get it. That bounds its hint. */
    private static final int MAX_SENDERS = 64;

    private final Context context;
    private final SwitchLoad load;
    private final ForeignStations foreign;
    private final UnknownDestinations unknown;
    private final Listener listener;
    private final Map<Label, Map<MacAddress, MacEntry>> byLabel = new HashMap<>();
    private final SetMultimap<Endpoint, MacEntry> byEndpoint = LinkedHashMultimap.create();
    private final EndpointCounts learnedAt = new EndpointCounts();
    private final Set<MacEntry> leastRecentFirst = new LinkedHashSet<>();
    private final Set<MacEntry> damped = new LinkedHashSet<>();
    private final FormerStations former = new FormerStations();
    private final Set<Endpoint> full = new LinkedHashSet<>();

    /** The labels in which a switch gets a new station's entry only when it asks for it. */
    private final Set<Label> onDemand = new HashSet<>();

    public StationTable(Context context, Listener listener) {
        this.context = context;
        this.listener = listener;
        load = new SwitchLoad(context);
        foreign = new ForeignStations(context);
        unknown = new UnknownDestinations(context, load, listener);
    }

    public UnknownDestinations unknownDestinations() {
        return unknown;
    }

    public SwitchLoad load() {
        return load;
    }

    public Optional<MacEntry> find(Label label, MacAddress mac) {
        return Optional.ofNullable(byLabel.getOrDefault(label, Map.of()).get(mac));
    }

    public Collection<MacEntry> all() {
        return Collections.unmodifiableCollection(byEndpoint.values());
    }

    public Collection<MacEntry> in(Label label) {
        return Collections.unmodifiableCollection(byLabel.getOrDefault(label, Map.of()).values());
    }

    public int learnedAt(ConnectPoint port) {
        return learnedAt.onPort(port);
    }

    /**
     * The endpoints that have refused to learn a station, and are still at their limit. No VLAN
     * stands for all that are not tenants'.
     */
    public Set<Endpoint> full() {
        return Collections.unmodifiableSet(full);
    }

    public Collection<MacEntry> damped() {
        return Collections.unmodifiableSet(damped);
    }

    public LearnResult learn(Label label, MacAddress mac, Endpoint at) {
        return learn(label, mac, at, isOnDemand(label) ? ImmutableSet.of() : null);
    }

    /** Learns a station that an earlier leader knew, for the switches that had its entry. */
    public LearnResult restore(StationRecord record) {
        List<DeviceId> senders = record.senders();
        if (senders != null) {
            setOnDemand(record.label(), true);
        }
        return learn(
                record.label(),
                record.mac(),
                record.at(),
                senders == null ? null : ImmutableSet.copyOf(senders));
    }

    private LearnResult learn(
            Label label, MacAddress mac, Endpoint at, @Nullable ImmutableSet<DeviceId> senders) {
        MacEntry address = find(label, mac).orElse(null);
        if (address != null && (address.isConfigured() || address.endpoint().equals(at))) {
            heardAgain(address);
            return LearnResult.NOTHING_NEW;
        }
        Endpoint scope = EndpointCounts.scope(context.config(), at);
        boolean counted =
                address != null
                        && EndpointCounts.scope(context.config(), address.endpoint()).equals(scope);
        if (!counted && !hasRoom(scope)) {
            if (address != null) {
                // It has left its old port, and only flooding will find it now.
                remove(address);
            }
            return LearnResult.OVER_LIMIT;
        }
        if (address == null) {
            if (byEndpoint.get(at).size() >= ALWAYS_LEARNED
                    && !(senders == null
                            ? load.hasRoom(label)
                            : load.hasRoom(at.port().deviceId()))) {
                return LearnResult.OVER_LIMIT;
            }
            MacEntry learned = new MacEntry(label, mac, at, false);
            ImmutableSet<DeviceId> waiting = unknown.take(label, mac);
            learned.setSenders(
                    senders == null ? null : Sets.union(senders, waiting).immutableCopy());
            add(learned).heardAgain(context.now());
            return LearnResult.LEARNED;
        }
        move(address, at);
        return LearnResult.MOVED;
    }

    public boolean isOnDemand(Label label) {
        return onDemand.contains(label);
    }

    /**
     * A station that every switch has stays so when its label begins to be on demand. When that
     * ends, every switch gets each station. One for which some switch has no room is forgotten.
     */
    public void setOnDemand(Label label, boolean wanted) {
        if (wanted && onDemand.add(label)) {
            load.addDemand(label, 1);
        } else if (!wanted && onDemand.remove(label)) {
            load.addDemand(label, -1);
            unknown.forget(label);
            for (MacEntry address : List.copyOf(in(label))) {
                if (address.senders().isEmpty()) {
                    continue;
                }
                if (load.hasRoom(label)) {
                    setSenders(address, null);
                } else {
                    remove(address);
                }
            }
        }
    }

    /**
     * A switch has flooded a frame to the address. A station that most switches send to goes to
     * them all, which saves the others their floods.
     */
    public void addSender(Label label, MacAddress mac, DeviceId device) {
        MacEntry address = find(label, mac).orElse(null);
        if (address == null || !address.awaitsRequestOf(device) || !load.hasRoom(device)) {
            return;
        }
        Set<DeviceId> senders = address.senders().orElseThrow();
        if (senders.size() >= Math.min(MAX_SENDERS, load.switches(label).size() / 2)
                && load.hasRoomToSpare(label)) {
            setSenders(address, null);
        } else {
            setSenders(address, Sets.union(senders, Set.of(device)).immutableCopy());
        }
    }

    private void setSenders(MacEntry address, @Nullable ImmutableSet<DeviceId> senders) {
        load.addStations(address, -1);
        address.setSenders(senders);
        load.addStations(address, 1);
        if (!address.isDamped()) {
            listener.located(address);
        }
    }

    /** Learns the source of a frame that a foreign RBridge has ingressed. */
    public LearnResult learnForeign(Label label, MacAddress mac, DeviceId node) {
        Endpoint at = MacEntry.behind(node);
        MacEntry address = find(label, mac).orElse(null);
        if (address == null) {
            if (!foreign.hasRoom(label, at) || !load.hasRoom(label)) {
                return LearnResult.OVER_LIMIT;
            }
            add(new MacEntry(label, mac, at, false)).heardAgain(context.now());
            return LearnResult.LEARNED;
        }
        if (address.isConfigured() || isBound(address)) {
            return LearnResult.NOTHING_NEW;
        }
        if (address.endpoint().equals(at) || (address.isForeign() && foreign.holds(address))) {
            heardAgain(address);
            return LearnResult.NOTHING_NEW;
        }
        if (!foreign.hasRoom(label, at)
                || (address.senders().isPresent() && !load.hasRoom(label))) {
            remove(address);
            return LearnResult.OVER_LIMIT;
        }
        if (address.isForeign()) {
            address.movedAmongForeign();
            relocate(address, at);
            foreign.moved(address);
            heardAgain(address);
        } else {
            // The listener drops what it has stored of the local station.
            listener.lost(address);
            move(address, at);
        }
        return LearnResult.MOVED;
    }

    private boolean isBound(MacEntry address) {
        Endpoint at = address.endpoint();
        return !address.isForeign()
                && context.config()
                        .port(at.port())
                        .endpoint(at.vlan())
                        .macs()
                        .contains(address.mac());
    }

    private void heardAgain(MacEntry address) {
        refresh(address);
        if (address.heardAgain(context.now())) {
            listener.located(address);
        }
    }

    private boolean hasRoom(Endpoint scope) {
        PortConfig port = context.config().port(scope.port());
        int limit =
                port.endpoint(scope.vlan())
                        .maxStations()
                        .orElse(port.maxStations().orElse(context.config().maxStations()));
        boolean room = learnedAt.inScopeOf(context.config(), scope) < limit;
        if (room) {
            full.remove(scope);
        } else if (full.add(scope)) {
            context.log(
                    EventView.Kind.LIMIT,
                    "limited",
                    context.subject(scope.port(), scope.vlan()),
                    "has its limit of " + limit + " stations; frames to any more are flooded");
        }
        return room;
    }

    private void move(MacEntry address, Endpoint to) {
        String from = place(address);
        String subject = address.mac() + " in " + address.label();
        address.moved(context.now());
        refresh(address);
        relocate(address, to);
        String route = "from " + from + " to " + place(address);
        if (address.isDamped()) {
            listener.lost(address);
        }
        if (!address.isFlapping()) {
            context.log(EventView.Kind.MOVE, "moved", subject, "moved " + route);
        } else if (damped.add(address)) {
            context.log(
                    EventView.Kind.FLAP,
                    "flapping",
                    subject,
                    "flaps, last " + route + "; frames to it are flooded until it holds still");
        }
    }

    private static String place(MacEntry address) {
        ConnectPoint port = address.endpoint().port();
        return address.isForeign() ? port.deviceId().toString() : TrillJson.text(port);
    }

    /** Restarts a station's timer. */
    public void refresh(MacEntry address) {
        address.seen(context.now());
        if (leastRecentFirst.remove(address)) {
            leastRecentFirst.add(address);
        }
    }

    /** Adds or moves a static entry, which replaces what was learned of the address. */
    public MacEntry putStatic(Label label, MacAddress mac, Endpoint at) {
        MacEntry address = find(label, mac).orElse(null);
        if (address != null && address.isConfigured()) {
            if (!address.endpoint().equals(at)) {
                relocate(address, at);
            }
            return address;
        }
        if (address != null) {
            remove(address);
        }
        return add(new MacEntry(label, mac, at, true));
    }

    /** The stations of a LAN stay where they are when another port becomes its forwarder. */
    public void handOver(Endpoint from, Endpoint to) {
        learnedAt(from).forEach(address -> relocate(address, to));
    }

    public void forget(Endpoint endpoint) {
        learnedAt(endpoint).forEach(this::remove);
    }

    /** Forgets the stations of some labels behind one foreign RBridge. */
    public void forgetForeign(DeviceId node, Predicate<Label> labels) {
        learnedAt(MacEntry.behind(node)).stream()
                .filter(address -> labels.test(address.label()))
                .forEach(this::remove);
    }

    /** Forgets one label's stations behind some foreign RBridges. */
    public void forgetForeign(Label label, Predicate<DeviceId> nodes) {
        in(label).stream()
                .filter(each -> each.isForeign() && nodes.test(each.endpoint().port().deviceId()))
                .collect(toImmutableList())
                .forEach(this::remove);
    }

    /** Like {@link #forget}, for an endpoint whose port has lost its carrier. */
    public void wentDown(Endpoint endpoint) {
        former.remember(endpoint, learnedAt(endpoint));
        forget(endpoint);
    }

    /**
     * The endpoint's former stations may have returned with it, so frames to them are flooded until
     * they speak.
     */
    public void reopened(Endpoint endpoint, Label label) {
        for (MacAddress mac : former.take(endpoint, label)) {
            find(label, mac).filter(address -> !address.isConfigured()).ifPresent(this::remove);
        }
    }

    private List<MacEntry> learnedAt(Endpoint endpoint) {
        return byEndpoint.get(endpoint).stream()
                .filter(address -> !address.isConfigured())
                .collect(toImmutableList());
    }

    public void tick() {
        long oldest = context.now() - context.config().stationAge().toMillis();
        while (!leastRecentFirst.isEmpty()
                && leastRecentFirst.iterator().next().seenAt() <= oldest) {
            remove(leastRecentFirst.iterator().next());
        }
        unknown.tick();
        foreign.unsettled().forEach(this::remove);
        for (MacEntry address : List.copyOf(damped)) {
            if (address.release(context.now())) {
                damped.remove(address);
                listener.located(address);
            }
        }
        full.removeIf(scope -> !scope.equals(EndpointCounts.scope(context.config(), scope)));
        List.copyOf(full).forEach(this::hasRoom);
    }

    private MacEntry add(MacEntry address) {
        address.seen(context.now());
        byLabel.computeIfAbsent(address.label(), label -> new LinkedHashMap<>())
                .put(address.mac(), address);
        if (!address.isConfigured()) {
            leastRecentFirst.add(address);
        }
        index(address);
        listener.located(address);
        return address;
    }

    public void remove(MacEntry address) {
        byLabel.computeIfPresent(
                address.label(),
                (label, addresses) -> {
                    addresses.remove(address.mac());
                    return addresses.isEmpty() ? null : addresses;
                });
        leastRecentFirst.remove(address);
        damped.remove(address);
        unindex(address);
        listener.lost(address);
    }

    private void relocate(MacEntry address, Endpoint to) {
        unindex(address);
        address.setEndpoint(to);
        if (address.isForeign()) {
            // Each switch that egresses its frames copies them for learning until it has the entry.
            address.setSenders(null);
        }
        index(address);
        if (!address.isDamped()) {
            listener.located(address);
        }
    }

    private void index(MacEntry address) {
        if (byEndpoint.put(address.endpoint(), address)) {
            load.addStations(address, 1);
        }
        if (address.isForeign()) {
            foreign.add(address);
        } else if (!address.isConfigured()) {
            learnedAt.add(address.endpoint());
        }
    }

    private void unindex(MacEntry address) {
        if (byEndpoint.remove(address.endpoint(), address)) {
            load.addStations(address, -1);
        }
        if (address.isForeign()) {
            foreign.remove(address);
        } else if (!address.isConfigured()) {
            learnedAt.remove(address.endpoint());
        }
    }
}
