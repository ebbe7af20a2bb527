package org.onosproject.trill.app.store;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns one stored change into events, each of which names an object, what was done to it, and the
 * author.
 */
final class ChangeEvents {
    /** The most events that one change gives for the document, and the most for endpoints. */
    static final int MAX_DETAILS = 200;

    private static final Logger LOG = LoggerFactory.getLogger(ChangeEvents.class);
    private static final ObjectMapper JSON = TrillJson.mapper();

    private final ChangeView change;
    private final SwitchNames switches;
    private final List<LoggedEvent> events = new ArrayList<>();
    private int endpoints;
    private int settings;

    private ChangeEvents(ChangeView change, SwitchNames switches) {
        this.change = change;
        this.switches = switches;
    }

    /** Every change gives at least one event. */
    static List<LoggedEvent> of(
            ChangeEntry entry, Supplier<Optional<ChangeBody>> body, SwitchNames switches) {
        ChangeView change = requireNonNull(entry.change());
        ChangeEvents found = new ChangeEvents(change, switches);
        found.addOperation(entry);
        boolean namesAll = change.tenantCount() == change.tenants().size();
        boolean complete =
                (namesAll || change.config())
                        && found.addObjects(body, namesAll)
                        && namesAll
                        && found.endpoints <= MAX_DETAILS
                        && found.settings <= MAX_DETAILS;
        if (!complete) {
            found.addOfCampus(
                    "changed-many",
                    "was changed",
                    change.summary()
                            + "; the history of version "
                            + change.version()
                            + " lists every object");
        } else if (found.events.isEmpty()) {
            found.addOfCampus(
                    "changed",
                    "was changed",
                    "the document was written anew, with the same settings");
        }
        if (change.confirmBy() != null) {
            found.addOfCampus(
                    "unconfirmed",
                    "was changed on trial",
                    "version "
                            + change.version()
                            + " undoes itself unless it is confirmed within "
                            + (change.confirmBy() - change.time()) / 1000
                            + " s");
        }
        return found.events;
    }

    private void addOperation(ChangeEntry entry) {
        if (entry.restoresBackup()) {
            addOfCampus("restored", "was restored from a backup", "");
        }
        if (entry.rollsBackTo() != null) {
            addOfCampus("rolled-back", "was rolled back to version " + entry.rollsBackTo(), "");
        }
        if (change.confirms() != null) {
            addOfCampus("confirmed", "had version " + change.confirms() + " confirmed", "");
        }
        if (change.undoes() != null) {
            addOfCampus("undone", "had version " + change.undoes() + " undone", "");
        }
        if (change.summary().equals(Proposal.REMOVED_RULES)) {
            addOfCampus("rules-removed", "had all rules removed", "");
        }
        if (change.summary().equals(Proposal.RESTORED_RULES)) {
            addOfCampus("rules-restored", "had its rules restored", "");
        }
    }

    /**
     * Gives false if the change's values are gone or damaged, which must not hold up the later
     * changes' events.
     */
    private boolean addObjects(Supplier<Optional<ChangeBody>> stored, boolean withTenants) {
        try {
            Optional<ChangeBody> body = stored.get();
            body.ifPresent(values -> addObjects(values.before(), values.after(), withTenants));
            return body.isPresent();
        } catch (RuntimeException e) {
            if (e.getCause() instanceof StorageException) {
                throw e;
            }
            LOG.warn("The values of version {} cannot be read", change.version(), e);
            return false;
        }
    }

    private void addObjects(CatalogPatch before, CatalogPatch after, boolean withTenants) {
        if (after.document() != null) {
            new DocumentChanges(switches, this::addSetting)
                    .compare(before.document(), after.document());
        }
        if (withTenants) {
            change.tenants()
                    .forEach(
                            name ->
                                    addTenant(
                                            name,
                                            before.tenant(name).orElse(null),
                                            after.tenant(name).orElse(null)));
        }
        if (change.tenantCount() == 0) {
            after.vacated()
                    .keySet()
                    .forEach(
                            port ->
                                    addSetting(
                                            EventObjects.Type.PORT,
                                            port,
                                            "reopened",
                                            "it no longer stays shut for a tenant that has left"));
        }
    }

    private void addSetting(EventObjects.Type type, String name, String action, String detail) {
        if (++settings <= MAX_DETAILS) {
            add(
                    EventSection.ADMINISTRATION,
                    type.named(name),
                    name,
                    action,
                    "was " + action,
                    detail);
        }
    }

    private void addTenant(
            String name, @Nullable TenantRecord before, @Nullable TenantRecord after) {
        Tenant was = before == null ? null : before.inForce();
        Tenant is = after == null ? null : after.inForce();
        String object = EventObjects.Type.TENANT.named(name);
        if (after != null && after.conflict() != null) {
            add(
                    EventSection.TENANT_CHANGES,
                    object,
                    name,
                    "refused",
                    "was refused as requested",
                    after.conflict());
        } else {
            String action = after == null ? "removed" : was == null ? "added" : "changed";
            add(
                    EventSection.TENANT_CHANGES,
                    object,
                    name,
                    action,
                    "was " + action,
                    DocumentChanges.describe(outline(was), outline(is)));
        }
        Map<ConnectPoint, JsonNode> had = endpointsOf(was);
        Map<ConnectPoint, JsonNode> has = endpointsOf(is);
        for (ConnectPoint port : Sets.union(has.keySet(), had.keySet())) {
            if (!Objects.equals(had.get(port), has.get(port)) && ++endpoints <= MAX_DETAILS) {
                String action = DocumentChanges.action(had.get(port), has.get(port));
                add(
                        EventSection.TENANT_CHANGES,
                        EventObjects.endpoint(name, port),
                        name + " at " + TrillJson.text(port),
                        action,
                        "was " + action,
                        DocumentChanges.describe(had.get(port), has.get(port)));
            }
        }
    }

    private static @Nullable JsonNode outline(@Nullable Tenant tenant) {
        if (tenant == null) {
            return null;
        }
        ObjectNode outline =
                JSON.valueToTree(ImmutableTenant.copyOf(tenant).withEndpoints(List.of()));
        return outline.remove(List.of("name")).put("endpoints", tenant.endpoints().size());
    }

    private Map<ConnectPoint, JsonNode> endpointsOf(@Nullable Tenant tenant) {
        Map<ConnectPoint, JsonNode> found = new LinkedHashMap<>();
        for (TenantEndpoint at : tenant == null ? List.<TenantEndpoint>of() : tenant.endpoints()) {
            DeviceId device = switches.find(at.port().deviceId()).orElse(at.port().deviceId());
            found.put(
                    new ConnectPoint(device, at.port().port()),
                    JSON.<ObjectNode>valueToTree(at).remove(List.of("port")));
        }
        return found;
    }

    private void addOfCampus(String action, String phrase, String detail) {
        add(
                EventSection.ADMINISTRATION,
                EventObjects.CAMPUS,
                EventObjects.CAMPUS,
                action,
                phrase,
                detail);
    }

    private void add(
            EventSection section,
            String object,
            String subject,
            String action,
            String phrase,
            String detail) {
        String message =
                phrase
                        + " by "
                        + change.author()
                        + (detail.isEmpty() ? "" : ": " + detail)
                        + (change.comment() == null ? "" : " (" + change.comment() + ")");
        EventView event =
                ImmutableEventView.builder()
                        .time(change.time())
                        .kind(EventView.Kind.CONFIG)
                        .subject(subject)
                        .message(message)
                        .object(object)
                        .action(action)
                        .login(change.author())
                        .version(change.version())
                        .build();
        events.add(ImmutableLoggedEvent.of(0, change.version(), section, event));
    }
}
