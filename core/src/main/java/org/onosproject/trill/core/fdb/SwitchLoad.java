package org.onosproject.trill.core.fdb;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Multiset;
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
 * serves its label.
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

    private final Map<Label, Integer> foreignMembers = new HashMap<>();
    private final Map<DeviceId, Integer> rules = new HashMap<>();
    private final Set<DeviceId> refusing = new LinkedHashSet<>();

    SwitchLoad(Context context) {
        this.context = context;
    }

    public void attached(Label label, DeviceId device) {
        boolean first =
                serving.computeIfAbsent(label, absent -> HashMultiset.create()).add(device, 1) == 0;
        add(rules, device, costOfEndpoint(label, first));
    }

    public void detached(Label label, DeviceId device) {
        Multiset<DeviceId> switches = requireNonNull(serving.get(label));
        add(rules, device, -costOfEndpoint(label, switches.remove(device, 1) == 1));
        if (switches.isEmpty()) {
            serving.remove(label);
        }
    }

    private int costOfEndpoint(Label label, boolean onlyOnItsSwitch) {
        return GATE + (onlyOnItsSwitch ? LABEL + learned.getOrDefault(label, 0) : 0);
    }

    /** The count is negative for stations that go. */
    void addStations(MacEntry like, int count) {
        if (like.isForeign()) {
            addLearned(like.label(), count * (STATION + MORE_IF_FOREIGN));
        } else {
            add(rules, like.endpoint().port().deviceId(), count * MORE_IF_LOCAL);
            addLearned(like.label(), count * STATION);
        }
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

    private Set<DeviceId> switches(Label label) {
        return serving.getOrDefault(label, ImmutableMultiset.of()).elementSet();
    }

    /** Whether every switch of a label can take more. One that cannot is reported until it can. */
    public boolean hasRoom(Label label) {
        boolean room = true;
        for (DeviceId device : switches(label)) {
            if (isFull(device)) {
                room = false;
                refusing.add(device);
            }
        }
        return room;
    }

    private boolean isFull(DeviceId device) {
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
