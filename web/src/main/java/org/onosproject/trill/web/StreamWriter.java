package org.onosproject.trill.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Stopwatch;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import javax.ws.rs.container.AsyncResponse;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import org.glassfish.jersey.server.ChunkedOutput;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.view.StreamItem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends the stream to one client. It asks for more only when it has written the last batch, so a
 * slow client costs no memory. It has a thread only while it writes.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each step handles its own failure.
final class StreamWriter {
    /**
     * A comment this often keeps proxies from closing the stream, and finds clients that have gone.
     */
    private static final Duration KEEP_ALIVE = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(StreamWriter.class);

    private final CatalogService catalog;
    private final Executor threads;
    private final Duration timeout;
    private final Runnable release;
    private final Stopwatch open = Stopwatch.createStarted();
    private final ChunkedOutput<byte[]> out = new ChunkedOutput<>(byte[].class);
    private String position;

    StreamWriter(CatalogService catalog, Capacity capacity, String after, Duration timeout) {
        this.catalog = catalog;
        this.timeout = timeout;
        threads = capacity.streamWriters;
        position = after;
        release = capacity.admitStream();
    }

    /**
     * It answers only after a first look at the stream, so that a bad start gets its own status.
     */
    void start(AsyncResponse response) {
        next(Duration.ZERO)
                .whenCompleteAsync(
                        (items, failure) -> {
                            if (failure != null) {
                                release.run();
                                response.resume(failure);
                                return;
                            }
                            response.resume(
                                    Response.ok(out, MediaType.SERVER_SENT_EVENTS_TYPE).build());
                            // A client that gets no item still learns where to resume.
                            send(items.isEmpty() ? "id: " + position + "\n\n" : text(items));
                        },
                        threads);
    }

    private CompletableFuture<List<StreamItem>> next(Duration wait) {
        try {
            return catalog.follow(position, wait);
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private void send(String text) {
        long left = timeout.toMillis() - open.elapsed(TimeUnit.MILLISECONDS);
        if (!write(text) || left <= 0) {
            close();
            return;
        }
        next(Duration.ofMillis(Math.min(left, KEEP_ALIVE.toMillis())))
                .whenCompleteAsync(
                        (items, failure) -> {
                            if (failure == null) {
                                send(items.isEmpty() ? ": nothing new\n\n" : text(items));
                            } else {
                                // The client asks again, and then gets the cause as a problem
                                // document.
                                LOG.debug("A stream has ended early", failure);
                                close();
                            }
                        },
                        threads);
    }

    private String text(List<StreamItem> items) {
        StringBuilder text = new StringBuilder();
        for (StreamItem item : items) {
            Object data = item.change() != null ? item.change() : requireNonNull(item.event());
            position = item.id();
            text.append(item.change() != null ? "event: change" : "event: event")
                    .append("\nid: ")
                    .append(position)
                    .append("\ndata: ")
                    .append(Json.tree(data))
                    .append("\n\n");
        }
        return text.toString();
    }

    private boolean write(String text) {
        try {
            out.write(text.getBytes(UTF_8));
            return true;
        } catch (IOException | RuntimeException e) {
            LOG.debug("The client of a stream has gone", e);
            return false;
        }
    }

    private void close() {
        try {
            out.close();
        } catch (IOException | RuntimeException e) {
            LOG.debug("The client of a stream has gone", e);
        } finally {
            release.run();
        }
    }
}
