package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static java.util.Comparator.comparing;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Collections2;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.app.cluster.HeapLimit;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.Views;

/** The campus, held against what its switches have really taken. Only the event loop may use it. */
final class LeaderStateView {
    /** The most lines that the switches add to either list of a status. */
    private static final int LIMIT = 100;

    final Campus campus;
    final SwitchRegistry switches;
    final InstalledTenants installed;
    final ViewTracker tracker = new ViewTracker(this);
    private final LongSupplier clock;
    private Catalog catalog = Catalog.empty();
    private List<IsisKey> keys = List.of();
    private long version = -1;
    private long settleTime;
    private long puntsDropped;

    /** Completes when a successor would build the plan that the switches have been sent. */
    private CompletableFuture<?> planStored = completedFuture(null);

    LeaderStateView(
            Campus campus,
            SwitchRegistry switches,
            InstalledTenants installed,
            LongSupplier clock) {
        this.installed = installed;
        this.campus = campus;
        this.switches = switches;
        this.clock = clock;
    }

    long now() {
        return clock.getAsLong();
    }

    long version() {
        return version;
    }

    /** The tenants and the document that the campus has. */
    Catalog catalog() {
        return catalog;
    }

    /** The milliseconds until a time, or 0 if that has passed. */
    long until(long time) {
        return Math.max(0, time - now());
    }

    Views views() {
        return campus.views(now());
    }

    void configure(DesiredState desired, CampusConfig effective) {
        campus.configure(effective, now());
        switches.noteReconfigured();
        switches.configure(desired.catalog()::includes, desired.rulesRemoved(), now());
        catalog = desired.catalog();
        version = desired.version();
        settleTime = effective.settleTime().toMillis();
    }

    void setKeys(List<IsisKey> stored) {
        if (!stored.equals(keys)) {
            keys = stored;
            campus.setKeys(stored, now());
        }
    }

    void dropped(Drops drops) {
        puntsDropped += drops.cause() == Drops.Cause.QUEUE_FULL ? drops.frames() : 0;
        campus.dropped(drops, now());
    }

    void planIsStoredWhen(CompletableFuture<?> stored) {
        planStored = stored;
    }

    /** Whether the plan is stored and no switch owes a confirmation. It costs nothing to ask. */
    boolean isInstalled() {
        return planStored.isDone() && !switches.isInstalling();
    }

    long settlesIn() {
        return Math.max(0, settleTime - switches.idleFor(now()));
    }

    /** Adds what the runtime waits for to what the core does. */
    private List<String> waitingFor(
            List<String> ofCore, Function<SwitchState, Optional<String>> ofSwitch) {
        List<String> waiting = new ArrayList<>(ofCore);
        switches.all().stream()
                .flatMap(each -> ofSwitch.apply(each).stream())
                .limit(LIMIT)
                .forEach(waiting::add);
        if (!planStored.isDone()) {
            waiting.add("the plan is being stored");
        }
        return waiting;
    }

    Status status(NodeId leader, String release, List<Problem> ofOnos) {
        Status planned = campus.status(catalog.tenantsByLabel(), now());
        List<String> waiting = waitingFor(planned.waitingFor(), SwitchState::outOfSyncReason);
        return ImmutableStatus.builder()
                .from(planned)
                .problems(Collections2.filter(planned.problems(), this::isReal))
                .converged(waiting.isEmpty())
                .waitingFor(waiting)
                .addAllProblems(ofSwitches().limit(LIMIT).collect(toImmutableList()))
                .addAllProblems(ofOnos)
                .addAllProblems(HeapLimit.ofThisNode().problems(installations()))
                .leader(leader.toString())
                .release(release)
                .installingMillis(switches.installingMillis(now()))
                .putCounters("queue_full", puntsDropped)
                .build();
    }

    /** The problems of {@link #status}, however many there are. */
    List<Problem> allProblems(List<Problem> ofOnos) {
        return ImmutableList.<Problem>builder()
                .addAll(Iterables.filter(campus.problems(catalog.tenantsByLabel()), this::isReal))
                .addAll(ofSwitches().iterator())
                .addAll(ofOnos)
                .addAll(HeapLimit.ofThisNode().problems(installations()))
                .build();
    }

    /** With the rules removed the campus is told of no port, though the trunks are not down. */
    private boolean isReal(Problem problem) {
        return !switches.areRulesRemoved() || !problem.code().equals(ProblemCode.TRUNK_DOWN.code());
    }

    private Stream<Problem> ofSwitches() {
        return switches.all().stream().flatMap(each -> each.status.problems().stream());
    }

    Function<Tenant, TenantHealth> healthCheck(List<Problem> ofOnos) {
        return campus.healthCheck(
                Stream.concat(ofOnos.stream(), ofSwitches()).collect(toImmutableList()), now());
    }

    Confirmation confirmation() {
        List<String> waiting = waitingFor(campus.waitingFor(now()), SwitchState::unconfirmedReason);
        Stream<DeviceId> behind =
                switches.all().stream()
                        .filter(each -> each.unconfirmedReason().isPresent())
                        .map(each -> each.status.device());
        return ImmutableConfirmation.builder()
                .confirmed(waiting.isEmpty())
                .unconfirmed(Stream.concat(behind, absent()).collect(toImmutableList()))
                .waitingFor(waiting)
                .build();
    }

    List<InstallationView> installations() {
        return Stream.concat(
                        switches.all().stream().map(SwitchState::view),
                        absent().map(SwitchState::emptyView))
                .sorted(comparing(view -> view.device().toString()))
                .collect(toImmutableList());
    }

    /** For each switch that is to hold our rules, the applications whose rules they shadow. */
    Map<DeviceId, Set<String>> shadowedApplications() {
        return switches.all().stream()
                .filter(each -> each.up && !each.emptied)
                .collect(
                        toImmutableMap(
                                each -> each.status.device(), each -> each.status.shadowed()));
    }

    /** The RBridges that are not connected. */
    Stream<DeviceId> absent() {
        return campus.confirmations().switches().stream()
                .filter(device -> !switches.isConnected(device));
    }

    void remove(DeviceId device) {
        switches.disconnected(device, now());
        campus.switchRemoved(device, now());
    }
}
