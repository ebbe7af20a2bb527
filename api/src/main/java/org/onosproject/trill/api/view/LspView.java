package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;

/** One LSP of the link-state database. */
@Value.Immutable
@JsonDeserialize(as = ImmutableLspView.class)
public interface LspView {
    /** The system ID, the pseudonode and the fragment, as in {@code 0000.0000.0001.00-00}. */
    @JsonProperty
    String id();

    /** The flooding scope: {@code level-1} or {@code e-l1fs}. */
    @JsonProperty
    String scope();

    /** One of our switches originates it. */
    @JsonProperty
    boolean own();

    @JsonProperty
    long sequence();

    /** The seconds that it has left. A purged LSP has 0. */
    @JsonProperty
    int lifetime();

    @JsonProperty
    int checksum();

    /** The length of the PDU in bytes. */
    @JsonProperty
    int length();

    /** It has the overload bit, so no route passes through its RBridge. */
    @JsonProperty
    boolean overloaded();

    /** Our RBridges reach its originator. */
    @JsonProperty
    boolean reachable();

    @JsonProperty
    List<Nickname> nicknames();

    /** The metric to each neighbour, by an ID such as {@code 0000.0000.0002.00}. */
    @JsonProperty
    Map<String, Integer> neighbours();

    /** The VLANs and labels that it asks for, as in {@code 10-20} and {@code 100.1-100.9}. */
    @JsonProperty
    List<String> interests();
}
