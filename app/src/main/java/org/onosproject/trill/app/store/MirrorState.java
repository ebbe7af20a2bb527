package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import org.immutables.value.Value;

/** What we know of the copy of the configuration in ONOS's network configuration, by digest. */
@Value.Immutable
@JsonDeserialize(as = ImmutableMirrorState.class)
public interface MirrorState {
    int MAX_WRITING = 8;

    /** The copy that was last dealt with. Another is an operator's change. */
    @JsonProperty
    @Value.Default
    default String seen() {
        return "";
    }

    /** Copies that a leader began to write. One that lands late is not an operator's change. */
    @JsonProperty
    List<String> writing();

    /** If an operator wrote the copy that was seen, the version that it is to replace; or -1. */
    @JsonProperty("refusedAt")
    @Value.Default
    default long replaces() {
        return -1;
    }

    /** Rises with each change, so that no state comes twice. */
    @JsonProperty
    @Value.Default
    default long changes() {
        return 0;
    }

    /** Before a leader writes a copy. */
    default MirrorState beginning(String digest) {
        return next().withWriting(
                        Iterables.limit(Iterables.concat(List.of(digest), writing()), MAX_WRITING));
    }

    /** Once ONOS is found to hold a copy, while a version is in force. */
    default MirrorState seeing(String digest, long version) {
        List<String> rest = new ArrayList<>(writing());
        boolean ours = rest.remove(digest);
        return next().withSeen(digest).withWriting(rest).withReplaces(ours ? -1 : version);
    }

    private ImmutableMirrorState next() {
        return ImmutableMirrorState.copyOf(this).withChanges(changes() + 1);
    }
}
