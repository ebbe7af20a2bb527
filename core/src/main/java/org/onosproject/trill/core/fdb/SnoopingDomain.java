package org.onosproject.trill.core.fdb;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;

/** One IP version within one label. IGMP and MLD never affect each other (RFC 4541 section 1). */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableSnoopingDomain.class)
public interface SnoopingDomain {
    Label label();

    boolean ipv6();

    static Stream<SnoopingDomain> both(Label label) {
        return Stream.of(
                ImmutableSnoopingDomain.of(label, false), ImmutableSnoopingDomain.of(label, true));
    }
}
