package org.onosproject.trill.web;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.onosproject.trill.api.UnavailableException;

/**
 * Answers a scrape before Prometheus gives up on it. A call can block for longer than that when the
 * leader or the cluster's storage is silent, and the node would then seem to be down.
 */
final class MetricsDeadline {
    /** The scrape_timeout in monitoring/prometheus.yml is longer. */
    static final Duration USUAL = Duration.ofSeconds(10);

    /** It has a thread for each scrape that is under way. Idle threads end by themselves. */
    private static final ExecutorService READERS =
            Executors.newCachedThreadPool(
                    new ThreadFactoryBuilder()
                            .setNameFormat("trill-rest-metrics-%d")
                            .setDaemon(true)
                            .build());

    private MetricsDeadline() {}

    /** Gives the metrics, or else those of a node that has no answer from a leader. */
    static String within(Duration time, Callable<String> metrics) {
        Future<String> reading = READERS.submit(metrics);
        try {
            return reading.get(time.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            return Metrics.withoutLeader();
        } catch (ExecutionException e) {
            if (Throwables.getCausalChain(e).stream()
                    .anyMatch(UnavailableException.class::isInstance)) {
                return Metrics.withoutLeader();
            }
            throw new UncheckedExecutionException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("the application is stopping");
        } finally {
            reading.cancel(true);
        }
    }
}
