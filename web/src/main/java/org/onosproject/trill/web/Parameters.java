package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import javax.ws.rs.core.MultivaluedMap;
import javax.ws.rs.core.UriInfo;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.Metadata;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;

/**
 * Reads the query of a URL as strictly as a document, so that a misspelt dryRun changes nothing.
 */
final class Parameters {
    static final int DEFAULT_LIMIT = 1000;
    static final int MAX_LIMIT = 100_000;

    /** The only parameter that may be repeated. */
    private static final String METADATA = "metadata";

    private final ValidationErrors errors = new ValidationErrors();
    private final MultivaluedMap<String, String> given;
    private final Field query;

    Parameters(UriInfo uri) {
        ObjectNode values = Json.object();
        given = uri.getQueryParameters();
        given.forEach(
                (name, texts) -> {
                    if (texts.size() > 1 && !name.equals(METADATA)) {
                        errors.add(name, texts.get(1), "the parameter is given twice");
                    }
                    values.put(name, texts.get(0));
                });
        query = new Field("", values, errors);
    }

    Field all() {
        return query;
    }

    Field get(String name) {
        return query.get(name);
    }

    /** Reads the user's own text, whose spaces and dashes must stay as they are. */
    Optional<String> verbatim(String name, UnaryOperator<String> check) {
        return get(name).as(normalized -> check.apply(given.getFirst(name)));
    }

    /** Reads a flag. A flag without a value is true. */
    boolean flag(String name) {
        return get(name).as(text -> text.isEmpty() || Values.flag(text)).orElse(false);
    }

    boolean isDryRun() {
        return flag("dryRun");
    }

    /** Reads the offset, the limit and the named filters, and then calls {@link #check}. */
    Query query(String... filters) {
        ImmutableQuery.Builder query = ImmutableQuery.builder();
        List<String> offered = List.of(filters);
        if (offered.contains("label")) {
            get("label").as(Label::parse).ifPresent(query::label);
        }
        if (offered.contains("device")) {
            get("device").as(Values::device).ifPresent(query::device);
        }
        if (offered.contains("port")) {
            get("port").as(Values::port).ifPresent(query::port);
        }
        if (offered.contains("mac")) {
            get("mac").as(text -> text.replace('-', ':')).ifPresent(query::mac);
        }
        if (offered.contains("tenant")) {
            get("tenant").as(Tenant::checkName).ifPresent(query::tenant);
        }
        if (offered.contains("search")) {
            get("search").as(text -> text).ifPresent(query::search);
        }
        if (offered.contains("includeDown")) {
            query.includeDown(flag("includeDown"));
        }
        if (offered.contains(METADATA) && get(METADATA).isPresent()) {
            List<String> metadata = new ArrayList<>();
            for (String text : given.getOrDefault(METADATA, List.of())) {
                Field.of(METADATA, text, errors)
                        .as(normalized -> Metadata.checkFilter(text))
                        .ifPresent(metadata::add);
            }
            query.metadata(metadata);
        }
        query.offset(get("offset").as(Values.whole(0, Integer.MAX_VALUE - MAX_LIMIT)).orElse(0));
        query.limit(get("limit").as(Values.whole(0, MAX_LIMIT)).orElse(DEFAULT_LIMIT));
        check();
        return query.build();
    }

    /** Throws for each bad value, and for each parameter that was not read. */
    void check() {
        query.refuseUnknownKeys();
        errors.check();
    }
}
