package org.onosproject.trill.app.compat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import org.immutables.value.Value;
import org.onosproject.net.flow.FlowEntry;

/** The rules that ONOS lists for one switch. */
@Value.Immutable
public interface Listing {
    ImmutableList<FlowEntry> ours();

    /** By the name of their application. */
    ImmutableListMultimap<String, FlowEntry> others();
}
