package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.ImmutableCatalogPatch;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.view.ChangeView;

/** Reads the changes that the log still has, as of one version. */
public final class History {
    private final ChangeLog log;
    private final NavigableMap<Long, ChangeEntry> entries;

    History(ChangeLog log, NavigableMap<Long, ChangeEntry> entries) {
        this.log = log;
        this.entries = entries;
    }

    /**
     * The newest come first. With a tenant's name, it reads the body of each change that names too
     * many tenants to tell.
     */
    public List<ChangeView> changes(@Nullable String tenant) {
        return entries.descendingMap().values().stream()
                .filter(entry -> tenant == null || touches(entry, tenant))
                .map(History::view)
                .collect(toImmutableList());
    }

    private boolean touches(ChangeEntry entry, String tenant) {
        ChangeView change = view(entry);
        return change.tenants().contains(tenant)
                || (change.tenantCount() > change.tenants().size()
                        && log.body(entry)
                                .filter(body -> body.after().tenants().containsKey(tenant))
                                .isPresent());
    }

    /** Throws {@link VersionGoneException} if the history lacks it. */
    public ChangeView change(long version) {
        return view(entry(version));
    }

    /** The same. It asks the storage for the body of a large change. */
    public ChangeBody body(long version) {
        return log.body(entry(version)).orElseThrow(() -> new VersionGoneException(version));
    }

    /**
     * The values that objects had at a version, for all those that were changed from then until a
     * later one.
     */
    public CatalogPatch valuesAt(long version, long later) {
        ImmutableCatalogPatch.Builder values = ImmutableCatalogPatch.builder();
        Map<String, String> tenants = new HashMap<>();
        Map<String, String> vacated = new HashMap<>();
        for (long undone = later; undone > version; undone--) {
            CatalogPatch before = body(undone).before();
            Optional.ofNullable(before.document()).ifPresent(values::document);
            tenants.putAll(before.tenants());
            vacated.putAll(before.vacated());
        }
        return values.tenants(tenants).vacated(vacated).build();
    }

    /** The first version after this one whose change the history has. */
    public Optional<Long> versionAfter(long version) {
        return Optional.ofNullable(entries.higherKey(version));
    }

    /**
     * Says what a change did, object by object. It asks the storage for the body of a large change.
     */
    public List<LoggedEvent> events(long version, SwitchNames switches) {
        ChangeEntry entry = entry(version);
        return ChangeEvents.of(entry, () -> log.body(entry), switches);
    }

    private ChangeEntry entry(long version) {
        return Optional.ofNullable(entries.get(version))
                .orElseThrow(() -> new VersionGoneException(version));
    }

    private static ChangeView view(ChangeEntry entry) {
        return requireNonNull(entry.change());
    }
}
