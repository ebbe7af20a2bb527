package org.onosproject.trill.app.store;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.view.ChangeView;

/**
 * One slot of the {@link ChangeLog}: the change that made a version, or a writer's request to make
 * it.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableChangeEntry.class)
interface ChangeEntry {
    @JsonProperty
    long version();

    /** Random, so that a writer knows its own entry. */
    @JsonProperty
    String id();

    /** This is absent while the slot is only reserved. */
    @JsonProperty
    @Nullable ChangeView change();

    /** For how many milliseconds other writers are to leave a reserved slot alone. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    @Value.Default
    default long reservedFor() {
        return 0;
    }

    /** Whether the switches are to hold none of our rules from this version on. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    @Value.Default
    default boolean rulesRemoved() {
        return false;
    }

    /** Whether it restored a backup. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_DEFAULT)
    @Value.Default
    default boolean restoresBackup() {
        return false;
    }

    /** The version that it returned to, if it was a rollback. */
    @JsonProperty
    @Nullable Long rollsBackTo();

    /** A small change has its body here, and a large one has it in parts. */
    @JsonProperty
    @Nullable ChangeBody body();

    @JsonProperty
    @Nullable Parts parts();
}
