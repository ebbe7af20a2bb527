package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Planner;

/** Reports the status of the campus and the health of its tenants. */
final class Health {
    /** The most waits, and the most problems, that a status lists. */
    private static final int LIMIT = 100;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PortInventory inventory;
    private final PortBindings bindings;
    private final NumberedPorts numbered;
    private final ForwardingStateController forwardingState;
    private final HostTracker hosts;
    private final Convergence convergence;
    private final ProblemFinder problemFinder;
    private final UnconfirmedEntries unconfirmed;
    private final Mirrors mirrors;

    Health(
            Context context,
            RBridges rbridges,
            Planner planner,
            PortInventory inventory,
            PortBindings bindings,
            NumberedPorts numbered,
            ForwardingStateController forwardingState,
            HostTracker hosts,
            Convergence convergence,
            ProblemFinder problemFinder,
            UnconfirmedEntries unconfirmed,
            Mirrors mirrors) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.inventory = inventory;
        this.bindings = bindings;
        this.numbered = numbered;
        this.forwardingState = forwardingState;
        this.hosts = hosts;
        this.convergence = convergence;
        this.problemFinder = problemFinder;
        this.unconfirmed = unconfirmed;
        this.mirrors = mirrors;
    }

    List<String> waitingFor() {
        return convergence.waitingFor().stream().limit(LIMIT).collect(toImmutableList());
    }

    Status status(Map<Label, String> tenants) {
        List<String> waiting = waitingFor();
        return ImmutableStatus.builder()
                .converged(waiting.isEmpty())
                .waitingFor(waiting)
                .problems(Iterables.limit(problems(tenants), LIMIT))
                .rbridges(rbridges.all().size())
                .trunks(
                        (int)
                                rbridges.upLinks().stream()
                                        .filter(link -> !link.trunkEnds().isEmpty())
                                        .count())
                .labels(planner.labels().size())
                .stations(hosts.stations().all().size())
                .counters(context.counters())
                .build();
    }

    Iterable<Problem> problems(Map<Label, String> tenants) {
        return Iterables.concat(
                bindings.problems(),
                numbered.problems(),
                problemFinder.find(tenants),
                mirrors.problems());
    }

    Function<Tenant, TenantHealth> ofTenants(List<Problem> outside) {
        List<Problem> problems = new ArrayList<>(outside);
        Iterables.addAll(problems, problems(Map.of()));
        TenantCheck check =
                new TenantCheck(
                        context,
                        rbridges,
                        planner,
                        inventory,
                        bindings,
                        forwardingState,
                        unconfirmed,
                        hosts.lostMembers(),
                        problems);
        return check::health;
    }
}
