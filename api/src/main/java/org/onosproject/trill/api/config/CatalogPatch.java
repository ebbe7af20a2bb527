package org.onosproject.trill.api.config;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;

/**
 * The stored text of some objects of a {@link Catalog}: what a change writes, or what it replaced.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableCatalogPatch.class)
public interface CatalogPatch {
    /** The text of an object that does not exist. */
    String ABSENT = "";

    /** This is absent if the document stays as it is. */
    @JsonProperty
    @Nullable String document();

    /** Each tenant's record as JSON, by name. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    Map<String, String> tenants();

    /** What tenants have left, as JSON, by port. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    Map<String, String> vacated();

    /** The ranges of labels that go to the front of {@link StoredConfig#freedLabels}. */
    @JsonProperty
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    List<String> freedLabels();

    /** How many of the earlier ranges stay behind those. This is absent if all do. */
    @JsonProperty
    @Nullable Integer freedLabelsKept();

    static CatalogPatch empty() {
        return ImmutableCatalogPatch.builder().build();
    }

    /** The tenant that the patch has under a name, unless it is absent or damaged. */
    default Optional<TenantRecord> tenant(String name) {
        return Optional.ofNullable(tenants().get(name))
                .filter(json -> !json.equals(ABSENT))
                .map(json -> StoredTenant.decode(name, json).record);
    }

    /** The ranges of freed labels after the patch. */
    default List<String> freedLabelsAfter(List<String> earlier) {
        return ImmutableList.copyOf(
                Iterables.concat(
                        freedLabels(),
                        Iterables.limit(
                                earlier,
                                Objects.requireNonNullElse(freedLabelsKept(), earlier.size()))));
    }

    /** About how many characters it takes. */
    default long size() {
        return Objects.requireNonNullElse(document(), "").length()
                + Stream.concat(tenants().entrySet().stream(), vacated().entrySet().stream())
                        .mapToLong(entry -> entry.getKey().length() + entry.getValue().length())
                        .sum()
                + freedLabels().stream().mapToLong(String::length).sum();
    }
}
