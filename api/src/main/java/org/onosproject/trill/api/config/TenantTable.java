package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/**
 * The stored tenants under one document, indexed by name, label and port. It is immutable, and a
 * change costs only what it changes. A tenant that is damaged or in conflict is kept as a fault, so
 * that a later edit of the same change can repair it.
 */
final class TenantTable {
    final DecodedDocument document;
    final PSortedMap<String, StoredTenant> byName;
    final PortIndex<PortClaims> claims;
    final UsedLabels labels;
    final TenantUsage usage;

    /** These tenants have no claims and no label. */
    private final PSortedMap<String, List<BadField>> faults;

    TenantTable(DecodedDocument document) {
        this(
                document,
                TreePMap.empty(),
                new PortIndex<>(document.switches),
                UsedLabels.NONE,
                TenantUsage.NONE,
                TreePMap.empty());
    }

    private TenantTable(
            DecodedDocument document,
            PSortedMap<String, StoredTenant> byName,
            PortIndex<PortClaims> claims,
            UsedLabels labels,
            TenantUsage usage,
            PSortedMap<String, List<BadField>> faults) {
        this.document = document;
        this.byName = byName;
        this.claims = claims;
        this.labels = labels;
        this.usage = usage;
        this.faults = faults;
    }

    /** The tenant in force under a name, with its switches given by ID. */
    Optional<Tenant> resolved(String name) {
        return Optional.ofNullable(byName.get(name)).flatMap(this::resolved);
    }

    private Optional<Tenant> resolved(StoredTenant stored) {
        return stored.inForce().map(document.switches::resolve);
    }

    List<BadField> conflicts(Tenant labelled, Function<TenantEndpoint, Optional<String>> further) {
        return new TenantConflicts(document, claims, labels, further).of(labelled);
    }

    /** Adds a tenant whose name is not in the table. */
    TenantTable with(StoredTenant stored) {
        return with(
                stored,
                stored.inForce()
                        .map(tenant -> conflicts(tenant, endpoint -> Optional.empty()))
                        .orElse(stored.damage));
    }

    /** The same, when its conflicts are known. */
    TenantTable with(StoredTenant stored, List<BadField> conflicts) {
        Tenant tenant = conflicts.isEmpty() ? resolved(stored).orElse(null) : null;
        return new TenantTable(
                document,
                byName.plus(stored.name, stored),
                tenant == null
                        ? claims
                        : PortClaims.add(claims, tenant, stored.hasAllocatedLabel()),
                tenant == null ? labels : labels.with(requireNonNull(tenant.label()), stored.name),
                usage.plus(stored.json.length(), tenant),
                conflicts.isEmpty() ? faults : faults.plus(stored.name, conflicts));
    }

    TenantTable without(Iterable<String> names) {
        TenantTable table = this;
        for (String name : names) {
            table = table.without(name);
        }
        return table;
    }

    private TenantTable without(String name) {
        StoredTenant stored = byName.get(name);
        if (stored == null) {
            return this;
        }
        Tenant tenant = faults.containsKey(name) ? null : resolved(stored).orElse(null);
        return new TenantTable(
                document,
                byName.minus(name),
                tenant == null ? claims : PortClaims.remove(claims, tenant),
                tenant == null ? labels : labels.without(requireNonNull(tenant.label())),
                usage.minus(stored.json.length(), tenant),
                faults.minus(name));
    }

    /** The same tenants under another document. It checks those that the difference can affect. */
    TenantTable under(DecodedDocument next) {
        if (next.isSameAs(document)) {
            return this;
        }
        if (!next.hasSwitchesOf(document)) {
            return new TenantTable(next).withAll(byName.values());
        }
        Set<String> affected = new TreeSet<>(faults.keySet());
        next.portsChangedSince(document)
                .flatMap(claims::overlapping)
                .flatMap(item -> item.value.all().stream())
                .forEach(claim -> affected.add(claim.tenant));
        next.labelUsers.keySet().stream()
                .map(labels.tenants()::get)
                .filter(Objects::nonNull)
                .forEach(affected::add);
        TenantTable rest = without(affected);
        return new TenantTable(next, rest.byName, rest.claims, rest.labels, rest.usage, rest.faults)
                .withAll(named(affected));
    }

    private List<StoredTenant> named(Set<String> names) {
        return names.stream()
                .map(name -> requireNonNull(byName.get(name)))
                .collect(toImmutableList());
    }

    TenantTable withAll(Iterable<StoredTenant> tenants) {
        TenantTable table = this;
        for (StoredTenant stored : tenants) {
            table = table.with(stored);
        }
        return table;
    }

    /** Looks again at the faults, whose causes may have gone. */
    TenantTable rechecked() {
        return without(faults.keySet()).withAll(named(faults.keySet()));
    }

    /**
     * Throws {@link InvalidConfigException} with every fault of the document, or else of the
     * tenants.
     */
    void check() {
        document.check();
        ValidationErrors errors = new ValidationErrors();
        Iterables.concat(faults.values())
                .forEach(fault -> errors.add(fault.path(), fault.value(), fault.cause()));
        errors.check();
    }
}
