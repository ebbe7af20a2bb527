package org.onosproject.trill.web;

import java.util.concurrent.CompletionStage;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.ImmutableQuery;

/** Cables and LANs, and the trunks that are down. */
@Path("v1/links")
public final class LinksResource extends Resource {
    @GET
    public Response all() {
        return Json.ok(trill().links(parameters().query("device", "port", "includeDown")));
    }

    @DELETE
    @Path(PORT)
    public CompletionStage<Response> dismiss() {
        Change change = change();
        ConnectPoint port = numberedPort();
        return change.run(request -> dismiss(request, port));
    }

    /** Only the leader knows all that can be dismissed. */
    private void dismiss(ChangeRequest request, ConnectPoint port) {
        try {
            service(TrillAdminService.class).dismissTrunk(request, port);
        } catch (InvalidConfigException nothingToDismiss) {
            String name = TrillJson.text(port);
            only(
                    trill().links(ImmutableQuery.builder().port(port).build()).items().stream(),
                    "no link has the port " + name);
            throw new ClientErrorException(
                    "no trunk is down at "
                            + name
                            + "; only a trunk or a port that is down, a label mismatch or a port's former name can be dismissed",
                    Response.Status.CONFLICT,
                    nothingToDismiss);
        }
    }
}
