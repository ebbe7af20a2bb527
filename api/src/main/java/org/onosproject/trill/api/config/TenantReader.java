package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;

/** Reads a tenant as users write it. */
public final class TenantReader {
    /** The keys of a tenant's view that only report, so that what was read can be written back. */
    private static final Set<String> REPORTED_OF_TENANT =
            Set.of(
                    "version",
                    "state",
                    "reason",
                    "health",
                    "healthReason",
                    "open",
                    "stations",
                    "failedRequest");

    /** The same for an endpoint's view. */
    private static final Set<String> REPORTED_OF_ENDPOINT =
            Set.of("tenant", "state", "reason", "open");

    private TenantReader() {}

    /**
     * Reads the file of one tenant.
     *
     * @throws InvalidConfigException with every bad field
     */
    public static Tenant read(String name, byte[] document) {
        ValidationErrors errors = new ValidationErrors();
        JsonNode root = Documents.parse(document, "", errors);
        Optional<String> checked = Field.of("name", name, errors).as(Tenant::checkName);
        Tenant tenant = read(checked.orElse("unnamed"), new Field("", root, errors));
        errors.check();
        return tenant;
    }

    /** Reads an object of tenants by name. */
    public static List<Tenant> readAll(Field all) {
        TenantLimits.checkCount(all.size());
        List<Tenant> tenants = new ArrayList<>();
        all.entries(Tenant::checkName).forEach((name, field) -> tenants.add(read(name, field)));
        return tenants;
    }

    /** Reads one tenant, whose name has been checked. The field records its errors. */
    public static Tenant read(String name, Field field) {
        ImmutableTenant.Builder tenant = ImmutableTenant.builder().name(name);
        if (!field.required().expectObject()) {
            return tenant.build();
        }
        field.ignore(REPORTED_OF_TENANT);
        field.get("name").as(given -> sameAs(name, given));
        // A view gives the label that was allocated. Writing that back does not ask for it.
        Optional<Label> allocated = field.get("allocatedLabel").asLabels(Values::fineLabel);
        field.get("label")
                .asLabels(Values::fineLabel)
                .filter(label -> !allocated.equals(Optional.of(label)))
                .ifPresent(tenant::label);
        tenant.metadata(Metadata.read(field.get("metadata")));
        field.get("arpSuppression").as(Values::flag).ifPresent(tenant::arpSuppression);
        Set<ConnectPoint> ports = new HashSet<>();
        for (Field item : field.get("endpoints").required().items()) {
            TenantEndpoint endpoint = readEndpoint(item).orElse(null);
            if (endpoint == null) {
                continue;
            }
            if (!ports.add(endpoint.port())) {
                item.get("port").refuse(TenantConflicts.ONE_VLAN_A_PORT);
            }
            tenant.addEndpoints(endpoint);
        }
        field.refuseUnknownKeys();
        return tenant.build();
    }

    private static String sameAs(String name, String given) {
        checkArgument(
                given.equals(name), "this is tenant \"%s\", and a tenant cannot be renamed", name);
        return name;
    }

    /** Reads one endpoint. The field records its errors. */
    public static Optional<TenantEndpoint> readEndpoint(Field field) {
        return readEndpoint(field, null);
    }

    /** The same, where the field need not give the port because it has a default. */
    public static Optional<TenantEndpoint> readEndpoint(
            Field field, @Nullable ConnectPoint defaultPort) {
        if (!field.required().expectObject()) {
            return Optional.empty();
        }
        field.ignore(REPORTED_OF_ENDPOINT);
        Optional<ConnectPoint> port =
                defaultPort == null || field.get("port").isPresent()
                        ? field.get("port").required().as(Values::port)
                        : Optional.of(defaultPort);
        Map<String, String> metadata = Metadata.read(field.get("metadata"));
        Optional<Integer> vlan = field.get("vlan").required().as(Values::vlan);
        boolean untagged = field.get("untagged").as(Values::flag).orElse(false);
        Set<MacAddress> macs = GuardReader.macs(field.get("macs"));
        StormControl limits = GuardReader.stormControl(field.get("stormControl"));
        Optional<Integer> maxStations = GuardReader.maxStations(field.get("maxStations"));
        field.refuseUnknownKeys();
        if (port.isEmpty() || vlan.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                ImmutableTenantEndpoint.of(port.get(), vlan.get(), untagged)
                        .withMacs(macs)
                        .withMetadata(metadata)
                        .withStormControl(limits.equals(StormControl.none()) ? null : limits)
                        .withMaxStations(maxStations.orElse(null)));
    }
}
