package org.onosproject.trill.api.config;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Maps;
import com.google.common.collect.RangeSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;

/** Reads and changes the tenants of a stored configuration. Every method is a pure function. */
public final class Tenants {
    private static final ObjectMapper JSON = TrillJson.mapper();

    private Tenants() {}

    public static SortedMap<String, TenantRecord> records(StoredConfig stored) {
        return new TreeMap<>(Maps.transformEntries(stored.tenants(), Tenants::decode));
    }

    public static Optional<TenantRecord> record(StoredConfig stored, String name) {
        return Optional.ofNullable(stored.tenants().get(name)).map(json -> decode(name, json));
    }

    /**
     * Adds or replaces a tenant. A request that conflicts is recorded with the reason, and what was
     * in force under its name stays in force. The same request again changes nothing.
     */
    public static StoredConfig put(StoredConfig stored, Tenant request) {
        return put(stored, request, owner(record(stored, request.name()).orElse(null)));
    }

    /**
     * Does what {@link #put(StoredConfig, Tenant)} does, and records the application that owns the
     * tenant's intent.
     */
    public static StoredConfig put(StoredConfig stored, Tenant request, @Nullable String owner) {
        SortedMap<String, TenantRecord> records = records(stored);
        TenantRecord before = records.remove(request.name());
        TenantOverlay overlay = overlay(ConfigReader.document(stored), records.values());
        Tenant labelled =
                withLabel(request, inForce(before), overlay, stored, FreedLabels.of(stored));
        List<BadField> conflicts = overlay.add(labelled);
        ImmutableTenantRecord.Builder after =
                ImmutableTenantRecord.builder()
                        .request(request)
                        .owner(owner)
                        .inForce(conflicts.isEmpty() ? labelled : inForce(before))
                        .conflict(conflicts.isEmpty() ? null : describe(conflicts));
        Map<String, String> tenants = new TreeMap<>(stored.tenants());
        tenants.put(request.name(), encode(before, after, stored));
        return withTenants(stored, tenants);
    }

    public static StoredConfig remove(StoredConfig stored, String name) {
        return withTenants(stored, Maps.filterKeys(stored.tenants(), key -> !key.equals(name)));
    }

    private static StoredConfig withTenants(StoredConfig stored, Map<String, String> tenants) {
        return ConfigChange.record(
                stored, ImmutableStoredConfig.copyOf(stored).withTenants(tenants));
    }

    /**
     * Replaces all tenants at once, so that endpoints can pass from one to another.
     *
     * @throws InvalidConfigException with every conflict
     */
    public static StoredConfig replaceAll(StoredConfig stored, List<Tenant> requests) {
        return withTenants(stored, admit(stored, ConfigReader.document(stored), requests));
    }

    /**
     * Replaces the document and all tenants at once, so that each is checked against the other's
     * new form.
     *
     * @throws InvalidConfigException with every bad field or conflict, or if errors were found
     *     earlier
     */
    public static StoredConfig replaceAll(
            StoredConfig stored, JsonNode document, List<Tenant> requests, Mistakes errors) {
        CampusConfig base = ConfigReader.check(document, errors, stored, () -> requests);
        ImmutableStoredConfig next =
                ImmutableStoredConfig.copyOf(stored).withDocument(document.toString());
        return ConfigChange.record(
                stored, next.withTenants(admit(ConfigChange.record(stored, next), base, requests)));
    }

    /** The records of the requests, which take the place of all stored tenants. */
    private static Map<String, String> admit(
            StoredConfig stored, CampusConfig base, List<Tenant> requests) {
        Map<String, TenantRecord> records = records(stored);
        TenantOverlay overlay = new TenantOverlay(base);
        RangeSet<Integer> withheld = FreedLabels.of(stored);
        records.values().stream()
                .map(TenantRecord::inForce)
                .filter(Objects::nonNull)
                .forEach(tenant -> FreedLabels.add(withheld, requireNonNull(tenant.label())));
        List<BadField> conflicts = new ArrayList<>();
        Map<String, String> tenants = new TreeMap<>();

        // Tenants that have a label go first, so that it is not allocated to another tenant.
        List<Tenant> ordered = new ArrayList<>(requests);
        ordered.sort(
                comparing(
                        request ->
                                request.label() == null
                                        && inForce(records.get(request.name())) == null));
        for (Tenant request : ordered) {
            TenantRecord before = records.get(request.name());
            Tenant labelled = withLabel(request, inForce(before), overlay, stored, withheld);
            conflicts.addAll(overlay.add(labelled));
            ImmutableTenantRecord.Builder after =
                    ImmutableTenantRecord.builder()
                            .request(request)
                            .owner(owner(before))
                            .inForce(labelled);
            tenants.put(request.name(), encode(before, after, stored));
        }
        if (!conflicts.isEmpty()) {
            throw new InvalidConfigException(conflicts);
        }
        return tenants;
    }

    /**
     * Gives the document and the tenants of a backup, at the present version. The backup counted
     * its versions in another cluster, so each tenant's {@link TenantRecord#since} is set anew.
     * What tenants had left in the backup, or have left since, stays shut. Restoring the same
     * backup again changes nothing.
     *
     * @throws InvalidConfigException if a tenant of the backup is damaged
     */
    public static StoredConfig restore(StoredConfig present, StoredConfig backup) {
        Map<String, String> tenants = new TreeMap<>();
        for (Map.Entry<String, TenantRecord> entry : records(backup).entrySet()) {
            String name = entry.getKey();
            checkConsistent(name, entry.getValue());
            ImmutableTenantRecord.Builder restored =
                    ImmutableTenantRecord.builder().from(entry.getValue());
            tenants.put(name, encode(readableRecord(present, name), restored, present));
        }
        return ConfigChange.record(
                present,
                ImmutableStoredConfig.copyOf(backup)
                        .withVersion(present.version())
                        .withTenants(tenants));
    }

    /** Refuses a record that {@link #put} cannot have written under this name. */
    private static void checkConsistent(String name, TenantRecord record) {
        Tenant inForce = record.inForce();
        if (!record.request().name().equals(name)
                || (inForce != null && !inForce.name().equals(name))) {
            throw damaged(name, null, "the record has the name of another tenant");
        }
        if (inForce == null && record.conflict() == null) {
            throw damaged(name, null, "it is neither in force nor in conflict");
        }
    }

    /** A damaged record counts as absent, because restoring a backup is how to repair it. */
    static @Nullable TenantRecord readableRecord(StoredConfig stored, String name) {
        try {
            return record(stored, name).orElse(null);
        } catch (InvalidConfigException e) {
            return null;
        }
    }

    /** Throws with every conflict between the configuration and the tenants in force. */
    static TenantOverlay overlay(CampusConfig base, Collection<TenantRecord> records) {
        TenantOverlay overlay = new TenantOverlay(base);
        List<BadField> conflicts = new ArrayList<>();
        records.stream()
                .map(TenantRecord::inForce)
                .filter(Objects::nonNull)
                .forEach(tenant -> conflicts.addAll(overlay.add(tenant)));
        if (!conflicts.isEmpty()) {
            throw new InvalidConfigException(conflicts);
        }
        return overlay;
    }

    private static Tenant withLabel(
            Tenant request,
            @Nullable Tenant before,
            TenantOverlay overlay,
            StoredConfig stored,
            RangeSet<Integer> withheld) {
        if (request.label() != null) {
            return request;
        }
        // The search starts at the version, so that it goes round all labels before it repeats.
        Label label =
                before != null ? before.label() : overlay.freeLabel(stored.version() + 1, withheld);
        return ImmutableTenant.copyOf(request).withLabel(label);
    }

    static @Nullable Tenant inForce(@Nullable TenantRecord record) {
        return record == null ? null : record.inForce();
    }

    private static @Nullable String owner(@Nullable TenantRecord record) {
        return record == null ? null : record.owner();
    }

    private static String describe(List<BadField> conflicts) {
        return conflicts.stream()
                .map(conflict -> conflict.value() + ": " + conflict.cause())
                .collect(Collectors.joining("; "));
    }

    /**
     * A record that says nothing new stays as it was, so that the version does too. The exception
     * is a {@code since} beyond the stored version, which an earlier release copied from a backup.
     * It becomes the stored version, which is known to hold the request.
     */
    private static String encode(
            @Nullable TenantRecord before,
            ImmutableTenantRecord.Builder after,
            StoredConfig stored) {
        ImmutableTenantRecord record = after.since(stored.version() + 1).build();
        if (before != null && record.withSince(before.since()).equals(before)) {
            record = record.withSince(Math.min(before.since(), stored.version()));
        }
        return JSON.valueToTree(record).toString();
    }

    private static TenantRecord decode(String name, String json) {
        TenantRecord record;
        try {
            record = JSON.readValue(json, TenantRecord.class);
        } catch (JsonProcessingException e) {
            throw damaged(name, json, e.getOriginalMessage());
        }
        if (record == null) {
            throw damaged(name, json, "expected an object");
        }
        Tenant inForce = record.inForce();
        if (inForce != null && inForce.label() == null) {
            throw damaged(name, json, "the tenant in force has no label");
        }
        return record;
    }

    private static InvalidConfigException damaged(
            String name, @Nullable String json, String cause) {
        return new InvalidConfigException(
                Field.path("tenants", name), json, "not a stored tenant: " + cause);
    }
}
