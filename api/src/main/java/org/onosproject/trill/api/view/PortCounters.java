package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** All that one port has received, sent and dropped. */
@Value.Immutable
@JsonDeserialize(as = ImmutablePortCounters.class)
public interface PortCounters {
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    /** What the switch has received. It is absent while ONOS has no statistics of the port. */
    @JsonProperty
    @Nullable Count in();

    @JsonProperty
    @Nullable Count out();

    /** In bits a second, if the switch gives it. */
    @JsonProperty
    @Nullable Long speed();

    /** When counting began, in milliseconds since 1970. Counts only rise while it stays. */
    @JsonProperty
    @Nullable Long since();

    @JsonProperty
    List<DropView> drops();
}
