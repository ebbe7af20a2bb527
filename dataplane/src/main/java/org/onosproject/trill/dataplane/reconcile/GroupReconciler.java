package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.instructions.Instructions.GroupInstruction;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;

/**
 * Puts groups into a switch as rules come to need them, those of urgent rules first.
 *
 * <p>ONOS calls a group ADDED only at its next poll, seconds later. A rule does not wait for that:
 * it follows its group on the same channel, and is tried again if the switch refuses it.
 *
 * <p>A table that is {@linkplain GroupTable#isReadFromSwitch read from the switch} is audited, and
 * each group in use that it lacks is sent, whether or not a rule waits for it.
 */
final class GroupReconciler {
    private static final int CHUNK = 8;
    private static final long RETRY = 250;
    private static final long CHECK_INTERVAL = 2000;

    /** More than two of the slowest polls that ONOS makes by default. */
    private static final long STUCK_AFTER = 65_000;

    private final GroupTable table;
    private final Worker worker;
    private final RefCounts<GroupKey> usage = new RefCounts<>();
    private final Map<GroupKey, State> states = new HashMap<>();
    private final Set<State> urgent = new LinkedHashSet<>();
    private final Set<State> bulk = new LinkedHashSet<>();

    /** Sent, but not yet reported ADDED. */
    private final Set<State> unverified = new LinkedHashSet<>();

    /** Their old buckets may still be in the switch. */
    private final Set<State> modified = new LinkedHashSet<>();

    /** In use, and found to be absent or different in a table that is read from the switch. */
    private final Set<State> lacking = new LinkedHashSet<>();

    private boolean busy;
    private long nextAudit;
    private long notBefore;
    private long nextCheck;

    GroupReconciler(GroupTable table, Worker worker) {
        this.table = table;
        this.worker = worker;
        table.all().forEach(this::found);
        nextAudit = table.isReadFromSwitch() ? worker.now() + CHECK_INTERVAL : Long.MAX_VALUE;
    }

    private void found(Group group) {
        State state = new State(group);
        states.put(table.key(group), state);
        usage.found(table.key(group), worker.now());
        markSent(state, group);
    }

    void retain(List<GroupDescription> groups, long update) {
        for (GroupDescription group : groups) {
            usage.retain(table.key(group));
            State state = states.computeIfAbsent(table.key(group), key -> new State(group));
            if (!table.isSame(state.wanted, group)) {
                state.wanted = group;
                state.barrierSent = false;
                state.since = modified.add(state) ? update : state.since;
                areSent(groups, true);
            }
            sendIfLacking(state);
        }
    }

    private void sendIfLacking(State state) {
        if (table.isReadFromSwitch() && !state.isSent() && usage.isUsed(table.key(state.wanted))) {
            lacking.add(state);
            bulk.add(state);
        }
    }

    void release(List<GroupDescription> groups) {
        groups.forEach(group -> usage.release(table.key(group), worker.now()));
        lacking.removeIf(state -> !usage.isUsed(table.key(state.wanted)));
    }

    /** Whether all have gone to the switch. Those that have not are asked for, in this order. */
    boolean areSent(List<GroupDescription> groups, boolean isUrgent) {
        boolean sent = true;
        for (GroupDescription group : groups) {
            State state = states.get(table.key(group));
            if (state != null && !state.isSent()) {
                if (!state.refused) {
                    (isUrgent ? urgent : bulk).add(state);
                }
                sent = false;
            }
        }
        return sent;
    }

    /** A rule that names these was refused, so they may not be there after all. */
    void suspect(List<GroupDescription> groups) {
        for (GroupDescription group : groups) {
            State state = states.get(table.key(group));
            if (state != null && state.isSent() && unverified.add(state)) {
                state.sentAt = worker.now();
            }
        }
        nextCheck = Math.min(nextCheck, worker.now() + RETRY);
    }

    /** The first update that changed a group whose old buckets may still be in the switch. */
    long oldestModification() {
        return modified.stream().mapToLong(state -> state.since).min().orElse(Long.MAX_VALUE);
    }

    boolean needBarrier() {
        return modified.stream().anyMatch(state -> state.isSent() && !state.barrierSent);
    }

    /**
     * Notes that a barrier is being sent, and gives what to run when the switch has answered it.
     */
    Runnable barrier() {
        List<State> covered = modified.stream().filter(State::isSent).collect(toImmutableList());
        covered.forEach(state -> state.barrierSent = true);
        return () -> covered.stream().filter(state -> state.barrierSent).forEach(modified::remove);
    }

    int size() {
        return states.size();
    }

    boolean isBusy() {
        return busy;
    }

    int used() {
        return usage.used();
    }

    /** The groups in use that the switch lacks, and has yet to be offered. */
    int owed() {
        return lacking.size() - refused();
    }

    /**
     * The groups in use that the switch lacks, and has not taken. They are offered at each audit.
     */
    int refused() {
        return (int) lacking.stream().filter(state -> state.refused).count();
    }

    long stuck() {
        return unverified.stream()
                .filter(state -> worker.now() - state.sentAt > STUCK_AFTER)
                .count();
    }

    void pump() {
        if (busy || worker.now() < notBefore) {
            return;
        }
        Set<State> queue = urgent.isEmpty() ? bulk : urgent;
        if (worker.now() >= nextAudit && urgent.isEmpty()) {
            offload(table::refresh, this::audit);
        } else if (!queue.isEmpty()) {
            send(queue.stream().limit(CHUNK).collect(toImmutableList()));
        } else if (!unverified.isEmpty() && worker.now() >= nextCheck) {
            check(unverified.stream().limit(4L * CHUNK).collect(toImmutableList()));
        }
    }

    private void audit() {
        nextAudit = worker.now() + CHECK_INTERVAL;
        Map<GroupKey, Group> held = Maps.uniqueIndex(table.all(), table::key);
        states.forEach(
                (key, state) -> {
                    state.sent = held.get(key);
                    if (state.isSent()) {
                        lacking.remove(state);
                    }
                    sendIfLacking(state);
                });
        List.copyOf(Maps.filterKeys(held, key -> !states.containsKey(key)).values())
                .forEach(this::found);
    }

    private void send(List<State> chunk) {
        Map<State, GroupDescription> asked = new LinkedHashMap<>();
        chunk.forEach(state -> asked.put(state, state.wanted));
        Set<State> accepted = new LinkedHashSet<>();
        offload(
                () -> {
                    for (State state : chunk) {
                        // A group may name the one before it, so the first failure ends the chunk.
                        if (!table.put(requireNonNull(asked.get(state)))) {
                            return;
                        }
                        accepted.add(state);
                    }
                },
                () -> {
                    accepted.forEach(state -> markSent(state, requireNonNull(asked.get(state))));
                    if (table.isReadFromSwitch() && accepted.size() < chunk.size()) {
                        setAside(chunk.get(accepted.size()));
                    }
                    // Before 2.5.7, ONOS may park a group for ever at connection (SDFAB-1014).
                    notBefore = accepted.size() < chunk.size() ? worker.now() + RETRY : 0;
                });
    }

    /** The switch has refused it, which must not keep the others waiting. */
    private void setAside(State state) {
        state.refused = true;
        urgent.remove(state);
        bulk.remove(state);
    }

    private void markSent(State state, GroupDescription group) {
        state.refused = false;
        state.sent = group;
        state.sentAt = worker.now();
        if (state.isSent()) {
            urgent.remove(state);
            bulk.remove(state);
            lacking.remove(state);
        }
        if (!(group instanceof Group && isAdded((Group) group))) {
            unverified.add(state);
            nextCheck = Math.max(nextCheck, worker.now() + RETRY);
        }
    }

    private void check(List<State> chunk) {
        List<GroupKey> keys =
                chunk.stream().map(state -> table.key(state.wanted)).collect(toImmutableList());
        List<Optional<Group>> found = new ArrayList<>();
        offload(
                () -> keys.forEach(key -> found.add(table.get(key))),
                () -> {
                    nextCheck = worker.now() + CHECK_INTERVAL;
                    for (int i = 0; i < found.size(); i++) {
                        checked(chunk.get(i), found.get(i));
                    }
                });
    }

    private void checked(State state, Optional<Group> found) {
        unverified.remove(state);
        if (found.isEmpty()) {
            // ONOS drops a group that the switch has refused.
            state.sent = null;
            modified.remove(state);
        } else if (!isAdded(found.get())) {
            unverified.add(state);
        } else if (table.isSame(found.get(), state.wanted)) {
            modified.remove(state);
        }
    }

    /** Removes the groups that no entry has needed since a time, and that no other group names. */
    void collect(long unusedSince) {
        List<GroupKey> unused = busy ? List.of() : usage.unusedSince(unusedSince);
        if (unused.isEmpty()) {
            return;
        }
        Set<Integer> named =
                states.values().stream()
                        .flatMap(state -> named(state.wanted))
                        .collect(toImmutableSet());
        List<GroupKey> garbage =
                unused.stream()
                        .filter(
                                key ->
                                        !named.contains(
                                                requireNonNull(states.get(key))
                                                        .wanted
                                                        .givenGroupId()))
                        .limit(4L * CHUNK)
                        .collect(toImmutableList());
        for (GroupKey key : garbage) {
            State state = states.remove(key);
            usage.forget(key);
            List.of(urgent, bulk, unverified, modified).forEach(set -> set.remove(state));
        }
        offload(() -> garbage.forEach(table::remove), () -> {});
    }

    private void offload(Runnable work, Runnable then) {
        busy = true;
        worker.offload(
                work,
                () -> {
                    busy = false;
                    then.run();
                });
    }

    private static Stream<Integer> named(GroupDescription group) {
        return group.buckets().buckets().stream()
                .flatMap(bucket -> bucket.treatment().allInstructions().stream())
                .filter(GroupInstruction.class::isInstance)
                .map(instruction -> ((GroupInstruction) instruction).groupId().id());
    }

    private static boolean isAdded(Group group) {
        return group.state() == Group.GroupState.ADDED;
    }

    private final class State {
        GroupDescription wanted;
        @Nullable GroupDescription sent;
        long sentAt;
        long since;
        boolean barrierSent;
        boolean refused;

        State(GroupDescription wanted) {
            this.wanted = wanted;
        }

        boolean isSent() {
            return sent != null && table.isSame(sent, wanted);
        }
    }
}
