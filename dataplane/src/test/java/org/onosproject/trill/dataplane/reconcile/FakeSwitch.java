package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.onosproject.core.GroupId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instructions.GroupInstruction;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.spi.Policer;

/** A switch behind ONOS, and the threads between. Nothing happens until the test lets it. */
public final class FakeSwitch implements FlowTable, Worker {
    public final Map<FlowRule, FlowRule> rules = new HashMap<>();
    final Map<GroupKey, Group> groups = new HashMap<>();
    final Map<Policer, MeterId> meters = new HashMap<>();
    public final Deque<Runnable> unanswered = new ArrayDeque<>();
    public final Deque<Runnable> slowWork = new ArrayDeque<>();

    /** The rules of each operation, as it was sent. */
    final List<List<FlowRule>> operations = new ArrayList<>();

    public Predicate<FlowRule> refuses = rule -> false;

    /** Runs after each single change of the rules. */
    public Runnable onChange = () -> {};

    /** What is posted waits in {@link #tasks}, and does not run at once. */
    boolean queuesTasks;

    final Deque<Runnable> tasks = new ArrayDeque<>();
    boolean parksGroups;
    boolean hasMeters = true;
    public long now = 1;
    private long lastMeter;
    private final Random order = new Random(1);

    public final GroupTable groupTable =
            new GroupTable() {
                @Override
                public List<Group> all() {
                    return List.copyOf(groups.values());
                }

                @Override
                public Optional<Group> get(GroupKey key) {
                    return Optional.ofNullable(groups.get(key));
                }

                @Override
                public boolean put(GroupDescription description) {
                    if (!parksGroups) {
                        DefaultGroup group =
                                new DefaultGroup(
                                        new GroupId(description.givenGroupId()), description);
                        group.setState(Group.GroupState.ADDED);
                        groups.put(description.appCookie(), group);
                    }
                    return !parksGroups;
                }

                @Override
                public void remove(GroupKey key) {
                    groups.remove(key);
                }
            };

    public final MeterTable meterTable =
            new MeterTable() {
                @Override
                public Map<Policer, MeterId> all() {
                    return Map.copyOf(meters);
                }

                @Override
                public Map<Policer, MeterId> add(List<Policer> policers) {
                    if (hasMeters) {
                        policers.forEach(
                                policer -> meters.put(policer, MeterId.meterId(++lastMeter)));
                    }
                    return Maps.filterKeys(Map.copyOf(meters), policers::contains);
                }

                @Override
                public void remove(List<Policer> policers) {
                    policers.forEach(meters::remove);
                }
            };

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        assertThat(unanswered).as("ONOS keeps no order between two operations").isEmpty();
        operations.add(ImmutableList.copyOf(Iterables.concat(additions, removals)));
        unanswered.add(
                () -> {
                    Set<FlowRule> failed = new HashSet<>();
                    List<FlowRule> changes = new ArrayList<>(additions);
                    changes.addAll(removals);
                    // ONOS keeps no order within an operation either.
                    Collections.shuffle(changes, order);
                    Set<FlowRule> removed = Set.copyOf(removals);
                    for (FlowRule rule : changes) {
                        if (removed.contains(rule)) {
                            rules.remove(rule);
                        } else if (refuses.test(rule) || !hasGroupsOf(rule)) {
                            failed.add(rule);
                        } else {
                            rules.put(rule, rule);
                        }
                        onChange.run();
                    }
                    done.accept(failed);
                });
    }

    private boolean hasGroupsOf(FlowRule rule) {
        return rule.treatment().allInstructions().stream()
                .filter(GroupInstruction.class::isInstance)
                .map(instruction -> ((GroupInstruction) instruction).groupId())
                .allMatch(id -> groups.values().stream().anyMatch(group -> group.id().equals(id)));
    }

    /** A whole review, with nothing written meanwhile. */
    public static List<Station> review(Installer installer, List<FlowEntry> entries) {
        Review review = installer.startReview();
        review.compare(entries);
        return review.finish();
    }

    public List<FlowEntry> entries() {
        return rules.values().stream()
                .map(rule -> new DefaultFlowEntry(rule, FlowEntryState.ADDED))
                .collect(toImmutableList());
    }

    @Override
    public void forget(FlowRule rule) {}

    @Override
    public long now() {
        return now;
    }

    @Override
    public void post(Runnable task) {
        if (queuesTasks) {
            tasks.add(task);
        } else {
            task.run();
        }
    }

    @Override
    public void offload(Runnable work, Runnable then) {
        slowWork.add(
                () -> {
                    work.run();
                    then.run();
                });
    }
}
