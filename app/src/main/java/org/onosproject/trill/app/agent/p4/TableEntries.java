package org.onosproject.trill.app.agent.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;

/**
 * One switch's table entries. The switch answers a write when it is in force, so it needs no
 * barrier.
 */
final class TableEntries implements FlowTable {
    private static final Logger LOG = LoggerFactory.getLogger(TableEntries.class);

    /** A switch takes no write during a read. With more entries, each table is read on its own. */
    private static final int READ_AT_ONCE = 1000;

    private final P4RuntimeSwitch device;
    private final EntryCodec codec;
    private final Executor writes;
    private final LongSupplier clock;
    private final SwitchDriver.Listener listener;

    /**
     * When each entry was inserted or found. It only chooses the kind of update that is tried
     * first, and never spares a write.
     */
    private final Map<FlowRule, Long> held = new ConcurrentHashMap<>();

    /**
     * @param writes runs its tasks in order, and ends the session if one throws
     */
    TableEntries(
            P4RuntimeSwitch device,
            EntryCodec codec,
            Executor writes,
            LongSupplier clock,
            SwitchDriver.Listener listener) {
        this.device = device;
        this.codec = codec;
        this.writes = writes;
        this.clock = clock;
        this.listener = listener;
    }

    /** It blocks. */
    List<FlowEntry> read() {
        Map<FlowRule, Long> before = new HashMap<>(held);
        List<Entity> tables = codec.wildcards();
        List<FlowEntry> entries = new ArrayList<>();
        for (List<Entity> part :
                Lists.partition(tables, held.size() > READ_AT_ONCE ? 1 : tables.size())) {
            for (Entity entity : device.read(part)) {
                TableEntry entry = entity.getTableEntry();
                FlowRule rule = codec.decode(entry);
                long since = held.computeIfAbsent(rule, place -> clock.getAsLong());
                before.remove(rule);
                entries.add(
                        new DefaultFlowEntry(
                                rule,
                                FlowEntry.FlowEntryState.ADDED,
                                clock.getAsLong() - since,
                                TimeUnit.MILLISECONDS,
                                entry.getCounterData().getPacketCount(),
                                entry.getCounterData().getByteCount()));
            }
        }
        before.forEach(held::remove);
        return entries;
    }

    @Override
    public void write(
            List<FlowRule> additions, List<FlowRule> removals, Consumer<Set<FlowRule>> done) {
        writes.execute(() -> done.accept(apply(additions, removals)));
    }

    private Set<FlowRule> apply(List<FlowRule> additions, List<FlowRule> removals) {
        Set<FlowRule> failed = new HashSet<>();
        Map<FlowRule, Update> updates = new LinkedHashMap<>();
        for (FlowRule rule : removals) {
            try {
                updates.put(rule, update(Update.Type.DELETE, codec.key(rule)));
            } catch (IllegalArgumentException e) {
                LOG.debug("{} cannot hold {}", device.device(), rule, e);
            }
        }
        reportLastCounts(updates.values());
        for (FlowRule rule : additions) {
            try {
                Update.Type type = held.containsKey(rule) ? Update.Type.MODIFY : Update.Type.INSERT;
                updates.put(rule, update(type, codec.encode(rule)));
            } catch (IllegalArgumentException e) {
                LOG.warn(
                        "The program of {} has no place for a rule: {}",
                        device.device(),
                        e.getMessage());
                failed.add(rule);
            }
        }
        failed.addAll(device.write(updates));
        removals.stream().filter(rule -> !failed.contains(rule)).forEach(held::remove);
        additions.stream()
                .filter(rule -> !failed.contains(rule))
                .forEach(rule -> held.putIfAbsent(rule, clock.getAsLong()));
        return failed;
    }

    /** A counter goes with its entry, and P4Runtime does not report its last value. */
    private void reportLastCounts(Collection<Update> deletions) {
        List<Entity> counters =
                deletions.stream()
                        .map(update -> update.getEntity().getTableEntry())
                        .filter(codec::isCounted)
                        .map(codec::filter)
                        .collect(toImmutableList());
        try {
            for (Entity entity : counters.isEmpty() ? counters : device.read(counters)) {
                TableEntry entry = entity.getTableEntry();
                listener.ruleRemoved(
                        device.device(),
                        codec.decode(entry).id().value(),
                        entry.getCounterData().getPacketCount(),
                        entry.getCounterData().getByteCount());
            }
        } catch (IllegalStateException e) {
            // The read fails as a whole if one entry has gone. A gate must shut all the same.
            LOG.debug("The last counts of {} are those of its last review", device.device(), e);
        }
    }

    private static Update update(Update.Type type, TableEntry entry) {
        return Update.newBuilder()
                .setType(type)
                .setEntity(Entity.newBuilder().setTableEntry(entry))
                .build();
    }

    /** No store lists these rules. */
    @Override
    public void forget(FlowRule rule) {}
}
