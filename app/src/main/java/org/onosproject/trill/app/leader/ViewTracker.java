package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableForwarderView;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.ImmutableLinkView;
import org.onosproject.trill.api.view.ImmutablePortView;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.ImmutableViewRevisions;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.api.view.ViewRevisions.Topic;
import org.onosproject.trill.core.campus.Effects;

/**
 * Gives the revisions of the leader's views. It compares the views that grow with the ports, and
 * only when it is asked. It also counts the campus's effects, which tell of the labels, stations
 * and tenants, and of a change that was reversed between two comparisons. Only the event loop may
 * use it.
 */
final class ViewTracker {
    /** The nodes that ask within this time share one comparison. */
    private static final long LEAST_PAUSE = 200;

    private final LeaderStateView state;
    private final Compared status = new Compared(2000);
    private final Compared rbridges = new Compared(10_000);
    private final Compared ports = new Compared(10_000);
    private final Compared links = new Compared(10_000);

    /** Counts the effects that may concern switches, ports and links. */
    private long ofLinks;

    /** Counts all effects other than frames. */
    private long ofAny;

    ViewTracker(LeaderStateView state) {
        this.state = state;
    }

    void note(Effects effects) {
        boolean linksChanged =
                !effects.records().isEmpty()
                        || effects.events().stream()
                                .anyMatch(
                                        event ->
                                                event.kind() != EventView.Kind.MOVE
                                                        && event.kind() != EventView.Kind.FLAP);
        if (linksChanged) {
            ofLinks++;
        }
        if (linksChanged
                || !effects.updates().isEmpty()
                || !effects.hints().isEmpty()
                || !effects.events().isEmpty()) {
            ofAny++;
        }
    }

    /** Each revision is a sum of numbers that only rise. */
    ViewRevisions revisions(NodeId leader, long term, Supplier<Status> present) {
        long shared = ofLinks + state.version();
        long ofStatus =
                status.revision(
                                () ->
                                        List.of(
                                                ImmutableStatus.copyOf(present.get())
                                                        .withCounters(Map.of())
                                                        .withInstallingMillis(0),
                                                state.settlesIn() > 0))
                        + ofAny
                        + state.version();
        long ofRBridges = rbridges.revision(this::rbridges) + shared;
        long ofPorts = ports.revision(this::ports) + shared;
        long ofLinkViews = links.revision(this::links) + shared;
        long all = ofStatus + ofRBridges + ofPorts + ofLinkViews;
        return ImmutableViewRevisions.builder()
                .leader(leader.toString())
                .term(term)
                .putRevisions(Topic.STATUS, ofStatus)
                .putRevisions(Topic.RBRIDGES, ofRBridges)
                .putRevisions(Topic.PORTS, ofPorts)
                .putRevisions(Topic.LINKS, ofLinkViews)
                .putRevisions(Topic.LABELS, all)
                .putRevisions(Topic.STATIONS, all)
                .putRevisions(Topic.TENANTS, all)
                .putRevisions(Topic.CONFIG, state.version())
                .build();
    }

    private Object rbridges() {
        return List.of(
                state.views().rbridges(),
                state.views().trees(),
                each(
                        state.installations(),
                        one ->
                                ImmutableInstallationView.copyOf(one)
                                        .withWritten(0)
                                        .withDrops(Map.of())));
    }

    private Object ports() {
        return each(
                state.views().ports(Query.all()).items(),
                port -> ImmutablePortView.copyOf(port).withCounters(Map.of()));
    }

    private Object links() {
        return List.of(
                each(state.views().links(Query.all()).items(), ViewTracker::timeless),
                state.views().lags(Query.all()).items(),
                state.views().isisNeighbours(Query.all()).items(),
                state.views().conflicts());
    }

    private static LinkView timeless(LinkView link) {
        return ImmutableLinkView.copyOf(link)
                .withForwarders(
                        each(
                                link.forwarders(),
                                forwarder ->
                                        ImmutableForwarderView.copyOf(forwarder)
                                                .withSecondsLeft(null)));
    }

    private static <T> List<T> each(List<T> items, UnaryOperator<T> change) {
        return items.stream().map(change).collect(toImmutableList());
    }

    /** Counts how often a view has been found to differ. */
    private final class Compared {
        private final Pace pace;
        private @Nullable Object last;
        private long revision;

        Compared(long longestPause) {
            pace = new Pace(LEAST_PAUSE, longestPause);
        }

        long revision(Supplier<Object> view) {
            pace.ifDue(state, view)
                    .filter(seen -> !seen.equals(last))
                    .ifPresent(
                            seen -> {
                                last = seen;
                                revision++;
                            });
            return revision;
        }
    }
}
