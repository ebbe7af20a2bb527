package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.view.EventView;

/** The filters of the list of events. An event must pass all that are given. */
public final class EventFilter {
    private final Optional<EventView.Kind> kind;
    private final long since;
    private final Optional<String> object;
    private final Optional<String> login;
    private final Optional<String> action;
    private final Optional<Integer> version;

    /** A bad value is a mistake of its field. */
    public EventFilter(Function<String, Field> parameters) {
        kind = parameters.apply("kind").as(Values.word(EventView.Kind.class));
        since = parameters.apply("since").as(Values::instant).orElse(0L);
        object =
                parameters
                        .apply("object")
                        .as(
                                text ->
                                        notEmpty(
                                                text,
                                                "an object, such as tenant:red, port:of:1/3 or switch"));
        login =
                parameters
                        .apply("login")
                        .asVerbatim(
                                text -> notEmpty(text, "a login, as the history names an author"));
        action =
                parameters
                        .apply("action")
                        .as(
                                text ->
                                        notEmpty(text, "an action, such as added")
                                                .toLowerCase(Locale.ROOT));
        version = parameters.apply("version").as(Values.whole(1, Integer.MAX_VALUE));
    }

    private static String notEmpty(String text, String expected) {
        checkArgument(!text.isEmpty(), "expected %s", expected);
        return text;
    }

    /**
     * The events that pass, oldest first. It throws {@link InvalidConfigException} for a name that
     * no object can have.
     */
    public List<EventView> select(TrillService trill, CatalogService catalog) {
        Predicate<EventView> ofObject =
                object.isPresent()
                        ? new EventObjectFilter(trill, catalog).of(object.get())
                        : event -> true;
        return trill.events().stream()
                .filter(
                        event ->
                                event.time() >= since
                                        && passes(kind, event.kind())
                                        && passes(login, event.login())
                                        && passes(action, event.action())
                                        && passes(version.map(Integer::longValue), event.version()))
                .filter(ofObject)
                .collect(toImmutableList());
    }

    private static <T> boolean passes(Optional<T> wanted, @Nullable T value) {
        return wanted.isEmpty() || wanted.get().equals(value);
    }
}
