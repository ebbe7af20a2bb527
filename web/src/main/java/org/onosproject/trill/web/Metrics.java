package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.summingLong;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.Usage;

/**
 * The campus's metrics, which docs/monitoring.md lists. The number of series grows with the
 * switches, and only up to a bound with ports and tenants.
 */
final class Metrics {
    /** The most subjects of one problem code that get a series each. */
    static final int MAX_SUBJECTS = 10;

    /** Stations choose their own addresses, so each could make new series without end. */
    private static final ImmutableSet<String> OF_STATIONS =
            Stream.of(ProblemCode.values())
                    .filter(code -> code.place() == ProblemCode.Place.STATION)
                    .map(ProblemCode::code)
                    .collect(toImmutableSet());

    /** The name of a counter of the status for a kind of traffic that a limit or a guard drops. */
    private static final Pattern LIMITED =
            Pattern.compile("(.+)_(?:metered|queue_full|rate_limited|filtered)");

    /** Every other counter that starts with "trill_" counts TRILL Data that was lost. */
    private static final ImmutableSet<String> NOT_LOST =
            ImmutableSet.of(
                    "trill_forwarded",
                    "trill_egressed",
                    "trill_unexpected_ecn",
                    "trill_no_receiver");

    /** These start at 0, because Prometheus sees no increase in a series' first sample. */
    private static final ImmutableSet<String> DROPPED_TRAFFIC =
            ImmutableSet.of(
                    "control",
                    "learning",
                    "slow_path",
                    "broadcast",
                    "multicast",
                    "unknown_unicast",
                    "unbound_source",
                    "nested_tag",
                    "trill_data");

    private final MetricsText out = new MetricsText();

    private Metrics(boolean leaderReachable) {
        out.gauge("leader_reachable", "1 if this node got the leader's answers.")
                .sample(leaderReachable ? 1 : 0);
    }

    /** Throws {@link UnavailableException} while there is no leader. */
    static String of(TrillService trill, CatalogService catalog) {
        Metrics metrics = new Metrics(true);
        Status status = trill.status();
        metrics.campus(status, trill.conflicts().size(), catalog.catalog().version());
        metrics.problems(status.problems());
        metrics.frames(status.counters());
        metrics.links(trill.links(Query.all()).items());
        metrics.usage(trill.usage());
        metrics.rbridges(trill.rbridges());
        metrics.installations(trill.installations());
        CounterMetrics.write(trill.counterSummary(CounterMetrics.MAX_ITEMS), metrics.out);
        return metrics.out.toString();
    }

    static String withoutLeader() {
        return new Metrics(false).out.toString();
    }

    private void campus(Status status, int conflicts, long configVersion) {
        out.gauge("leader_info", "The node that leads, and its release of the application.")
                .sample(
                        1,
                        "leader",
                        Strings.nullToEmpty(status.leader()),
                        "release",
                        Strings.nullToEmpty(status.release()));
        out.gauge("converged", "1 if every switch holds its plan.")
                .sample(status.converged() ? 1 : 0);
        out.gauge("trunks", "Trunks that carry TRILL Data.").sample(status.trunks());
        out.gauge("labels", "VLANs and labels that have a forwarder.").sample(status.labels());
        out.gauge("stations", "Known stations.").sample(status.stations());
        out.gauge("conflicts", "VLANs in conflict with a single-tag RBridge.").sample(conflicts);
        out.gauge("config_version", "The version of the stored configuration.")
                .sample(configVersion);
        out.counter("installing_seconds_total", "Time for which a switch was behind the plan.")
                .sample(status.installingMillis() / 1000.0);
    }

    private void problems(List<Problem> problems) {
        out.gauge("problems", "Problems that need an operator.").sample(problems.size());
        out.gauge("problem_active", "The problems of the status, by code and subject.");
        problems.stream()
                .collect(
                        groupingBy(
                                Problem::code,
                                TreeMap::new,
                                groupingBy(Problem::subject, TreeMap::new, counting())))
                .forEach(this::subjects);
        out.gauge("problem_info", "The remedy for each problem code.");
        for (ProblemCode code : ProblemCode.values()) {
            out.sample(1, "code", code.code(), "remedy", code.remedy());
        }
    }

    /** The subjects that get no series of their own share one without a subject. */
    private void subjects(String code, Map<String, Long> bySubject) {
        int room = OF_STATIONS.contains(code) ? 0 : MAX_SUBJECTS;
        long others = 0;
        for (Map.Entry<String, Long> each : bySubject.entrySet()) {
            if (room > 0 && !each.getKey().isEmpty()) {
                out.sample(each.getValue(), "code", code, "subject", each.getKey());
                room--;
            } else {
                others += each.getValue();
            }
        }
        if (others > 0) {
            out.sample(others, "code", code);
        }
    }

    private void frames(Map<String, Long> counters) {
        out.counter("frames_total", "Frames that reached the controller, by outcome.");
        new TreeMap<>(counters).forEach((outcome, count) -> out.sample(count, "outcome", outcome));

        Map<String, Long> dropped = new TreeMap<>();
        DROPPED_TRAFFIC.forEach(traffic -> dropped.put(traffic, 0L));
        counters.forEach(
                (outcome, count) ->
                        droppedTraffic(outcome)
                                .ifPresent(traffic -> dropped.merge(traffic, count, Long::sum)));
        out.counter("dropped_frames_total", "Frames that a limit, a guard or a check dropped.");
        dropped.forEach((traffic, count) -> out.sample(count, "traffic", traffic));
    }

    private static Optional<String> droppedTraffic(String outcome) {
        if (outcome.startsWith("trill_")) {
            return NOT_LOST.contains(outcome) ? Optional.empty() : Optional.of("trill_data");
        }
        Matcher limited = LIMITED.matcher(outcome);
        return limited.matches() ? Optional.of(limited.group(1)) : Optional.empty();
    }

    private void links(List<LinkView> links) {
        out.gauge("trunks_down", "Trunks that are down and not dismissed.")
                .sample(links.stream().filter(LinkView::down).count());
        out.gauge("link_vlans", "Pairs of a link and a VLAN, by the state of their gate.");
        byState(
                EnumSet.allOf(ForwarderView.State.class),
                links.stream()
                        .flatMap(link -> link.forwarders().stream())
                        .collect(
                                groupingBy(
                                        ForwarderView::state,
                                        summingLong(forwarder -> forwarder.vlans().size()))));
    }

    private void usage(Usage usage) {
        out.gauge("tenants", "Tenants.");
        byState(
                List.of(IntentState.INSTALLING, IntentState.INSTALLED, IntentState.FAILED),
                usage.tenantStates());
        out.gauge("tenant_health", "Tenants, by whether their frames get through.");
        byState(EnumSet.allOf(TenantHealth.Level.class), usage.tenantHealth());
        out.gauge("limit", "The limits of the campus.");
        usage.limits().forEach(each -> out.sample(each.limit(), "limit", each.name()));
        out.gauge("limit_used", "How much of each limit is used.");
        usage.limits().forEach(each -> out.sample(each.used(), "limit", each.name()));
    }

    private void rbridges(List<RBridgeView> rbridges) {
        out.gauge("rbridges", "RBridges.");
        byState(
                EnumSet.allOf(RBridgeView.State.class),
                rbridges.stream().collect(groupingBy(RBridgeView::state, counting())));
        out.gauge("rbridge_info", "The name and the state of each RBridge.");
        for (RBridgeView each : rbridges) {
            out.sample(
                    1,
                    "device",
                    each.device().toString(),
                    "name",
                    Strings.nullToEmpty(each.name()),
                    "state",
                    TrillJson.word(each.state()));
        }
    }

    private void installations(List<InstallationView> switches) {
        out.gauge("rules", "Flow rules in the plan.");
        bySwitch(switches, InstallationView::rules);
        out.gauge("groups", "Groups in the plan.");
        bySwitch(switches, InstallationView::groups);
        out.gauge("rules_pending", "Changes not yet acknowledged.");
        bySwitch(switches, InstallationView::pending);
        out.gauge("rules_failed", "Rules that the switch refuses.");
        bySwitch(switches, InstallationView::failed);
        out.counter("rules_written_total", "Rules added, changed or removed.");
        bySwitch(switches, InstallationView::written);
    }

    private <E extends Enum<E>> void byState(Collection<E> states, Map<E, Long> counts) {
        for (E state : states) {
            out.sample(counts.getOrDefault(state, 0L), "state", TrillJson.word(state));
        }
    }

    private void bySwitch(List<InstallationView> switches, ToLongFunction<InstallationView> value) {
        for (InstallationView each : switches) {
            out.sample(value.applyAsLong(each), "device", each.device().toString());
        }
    }
}
