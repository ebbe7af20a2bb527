package org.onosproject.trill.core.plan;

import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.onosproject.net.DeviceId;

/** Switches that apply a scene's updates one entry at a time, at moments that a test chooses. */
final class Fabric {
    private final Scene scene;
    private final Map<DeviceId, Map<PlanKey, PlanEntry>> tables = new HashMap<>();
    private final Map<DeviceId, Deque<Runnable>> backlog =
            new TreeMap<>(comparing(DeviceId::toString));
    private final Random random;

    Fabric(Scene scene, Random random) {
        this.scene = scene;
        this.random = random;
        flush();
        settle(() -> {});
    }

    Map<PlanKey, PlanEntry> table(DeviceId device) {
        return tables.computeIfAbsent(device, absent -> new HashMap<>());
    }

    /** The switch loses its entries, and the updates that it had not applied. */
    void powerOff(DeviceId device) {
        tables.remove(device);
        backlog.remove(device);
        scene.planner.setConnected(device, false);
    }

    /** Gives the planner the scene's changes, and queues its updates. */
    void flush() {
        scene.devices().forEach(device -> scene.planner.setConnected(device, true));
        List<PlanUpdate> updates = scene.flush();
        assertThat(updates).extracting(PlanUpdate::device).doesNotHaveDuplicates();
        updates.forEach(this::queue);
    }

    /** Lets one switch apply one entry or confirm one update. False if there is nothing to do. */
    boolean step() {
        backlog.values().removeIf(Deque::isEmpty);
        if (backlog.isEmpty()) {
            return false;
        }
        // Skewed, so that some switches fall far behind the others.
        int choice = random.nextInt(1 + random.nextInt(backlog.size()));
        Iterables.get(backlog.values(), choice).remove().run();
        return true;
    }

    /** Runs the check in every state on the way to the end of the roll-out. */
    void settle(Runnable check) {
        do {
            check.run();
        } while (step());
        assertThat(scene.planner.rollingOut()).as("still rolling out").isFalse();
    }

    private void queue(PlanUpdate update) {
        Map<PlanKey, PlanEntry> table = table(update.device());
        List<Runnable> steps = new ArrayList<>();
        for (PlanEntry entry : update.put()) {
            steps.add(
                    () -> {
                        PlanEntry old = table.put(entry.key(), entry);
                        if (!update.complete()) {
                            assertThat(entry).as("a change").isNotEqualTo(old);
                            // A real switch would accept on both ports for a moment.
                            assertThat(old instanceof ReversePath).as("replaced %s", old).isFalse();
                        }
                    });
        }
        for (PlanKey key : update.removed()) {
            steps.add(() -> assertThat(table.remove(key)).as("removed %s", key).isNotNull());
        }
        Collections.shuffle(steps, random);
        if (update.complete()) {
            steps.add(
                    () -> table.keySet().retainAll(Lists.transform(update.put(), PlanEntry::key)));
        }
        steps.add(
                () -> {
                    scene.planner.confirmed(update.device(), update.revision());
                    flush();
                });
        backlog.computeIfAbsent(update.device(), absent -> new ArrayDeque<>()).addAll(steps);
    }
}
