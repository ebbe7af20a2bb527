package org.onosproject.trill.core.fdb;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.TenantLimits;
import org.onosproject.trill.core.link.model.Context;

/**
 * Estimates the rules of each switch, as the OpenFlow pipeline has them, so that learning can stop
 * before a switch or ONOS runs out of memory. A station or a group costs rules on every switch that
 * serves its label, unless the station has {@link MacEntry#senders}.
 */
public final class SwitchLoad {
    private static final int GATE = 2;
    private static final int LABEL = TenantLimits.RULES_OF_AN_ENDPOINT - GATE;
    private static final int STATION = 1;
    private static final int MORE_IF_LOCAL = 2;
    private static final int MORE_IF_FOREIGN = 1;
    private static final int GROUP = 3;
    private static final int FOREIGN_MEMBER = 3;

    private final Context context;

    /** Each switch once for each of its endpoints. */
    private final Map<Label, Multiset<DeviceId>> serving = new HashMap<>();

    /** What the stations and groups of a label cost on each switch that serves it. */
    private final Map<Label, Integer> learned = new HashMap<>();

    /** What the stations that only some switches have cost on each of those, by label. */
    private final Map<DeviceId, Map<Label, Integer>> onDemand = new HashMap<>();

    private final Map<Label, Integer> foreignMembers = new HashMap<>();
    private final Map<DeviceId, Integer> rules = new HashMap<>();
    private final Set<DeviceId> refusing = new LinkedHashSet<>();

    SwitchLoad(Context context) {
        this.context = context;
    }

    public void attached(Label label, DeviceId device) {
        boolean first =
                serving.computeIfAbsent(label, absent -> HashMultiset.create()).add(device, 1) == 0;
        add(rules, device, costOfEndpoint(label, device, first));
    }

    public void detached(Label label, DeviceId device) {
        Multiset<DeviceId> switches = requireNonNull(serving.get(label));
        add(rules, device, -costOfEndpoint(label, device, switches.remove(device, 1) == 1));
        if (switches.isEmpty()) {
            serving.remove(label);
        }
    }

    private int costOfEndpoint(Label label, DeviceId device, boolean onlyOnItsSwitch) {
        int stations =
                learned.getOrDefault(label, 0)
                        + onDemand.getOrDefault(device, Map.of()).getOrDefault(label, 0);
        return GATE + (onlyOnItsSwitch ? LABEL + stations : 0);
    }

    /** The count is negative for stations that go. */
    void addStations(MacEntry like, int count) {
        if (like.isForeign()) {
            addLearned(like.label(), count * (STATION + MORE_IF_FOREIGN));
            return;
        }
        DeviceId home = like.endpoint().port().deviceId();
        add(rules, home, count * MORE_IF_LOCAL);
        like.senders()
                .ifPresentOrElse(
                        senders ->
                                Sets.union(senders, Set.of(home))
                                        .forEach(device -> addEntries(like.label(), device, count)),
                        () -> addLearned(like.label(), count * STATION));
    }

    /** Counts entries for addresses that only some of the label's switches have. */
    void addEntries(Label label, DeviceId device, int count) {
        int cost = count * STATION;
        Map<Label, Integer> costs = onDemand.computeIfAbsent(device, absent -> new HashMap<>());
        add(costs, label, cost);
        onDemand.remove(device, Map.of());
        if (switches(label).contains(device)) {
            add(rules, device, cost);
        }
    }

    /** Counts the rule that asks for stations. The count is negative when it goes. */
    void addDemand(Label label, int count) {
        addLearned(label, count);
    }

    /** The count is negative for groups that go. */
    public void addGroups(Label label, int count) {
        addLearned(label, count * GROUP);
    }

    /** Sets how many foreign nicknames serve a label. */
    public void setForeignMembers(Label label, int count) {
        int more = count - foreignMembers.getOrDefault(label, 0);
        add(foreignMembers, label, more);
        addLearned(label, more * FOREIGN_MEMBER);
    }

    private void addLearned(Label label, int cost) {
        add(learned, label, cost);
        switches(label).forEach(device -> add(rules, device, cost));
    }

    private static <K> void add(Map<K, Integer> sums, K key, int more) {
        sums.compute(
                key,
                (same, sum) -> {
                    int next = (sum == null ? 0 : sum) + more;
                    return next == 0 ? null : next;
                });
    }

    /** The switches that serve a label. */
    public Set<DeviceId> switches(Label label) {
        return serving.getOrDefault(label, ImmutableMultiset.of()).elementSet();
    }

    /** Whether every switch of a label can take more. One that cannot is reported until it can. */
    public boolean hasRoom(Label label) {
        boolean room = true;
        for (DeviceId device : switches(label)) {
            room &= hasRoom(device);
        }
        return room;
    }

    /** The same for one switch. */
    boolean hasRoom(DeviceId device) {
        boolean full = isFull(device);
        if (full) {
            refusing.add(device);
        }
        return !full;
    }

    /** Like {@link #hasRoom(Label)}, for rules that no switch needs. It reports nothing. */
    boolean hasRoomToSpare(Label label) {
        return switches(label).stream().noneMatch(this::isFull);
    }

    boolean isFull(DeviceId device) {
        return rules.getOrDefault(device, 0) >= context.config().maxRules();
    }

    /**
     * The switches for which a station or a group has not been learned, and that are still full.
     */
    public Set<DeviceId> refusing() {
        refusing.removeIf(device -> !isFull(device));
        return Collections.unmodifiableSet(refusing);
    }
}
