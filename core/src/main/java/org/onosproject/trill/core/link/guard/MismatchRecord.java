package org.onosproject.trill.core.link.guard;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;

/** What is stored of one port's label mismatches. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableMismatchRecord.class)
public interface MismatchRecord {
    ConnectPoint port();

    List<Mismatch> mismatches();
}
