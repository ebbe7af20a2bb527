package org.onosproject.trill.api.view;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Part of a list, with the length of the whole. */
public final class Page<T> {
    private final ImmutableList<T> items;
    private final int total;

    @JsonCreator
    public Page(@JsonProperty("items") List<T> items, @JsonProperty("total") int total) {
        this.items = ImmutableList.copyOf(items);
        this.total = total;
    }

    /** Selects the page first, and then makes views only of the items on it. */
    public static <S, T> Page<T> of(List<S> all, Query query, Function<S, T> view) {
        Stream<S> wanted = all.stream().skip(query.offset()).limit(query.limit());
        return new Page<>(wanted.map(view).collect(toImmutableList()), all.size());
    }

    @JsonProperty
    public List<T> items() {
        return items;
    }

    @JsonProperty
    public int total() {
        return total;
    }
}
