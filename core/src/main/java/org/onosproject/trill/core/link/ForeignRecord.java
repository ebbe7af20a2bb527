package org.onosproject.trill.core.link;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.ExternalNeighbor;

/**
 * The stored form of the foreign RBridges at one port. It is a hint: if it is lost, their next
 * Hellos restore it.
 */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableForeignRecord.class)
public interface ForeignRecord {
    ConnectPoint port();

    List<ExternalNeighbor> foreigners();

    @Nullable Candidate appointer();

    VlanSet granted();
}
