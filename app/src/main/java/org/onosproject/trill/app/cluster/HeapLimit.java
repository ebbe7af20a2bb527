package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/**
 * How many flow rules a node can be the master of. ONOS keeps several copies of each rule, and a
 * node that runs out of heap loses all its switches. Every node is taken to have the heap of this
 * one.
 */
public final class HeapLimit {
    /** For ONOS itself, and for the tenants' records. */
    private static final long RESERVED = 512 << 20;

    /** A rule takes about 2.4 kB at rest, and more while its switch is polled. */
    private static final long BYTES_PER_RULE = 4096;

    private static final long MIN_RULES = 50_000;

    private final long heap;
    private final long rules;

    public HeapLimit(long heap) {
        this.heap = heap;
        rules = Math.max(MIN_RULES, (heap - RESERVED) / BYTES_PER_RULE);
    }

    public static HeapLimit ofThisNode() {
        return new HeapLimit(Runtime.getRuntime().maxMemory());
    }

    public long rules() {
        return rules;
    }

    /**
     * Refuses edits that add endpoints past the limit to the campus's switches. After failures, one
     * node may be the master of all.
     */
    public void check(Catalog before, Catalog after, Set<DeviceId> switches) {
        long needed = after.rulesOn(switches);
        if (needed > rules && needed > before.rulesOn(switches)) {
            throw new InvalidConfigException(
                    "tenants",
                    null,
                    "the tenants' endpoints would need "
                            + needed
                            + " rules in all, and "
                            + this
                            + ". Give every node a larger heap");
        }
    }

    /**
     * The nodes that are past the limit anyway, as when a switch connects after its tenants were
     * stored.
     */
    public List<Problem> problems(List<InstallationView> switches) {
        Map<String, Long> byMaster = new TreeMap<>();
        switches.stream()
                .filter(each -> each.master() != null)
                .forEach(each -> byMaster.merge(each.master(), (long) each.rules(), Long::sum));
        return byMaster.entrySet().stream()
                .filter(node -> node.getValue() > rules)
                .map(
                        node ->
                                ProblemCode.HEAP_TOO_SMALL.at(
                                        node.getKey(),
                                        "the node's switches have "
                                                + node.getValue()
                                                + " rules, and "
                                                + this))
                .collect(toImmutableList());
    }

    @Override
    public String toString() {
        return "a heap of " + (heap >> 20) + " MiB holds " + rules;
    }
}
