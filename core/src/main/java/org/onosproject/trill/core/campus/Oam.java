package org.onosproject.trill.core.campus;

import static java.util.Objects.requireNonNull;

import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceView;
import org.onosproject.trill.api.view.VerifyRequest;
import org.onosproject.trill.api.view.VerifyView;
import org.onosproject.trill.core.link.liveness.Signer;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.oam.Places;
import org.onosproject.trill.core.oam.Sessions;
import org.onosproject.trill.core.oam.SwitchFlows;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Planner;

/**
 * Starts pings and verifications of trees. Each gives its result to the caller's function, at once
 * or in a later tick.
 */
public final class Oam {
    final Sessions sessions;

    private final Pings pings;
    private final TreeVerifications verifications;

    Oam(
            Context context,
            RBridges rbridges,
            Planner planner,
            PortNames names,
            PortBindings bindings,
            HostTracker hosts,
            Signer signer,
            Consumer<PacketOut> sender,
            Function<TraceRequest, TraceView> tracer,
            BiPredicate<DeviceId, Long> hasSettled) {
        sessions = new Sessions(context, rbridges, signer, sender);
        PlanReader plan = new PlanReader(rbridges, planner);
        EndpointFlows flows = new EndpointFlows(rbridges, plan, bindings, hosts.stations(), tracer);
        SwitchFlows switchFlows = new SwitchFlows(rbridges, plan::crossings);
        Places places = new Places(rbridges, names::name);
        StationRequests requests = new StationRequests(hosts.stations(), planner, hasSettled);
        pings = new Pings(rbridges, bindings, flows, switchFlows, places, sessions, requests);
        verifications =
                new TreeVerifications(planner, bindings, flows, switchFlows, places, sessions);
    }

    public void ping(PingRequest request, Consumer<PingView> done) {
        pings.start(request, done);
    }

    /** The request must have a label. */
    public void verify(VerifyRequest request, Consumer<VerifyView> done) {
        verifications.start(requireNonNull(request.label()), request, done);
    }
}
