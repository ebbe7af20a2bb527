package org.onosproject.trill.web;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** What one client's stream says next. One call at a time may be under way. */
interface StreamSource {
    /** How long the stream may be silent. */
    Duration keepAlive();

    /**
     * The next blocks of Server-Sent Events. If the wait ends first, a block that shows the stream
     * to be alive. The text is made on the caller's thread, and not on the service's.
     */
    CompletableFuture<Supplier<String>> next(Duration wait);
}
