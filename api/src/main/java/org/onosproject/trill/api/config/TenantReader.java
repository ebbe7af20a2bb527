package org.onosproject.trill.api.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;

/** Reads a tenant as users write it. */
public final class TenantReader {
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
        List<Tenant> tenants = new ArrayList<>();
        all.entries(Tenant::checkName).forEach((name, field) -> tenants.add(read(name, field)));
        return tenants;
    }

    private static Tenant read(String name, Field field) {
        ImmutableTenant.Builder tenant = ImmutableTenant.builder().name(name);
        if (!field.required().expectObject()) {
            return tenant.build();
        }
        field.get("label").asLabels(Values::fineLabel).ifPresent(tenant::label);
        Set<ConnectPoint> ports = new HashSet<>();
        for (Field item : field.get("endpoints").required().items()) {
            TenantEndpoint endpoint = readEndpoint(item).orElse(null);
            if (endpoint == null) {
                continue;
            }
            if (!ports.add(endpoint.port())) {
                item.get("port").refuse(TenantOverlay.ONE_VLAN_A_PORT);
            }
            tenant.addEndpoints(endpoint);
        }
        field.refuseUnknownKeys();
        return tenant.build();
    }

    /** Reads one endpoint. The field records its errors. */
    public static Optional<TenantEndpoint> readEndpoint(Field field) {
        if (!field.required().expectObject()) {
            return Optional.empty();
        }
        Optional<ConnectPoint> port = field.get("port").required().as(Values::port);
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
                        .withStormControl(limits.equals(StormControl.none()) ? null : limits)
                        .withMaxStations(maxStations.orElse(null)));
    }
}
