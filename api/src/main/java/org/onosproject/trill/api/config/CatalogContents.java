package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.pcollections.HashTreePSet;
import org.pcollections.PSet;

/** The objects of a {@link Catalog}, and which of them its edits have touched. It is immutable. */
@SuppressWarnings("deprecation") // The readers' released signatures name Mistakes.
final class CatalogContents {
    final TenantTable tenants;
    final PortIndex<VacatedMark> marks;
    final FreedLabels freed;

    private final PSet<String> touchedTenants;
    private final PSet<ConnectPoint> touchedPorts;

    private CatalogContents(
            TenantTable tenants,
            PortIndex<VacatedMark> marks,
            FreedLabels freed,
            PSet<String> touchedTenants,
            PSet<ConnectPoint> touchedPorts) {
        this.tenants = tenants;
        this.marks = marks;
        this.freed = freed;
        this.touchedTenants = touchedTenants;
        this.touchedPorts = touchedPorts;
    }

    private CatalogContents(TenantTable tenants, PortIndex<VacatedMark> marks, FreedLabels freed) {
        this(tenants, marks, freed, HashTreePSet.empty(), HashTreePSet.empty());
    }

    static CatalogContents of(StoredConfig stored) {
        DecodedDocument document = DecodedDocument.of(stored.document());
        return new CatalogContents(
                new TenantTable(document)
                        .withAll(
                                Maps.transformEntries(stored.tenants(), StoredTenant::decode)
                                        .values()),
                PortIndex.of(
                        document.switches,
                        Maps.filterValues(
                                VacatedMark.decode(stored.vacated()),
                                mark -> !mark.vlans().isEmpty())),
                new FreedLabels(stored.freedLabels()));
    }

    StoredConfig encode(long version) {
        return ImmutableStoredConfig.builder()
                .version(version)
                .document(tenants.document.text)
                .tenants(Maps.transformValues(tenants.byName, stored -> stored.json))
                .vacated(
                        marks.all()
                                .collect(
                                        toImmutableMap(
                                                Object::toString, item -> item.value.encode())))
                .freedLabels(freed.ranges)
                .build();
    }

    PortSources sources() {
        return new PortSources(tenants.document, tenants.claims, marks);
    }

    CatalogContents committed() {
        return new CatalogContents(tenants, marks, freed);
    }

    /**
     * Reads a document that is to be in force with these requests in the place of the named
     * tenants.
     */
    CampusConfig read(
            JsonNode document, Set<String> names, List<Tenant> requests, Mistakes errors) {
        return ConfigReader.check(
                document,
                errors,
                (config, stations) -> {
                    SwitchNames switches = SwitchNames.of(config);
                    PortIndex<PortClaims> claims =
                            tenants.without(names)
                                    .under(new DecodedDocument(document.toString(), config))
                                    .claims;
                    for (Tenant request : requests) {
                        claims =
                                PortClaims.add(
                                        claims, switches.resolve(request), request.label() == null);
                    }
                    new StationCheck(tenants, marks, claims).run(config, stations);
                });
    }

    DecodedDocument read(String document, Set<String> names, List<Tenant> requests) {
        ValidationErrors errors = new ValidationErrors();
        return new DecodedDocument(
                document,
                read(
                        Documents.parse(document.getBytes(UTF_8), "", errors),
                        names,
                        requests,
                        errors));
    }

    /**
     * Takes an edited table, with what follows from it: the ports that tenants have left, and the
     * labels that are freed.
     *
     * @param names those of all the records that may differ
     */
    CatalogContents edit(
            TenantTable next,
            Set<String> names,
            Map<ConnectPoint, VacatedMark> givenMarks,
            List<String> givenLabels,
            boolean vacates) {
        TenantChange change = new TenantChange(tenants, next, names);
        VacatedPorts vacated = new VacatedPorts(marks, change, givenMarks, vacates);
        return new CatalogContents(
                next,
                vacated.marks(),
                freed.after(change, givenLabels),
                touchedTenants.plusAll(names),
                touchedPorts.plusAll(vacated.touched()));
    }

    /** Takes records that have other versions, and gives them the one that follows this. */
    CatalogContents restore(CatalogPatch patch, long version, boolean vacates) {
        TenantTable next =
                write(
                        patch,
                        stored ->
                                stored.record == null
                                        ? stored
                                        : StoredTenant.revise(
                                                tenants.byName.get(stored.name),
                                                stored.record,
                                                version));
        return edit(
                next,
                patch.tenants().keySet(),
                VacatedMark.decode(patch.vacated()),
                patch.freedLabels(),
                vacates);
    }

    CatalogContents apply(CatalogPatch patch) {
        TenantTable next = write(patch, stored -> stored);
        Map<ConnectPoint, VacatedMark> given = VacatedMark.decode(patch.vacated());
        PortIndex<VacatedMark> index = marks.under(next.document.switches);
        for (Map.Entry<ConnectPoint, VacatedMark> mark : given.entrySet()) {
            index =
                    mark.getValue().vlans().isEmpty()
                            ? index.without(mark.getKey())
                            : index.with(mark.getKey(), mark.getValue());
        }
        List<String> ranges = patch.freedLabelsAfter(freed.ranges);
        return new CatalogContents(
                next,
                index,
                ranges.equals(freed.ranges) ? freed : new FreedLabels(ranges),
                touchedTenants.plusAll(patch.tenants().keySet()),
                touchedPorts.plusAll(given.keySet()));
    }

    private TenantTable write(CatalogPatch patch, UnaryOperator<StoredTenant> revise) {
        String text = patch.document();
        Map<String, String> present =
                Maps.filterValues(patch.tenants(), json -> !json.equals(CatalogPatch.ABSENT));
        return tenants.without(patch.tenants().keySet())
                .under(text == null ? tenants.document : DecodedDocument.of(text))
                .withAll(
                        Maps.transformEntries(
                                        present,
                                        (name, json) ->
                                                revise.apply(StoredTenant.decode(name, json)))
                                .values())
                .rechecked();
    }

    /**
     * The document and the tenants in which a whole value differs, with all its marks and freed
     * labels.
     */
    CatalogPatch differenceTo(StoredConfig whole) {
        ImmutableCatalogPatch.Builder patch =
                ImmutableCatalogPatch.builder()
                        .vacated(whole.vacated())
                        .freedLabels(whole.freedLabels());
        for (String name : Sets.union(whole.tenants().keySet(), tenants.byName.keySet())) {
            String json = whole.tenants().get(name);
            // An empty text is a damaged record, and must not pass for a removal.
            String text = json == null ? CatalogPatch.ABSENT : json.isEmpty() ? "null" : json;
            if (!text.equals(tenant(name))) {
                patch.putTenants(name, text);
            }
        }
        return patch.document(
                        whole.document().equals(tenants.document.text) ? null : whole.document())
                .build();
    }

    CatalogPatch changesSince(CatalogContents base) {
        ImmutableCatalogPatch patch =
                valuesOf(
                        !tenants.document.isSameAs(base.tenants.document),
                        Sets.filter(
                                touchedTenants, name -> !tenant(name).equals(base.tenant(name))),
                        Sets.filter(
                                touchedPorts,
                                port -> !marks.get(port).equals(base.marks.get(port))));
        if (freed.ranges.equals(base.freed.ranges)) {
            return patch;
        }
        int kept = freed.keptOf(base.freed);
        return patch.withFreedLabels(freed.ranges.subList(0, freed.ranges.size() - kept))
                .withFreedLabelsKept(kept);
    }

    ImmutableCatalogPatch valuesOf(boolean document, Set<String> names, Set<ConnectPoint> ports) {
        ImmutableCatalogPatch.Builder patch =
                ImmutableCatalogPatch.builder().document(document ? tenants.document.text : null);
        names.stream().sorted().forEach(name -> patch.putTenants(name, tenant(name)));
        ports.forEach(
                port ->
                        patch.putVacated(
                                TrillJson.text(port),
                                marks.get(port)
                                        .map(VacatedMark::encode)
                                        .orElse(CatalogPatch.ABSENT)));
        return patch.build();
    }

    private String tenant(String name) {
        StoredTenant stored = tenants.byName.get(name);
        return stored == null ? CatalogPatch.ABSENT : stored.json;
    }
}
