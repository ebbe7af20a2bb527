package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.onosproject.net.ConnectPoint;

/**
 * One side of a change, decoded only as far as it is asked for. A damaged part counts as absent,
 * because a change is how to repair it, and {@link ConfigReader#effective} refuses to store one.
 */
final class DecodedConfig {
    private final StoredConfig stored;
    private final Supplier<CampusConfig> document = Suppliers.memoize(this::readDocument);
    private final Supplier<Map<ConnectPoint, JsonNode>> entries =
            Suppliers.memoize(this::readEntries);

    private final Supplier<SwitchNames> switches =
            Suppliers.memoize(() -> SwitchNames.of(document()));
    private final Supplier<PortEntries> ports =
            Suppliers.memoize(() -> new PortEntries(document()));

    DecodedConfig(StoredConfig stored) {
        this.stored = stored;
    }

    StoredConfig stored() {
        return stored;
    }

    CampusConfig document() {
        return document.get();
    }

    SwitchNames switches() {
        return switches.get();
    }

    PortEntries ports() {
        return ports.get();
    }

    /** A port's entry in the document, or a missing node. */
    JsonNode entry(ConnectPoint port) {
        return entries.get().getOrDefault(port, MissingNode.getInstance());
    }

    boolean hasDocumentOf(DecodedConfig other) {
        return stored.document().equals(other.stored.document());
    }

    /** The tenants in force, with their switches given by ID. */
    List<Tenant> tenants() {
        return inForce(stored.tenants().keySet());
    }

    /**
     * The tenants in force that the other side lacks, or has in another form or on other switches.
     */
    List<Tenant> tenantsNotIn(DecodedConfig other) {
        if (!hasDocumentOf(other) && !switches().hasNamesOf(other.switches())) {
            Set<Tenant> others = new HashSet<>(other.tenants());
            return tenants().stream()
                    .filter(tenant -> !others.contains(tenant))
                    .collect(Collectors.toList());
        }
        return inForce(
                stored.tenants().entrySet().stream()
                        .filter(record -> !other.stored.tenants().entrySet().contains(record))
                        .map(Map.Entry::getKey)
                        .collect(Collectors.toList()));
    }

    private List<Tenant> inForce(Collection<String> names) {
        List<Tenant> tenants = new ArrayList<>();
        for (String name : names) {
            Tenant tenant = Tenants.inForce(Tenants.readableRecord(stored, name));
            if (tenant != null) {
                tenants.add(switches().resolve(tenant));
            }
        }
        return tenants;
    }

    private CampusConfig readDocument() {
        try {
            return ConfigReader.document(stored);
        } catch (InvalidConfigException e) {
            return CampusConfig.defaults();
        }
    }

    private Map<ConnectPoint, JsonNode> readEntries() {
        Map<ConnectPoint, JsonNode> found = new HashMap<>();
        try {
            Documents.parse(stored.document().getBytes(UTF_8), Documents.MAX_BYTES)
                    .path("ports")
                    .fields()
                    .forEachRemaining(
                            entry ->
                                    found.put(
                                            switches().port(Values.normalize(entry.getKey())),
                                            entry.getValue()));
        } catch (IllegalArgumentException e) {
            return Map.of();
        }
        return found;
    }
}
