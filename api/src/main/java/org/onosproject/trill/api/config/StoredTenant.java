package org.onosproject.trill.api.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.TrillJson;

/**
 * A tenant's record, as text and decoded. A damaged record counts as absent, because restoring a
 * backup is how to repair it.
 */
final class StoredTenant {
    private static final ObjectMapper JSON = TrillJson.mapper();

    final String name;
    final String json;
    final @Nullable TenantRecord record;

    /** Why there is no record. */
    final List<BadField> damage;

    private StoredTenant(
            String name, String json, @Nullable TenantRecord record, List<BadField> damage) {
        this.name = name;
        this.json = json;
        this.record = record;
        this.damage = damage;
    }

    static StoredTenant decode(String name, String json) {
        TenantRecord record;
        try {
            record = JSON.readValue(json, TenantRecord.class);
        } catch (JsonProcessingException e) {
            return damaged(name, json, e.getOriginalMessage());
        }
        if (record == null) {
            return damaged(name, json, "expected an object");
        }
        Tenant inForce = record.inForce();
        if (inForce != null && inForce.label() == null) {
            return damaged(name, json, "the tenant in force has no label");
        }
        if (!record.request().name().equals(name)
                || (inForce != null && !inForce.name().equals(name))) {
            return damaged(name, json, "the record has the name of another tenant");
        }
        if (inForce == null && record.conflict() == null) {
            return damaged(name, json, "it is neither in force nor in conflict");
        }
        if (inForce != null && record.conflict() == null) {
            // The two then share their endpoints, which halves the memory that they take.
            Tenant shared = ImmutableTenant.copyOf(record.request()).withLabel(inForce.label());
            record =
                    shared.equals(inForce)
                            ? ImmutableTenantRecord.copyOf(record).withInForce(shared)
                            : record;
        }
        return new StoredTenant(name, json, record, List.of());
    }

    private static StoredTenant damaged(String name, String json, String cause) {
        return new StoredTenant(
                name,
                json,
                null,
                List.of(
                        new BadField(
                                Field.path("tenants", name),
                                json,
                                "not a stored tenant: " + cause)));
    }

    /**
     * The record for a change that follows a version. One that says nothing new stays as it was, so
     * that the version does too.
     */
    static StoredTenant revise(@Nullable StoredTenant before, TenantRecord wanted, long version) {
        ImmutableTenantRecord record = ImmutableTenantRecord.copyOf(wanted);
        TenantRecord former = before == null ? null : before.record;
        if (before == null || former == null || !record.withSince(former.since()).equals(former)) {
            return encode(record.withSince(version + 1));
        }
        return before;
    }

    private static StoredTenant encode(TenantRecord record) {
        try {
            return new StoredTenant(
                    record.request().name(), JSON.writeValueAsString(record), record, List.of());
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Throws {@link InvalidConfigException} if the record is damaged. */
    TenantRecord checked() {
        if (record == null) {
            throw new InvalidConfigException(damage);
        }
        return record;
    }

    Optional<Tenant> inForce() {
        return Optional.ofNullable(record).map(TenantRecord::inForce);
    }

    /** Whether the request that is in force left the label to the campus. */
    boolean hasAllocatedLabel() {
        return Optional.ofNullable(record)
                .flatMap(TenantRecord::accepted)
                .filter(request -> request.label() == null)
                .isPresent();
    }
}
