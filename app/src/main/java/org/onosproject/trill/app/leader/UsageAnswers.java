package org.onosproject.trill.app.leader;

import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.function.Function.identity;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.TenantLimits;
import org.onosproject.trill.api.view.ImmutableLimitView;
import org.onosproject.trill.api.view.ImmutableUsage;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.LimitView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.Usage;
import org.onosproject.trill.app.cluster.HeapLimit;

/**
 * The leader's side of the call that a monitor repeats through every node. Judging each tenant
 * costs time, so the callers of a large campus share one count, which is renewed behind their
 * calls. Only the event loop uses the fields.
 */
final class UsageAnswers {
    /**
     * How many tenants and endpoints the leader judges for these calls in a second, on average. A
     * campus with no more than this is counted for each call.
     */
    private static final long PER_SECOND = 10_000;

    /** A caller waits for a new count if the last one is older than this. */
    private static final long MAX_AGE = 180_000;

    private final LeaderEventLoop loop;
    private final TenantAnswers tenants;

    /** It may be under way. */
    private @Nullable Count newest;

    /** The last one that succeeded before the newest began. */
    private @Nullable Count earlier;

    UsageAnswers(LeaderEventLoop loop, TenantAnswers tenants) {
        this.loop = loop;
        this.tenants = tenants;
    }

    /** The problems are those of ONOS. */
    @SuppressWarnings("FutureReturnValueIgnored") // The inner future is composed at once.
    CompletableFuture<Usage> usage(List<Problem> problems) {
        return loop.query(
                        state -> {
                            List<LimitView> limits = limits(state.catalog(), state.installations());
                            return choose(state.catalog(), problems, state.now())
                                    .result
                                    .<Usage>thenApply(counts -> counts.withLimits(limits));
                        })
                .thenCompose(identity());
    }

    private Count choose(Catalog catalog, List<Problem> problems, long now) {
        long work = (long) catalog.tenants().size() + catalog.endpointCount();
        boolean small = work <= PER_SECOND;
        Count count = newest;
        if (small || count == null || count.isDue(now, work)) {
            if (count != null && count.hasSucceeded()) {
                earlier = count;
            }
            count = new Count(now, count(catalog.tenants().keySet(), problems));
            newest = count;
        }
        return small || count.hasSucceeded() || earlier == null || now - earlier.began > MAX_AGE
                ? count
                : earlier;
    }

    private CompletableFuture<ImmutableUsage> count(Set<String> names, List<Problem> problems) {
        return tenants.states(names)
                .thenCombine(
                        tenants.health(names, problems),
                        (states, health) ->
                                ImmutableUsage.builder()
                                        .tenantStates(tally(states, identity()))
                                        .tenantHealth(tally(health, TenantHealth::level))
                                        .build());
    }

    private static <T, K> Map<K, Long> tally(Map<String, T> byTenant, Function<T, K> kind) {
        return byTenant.values().stream().collect(groupingBy(kind, counting()));
    }

    private static List<LimitView> limits(Catalog catalog, List<InstallationView> switches) {
        Set<DeviceId> devices =
                switches.stream().map(InstallationView::device).collect(toImmutableSet());
        long installed = switches.stream().mapToLong(InstallationView::rules).sum();
        return List.of(
                ImmutableLimitView.of(
                        "tenants", catalog.tenants().size(), TenantLimits.MAX_TENANTS),
                ImmutableLimitView.of(
                        "endpoints", catalog.endpointCount(), TenantLimits.MAX_ENDPOINTS),
                ImmutableLimitView.of(
                        "port_patterns",
                        catalog.rangesAndPatterns(),
                        TenantLimits.MAX_RANGES_AND_PATTERNS),
                ImmutableLimitView.of("tenant_text", catalog.tenantText(), TenantLimits.MAX_TEXT),
                ImmutableLimitView.of(
                        "switch_rules",
                        switches.stream().mapToLong(InstallationView::rules).max().orElse(0),
                        catalog.settings().maxRules()),
                // A change is refused for what endpoints count, also while their ports are down.
                ImmutableLimitView.of(
                        "campus_rules",
                        Math.max(installed, catalog.rulesOn(devices)),
                        HeapLimit.ofThisNode().rules()));
    }

    private static final class Count {
        final long began;
        final CompletableFuture<ImmutableUsage> result;

        Count(long began, CompletableFuture<ImmutableUsage> result) {
            this.began = began;
            this.result = result;
        }

        boolean hasSucceeded() {
            return result.isDone() && !result.isCompletedExceptionally();
        }

        boolean isDue(long now, long work) {
            return result.isCompletedExceptionally()
                    || (result.isDone() && now - began >= 1000 * work / PER_SECOND);
        }
    }
}
