package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.WireView;
import org.onosproject.trill.core.lsdb.SingleTagConflicts;
import org.onosproject.trill.core.plan.Planner;

/** Checks each request of an operator, and passes it to the class that can answer it. */
public final class Views implements CampusViews {
    private final Health health;
    private final NamedViews names;
    private final RBridgeViews rbridgeViews;
    private final LinkViews linkViews;
    private final LabelViews labelViews;
    private final WireViews wireViews;
    private final Planner planner;
    private final SingleTagConflicts conflicts;
    private final IsIsViews isIsViews;
    private final BindingViews bindingViews;
    private final Function<TraceRequest, TraceView> tracer;

    Views(
            Health health,
            NamedViews names,
            RBridgeViews rbridgeViews,
            LinkViews linkViews,
            LabelViews labelViews,
            WireViews wireViews,
            Planner planner,
            SingleTagConflicts conflicts,
            IsIsViews isIsViews,
            BindingViews bindingViews,
            Function<TraceRequest, TraceView> tracer) {
        this.health = health;
        this.names = names;
        this.rbridgeViews = rbridgeViews;
        this.linkViews = linkViews;
        this.labelViews = labelViews;
        this.wireViews = wireViews;
        this.planner = planner;
        this.conflicts = conflicts;
        this.isIsViews = isIsViews;
        this.bindingViews = bindingViews;
        this.tracer = tracer;
    }

    @Override
    public Status status() {
        return health.status(Map.of());
    }

    @Override
    public List<RBridgeView> rbridges() {
        return rbridgeViews.rbridges();
    }

    @Override
    public Page<PortView> ports(Query query) {
        return map(linkViews.ports(checked(query)), names::named);
    }

    @Override
    public Page<WireView> wire(Query query) {
        return Page.of(
                linkViews
                        .upPorts(checked(query))
                        .filter(wireViews::hasView)
                        .collect(toImmutableList()),
                query,
                wireViews::view);
    }

    @Override
    public Page<LinkView> links(Query query) {
        return linkViews.links(checked(query));
    }

    @Override
    public Page<LagView> lags(Query query) {
        return linkViews.lags(checked(query));
    }

    @Override
    public List<TreeView> trees() {
        return planner.trees();
    }

    @Override
    public Page<LabelView> labels(Query query) {
        return map(labelViews.labels(checked(query)), bindingViews::withSuppression);
    }

    @Override
    public Page<StationView> stations(Query query) {
        return map(labelViews.stations(checked(query)), names::named);
    }

    /** Some stations, at a cost that does not need them all sorted. */
    public List<AttachedStation> attachedStations(int inAll, int perPort) {
        return labelViews.attached(inAll, perPort);
    }

    @Override
    public Page<GroupView> groups(Query query) {
        return labelViews.groups(checked(query));
    }

    @Override
    public Page<BindingView> bindings(Query query) {
        return bindingViews.bindings(checked(query));
    }

    @Override
    public List<ConflictView> conflicts() {
        return conflicts.views();
    }

    @Override
    public TraceView trace(TraceRequest request) {
        return names.named(tracer.apply(names.resolve(checked(request))));
    }

    @Override
    public List<byte[]> lsps() {
        return isIsViews.frames();
    }

    @Override
    public Page<LspView> isisDatabase(Query query) {
        return isIsViews.database(checked(query));
    }

    @Override
    public Page<NeighbourView> isisNeighbours(Query query) {
        return isIsViews.neighbours(checked(query));
    }

    @Override
    public Page<ForeignRouteView> isisRoutes(Query query) {
        return isIsViews.routes(checked(query));
    }

    private static <T> Page<T> map(Page<T> page, UnaryOperator<T> change) {
        return new Page<>(Lists.transform(page.items(), change::apply), page.total());
    }

    private Query checked(Query query) {
        checkRange("offset", query.offset(), 0, Integer.MAX_VALUE);
        checkRange("limit", query.limit(), 0, Integer.MAX_VALUE);
        String mac = query.mac();
        return names.resolve(
                mac == null
                        ? query
                        : ImmutableQuery.copyOf(query).withMac(MacSearch.canonical(mac)));
    }

    private static TraceRequest checked(TraceRequest request) {
        checkRange("vlan", request.vlan(), 0, 0xFFF);
        checkRange("priority", request.priority(), 0, 7);
        checkRange("ethertype", request.ethertype(), 0, 0xFFFF);
        return request;
    }

    static void checkRange(String field, int value, int min, int max) {
        if (value < min || value > max) {
            throw new InvalidConfigException(
                    field, Integer.toString(value), "must be " + min + " to " + max);
        }
    }
}
