package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;

/** What a change of configuration would do. */
@Value.Immutable
@JsonDeserialize(as = ImmutablePreview.class)
public interface Preview {
    @JsonProperty
    List<ForwarderMove> forwarders();

    /** Only the switches that would change. */
    @JsonProperty
    List<RuleChange> rules();

    /** The conflicts with single-tag RBridges that the campus would then have. */
    @JsonProperty
    List<ConflictView> conflicts();
}
