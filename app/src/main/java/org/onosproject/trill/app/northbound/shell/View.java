package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;

/** What {@code trill-show} can show. */
enum View {
    STATUS("", query -> TrillCommand.trill().status()),
    CONFIG("", query -> new ConfigDocument(TrillCommand.catalogs().catalog()).root()),
    RBRIDGES(
            "device name nickname state drained trunks labels ethertypes",
            query -> whole(TrillCommand.trill().rbridges(), query)),
    PORTS(
            "port name mode edge lag role vlans forwarding stations reason",
            query -> TrillCommand.trill().ports(query),
            "device",
            "port"),
    LINKS(
            "id kind ports drb designatedVlan carriesTrill down watchedBy",
            query -> TrillCommand.trill().links(query),
            "device",
            "port",
            "include-down"),
    MEMBERS(
            "link port state vlans reason",
            query -> ofLinks(ImmutableQuery.copyOf(query).withIncludeDown(true), LinkView::members),
            "device",
            "port"),
    LAGS("lag partner forwarding port state designated reason", View::lagMembers, "device", "port"),
    FORWARDERS(
            "link vlans state port timer secondsLeft reason",
            query -> ofLinks(query, LinkView::forwarders),
            "device",
            "port"),
    TREES("number root rootDevice branches", query -> whole(TrillCommand.trill().trees(), query)),
    LABELS(
            "label tree stations open arpSuppression",
            query -> TrillCommand.trill().labels(query),
            "label",
            "device",
            "port"),
    TENANTS(
            "name state label stations endpoints health reason healthReason metadata",
            query -> TrillCommand.tenants().tenants(query),
            "search",
            "label",
            "device",
            "port",
            "metadata"),
    ENDPOINTS(
            "tenant endpoint state open reason metadata",
            View::endpoints,
            "tenant",
            "label",
            "device",
            "port",
            "metadata"),
    STATIONS(
            "mac label port portName lag vlan nickname secondsLeft moves damped",
            query -> TrillCommand.trill().stations(query),
            "label",
            "device",
            "port",
            "mac"),
    GROUPS(
            "label mac groups pruned listeners routers",
            query -> TrillCommand.trill().groups(query),
            "label",
            "mac"),
    BINDINGS(
            "label ip mac port vlan state rival reason",
            query -> TrillCommand.trill().bindings(query),
            "label",
            "device",
            "port",
            "mac"),
    CONFLICTS(
            "vlan announcedBy labels endpoints",
            query -> whole(TrillCommand.trill().conflicts(), query)),
    ISIS_NEIGHBOURS(
            "port systemId nickname mac state drb mtu carriesData reason",
            query -> TrillCommand.trill().isisNeighbours(query),
            "device",
            "port"),
    ISIS_DATABASE(
            "id scope own sequence lifetime overloaded reachable nicknames neighbours interests",
            query -> TrillCommand.trill().isisDatabase(query),
            "device"),
    ISIS_ROUTES(
            "device systemId nickname distance nextHops overloaded singleTag",
            query -> TrillCommand.trill().isisRoutes(query),
            "device"),
    ISIS_KEYS("id algorithm signs", query -> whole(TrillCommand.trill().isisKeys(), query)),
    INSTALLATIONS(
            "device master rules groups meters pending failed",
            query -> whole(TrillCommand.trill().installations(), query)),
    EVENTS("time kind subject message", query -> events(TrillCommand.trill().events(), query)),
    HISTORY("version time author summary comment confirmBy", View::history, "tenant");

    /** Empty for a view that is no list. */
    final String columns;

    final ImmutableSet<String> filters;

    @SuppressWarnings("ImmutableEnumChecker") // None of the functions has state.
    private final Function<Query, Object> reader;

    View(String columns, Function<Query, Object> reader, String... filters) {
        this.columns = columns;
        this.reader = reader;
        this.filters = ImmutableSet.copyOf(filters);
    }

    /** As the command takes it. */
    String word() {
        return TrillJson.word(this).replace('_', '-');
    }

    JsonNode read(Query query) {
        return TrillCommand.JSON.valueToTree(reader.apply(query));
    }

    private static <T> Page<T> whole(List<T> all, Query query) {
        return Page.of(all, query, Function.identity());
    }

    private static Page<ObjectNode> ofLinks(Query query, Function<LinkView, List<?>> parts) {
        List<ObjectNode> rows = new ArrayList<>();
        for (LinkView link :
                TrillCommand.trill()
                        .links(ImmutableQuery.copyOf(query).withLimit(Integer.MAX_VALUE))
                        .items()) {
            parts.apply(link).forEach(part -> rows.add(row(part).put("link", link.id())));
        }
        return whole(rows, query);
    }

    /** One row for each member, with the keys of its aggregation. */
    private static Page<ObjectNode> lagMembers(Query query) {
        List<ObjectNode> rows = new ArrayList<>();
        for (LagView lag :
                TrillCommand.trill()
                        .lags(ImmutableQuery.copyOf(query).withLimit(Integer.MAX_VALUE))
                        .items()) {
            ObjectNode shared = row(lag).put("lag", lag.name()).remove(List.of("name", "members"));
            lag.members().forEach(member -> rows.add(shared.deepCopy().setAll(row(member))));
        }
        return whole(rows, query);
    }

    static Page<ObjectNode> events(List<EventView> oldestFirst, Query query) {
        return Page.of(
                Lists.reverse(oldestFirst),
                query,
                event -> row(event).put("time", Instant.ofEpochMilli(event.time()).toString()));
    }

    private static Page<ObjectNode> endpoints(Query query) {
        Page<EndpointView> page = TrillCommand.tenants().endpoints(query);
        return new Page<>(
                Lists.transform(
                        page.items(),
                        view -> row(view).set("metadata", row(view.endpoint().metadata()))),
                page.total());
    }

    private static Page<ObjectNode> history(Query query) {
        Page<ChangeView> page = TrillCommand.catalogs().history(query);
        return new Page<>(Lists.transform(page.items(), View::change), page.total());
    }

    static ObjectNode change(ChangeView change) {
        ObjectNode row = row(change).put("time", Instant.ofEpochMilli(change.time()).toString());
        Long confirmBy = change.confirmBy();
        return confirmBy == null
                ? row
                : row.put("confirmBy", Instant.ofEpochMilli(confirmBy).toString());
    }

    private static ObjectNode row(Object view) {
        return TrillCommand.JSON.valueToTree(view);
    }
}
