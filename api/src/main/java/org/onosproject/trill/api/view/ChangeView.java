package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/** An entry of the history: who changed what, and when. */
@Value.Immutable
@JsonDeserialize(as = ImmutableChangeView.class)
public interface ChangeView {
    int MAX_NAMES = 100;

    /** The version that the change made. */
    @JsonProperty
    long version();

    /** Milliseconds since 1970. */
    @JsonProperty
    long time();

    @JsonProperty
    String author();

    @JsonProperty
    @Nullable String comment();

    /** What was done, in a few words. */
    @JsonProperty
    String summary();

    /** Whether it changed the configuration document. */
    @JsonProperty
    boolean config();

    /** The first {@value #MAX_NAMES} of the tenants that it added, changed or removed. */
    @JsonProperty
    List<String> tenants();

    @JsonProperty
    int tenantCount();

    /** When it was to undo itself unless it had been confirmed, in milliseconds since 1970. */
    @JsonProperty
    @Nullable Long confirmBy();

    /** The version whose change this one confirms. */
    @JsonProperty
    @Nullable Long confirms();

    /** The version whose change this one undoes. */
    @JsonProperty
    @Nullable Long undoes();
}
