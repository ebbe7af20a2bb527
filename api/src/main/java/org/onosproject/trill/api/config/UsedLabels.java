package org.onosproject.trill.api.config;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/** The labels of the tenants in force, and the search for a free one. It is immutable. */
final class UsedLabels {
    static final UsedLabels NONE = new UsedLabels(TreePMap.empty(), TreePMap.empty());

    private static final int LOW_PARTS = 4096;

    private final PSortedMap<Label, String> tenants;

    /** The Ys that are in use with each X. No set is changed once it is in the map. */
    private final PSortedMap<Integer, BitSet> lowParts;

    private UsedLabels(PSortedMap<Label, String> tenants, PSortedMap<Integer, BitSet> lowParts) {
        this.tenants = tenants;
        this.lowParts = lowParts;
    }

    Map<Label, String> tenants() {
        return tenants;
    }

    UsedLabels with(Label label, String tenant) {
        return new UsedLabels(tenants.plus(label, tenant), marking(label, true));
    }

    UsedLabels without(Label label) {
        return new UsedLabels(tenants.minus(label), marking(label, false));
    }

    private PSortedMap<Integer, BitSet> marking(Label label, boolean used) {
        BitSet bits = (BitSet) lowParts(label.high()).clone();
        bits.set(label.low(), used);
        return lowParts.plus(label.high(), bits);
    }

    private BitSet lowParts(int high) {
        return lowParts.getOrDefault(high, new BitSet());
    }

    /**
     * A label that nothing uses. Its X is no port's plain VLAN if that can be helped, because the
     * two may conflict.
     *
     * @param start where the search for Y begins
     * @param withheld the values of labels that must not be chosen
     */
    Label free(DecodedDocument document, long start, RangeSet<Integer> withheld) {
        int first = Math.floorMod(start, LOW_PARTS);
        for (boolean plain : List.of(false, true)) {
            for (int high = VlanSet.MAX; high >= VlanSet.MIN; high--) {
                if (document.plainVlans.contains(high) == plain) {
                    Label label = next(document, high, first, withheld);
                    label = label != null ? label : next(document, high, 0, withheld);
                    if (label != null) {
                        return label;
                    }
                }
            }
        }
        throw new IllegalStateException("the limits on a configuration leave most labels free");
    }

    private @Nullable Label next(
            DecodedDocument document, int high, int from, RangeSet<Integer> withheld) {
        BitSet used = lowParts(high);
        int low = used.nextClearBit(from);
        while (low < LOW_PARTS) {
            Label label = Label.fine(high, low);
            Range<Integer> skipped = withheld.rangeContaining(label.value());
            if (skipped == null && !document.labelUsers.containsKey(label)) {
                return label;
            }
            low =
                    used.nextClearBit(
                            low + (skipped == null ? 1 : skipped.upperEndpoint() - label.value()));
        }
        return null;
    }
}
