package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** Labels (X.Y) that are out of service because a single-tag edge announces VLAN X. */
@Value.Immutable
@JsonDeserialize(as = ImmutableConflictView.class)
public interface ConflictView {
    @JsonProperty
    int vlan();

    /**
     * The RBridges that announce the VLAN: our switches by device ID, and foreign RBridges by
     * system ID.
     */
    @JsonProperty
    List<String> announcedBy();

    @JsonProperty
    List<Label> labels();

    /** The endpoints that map to these labels. */
    @JsonProperty
    List<Endpoint> endpoints();
}
