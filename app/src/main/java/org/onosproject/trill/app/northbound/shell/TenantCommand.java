package org.onosproject.trill.app.northbound.shell;

import com.google.common.collect.Lists;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantReader;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.TenantView;

/** Submits a tenant. */
@Service
@Command(
        scope = "onos",
        name = "trill-tenant",
        description = "Joins endpoints into one isolated network")
public final class TenantCommand extends ChangeCommand {
    @Argument(name = "name", required = true, description = "A new tenant, or one to replace")
    @Completion(Completers.TenantNames.class)
    private String name = "";

    @Argument(
            index = 1,
            name = "endpoints",
            required = true,
            multiValued = true,
            description =
                    "SWITCH/PORT:VLAN, then :untagged if its frames have no tag, then any of "
                            + ",mac=ADDRESS ,broadcast=N ,multicast=N ,unknownUnicast=N ,maxStations=N")
    @Completion(Completers.Ports.class)
    private List<String> endpoints = List.of();

    @Option(name = "--label", description = "X.Y; without it, one is allocated")
    private @Nullable String label;

    @Override
    UnaryOperator<Catalog> edit() {
        ImmutableTenant.Builder builder = ImmutableTenant.builder();
        parse("name", name, Tenant::checkName).ifPresent(checked -> name = checked);
        parse("--label", label, Values::fineLabel).ifPresent(builder::label);
        endpoints.forEach(text -> endpoint(text, errors()).ifPresent(builder::addEndpoints));
        errors().check();
        Tenant tenant = builder.name(name).build();
        return present -> present.put(withMetadataOf(present, tenant));
    }

    /**
     * The command has no way to write metadata, and an orchestrator finds its objects by it. So the
     * tenant keeps its own, and so does each endpoint whose port stays. It keeps ARP suppression
     * too.
     */
    static Tenant withMetadataOf(Catalog present, Tenant tenant) {
        Optional<Tenant> inForce = present.tenant(tenant.name()).map(TenantRecord::inForce);
        return ImmutableTenant.copyOf(tenant)
                .withMetadata(inForce.map(Tenant::metadata).orElse(Map.of()))
                .withArpSuppression(inForce.filter(Tenant::arpSuppression).isPresent())
                .withEndpoints(
                        Lists.transform(
                                tenant.endpoints(),
                                at ->
                                        ImmutableTenantEndpoint.copyOf(at)
                                                .withMetadata(
                                                        present.endpoint(tenant.name(), at.port())
                                                                .map(TenantEndpoint::metadata)
                                                                .orElse(Map.of()))));
    }

    @Override
    void check(Catalog result) throws CommandException {
        String conflict = result.tenant(name).map(TenantRecord::conflict).orElse(null);
        if (conflict != null) {
            throw new CommandException("FAILED: " + conflict);
        }
    }

    @Override
    void await(Catalog result, Duration limit) throws CommandException {
        TenantView tenant =
                tenants()
                        .whenSettled(name, limit)
                        .join()
                        .orElseThrow(
                                () ->
                                        new CommandException(
                                                "another writer has removed the tenant"));
        if (tenant.state() != IntentState.INSTALLED) {
            throw new CommandException(tenant.state() + ": " + tenant.reason());
        }
        System.out.println(name + " is INSTALLED with label " + tenant.label());
    }

    static Optional<TenantEndpoint> endpoint(String text, ValidationErrors errors) {
        return Field.of("endpoint", text, errors)
                .as(EndpointText::parse)
                .flatMap(json -> TenantReader.readEndpoint(new Field("endpoint", json, errors)));
    }
}
