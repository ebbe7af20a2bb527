package org.onosproject.trill.api.view;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/**
 * A number for each group of views, which differs after something in that group has changed. Values
 * that only count frames or seconds do not change it.
 */
@Value.Immutable
public interface ViewRevisions {
    /** The groups of views. */
    enum Topic {
        STATUS,
        RBRIDGES,
        PORTS,
        LINKS,
        LABELS,
        STATIONS,
        TENANTS,
        CONFIG,
        EVENTS
    }

    /** The node that leads. It is absent while no leader answers, and no view is current then. */
    @Nullable String leader();

    /** The numbers of two terms cannot be compared. */
    long term();

    Map<Topic, Long> revisions();

    /** The views to read again, for a caller that has read them after the earlier revisions. */
    default List<Topic> changedSince(@Nullable ViewRevisions earlier) {
        if (earlier == null
                || (leader() != null && (earlier.leader() == null || term() != earlier.term()))) {
            return List.of(Topic.values());
        }
        return Stream.of(Topic.values())
                .filter(
                        topic ->
                                !Objects.equals(
                                        revisions().get(topic), earlier.revisions().get(topic)))
                .collect(toImmutableList());
    }
}
