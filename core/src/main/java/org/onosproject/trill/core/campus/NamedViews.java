package org.onosproject.trill.core.campus;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.view.ImmutablePortView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableStationView;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.ImmutableTraceStep;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StationView;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;

/** Turns the names in an operator's request into numbers, and adds the names to the answer. */
final class NamedViews {
    private final PortNames names;
    private final PortBindings bindings;

    NamedViews(PortNames names, PortBindings bindings) {
        this.names = names;
        this.bindings = bindings;
    }

    Query resolve(Query query) {
        DeviceId device = query.device();
        ConnectPoint port = query.port();
        ImmutableQuery resolved =
                ImmutableQuery.copyOf(query)
                        .withDevice(device == null ? null : bindings.switches().resolve(device));
        if (port == null) {
            return resolved;
        }
        Set<ConnectPoint> ports = bindings.findWithDeleted(port);
        Set<ConnectPoint> among = query.among();
        return resolved.withPort(null)
                .withAmong(among == null ? ports : Sets.intersection(ports, among));
    }

    TraceRequest resolve(TraceRequest request) {
        List<ConnectPoint> down = new ArrayList<>();
        for (ConnectPoint given : request.down()) {
            Set<ConnectPoint> found = bindings.findWithDeleted(given);
            if (found.isEmpty()) {
                throw new InvalidConfigException(
                        "down", TrillJson.text(given), "the campus has no such port");
            }
            found.stream()
                    .filter(port -> names.isListed(port) || !PortSelector.isSymbolic(given))
                    .forEach(down::add);
        }
        return ImmutableTraceRequest.copyOf(request)
                .withPort(bindings.one("port", request.port()))
                .withDown(down);
    }

    private @Nullable String nameOf(@Nullable ConnectPoint port) {
        return port == null ? null : names.name(port).orElse(null);
    }

    PortView named(PortView view) {
        ImmutablePortView named = ImmutablePortView.copyOf(view).withName(nameOf(view.port()));
        List<ConnectPoint> vacatedAs = bindings.vacatedAs(view.port());
        return vacatedAs.isEmpty() || view.role() != PortView.Role.BLOCKED
                ? named
                : named.withReason(
                        view.reason()
                                + "; the tenant had it as "
                                + vacatedAs.stream()
                                        .map(TrillJson::text)
                                        .collect(joining(" and ")));
    }

    StationView named(StationView view) {
        return ImmutableStationView.copyOf(view).withPortName(nameOf(view.port()));
    }

    TraceView named(TraceView view) {
        return ImmutableTraceView.copyOf(view)
                .withSteps(Lists.transform(view.steps(), this::named));
    }

    private TraceStep named(TraceStep step) {
        return ImmutableTraceStep.copyOf(step)
                .withPortName(nameOf(step.port()))
                .withPeerName(nameOf(step.peer()));
    }
}
