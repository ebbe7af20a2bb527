package org.onosproject.trill.onos.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import com.google.common.collect.Collections2;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.campus.Campus;

/** The campus and its switches at one instant. It is good only on the campus's thread. */
final class Present {
    /** The most lines that the switches add to either list of a status. */
    private static final int LIMIT = 100;

    final Campus campus;
    final Members members;
    final long now;
    private final long version;
    private final boolean stored;
    private final long puntsDropped;

    Present(
            Campus campus,
            Members members,
            long version,
            boolean stored,
            long puntsDropped,
            long now) {
        this.campus = campus;
        this.members = members;
        this.version = version;
        this.stored = stored;
        this.puntsDropped = puntsDropped;
        this.now = now;
    }

    CampusViews views() {
        return campus.views(now);
    }

    /** The campus's own status, held against what the switches have really taken. */
    Status status(NodeId leader, List<Problem> ofNode, Map<Label, String> tenants) {
        Status planned = campus.status(tenants, now);
        List<String> shortfalls =
                members.all().stream()
                        .flatMap(member -> member.shortfall().stream())
                        .limit(LIMIT)
                        .collect(toImmutableList());
        List<Problem> ofSwitches = ofSwitches().limit(LIMIT).collect(toImmutableList());
        return ImmutableStatus.builder()
                .from(planned)
                .problems(Collections2.filter(planned.problems(), this::isReal))
                .converged(planned.converged() && shortfalls.isEmpty() && stored)
                .addAllWaitingFor(shortfalls)
                .addAllWaitingFor(stored ? List.of() : List.of("the plan is being stored"))
                .addAllProblems(ofSwitches)
                .addAllProblems(ofNode)
                .leader(leader.toString())
                .installingMillis(members.installingMillis(now))
                .putCounters("queue_full", puntsDropped)
                .build();
    }

    /** With the rules removed the campus is told of no port, though the trunks are not down. */
    private boolean isReal(Problem problem) {
        return !members.areRulesRemoved() || !problem.code().equals(ProblemCode.TRUNK_DOWN.code());
    }

    private Stream<Problem> ofSwitches() {
        return members.all().stream().flatMap(member -> member.report.problems().stream());
    }

    Map<String, TenantHealth> health(List<Tenant> tenants, List<Problem> ofNode) {
        return campus.health(
                tenants,
                Stream.concat(ofNode.stream(), ofSwitches()).collect(toImmutableList()),
                now);
    }

    Progress progress(NodeId leader) {
        Status status = status(leader, List.of(), Map.of());
        Set<DeviceId> unconfirmed = new LinkedHashSet<>();
        members.all().stream()
                .filter(member -> member.shortfall().isPresent())
                .forEach(member -> unconfirmed.add(member.report.device()));
        absent().forEach(unconfirmed::add);
        return ImmutableProgress.builder()
                .version(version)
                .confirmation(
                        ImmutableConfirmation.builder()
                                .confirmed(status.converged())
                                .unconfirmed(unconfirmed)
                                .waitingFor(status.waitingFor())
                                .build())
                .build();
    }

    List<InstallationView> installations() {
        return Stream.concat(
                        members.all().stream().map(Member::view), absent().map(Member::emptyView))
                .sorted(comparing(view -> view.device().toString()))
                .collect(toImmutableList());
    }

    /** The RBridges that are not connected. */
    Stream<DeviceId> absent() {
        return views().rbridges().stream()
                .map(RBridgeView::device)
                .filter(device -> !members.isConnected(device));
    }
}
