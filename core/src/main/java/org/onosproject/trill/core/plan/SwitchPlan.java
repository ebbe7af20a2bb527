package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;

/**
 * One switch's entries, the changes to them since its last update, and what it has confirmed.
 * Station entries are not kept here. Each is in many switches, so its label keeps it once.
 */
final class SwitchPlan {
    private final DeviceId device;
    private final Consumer<SwitchPlan> onChange;
    private final Map<PlanKey.Kind, Map<PlanKey, PlanEntry>> tables =
            new EnumMap<>(PlanKey.Kind.class);

    /** What each changed key held at the last update. */
    private Map<PlanKey, Optional<PlanEntry>> before = new LinkedHashMap<>();

    private List<Station> stationsPut = new ArrayList<>();
    private List<PlanKey> stationsRemoved = new ArrayList<>();
    private final Deque<Unconfirmed> unconfirmed = new ArrayDeque<>();
    private long revision;
    private boolean complete = true;
    private boolean connected;

    SwitchPlan(DeviceId device, Consumer<SwitchPlan> onChange) {
        this.device = device;
        this.onChange = onChange;
        for (PlanKey.Kind kind : PlanKey.Kind.values()) {
            tables.put(kind, new LinkedHashMap<>());
        }
    }

    DeviceId device() {
        return device;
    }

    long revision() {
        return revision;
    }

    @Nullable PlanEntry get(PlanKey key) {
        return table(key.kind()).get(key);
    }

    Collection<PlanEntry> all(PlanKey.Kind kind) {
        return Collections.unmodifiableCollection(table(kind).values());
    }

    /** Returns whether this changed anything. */
    boolean put(PlanEntry entry) {
        return set(entry.key(), entry);
    }

    /** Returns whether this changed anything. */
    boolean remove(PlanKey key) {
        return set(key, null);
    }

    /** Returns whether this changed anything. */
    boolean removeIf(PlanKey.Kind kind, Predicate<PlanKey> unwanted) {
        List<PlanKey> keys =
                table(kind).keySet().stream().filter(unwanted).collect(toImmutableList());
        keys.forEach(this::remove);
        return !keys.isEmpty();
    }

    /** False while a complete update is due, which will list every entry. */
    boolean takesDifferences() {
        return !complete;
    }

    /** Notes a station's entry as it was and as it is now, at most once between updates. */
    void replaceStation(@Nullable Station old, @Nullable Station now) {
        if (Objects.equals(old, now)) {
            return;
        }
        if (now != null) {
            stationsPut.add(now);
        } else {
            stationsRemoved.add(requireNonNull(old).key());
        }
        onChange.accept(this);
    }

    void resend() {
        complete = true;
        onChange.accept(this);
    }

    /** The revision that will hold the entries as they are now. */
    long comingRevision() {
        boolean same = before.isEmpty() && stationsPut.isEmpty() && stationsRemoved.isEmpty();
        return same && !complete ? revision : revision + 1;
    }

    /**
     * Completes the revision, and returns its update. The supplier of the whole plan is called only
     * for a complete update.
     */
    Optional<PlanUpdate> flush(Supplier<List<PlanEntry>> wholePlan) {
        if (comingRevision() == revision) {
            return Optional.empty();
        }
        revision++;
        PlanUpdate update =
                complete
                        ? ImmutablePlanUpdate.of(device, revision, true, wholePlan.get(), List.of())
                        : difference();
        if (connected) {
            before.keySet().removeIf(key -> key.kind() != PlanKey.Kind.ROUTE);
            unconfirmed.add(new Unconfirmed(revision, complete, before));
        }
        before = new LinkedHashMap<>();
        stationsPut = new ArrayList<>();
        stationsRemoved = new ArrayList<>();
        complete = false;
        return Optional.of(update);
    }

    boolean isConnected() {
        return connected;
    }

    void setConnected(boolean connected) {
        this.connected = connected;
        if (!connected) {
            unconfirmed.clear();
        }
    }

    /** Records a confirmation. Returns true if it is later than the last one. */
    boolean confirm(long confirmed) {
        return unconfirmed.removeIf(update -> update.revision <= confirmed);
    }

    /**
     * Stops waiting for updates that are older than the timeout. Returns whether there were any.
     */
    boolean giveUp(long now, long timeout) {
        for (Unconfirmed update : unconfirmed) {
            update.deadline = Math.min(update.deadline, now + timeout);
        }
        return unconfirmed.removeIf(update -> update.deadline <= now);
    }

    /** Whether it is worth waiting for the switch to confirm a revision. */
    boolean isAwaited(long wanted) {
        return connected
                && (wanted > revision
                        || (!unconfirmed.isEmpty() && unconfirmed.getFirst().revision <= wanted));
    }

    /** Each route that the switch may still be using in place of a key's; empty for none at all. */
    List<Optional<PlanEntry>> formerRoutes(PlanKey key) {
        List<Optional<PlanEntry>> possible = new ArrayList<>();
        if (connected) {
            addFormer(possible, key, complete, before);
            unconfirmed.forEach(update -> addFormer(possible, key, update.complete, update.before));
        }
        return possible;
    }

    private static void addFormer(
            List<Optional<PlanEntry>> possible,
            PlanKey key,
            boolean complete,
            Map<PlanKey, Optional<PlanEntry>> before) {
        if (complete) {
            possible.add(Optional.empty());
        }
        if (before.containsKey(key)) {
            possible.add(before.get(key));
        }
    }

    private boolean set(PlanKey key, @Nullable PlanEntry entry) {
        Map<PlanKey, PlanEntry> table = table(key.kind());
        PlanEntry old = entry == null ? table.remove(key) : table.put(key, entry);
        if (Objects.equals(old, entry)) {
            return false;
        }
        // A complete update lists every entry anyway, and needs only the routes that it replaces.
        if (!complete || (old != null && key.kind() == PlanKey.Kind.ROUTE)) {
            before.putIfAbsent(key, Optional.ofNullable(old));
            before.remove(key, Optional.ofNullable(entry));
        }
        onChange.accept(this);
        return true;
    }

    private PlanUpdate difference() {
        List<PlanEntry> put = new ArrayList<>(stationsPut);
        List<PlanKey> removed = new ArrayList<>(stationsRemoved);
        for (PlanKey key : before.keySet()) {
            PlanEntry entry = get(key);
            if (entry != null) {
                put.add(entry);
            } else {
                removed.add(key);
            }
        }
        put.sort(comparing(entry -> entry.key().kind()));
        removed.sort(comparing(PlanKey::kind).reversed());
        return ImmutablePlanUpdate.of(device, revision, false, put, removed);
    }

    private Map<PlanKey, PlanEntry> table(PlanKey.Kind kind) {
        return requireNonNull(tables.get(kind));
    }

    /** An update on its way, with the routes that it replaces. */
    private static final class Unconfirmed {
        final long revision;
        final boolean complete;
        final Map<PlanKey, Optional<PlanEntry>> before;
        long deadline = Long.MAX_VALUE;

        Unconfirmed(long revision, boolean complete, Map<PlanKey, Optional<PlanEntry>> before) {
            this.revision = revision;
            this.complete = complete;
            this.before = before;
        }
    }
}
