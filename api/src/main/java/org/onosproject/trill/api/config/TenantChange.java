package org.onosproject.trill.api.config;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What one edit does to the tenants in force. Their switches are given by ID. */
final class TenantChange {
    final DecodedDocument former;
    final DecodedDocument document;

    /** The tenants that are gone, or now have another form or other switches. */
    final List<Tenant> left = new ArrayList<>();

    /** The tenants that are new, and the new forms of the others. */
    final List<Tenant> joined = new ArrayList<>();

    private final TenantTable before;

    /** The names are those of all the records that may differ. */
    TenantChange(TenantTable before, TenantTable after, Set<String> names) {
        this.before = before;
        former = before.document;
        document = after.document;
        for (String name : renamesSwitches() ? Sets.union(names, before.byName.keySet()) : names) {
            Optional<Tenant> was = before.resolved(name);
            Optional<Tenant> is = after.resolved(name);
            if (!was.equals(is)) {
                was.ifPresent(left::add);
                is.ifPresent(joined::add);
            }
        }
    }

    boolean changesDocument() {
        return !document.isSameAs(former);
    }

    boolean renamesSwitches() {
        return changesDocument() && !document.switches.hasNamesOf(former.switches);
    }

    /** Every endpoint that was in force before the edit. */
    Stream<TenantEndpoint> formerEndpoints() {
        return before.claims
                .all()
                .flatMap(item -> item.value.all().stream())
                .map(claim -> claim.endpoint);
    }
}
