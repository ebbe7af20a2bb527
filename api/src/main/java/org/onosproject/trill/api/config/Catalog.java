package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;

/**
 * All that operators have stored, at one version: the configuration document, the tenants, the
 * ports that tenants have left, and the labels that were freed last.
 *
 * <p>A catalog is immutable. An edit gives another catalog at the same version, and costs only what
 * it changes. Edits can be chained, and the store then takes all of them or none. It refuses a
 * result that fails {@link #check}.
 */
public final class Catalog {
    private static final Catalog EMPTY = of(StoredConfig.empty());

    private final long version;
    private final long documentVersion;
    private final CatalogContents contents;
    private final TrunkPorts trunks;

    /** The contents before the edits. */
    private final CatalogContents base;

    private final Supplier<StoredConfig> stored = Suppliers.memoize(this::encode);

    private Catalog(
            long version,
            long documentVersion,
            CatalogContents base,
            CatalogContents contents,
            TrunkPorts trunks) {
        this.version = version;
        this.documentVersion = documentVersion;
        this.base = base;
        this.contents = contents;
        this.trunks = trunks;
    }

    private static Catalog at(long version, long documentVersion, CatalogContents contents) {
        return new Catalog(version, documentVersion, contents, contents, TrunkPorts.NONE);
    }

    public static Catalog empty() {
        return EMPTY;
    }

    /** Decodes every object. A damaged tenant or document makes {@link #check} throw. */
    public static Catalog of(StoredConfig stored) {
        return of(stored, stored.version());
    }

    /** The same, when the version that last changed the document is known. */
    public static Catalog of(StoredConfig stored, long documentVersion) {
        return at(stored.version(), documentVersion, CatalogContents.of(stored));
    }

    /**
     * The store raises the version with each change. Version 0 means that the campus was never
     * configured.
     */
    public long version() {
        return version;
    }

    /**
     * The version that last changed the document. A tenant's own version is {@link
     * TenantRecord#since}.
     */
    public long documentVersion() {
        return documentVersion;
    }

    /** The configuration document, as JSON. */
    public String document() {
        return contents.tenants.document.text;
    }

    /** What the document says, without the tenants. */
    public CampusConfig settings() {
        return contents.tenants.document.config;
    }

    public SwitchNames switches() {
        return contents.tenants.document.switches;
    }

    /** Throws {@link InvalidConfigException} if the tenant's record is damaged. */
    public Optional<TenantRecord> tenant(String name) {
        return Optional.ofNullable(tenants().get(name));
    }

    /** A view of the tenants, in the order of their names. */
    public Map<String, TenantRecord> tenants() {
        return Maps.transformValues(contents.tenants.byName, StoredTenant::checked);
    }

    /** The names of the tenants in force, by label. */
    public Map<Label, String> tenantsByLabel() {
        return contents.tenants.labels.tenants();
    }

    /** How many rules the endpoints on these switches count, with those on patterns of switches. */
    public long rulesOn(Set<DeviceId> devices) {
        return Maps.filterKeys(
                        contents.tenants.usage.rules,
                        device -> devices.contains(device) || SwitchNames.isPattern(device))
                .values()
                .stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    /** Whether the key {@code switches} puts this device in the campus. */
    public boolean includes(DeviceId device) {
        return contents.tenants.document.includes(device);
    }

    /** The switches that tenants' endpoints name, and that are not in the campus. */
    public Set<DeviceId> excludedInUse() {
        return usage().rules.keySet().stream()
                .filter(device -> SwitchNames.isId(device) && !includes(device))
                .collect(toImmutableSet());
    }

    /** The endpoints in force. A range or a pattern counts as one. */
    public int endpointCount() {
        return usage().endpoints;
    }

    /** The different ranges and patterns of ports among the endpoints in force. */
    public int rangesAndPatterns() {
        return contents.tenants.claims.rangesAndPatterns();
    }

    /** The size of all tenants' records, in characters of JSON. */
    public long tenantText() {
        return usage().text;
    }

    TenantUsage usage() {
        return contents.tenants.usage;
    }

    /** The endpoint that a tenant has in force on a port, however the two give the switch. */
    public Optional<TenantEndpoint> endpoint(String tenant, ConnectPoint port) {
        return tenant(tenant).map(TenantRecord::inForce).stream()
                .flatMap(inForce -> inForce.endpoints().stream())
                .filter(at -> isSame(at.port(), port))
                .findFirst();
    }

    private boolean isSame(ConnectPoint one, ConnectPoint other) {
        return one.port().equals(other.port())
                && resolve(one.deviceId()).equals(resolve(other.deviceId()));
    }

    private DeviceId resolve(DeviceId device) {
        return switches().find(device).orElse(device);
    }

    /** The whole catalog as one value. This costs time for every tenant. */
    public StoredConfig stored() {
        return stored.get();
    }

    private StoredConfig encode() {
        return contents.encode(version);
    }

    /**
     * The document, with the endpoints of the tenants added to its ports, and without the VLANs
     * that tenants have left.
     *
     * @throws InvalidConfigException as {@link #check} does, but for no limit
     */
    public CampusConfig effective() {
        contents.tenants.check();
        return PortBinder.effective(contents.sources());
    }

    /** The same, at the cost of only the ports that differ from those of an earlier catalog. */
    public CampusConfig effective(Catalog earlier, CampusConfig itsEffective) {
        contents.tenants.check();
        return PortBinder.effective(contents.sources(), earlier.contents.sources(), itsEffective);
    }

    /** Has later edits refuse a new endpoint on one of these ports. */
    public Catalog guarding(TrunkPorts ports) {
        return new Catalog(version, documentVersion, base, contents, ports);
    }

    /**
     * Adds or replaces a tenant. A request that conflicts is recorded with the reason, and what was
     * in force under its name stays in force. The same request again changes nothing.
     */
    public Catalog put(Tenant request) {
        return put(request, owner(request.name()));
    }

    /**
     * Does what {@link #put(Tenant)} does, and records the application that owns the tenant's
     * intent.
     */
    public Catalog put(Tenant request, @Nullable String owner) {
        Set<String> names = Set.of(request.name());
        TenantAdmission admission = admission(contents.tenants.document, names);
        List<BadField> conflicts = admission.admit(request, owner);
        if (!conflicts.isEmpty()) {
            admission.refuse(request, owner, conflicts);
        }
        return edited(admission.result(), names);
    }

    /** Removes a tenant, if there is one of this name. */
    public Catalog remove(String name) {
        return putAll(List.of(), Set.of(name));
    }

    /**
     * Adds an endpoint to a tenant, or replaces the one that it has on that port. The rest of what
     * is in force stays, and a request that had failed is forgotten.
     *
     * @throws ConflictException if the endpoint conflicts, or nothing of the tenant is in force
     */
    public Catalog putEndpoint(String tenant, TenantEndpoint endpoint) {
        Tenant accepted = accepted(tenant);
        List<TenantEndpoint> endpoints = new ArrayList<>(accepted.endpoints());
        int index = Iterables.indexOf(endpoints, at -> isSame(at.port(), endpoint.port()));
        if (index < 0) {
            endpoints.add(endpoint);
        } else {
            endpoints.set(index, endpoint);
        }
        return putOrThrow(ImmutableTenant.copyOf(accepted).withEndpoints(endpoints));
    }

    /**
     * Removes a tenant's endpoint, if it has one on this port. The rest is as for {@link
     * #putEndpoint}.
     */
    public Catalog removeEndpoint(String tenant, ConnectPoint port) {
        Tenant accepted = accepted(tenant);
        return putOrThrow(
                ImmutableTenant.copyOf(accepted)
                        .withEndpoints(
                                Iterables.filter(
                                        accepted.endpoints(), at -> !isSame(at.port(), port))));
    }

    private Tenant accepted(String name) {
        return tenant(name)
                .flatMap(TenantRecord::accepted)
                .orElseThrow(
                        () ->
                                new ConflictException(
                                        "nothing of " + Claim.describe(name) + " is in force"));
    }

    private Catalog putOrThrow(Tenant request) {
        Catalog next = put(request);
        String conflict = next.tenant(request.name()).orElseThrow().conflict();
        if (conflict != null) {
            throw new ConflictException(conflict);
        }
        return next;
    }

    /**
     * Adds or replaces some tenants and removes others, all at once, so that endpoints can pass
     * from one to another.
     *
     * @throws InvalidConfigException with every conflict, or for a limit
     */
    public Catalog putAll(List<Tenant> requests, Set<String> removed) {
        return putAll(contents.tenants.document, requests, removed);
    }

    /**
     * Also replaces the document, so that it and the tenants are each checked against the other's
     * new form.
     *
     * @throws InvalidConfigException with every bad field or conflict, or if errors were found
     *     earlier
     */
    public Catalog putAll(
            JsonNode document,
            List<Tenant> requests,
            Set<String> removed,
            ValidationErrors errors) {
        return replace(document, requests, removed, errors);
    }

    /**
     * Replaces the document. Whether it conflicts with a tenant is left to {@link #check}.
     *
     * @throws InvalidConfigException with every bad field, or if errors were found earlier
     */
    public Catalog withDocument(JsonNode document, ValidationErrors errors) {
        return replace(document, List.of(), Set.of(), errors);
    }

    /** The same for a document as text, which is kept as it is written. */
    public Catalog withDocument(String document) {
        return putAll(contents.read(document, Set.of(), List.of()), List.of(), Set.of());
    }

    @SuppressWarnings("deprecation") // The released signatures of the callers name it.
    Catalog replace(
            JsonNode document, List<Tenant> requests, Set<String> removed, Mistakes errors) {
        String text = document.toString();
        // A larger one could not be read again.
        if (text.getBytes(UTF_8).length > Documents.MAX_BYTES) {
            throw new InvalidConfigException(
                    "config",
                    null,
                    "the document would be larger than " + Documents.MAX_BYTES + " bytes");
        }
        return putAll(
                new DecodedDocument(
                        text, contents.read(document, names(requests, removed), requests, errors)),
                requests,
                removed);
    }

    private Catalog putAll(DecodedDocument document, List<Tenant> requests, Set<String> removed) {
        Set<String> names = names(requests, removed);
        TenantAdmission admission = admission(document, names);
        admission.admitAll(requests);
        return edited(admission.result(), names);
    }

    private static Set<String> names(List<Tenant> requests, Set<String> removed) {
        return ImmutableSet.<String>builder()
                .addAll(removed)
                .addAll(Lists.transform(requests, Tenant::name))
                .build();
    }

    private @Nullable String owner(String name) {
        return tenant(name).map(TenantRecord::owner).orElse(null);
    }

    private TenantAdmission admission(DecodedDocument document, Set<String> names) {
        return new TenantAdmission(
                contents.tenants, document, names, version, contents.freed, trunks);
    }

    private Catalog edited(TenantTable tenants, Set<String> names) {
        return with(contents.edit(tenants, names, Map.of(), List.of(), true));
    }

    private Catalog with(CatalogContents next) {
        return new Catalog(version, documentVersion, base, next, trunks);
    }

    /** Opens what tenants have left on a port. Its switch is given by ID or by a pattern. */
    public Catalog reopen(ConnectPoint port) {
        return with(
                contents.edit(
                        contents.tenants,
                        Set.of(),
                        Map.of(port, VacatedMark.ended()),
                        List.of(),
                        true));
    }

    /**
     * Takes the document and the tenants of a whole value, at the cost of comparing every tenant.
     * What tenants have left stays shut, also if the value leaves it out.
     *
     * @throws InvalidConfigException if the document is new and bad
     */
    public Catalog with(StoredConfig whole) {
        Catalog next = restore(whole);
        if (!whole.document().equals(document())) {
            contents.read(
                    whole.document(),
                    tenants().keySet(),
                    next.contents.tenants.byName.values().stream()
                            .flatMap(each -> each.inForce().stream())
                            .collect(toImmutableList()));
        }
        return next;
    }

    /**
     * Like {@link #with(StoredConfig)}, for a backup. That may hold static stations which a tenant
     * has left behind, so they are not checked as new ones are. Restoring the same backup again
     * changes nothing.
     */
    public Catalog restore(StoredConfig backup) {
        return with(contents.restore(contents.differenceTo(backup), version, true));
    }

    /**
     * Gives objects the values that they once had. As with a backup, each port that a tenant leaves
     * or had left stays shut.
     */
    public Catalog rollBack(CatalogPatch earlier) {
        return with(contents.restore(withoutEnds(earlier), version, true));
    }

    /** The same, but a port that a tenant leaves returns to the VLANs that it had before. */
    public Catalog undo(CatalogPatch earlier) {
        return with(contents.restore(withoutEnds(earlier), version, false));
    }

    private static CatalogPatch withoutEnds(CatalogPatch patch) {
        return ImmutableCatalogPatch.copyOf(patch)
                .withVacated(
                        Maps.filterValues(
                                patch.vacated(), json -> !json.equals(CatalogPatch.ABSENT)));
    }

    /**
     * Throws {@link InvalidConfigException} if an object is damaged or conflicts with another, or
     * if the edits pass a limit.
     */
    public void check() {
        checkConflicts();
        TenantLimits.check(base.tenants, contents.tenants);
    }

    /** The same without the limits, for edits that return to what was once stored. */
    public void checkConflicts() {
        contents.tenants.check();
    }

    /** What the edits have changed. */
    public CatalogPatch changes() {
        return contents.changesSince(base);
    }

    public boolean isChanged() {
        return !changes().equals(CatalogPatch.empty());
    }

    /** This catalog's own values of the document, tenants and vacated ports that a patch has. */
    public CatalogPatch valuesOf(CatalogPatch patch) {
        return contents.valuesOf(
                patch.document() != null,
                patch.tenants().keySet(),
                VacatedMark.decode(patch.vacated()).keySet());
    }

    /** The next version, which holds the edits. Only a store calls it. */
    public Catalog commit() {
        return at(
                version + 1,
                document().equals(base.tenants.document.text) ? documentVersion : version + 1,
                contents.committed());
    }

    /** Repeats edits that were made elsewhere, exactly as their {@link #changes} give them. */
    public Catalog apply(CatalogPatch changes) {
        return with(contents.apply(changes));
    }
}
