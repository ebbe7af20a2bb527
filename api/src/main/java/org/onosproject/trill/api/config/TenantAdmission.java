package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.Iterables;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** Gives the requests of one edit their labels, and puts those that have no conflict in force. */
final class TenantAdmission {
    private final TenantTable before;
    private final long version;
    private final TrunkPorts trunks;
    private final Supplier<RangeSet<Integer>> withheld;
    private TenantTable table;

    /**
     * Starts an edit.
     *
     * @param names the tenants that the edit replaces or removes
     */
    TenantAdmission(
            TenantTable before,
            DecodedDocument document,
            Set<String> names,
            long version,
            FreedLabels freed,
            TrunkPorts trunks) {
        this.before = before;
        this.version = version;
        this.trunks = trunks;
        table = before.without(names).under(document);
        withheld =
                Suppliers.memoize(
                        () -> {
                            RangeSet<Integer> values = TreeRangeSet.create(freed.values());
                            names.forEach(
                                    name ->
                                            inForce(name)
                                                    .ifPresent(
                                                            tenant ->
                                                                    FreedLabels.add(
                                                                            values,
                                                                            requireNonNull(
                                                                                    tenant
                                                                                            .label()))));
                            if (!document.isSameAs(before.document)) {
                                before.document
                                        .labelUsers
                                        .keySet()
                                        .forEach(label -> FreedLabels.add(values, label));
                            }
                            return values;
                        });
    }

    TenantTable result() {
        return table.rechecked();
    }

    /** Admits all the requests, or throws {@link InvalidConfigException} with every conflict. */
    void admitAll(List<Tenant> requests) {
        checkLimits(requests);
        ValidationErrors errors = new ValidationErrors();
        // Tenants that have a label go first, so that it is not allocated to another tenant.
        Map<Boolean, List<Tenant>> needsLabel =
                requests.stream()
                        .collect(
                                Collectors.partitioningBy(
                                        request ->
                                                request.label() == null
                                                        && inForce(request.name()).isEmpty()));
        for (Tenant request : Iterables.concat(needsLabel.get(false), needsLabel.get(true))) {
            admit(request, record(request.name()).map(TenantRecord::owner).orElse(null))
                    .forEach(
                            conflict ->
                                    errors.add(
                                            conflict.path(), conflict.value(), conflict.cause()));
        }
        errors.check();
    }

    /**
     * Counting takes much less time than admitting, so a request that is too large is refused at
     * once.
     */
    private void checkLimits(List<Tenant> requests) {
        TenantUsage usage = table.usage;
        for (Tenant request : requests) {
            usage = usage.plus(0, table.document.switches.resolve(request));
        }
        TenantLimits.check(before, usage, table.document.config.maxRules());
    }

    /** Puts a request in force, unless it conflicts. Returns the conflicts. */
    List<BadField> admit(Tenant request, @Nullable String owner) {
        checkArgument(
                !table.byName.containsKey(request.name()),
                "%s is given twice",
                Claim.describe(request.name()));
        TenantLimits.check(inForce(request.name()).orElse(null), request);
        Tenant labelled = withLabel(request);
        Set<ConnectPoint> had =
                before.resolved(request.name()).stream()
                        .flatMap(tenant -> tenant.endpoints().stream())
                        .map(TenantEndpoint::port)
                        .collect(toImmutableSet());
        List<BadField> conflicts =
                table.conflicts(
                        labelled,
                        at ->
                                had.contains(at.port())
                                        ? Optional.empty()
                                        : trunks.conflict(at.port(), table.document));
        if (conflicts.isEmpty()) {
            table = table.with(revise(newRecord(request, owner).inForce(labelled)), conflicts);
        }
        return conflicts;
    }

    /** Records a request that has conflicts. What was in force under its name stays in force. */
    void refuse(Tenant request, @Nullable String owner, List<BadField> conflicts) {
        boolean allocated =
                Optional.ofNullable(before.byName.get(request.name()))
                        .filter(StoredTenant::hasAllocatedLabel)
                        .isPresent();
        table =
                table.with(
                        revise(
                                newRecord(request, owner)
                                        .inForce(inForce(request.name()).orElse(null))
                                        .labelAllocated(allocated)
                                        .conflict(TenantConflicts.describe(conflicts))));
    }

    private static ImmutableTenantRecord.Builder newRecord(Tenant request, @Nullable String owner) {
        return ImmutableTenantRecord.builder().request(request).owner(owner).since(0);
    }

    private StoredTenant revise(ImmutableTenantRecord.Builder builder) {
        TenantRecord record = builder.build();
        return StoredTenant.revise(before.byName.get(record.request().name()), record, version);
    }

    private Tenant withLabel(Tenant request) {
        if (request.label() != null) {
            return request;
        }
        // The search starts at the version, so that it goes round all labels before it repeats.
        Label label =
                inForce(request.name())
                        .map(Tenant::label)
                        .orElseGet(
                                () ->
                                        table.labels.free(
                                                table.document, version + 1, withheld.get()));
        return ImmutableTenant.copyOf(request).withLabel(label);
    }

    private Optional<TenantRecord> record(String name) {
        return Optional.ofNullable(before.byName.get(name)).map(stored -> stored.record);
    }

    private Optional<Tenant> inForce(String name) {
        return record(name).map(TenantRecord::inForce);
    }
}
