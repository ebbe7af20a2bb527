package org.onosproject.trill.web;

import com.google.common.base.Strings;
import java.time.Duration;
import java.util.Optional;
import javax.ws.rs.GET;
import javax.ws.rs.HEAD;
import javax.ws.rs.Path;
import javax.ws.rs.container.AsyncResponse;
import javax.ws.rs.container.Suspended;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.MediaType;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.Values;

/** The changes and the events, or the views that have changed, as Server-Sent Events. */
@Path("v1/stream")
public final class StreamResource extends Resource {
    /** Jersey would otherwise open a stream, and hold back its headers until it ends. */
    @HEAD
    public Response head() {
        return Response.ok().type(MediaType.SERVER_SENT_EVENTS_TYPE).build();
    }

    @GET
    public void follow(@Suspended AsyncResponse response) {
        Parameters parameters = parameters();
        Optional<String> since = parameters.get("since").as(Preconditions::unquote);
        Duration timeout =
                parameters
                        .get("timeout")
                        .as(Values.seconds(0, Change.MAX_TIMEOUT_SECONDS))
                        .orElse(Duration.ofSeconds(Change.MAX_TIMEOUT_SECONDS));
        boolean views = parameters.flag("views");
        parameters.check();
        if (views && since.isPresent()) {
            throw new InvalidConfigException(
                    "since",
                    since.get(),
                    "the stream of views always starts now, and first names every view");
        }
        new StreamWriter(views ? new ViewSource(trill()) : items(since), capacity(), timeout)
                .start(response);
    }

    private StreamSource items(Optional<String> since) {

        CatalogService catalog = catalog();
        String after =
                Optional.ofNullable(Strings.emptyToNull(header(HttpHeaders.LAST_EVENT_ID_HEADER)))
                        .or(() -> since)
                        .orElseGet(catalog::streamPosition);
        return new ItemSource(catalog, after);
    }
}
