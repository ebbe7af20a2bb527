package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.view.ChangeView;

/** What the store has made of a request. */
final class Receipt {
    final Catalog catalog;

    /** The versions that must be in force before the request is. */
    final NavigableSet<Long> awaited;

    /** The change that will undo what the request wrote, unless it is confirmed. */
    private final @Nullable ChangeView unconfirmed;

    Receipt(Catalog catalog, NavigableSet<Long> awaited, @Nullable ChangeView unconfirmed) {
        this.catalog = catalog;
        this.awaited = awaited;
        this.unconfirmed = unconfirmed;
    }

    /** Adds to an answer which version has to be confirmed and by when, if any has. */
    ObjectNode withDeadline(ObjectNode answer) {
        return unconfirmed == null
                ? answer
                : answer.put("version", unconfirmed.version())
                        .put("confirmBy", unconfirmed.confirmBy());
    }
}
