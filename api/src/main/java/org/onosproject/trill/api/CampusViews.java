package org.onosproject.trill.api;

import java.util.List;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.GroupView;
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

/** Reads the state of a campus. Every list has a stable order. */
public interface CampusViews {
    Status status();

    List<RBridgeView> rbridges();

    Page<PortView> ports(Query query);

    Page<LinkView> links(Query query);

    /** The link aggregations that have a member which matches the query. */
    default Page<LagView> lags(Query query) {
        return Page.of(List.<LagView>of(), query, lag -> lag);
    }

    List<TreeView> trees();

    Page<LabelView> labels(Query query);

    Page<StationView> stations(Query query);

    Page<GroupView> groups(Query query);

    /** The IP addresses of the labels that have ARP suppression. */
    default Page<BindingView> bindings(Query query) {
        return Page.of(List.<BindingView>of(), query, binding -> binding);
    }

    List<ConflictView> conflicts();

    /** For the wire adapter: the OpenFlow ports that are up. */
    Page<WireView> wire(Query query);

    /**
     * Follows a frame through the plan. No frame is sent.
     *
     * @throws IllegalArgumentException if the request names a port that the trace cannot use
     */
    TraceView trace(TraceRequest request);

    /** The LSPs of all our RBridges, as Ethernet frames. */
    List<byte[]> lsps();

    /** The link-state database: our LSPs, and those of other RBridges. */
    default Page<LspView> isisDatabase(Query query) {
        return Page.of(List.<LspView>of(), query, lsp -> lsp);
    }

    /** The adjacencies of our ports with RBridges that we do not control. */
    default Page<NeighbourView> isisNeighbours(Query query) {
        return Page.of(List.<NeighbourView>of(), query, neighbour -> neighbour);
    }

    /** The routes from each of our switches to the RBridges that we do not control. */
    default Page<ForeignRouteView> isisRoutes(Query query) {
        return Page.of(List.<ForeignRouteView>of(), query, route -> route);
    }
}
