package org.onosproject.trill.app.store;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.ChangeView;

/** What operators have asked for, at one version. It is immutable. */
public final class DesiredState {
    private final Catalog catalog;
    private final boolean rulesRemoved;
    private final ImmutableList<UnconfirmedChange> unconfirmed;

    private DesiredState(
            Catalog catalog, boolean rulesRemoved, List<UnconfirmedChange> unconfirmed) {
        this.catalog = catalog;
        this.rulesRemoved = rulesRemoved;
        this.unconfirmed = ImmutableList.copyOf(unconfirmed);
    }

    /**
     * Replays changes on a snapshot. It works on their text, so that each object is decoded once,
     * in its last form.
     */
    static DesiredState of(ConfigSnapshot snapshot, Map<ChangeEntry, ChangeBody> changes) {
        StoredConfig start = snapshot.config();
        ImmutableStoredConfig.Builder stored = ImmutableStoredConfig.builder().from(start);
        Map<String, String> tenants = new HashMap<>(start.tenants());
        Map<String, String> vacated = new HashMap<>(start.vacated());
        List<String> freed = start.freedLabels();
        List<UnconfirmedChange> unconfirmed = snapshot.unconfirmed();
        boolean rulesRemoved = snapshot.rulesRemoved();
        long documentVersion = snapshot.documentVersion();
        for (Map.Entry<ChangeEntry, ChangeBody> change : changes.entrySet()) {
            ChangeEntry entry = change.getKey();
            CatalogPatch patch = change.getValue().after();
            String document = patch.document();
            if (document != null) {
                stored.document(document);
                documentVersion = entry.version();
            }
            stored.version(entry.version());
            tenants.putAll(patch.tenants());
            vacated.putAll(patch.vacated());
            freed = patch.freedLabelsAfter(freed);
            unconfirmed = after(unconfirmed, entry, change.getValue());
            rulesRemoved = entry.rulesRemoved();
        }
        stored.tenants(present(tenants)).vacated(present(vacated)).freedLabels(freed);
        return new DesiredState(
                Catalog.of(stored.build(), documentVersion), rulesRemoved, unconfirmed);
    }

    private static Map<String, String> present(Map<String, String> objects) {
        return Maps.filterValues(objects, json -> !json.equals(CatalogPatch.ABSENT));
    }

    private static List<UnconfirmedChange> after(
            List<UnconfirmedChange> before, ChangeEntry entry, ChangeBody body) {
        ChangeView change = requireNonNull(entry.change());
        Long settled = change.confirms() != null ? change.confirms() : change.undoes();
        List<UnconfirmedChange> waiting = new ArrayList<>(before);
        waiting.removeIf(each -> Objects.equals(each.change().version(), settled));
        if (change.confirmBy() != null) {
            waiting.add(
                    ImmutableUnconfirmedChange.builder()
                            .change(change)
                            .before(body.before())
                            .build());
        }
        return waiting;
    }

    /** The next version, whose catalog is this one's with the entry's edits. */
    DesiredState next(Catalog edited, ChangeEntry entry, ChangeBody body) {
        return new DesiredState(
                edited.commit(), entry.rulesRemoved(), after(unconfirmed, entry, body));
    }

    ConfigSnapshot snapshot() {
        return ImmutableConfigSnapshot.builder()
                .config(catalog.stored())
                .rulesRemoved(rulesRemoved)
                .documentVersion(catalog.documentVersion())
                .unconfirmed(unconfirmed)
                .build();
    }

    public long version() {
        return catalog.version();
    }

    public Catalog catalog() {
        return catalog;
    }

    /** The switches are to hold none of our rules. */
    public boolean rulesRemoved() {
        return rulesRemoved;
    }

    /** The oldest come first. */
    public List<UnconfirmedChange> unconfirmed() {
        return unconfirmed;
    }
}
