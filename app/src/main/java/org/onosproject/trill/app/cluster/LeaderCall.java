package org.onosproject.trill.app.cluster;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.ConflictView;
import org.onosproject.trill.api.view.CounterSummary;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.ForeignRouteView;
import org.onosproject.trill.api.view.GroupView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.LspView;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TenantView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.TreeView;
import org.onosproject.trill.api.view.TrunkCounters;
import org.onosproject.trill.api.view.Usage;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.api.view.WireView;
import org.onosproject.trill.core.campus.Refusal;

/**
 * One thing that only the leader can answer or do, with the types of its argument and its result.
 * Both must be types that {@link MessageCodec} lists.
 */
@SuppressWarnings("UnusedTypeParameter") // They bind callers and handlers to the same types.
public final class LeaderCall<A, R> {
    /** The argument or the result of a call that has none. */
    public enum None {
        NONE
    }

    public static final LeaderCall<None, Status> STATUS = mayRunTwice("status");
    public static final LeaderCall<None, ConvergenceStatus> CONVERGENCE =
            mayRunTwice("convergence");
    public static final LeaderCall<None, List<RBridgeView>> RBRIDGES = mayRunTwice("rbridges");
    public static final LeaderCall<Query, Page<PortView>> PORTS = mayRunTwice("ports");
    public static final LeaderCall<Query, Page<LinkView>> LINKS = mayRunTwice("links");
    public static final LeaderCall<Query, Page<LagView>> LAGS = mayRunTwice("lags");
    public static final LeaderCall<None, List<TreeView>> TREES = mayRunTwice("trees");
    public static final LeaderCall<Query, Page<LabelView>> LABELS = mayRunTwice("labels");
    public static final LeaderCall<Query, Page<StationView>> STATIONS = mayRunTwice("stations");
    public static final LeaderCall<Query, Page<GroupView>> GROUPS = mayRunTwice("groups");
    public static final LeaderCall<Query, Page<BindingView>> BINDINGS = mayRunTwice("bindings");
    public static final LeaderCall<None, List<ConflictView>> CONFLICTS = mayRunTwice("conflicts");
    public static final LeaderCall<Query, Page<WireView>> WIRE = mayRunTwice("wire");
    public static final LeaderCall<TraceRequest, TraceView> TRACE = mayRunTwice("trace");
    public static final LeaderCall<PingRequest, PingView> PING = mayRunTwice("ping");
    public static final LeaderCall<VerifyRequest, VerifyView> VERIFY = mayRunTwice("verify");
    public static final LeaderCall<None, List<byte[]>> LSPS = mayRunTwice("lsps");
    public static final LeaderCall<Query, Page<LspView>> ISIS_DATABASE =
            mayRunTwice("isis-database");
    public static final LeaderCall<Query, Page<NeighbourView>> ISIS_NEIGHBOURS =
            mayRunTwice("isis-neighbours");
    public static final LeaderCall<Query, Page<ForeignRouteView>> ISIS_ROUTES =
            mayRunTwice("isis-routes");
    public static final LeaderCall<None, None> STORE_EVENTS = mayRunTwice("store-events");
    public static final LeaderCall<None, ViewRevisions> VIEW_REVISIONS =
            mayRunTwice("view-revisions");
    public static final LeaderCall<None, List<InstallationView>> INSTALLATIONS =
            mayRunTwice("installations");
    public static final LeaderCall<Set<String>, Map<String, TenantHealth>> HEALTH =
            mayRunTwice("health");
    public static final LeaderCall<None, Usage> USAGE = mayRunTwice("usage");
    public static final LeaderCall<List<String>, List<TenantView>> TENANTS = mayRunTwice("tenants");

    public static final LeaderCall<Query, Page<PortCounters>> PORT_COUNTERS =
            mayRunTwice("port-counters");
    public static final LeaderCall<Query, Page<PortCounters>> PORT_DROPS =
            mayRunTwice("port-drops");
    public static final LeaderCall<Query, Page<TrunkCounters>> TRUNK_COUNTERS =
            mayRunTwice("trunk-counters");
    public static final LeaderCall<Query, Page<TenantCounters>> TENANT_COUNTERS =
            mayRunTwice("tenant-counters");
    public static final LeaderCall<Integer, CounterSummary> COUNTER_SUMMARY =
            mayRunTwice("counter-summary");
    public static final LeaderCall<List<Endpoint>, Map<Endpoint, Refusal>> EXPLAIN_DROPS =
            mayRunTwice("explain-drops");

    /** It takes the ports of the wanted endpoints as they are written, by tenant. */
    public static final LeaderCall<Map<String, Set<ConnectPoint>>, List<EndpointView>> ENDPOINTS =
            mayRunTwice("endpoints");

    public static final LeaderCall<None, Map<String, IntentState>> TENANT_STATES =
            mayRunTwice("tenant-states");
    public static final LeaderCall<TenantWait, WaitResult> AWAIT_TENANT =
            mayRunTwice("await-tenant");
    public static final LeaderCall<ChangeWait, WaitResult> AWAIT_CHANGE =
            mayRunTwice("await-change");
    public static final LeaderCall<None, List<MirrorView>> MIRRORS = mayRunTwice("mirrors");
    public static final LeaderCall<CaptureRequest, CaptureView> START_CAPTURE =
            atMostOnce("start-capture");
    public static final LeaderCall<Long, CaptureView> CAPTURE = mayRunTwice("capture");
    public static final LeaderCall<Long, None> END_CAPTURE = mayRunTwice("end-capture");
    public static final LeaderCall<CatalogPatch, Preview> PREVIEW = mayRunTwice("preview");
    public static final LeaderCall<ConnectPoint, Long> ADAPTER_TOKEN = mayRunTwice("adapter-token");
    public static final LeaderCall<None, Map<String, String>> IDENTITIES =
            mayRunTwice("identities");

    /** It does nothing once the campus has an RBridge, so a second run is harmless. */
    public static final LeaderCall<Map<String, String>, None> RESTORE_IDENTITIES =
            mayRunTwice("restore-identities");

    // A second run of these would tell the operator that there was nothing to do.
    public static final LeaderCall<DeviceId, None> FORGET_SWITCH = atMostOnce("forget-switch");
    public static final LeaderCall<ConnectPoint, None> DISMISS_TRUNK = atMostOnce("dismiss-trunk");

    final String name;

    /** Whether it is sent again when its answer is lost, as at a change of leader. */
    final boolean mayRunTwice;

    private LeaderCall(String name, boolean mayRunTwice) {
        this.name = name;
        this.mayRunTwice = mayRunTwice;
    }

    private static <A, R> LeaderCall<A, R> mayRunTwice(String name) {
        return new LeaderCall<>(name, true);
    }

    private static <A, R> LeaderCall<A, R> atMostOnce(String name) {
        return new LeaderCall<>(name, false);
    }
}
