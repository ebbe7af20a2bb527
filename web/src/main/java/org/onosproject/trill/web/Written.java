package org.onosproject.trill.web;

import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Query;

/**
 * The objects that a request writes. If they were stored like that already, the request waits for
 * the changes that stored them.
 */
final class Written {
    static final Written DOCUMENT = new Written(true, stored -> Set.of());
    static final Written EVERYTHING = new Written(true, stored -> stored.tenants().keySet());

    /** Asking about more versions than this costs more than reading the state of every tenant. */
    private static final int FEW = 16;

    private final boolean document;
    private final Function<Catalog, Set<String>> names;

    private Written(boolean document, Function<Catalog, Set<String>> names) {
        this.document = document;
        this.names = names;
    }

    static Written tenant(String name) {
        return of(false, Set.of(name));
    }

    static Written of(boolean document, Set<String> tenants) {
        return new Written(document, stored -> tenants);
    }

    /** The versions that last changed these objects. The history says when one was removed. */
    NavigableSet<Long> versions(Catalog stored, CatalogService catalog) {
        NavigableSet<Long> versions = new TreeSet<>();
        if (document) {
            versions.add(stored.documentVersion());
        }
        Set<String> tenants = names.apply(stored);
        tenants.forEach(
                name -> stored.tenant(name).map(TenantRecord::since).ifPresent(versions::add));
        Set<String> absent = new HashSet<>(Sets.difference(tenants, stored.tenants().keySet()));
        if (!absent.isEmpty()) {
            for (ChangeView change : catalog.history(Query.all()).items()) {
                if (change.version() <= stored.version()
                        && !absent.isEmpty()
                        && removes(change, absent, catalog)) {
                    versions.add(change.version());
                }
            }
        }
        return versions;
    }

    /** Takes the names that a change lists out of the set. */
    private static boolean removes(ChangeView change, Set<String> absent, CatalogService catalog) {
        boolean listed = absent.removeAll(Set.copyOf(change.tenants()));
        return listed
                || (!absent.isEmpty()
                        && HistoryResource.touches(change, absent.iterator().next(), catalog));
    }

    /** Of many versions, leaves out those whose tenants have all settled. */
    NavigableSet<Long> unsettled(
            NavigableSet<Long> versions, Catalog stored, TenantService tenants) {
        if (versions.size() <= FEW) {
            return versions;
        }
        Map<String, IntentState> states = tenants.states();
        Set<Long> settled = new HashSet<>();
        Set<Long> pending = new HashSet<>(document ? Set.of(stored.documentVersion()) : Set.of());
        for (String name : names.apply(stored)) {
            stored.tenant(name)
                    .map(TenantRecord::since)
                    .ifPresent(
                            (states.get(name) == IntentState.INSTALLED ? settled : pending)::add);
        }
        return new TreeSet<>(Sets.difference(versions, Sets.difference(settled, pending)));
    }
}
