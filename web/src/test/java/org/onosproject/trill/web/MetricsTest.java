package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.ImmutableLimitView;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.ImmutableUsage;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.TenantHealth;

class MetricsTest {
    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);
    private final ImmutableStatus.Builder status = ImmutableStatus.builder().from(campus.status());
    private final ImmutableUsage.Builder usage = ImmutableUsage.builder();

    /** The samples of one metric, without its name, from a campus with that status and usage. */
    private List<String> samples(String name) {
        Map<String, Object> answers = Map.of("status", status.build(), "usage", usage.build());
        TrillService trill =
                Reflection.newProxy(
                        TrillService.class,
                        (proxy, method, arguments) ->
                                answers.containsKey(method.getName())
                                        ? answers.get(method.getName())
                                        : method.invoke(campus, arguments));
        return Metrics.of(trill, campus.catalog)
                .lines()
                .filter(line -> line.startsWith(name + "{"))
                .map(line -> line.substring(name.length()).replace('"', '\''))
                .collect(toImmutableList());
    }

    @Test
    void eachProblemHasASeriesAlsoIfItsCodeIsUnknown() {
        status.addProblems(
                ProblemCode.TRUNK_DOWN.at("of:a/1", "cut"),
                ProblemCode.NICKNAME_IN_USE.at("of:a", "by one"),
                ProblemCode.NICKNAME_IN_USE.at("of:a", "by another"),
                ImmutableProblem.builder().code("later").subject("a\\\"\nb").message("").build());

        assertThat(samples("trill_problem_active"))
                .containsExactly(
                        "{code='later',subject='a\\\\\\'\\nb'} 1",
                        "{code='nickname-in-use',subject='of:a'} 2",
                        "{code='trunk-down',subject='of:a/1'} 1");
        assertThat(samples("trill_problem_info"))
                .hasSameSizeAs(ProblemCode.values())
                .contains("{code='nickname-in-use',remedy='Configure another nickname'} 1");
    }

    @Test
    void subjectsPastTheBoundAndStationsShareASeries() {
        IntStream.range(0, 40)
                .forEach(
                        number ->
                                status.addProblems(
                                        ProblemCode.STORM_CONTROL.at("of:a/" + number, "storm"),
                                        ProblemCode.MAC_FLAPPING.at("station " + number, "moves")));

        assertThat(samples("trill_problem_active"))
                .hasSize(Metrics.MAX_SUBJECTS + 2)
                .startsWith("{code='mac-flapping'} 40", "{code='storm-control',subject='of:a/0'} 1")
                .endsWith("{code='storm-control'} 30");
    }

    @Test
    void dropsStartAtZeroAndCountEachFrameOnce() {
        assertThat(samples("trill_dropped_frames_total"))
                .contains("{traffic='slow_path'} 0")
                .allMatch(sample -> sample.endsWith(" 0"));

        // The outcomes queue_full and slow_path_guarded repeat what others have counted.
        status.counters(
                Map.of(
                        "slow_path", 1000L,
                        "slow_path_metered", 1L,
                        "slow_path_queue_full", 2L,
                        "slow_path_rate_limited", 4L,
                        "queue_full", 2L,
                        "unbound_source_filtered", 8L,
                        "slow_path_guarded", 8L,
                        "trill_forwarded", 1000L,
                        "trill_hop_count", 16L,
                        "later_metered", 32L));

        assertThat(samples("trill_dropped_frames_total"))
                .filteredOn(sample -> !sample.endsWith(" 0"))
                .containsExactly(
                        "{traffic='later'} 32",
                        "{traffic='slow_path'} 7",
                        "{traffic='trill_data'} 16",
                        "{traffic='unbound_source'} 8");
    }

    @Test
    void tenantsAndLimitsAreTheLeadersCounts() {
        usage.putTenantStates(IntentState.INSTALLED, 100_000L)
                .putTenantHealth(TenantHealth.Level.HEALTHY, 99_999L)
                .putTenantHealth(TenantHealth.Level.DOWN, 1L)
                .addLimits(ImmutableLimitView.of("tenants", 100_000, 120_000));

        assertThat(samples("trill_tenants"))
                .containsExactly(
                        "{state='installing'} 0",
                        "{state='installed'} 100000",
                        "{state='failed'} 0");
        assertThat(samples("trill_tenant_health"))
                .containsExactly(
                        "{state='healthy'} 99999", "{state='degraded'} 0", "{state='down'} 1");
        assertThat(samples("trill_limit")).containsExactly("{limit='tenants'} 120000");
        assertThat(samples("trill_limit_used")).containsExactly("{limit='tenants'} 100000");
    }

    @Test
    void theLeaderIsNamedWithItsRelease() {
        status.leader("onos-2").release("9.8.7");

        assertThat(samples("trill_leader_info"))
                .containsExactly("{leader='onos-2',release='9.8.7'} 1");
    }

    @Test
    void withoutALeaderOnlyAPartialAnswerSucceeds() {
        assertThat(server.send("GET metrics?partial=true").text().lines())
                .contains("trill_leader_reachable 1", "trill_converged 1");

        campus.failure = new UnavailableException("no node leads yet");

        assertThat(server.send("GET metrics").status).isEqualTo(503);
        assertThat(server.send("GET metrics?partial=true").text().lines())
                .filteredOn(line -> !line.startsWith("#"))
                .containsExactly("trill_leader_reachable 0");
    }

    @Test
    void aSilentLeaderCountsAsNone() {
        CompletableFuture<String> never = new CompletableFuture<>();

        assertThat(MetricsDeadline.within(Duration.ofMillis(10), never::get))
                .endsWith("\ntrill_leader_reachable 0\n");
    }

    @Test
    void aFaultOfTheApplicationIsNoPartialAnswer() {
        campus.failure = new IllegalStateException("a bug");

        assertThat(server.send("GET metrics?partial=true").status).isEqualTo(500);
    }
}
