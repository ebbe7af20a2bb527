package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** A VLAN or fine-grained label that has a forwarder somewhere. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLabelView.class)
public interface LabelView {
    @JsonProperty
    Label label();

    /** The endpoints at which one of our ports is the Appointed Forwarder for the label. */
    @JsonProperty
    List<Endpoint> endpoints();

    /** The endpoints that pass native frames now. */
    @JsonProperty
    List<Endpoint> open();

    @JsonProperty
    int tree();

    /** Its tree, pruned to its endpoints. */
    @JsonProperty
    List<BranchView> branches();

    @JsonProperty
    int stations();

    /**
     * {@code on}, or why every request is flooded. It is absent unless suppression is configured.
     */
    @JsonProperty
    @Value.Default
    default @Nullable String arpSuppression() {
        return null;
    }
}
