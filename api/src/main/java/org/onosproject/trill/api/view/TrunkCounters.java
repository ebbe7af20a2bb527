package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;

/** What has crossed a trunk, as its first end counts it. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTrunkCounters.class)
public interface TrunkCounters {
    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    @Nullable String portName();

    @JsonProperty
    ConnectPoint peer();

    @JsonProperty
    @Nullable String peerName();

    /** From the port to the peer. It is absent while ONOS has no statistics of the port. */
    @JsonProperty
    @Nullable Count out();

    @JsonProperty
    @Nullable Count in();

    /** That of the slower end, in bits a second, if a switch gives it. */
    @JsonProperty
    @Nullable Long speed();

    /** When counting began, in milliseconds since 1970. Counts only rise while it stays. */
    @JsonProperty
    @Nullable Long since();

    /** Those of both ends. */
    @JsonProperty
    List<DropView> drops();
}
