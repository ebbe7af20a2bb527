package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/**
 * What test frames have shown an OpenFlow switch to do that Linux's datapath does not. Rules that
 * count on none of it work on every datapath.
 */
@Tuple
@Value.Immutable
public interface DatapathFeatures {
    /** The Ethertypes that it encapsulates beside {@link SwitchSettings#BASIC_ETHERTYPES}. */
    ImmutableSet<Integer> ethertypes();

    /** It can change an MPLS label, or its TTL, on a frame that has two tags. */
    boolean relabelsUnderTags();

    static DatapathFeatures none() {
        return ImmutableDatapathFeatures.of(Set.of(), false);
    }
}
