package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.CampusMonitor;
import org.onosproject.trill.api.view.ViewRevisions;

/** The stream that says which views to read again, and whether a leader answers. */
final class ViewSource implements StreamSource {
    private final CampusMonitor monitor;
    private @Nullable ViewRevisions known;

    ViewSource(CampusMonitor monitor) {
        this.monitor = monitor;
    }

    /** A browser shows no comment to its page, so a whole block comes this often. */
    @Override
    public Duration keepAlive() {
        return Duration.ofSeconds(2);
    }

    @Override
    public CompletableFuture<Supplier<String>> next(Duration wait) {
        return monitor.whenViewsChange(known, wait).thenApply(revisions -> () -> text(revisions));
    }

    private String text(ViewRevisions revisions) {
        ObjectNode data = Json.object();
        if (revisions.leader() != null) {
            data.put("leader", revisions.leader());
        }
        data.set("changed", Json.tree(revisions.changedSince(known)));
        known = revisions;
        return "event: views\ndata: " + data + "\n\n";
    }
}
