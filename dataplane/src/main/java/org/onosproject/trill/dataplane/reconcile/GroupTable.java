package org.onosproject.trill.dataplane.reconcile;

import com.google.common.collect.Lists;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;

/** One switch's groups, on its master. Each call may block. */
public interface GroupTable {
    /** Ours, other than those that are being deleted. */
    List<Group> all();

    Optional<Group> get(GroupKey key);

    /**
     * Adds a group or changes its buckets.
     *
     * @return whether it has gone to the switch, ahead of any rule that is written from now on
     */
    boolean put(GroupDescription group);

    void remove(GroupKey key);

    /** What this table knows a group by. */
    default GroupKey key(GroupDescription group) {
        return group.appCookie();
    }

    /** Whether two groups with one key have the same effect. */
    default boolean isSame(GroupDescription one, GroupDescription other) {
        return same(one, other);
    }

    /**
     * Whether the table speaks to the switch itself. Then nothing but the installer repairs a lost
     * group, and a group that {@link #put} does not take has been refused.
     */
    default boolean isReadFromSwitch() {
        return false;
    }

    /** Reads such a table again, for {@link #all}. */
    default void refresh() {}

    /** ONOS's own comparison overlooks the order of the buckets, and what they watch. */
    @SuppressWarnings("ReferenceEquality") // Only a short cut.
    static boolean same(GroupDescription one, GroupDescription other) {
        return one == other || (one.type() == other.type() && content(one).equals(content(other)));
    }

    private static List<List<Object>> content(GroupDescription group) {
        return Lists.transform(
                group.buckets().buckets(),
                bucket ->
                        Arrays.asList(
                                bucket.treatment(),
                                bucket.weight(),
                                bucket.watchPort(),
                                bucket.watchGroup()));
    }
}
