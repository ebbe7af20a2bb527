package org.onosproject.trill.api.config;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.base.Suppliers;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.PortView;

/**
 * Finds the events of an object in any spelling of its name. A tenant and a port include their
 * endpoints, and a switch includes its ports.
 */
final class EventObjectFilter {
    private final TrillService trill;
    private final CatalogService catalog;

    EventObjectFilter(TrillService trill, CatalogService catalog) {
        this.trill = trill;
        this.catalog = catalog;
    }

    /** The text is a type, a type with a name, or a name of any type. */
    Predicate<EventView> of(String text) {
        if (text.equals(EventObjects.CAMPUS)) {
            return having(text::equals);
        }
        for (EventObjects.Type type : EventObjects.Type.values()) {
            if (text.equals(TrillJson.word(type))) {
                return having(object -> type.nameIn(object).isPresent());
            }
            Optional<String> name = type.nameIn(text);
            if (name.isPresent()) {
                ValidationErrors errors = new ValidationErrors();
                Optional<Predicate<EventView>> found =
                        Field.of("object", text, errors)
                                .as(same -> named(type, name.get().strip()));
                errors.check();
                return found.orElseThrow();
            }
        }
        Predicate<EventView> any = event -> false;
        for (EventObjects.Type type : EventObjects.Type.values()) {
            try {
                any = any.or(named(type, text));
            } catch (IllegalArgumentException expected) {
                // No object of this type can have the name.
            }
        }
        return any;
    }

    private Predicate<EventView> named(EventObjects.Type type, String name) {
        checkArgument(!name.isEmpty(), "expected a name after the colon");
        switch (type) {
            case TENANT:
                return tenant(Tenant.checkName(name));
            case SWITCH:
                String device = switches().resolve(Values.device(name)).toString();
                return having(
                        object ->
                                object.equals(type.named(device))
                                        || EventObjects.portOf(object)
                                                .filter(port -> port.startsWith(device + "/"))
                                                .isPresent());
            case PORT:
                return port(name);
            case ENDPOINT:
                String endpoint = type.named(name);
                Optional<String> tenant =
                        EventObjects.tenantOf(endpoint).filter(found -> !found.isEmpty());
                checkArgument(tenant.isPresent(), "expected TENANT@PORT, such as red@of:1/4");
                return port(EventObjects.portOf(endpoint).orElseThrow())
                        .and(having(object -> EventObjects.tenantOf(object).equals(tenant)));
            case STATION:
                int at = name.indexOf('@');
                String station =
                        type.named(Values.mac(at < 0 ? name : name.substring(0, at)) + "@");
                return having(
                        object ->
                                at < 0
                                        ? object.startsWith(station)
                                        : object.equals(station + name.substring(at + 1)));
            default:
                return having(type.named(name)::equals);
        }
    }

    /**
     * A change of too many objects for each to have an event counts for every tenant that it
     * touched.
     */
    private Predicate<EventView> tenant(String name) {
        Supplier<Set<Long>> versions =
                Suppliers.memoize(
                        () ->
                                catalog
                                        .history(ImmutableQuery.builder().tenant(name).build())
                                        .items()
                                        .stream()
                                        .map(ChangeView::version)
                                        .collect(toImmutableSet()));
        return having(object -> EventObjects.tenantOf(object).equals(Optional.of(name)))
                .or(
                        event ->
                                "changed-many".equals(event.action())
                                        && versions.get().contains(event.version()));
    }

    /** The configuration may give a port by its name, and the campus gives it by its number. */
    private Predicate<EventView> port(String text) {
        ConnectPoint given = switches().resolve(Values.port(text));
        Set<String> spellings = new HashSet<>(Set.of(TrillJson.text(given)));
        for (PortView port : trill.ports(ImmutableQuery.builder().port(given).build()).items()) {
            spellings.add(TrillJson.text(port.port()));
            String name = port.name();
            if (name != null) {
                spellings.add(port.port().deviceId() + "/" + PortSelector.named(name));
            }
        }
        return having(
                object -> EventObjects.portOf(object).filter(spellings::contains).isPresent());
    }

    private SwitchNames switches() {
        return catalog.catalog().switches();
    }

    private static Predicate<EventView> having(Predicate<String> object) {
        return event -> event.object() != null && object.test(event.object());
    }
}
