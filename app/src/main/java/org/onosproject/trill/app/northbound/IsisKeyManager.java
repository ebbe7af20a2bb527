package org.onosproject.trill.app.northbound;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableIsisKeyView;
import org.onosproject.trill.api.view.IsisKeyView;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.Stores;
import org.onosproject.trill.app.store.UnconfirmedChange;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lists and changes the IS-IS keys, and logs who changed them. It needs no leader. */
public final class IsisKeyManager {
    private static final Logger LOG = LoggerFactory.getLogger(IsisKeyManager.class);

    private final Threads threads;
    private final Stores stores;
    private final EventLog events;

    public IsisKeyManager(Threads threads, Stores stores, EventLog events) {
        this.threads = threads;
        this.stores = stores;
        this.events = events;
    }

    List<IsisKeyView> list() {
        Catalog catalog = stores.config().read().catalog();
        return stores.keys().read().stream()
                .map(key -> view(key, catalog))
                .collect(toImmutableList());
    }

    private static IsisKeyView view(IsisKey key, Catalog catalog) {
        return ImmutableIsisKeyView.builder()
                .id(key.id())
                .algorithm(key.algorithm())
                .signs(signsWith(catalog, key.id()))
                .build();
    }

    IsisKeyView put(ChangeRequest request, IsisKey key) {
        Catalog catalog = stores.config().read().catalog();
        Optional<IsisKey> before = stores.keys().put(key);
        if (!before.equals(Optional.of(key))) {
            record(request, key, before.isPresent() ? "changed" : "added");
        }
        return view(key, catalog);
    }

    void remove(ChangeRequest request, int id) {
        checkUnused(stores.config().read(), id);
        stores.keys().remove(id).ifPresent(key -> record(request, key, "removed"));
    }

    private static void checkUnused(DesiredState state, int id) {
        if (signsWith(state.catalog(), id)) {
            throw new ConflictException(
                    "key " + id + " signs the campus's IS-IS PDUs; change isisKey first");
        }
        for (UnconfirmedChange waiting : state.unconfirmed()) {
            if (signsWith(state.catalog().undo(waiting.before()), id)) {
                throw new ConflictException(
                        String.format(
                                "version %s is not confirmed yet, and key %s would sign again if it were undone; confirm it first",
                                waiting.change().version(), id));
            }
        }
    }

    private static boolean signsWith(Catalog catalog, int id) {
        return catalog.settings().isisKey().equals(OptionalInt.of(id));
    }

    private void record(ChangeRequest request, IsisKey key, String action) {
        String object = EventObjects.Type.KEY.named(key.id());
        String message =
                String.format(
                        "is an IS-IS key for %s, and was %s by %s",
                        TrillJson.word(key.algorithm()), action, request.author());
        try {
            threads.await(
                    events.record(EventView.Kind.ISIS, action, object, request.author(), message));
        } catch (UnavailableException e) {
            LOG.warn(
                    "An event of {} will be stored when the storage answers: {}",
                    object,
                    e.getMessage());
        }
    }
}
