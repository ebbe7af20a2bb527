package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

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

    private boolean busy;
    private long notBefore;
    private long nextCheck;

    GroupReconciler(GroupTable table, Worker worker) {
        this.table = table;
        this.worker = worker;
        for (Group group : table.all()) {
            State state = new State(group);
            states.put(group.appCookie(), state);
            usage.found(group.appCookie(), worker.now());
            markSent(state, group);
        }
    }

    void retain(List<GroupDescription> groups, long update) {
        for (GroupDescription group : groups) {
            usage.retain(group.appCookie());
            State state = states.computeIfAbsent(group.appCookie(), key -> new State(group));
            if (!GroupTable.same(state.wanted, group)) {
                state.wanted = group;
                state.barrierSent = false;
                state.since = modified.add(state) ? update : state.since;
                areSent(groups, true);
            }
        }
    }

    void release(List<GroupDescription> groups) {
        groups.forEach(group -> usage.release(group.appCookie(), worker.now()));
    }

    /** Whether all have gone to the switch. Those that have not are asked for, in this order. */
    boolean areSent(List<GroupDescription> groups, boolean isUrgent) {
        boolean sent = true;
        for (GroupDescription group : groups) {
            State state = states.get(group.appCookie());
            if (state != null && !state.isSent()) {
                (isUrgent ? urgent : bulk).add(state);
                sent = false;
            }
        }
        return sent;
    }

    /** A rule that names these was refused, so they may not be there after all. */
    void suspect(List<GroupDescription> groups) {
        for (GroupDescription group : groups) {
            State state = states.get(group.appCookie());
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
        if (!queue.isEmpty()) {
            send(queue.stream().limit(CHUNK).collect(toImmutableList()));
        } else if (!unverified.isEmpty() && worker.now() >= nextCheck) {
            check(unverified.stream().limit(4L * CHUNK).collect(toImmutableList()));
        }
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
                    // Before 2.5.7, ONOS may park a group for ever at connection (SDFAB-1014).
                    notBefore = accepted.size() < chunk.size() ? worker.now() + RETRY : 0;
                });
    }

    private void markSent(State state, GroupDescription group) {
        state.sent = group;
        state.sentAt = worker.now();
        if (state.isSent()) {
            urgent.remove(state);
            bulk.remove(state);
        }
        if (!(group instanceof Group && isAdded((Group) group))) {
            unverified.add(state);
            nextCheck = Math.max(nextCheck, worker.now() + RETRY);
        }
    }

    private void check(List<State> chunk) {
        List<GroupKey> keys =
                chunk.stream().map(state -> state.wanted.appCookie()).collect(toImmutableList());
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
        } else if (GroupTable.same(found.get(), state.wanted)) {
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

    private static final class State {
        GroupDescription wanted;
        @Nullable GroupDescription sent;
        long sentAt;
        long since;
        boolean barrierSent;

        State(GroupDescription wanted) {
            this.wanted = wanted;
        }

        boolean isSent() {
            return sent != null && GroupTable.same(sent, wanted);
        }
    }
}
