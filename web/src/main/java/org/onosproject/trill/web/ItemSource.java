package org.onosproject.trill.web;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.view.StreamItem;

/** The stream of the changes and the events. */
final class ItemSource implements StreamSource {
    private final CatalogService catalog;
    private String position;
    private boolean begun;

    ItemSource(CatalogService catalog, String after) {
        this.catalog = catalog;
        position = after;
    }

    /**
     * A comment this often keeps proxies from closing the stream, and finds clients that have gone.
     */
    @Override
    public Duration keepAlive() {
        return Duration.ofSeconds(10);
    }

    @Override
    public CompletableFuture<Supplier<String>> next(Duration wait) {
        return catalog.follow(position, wait).thenApply(items -> () -> text(items));
    }

    private String text(List<StreamItem> items) {
        boolean first = !begun;
        begun = true;
        if (items.isEmpty()) {
            // A client that gets no item still learns where to resume.
            return first ? "id: " + position + "\n\n" : ": nothing new\n\n";
        }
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
}
