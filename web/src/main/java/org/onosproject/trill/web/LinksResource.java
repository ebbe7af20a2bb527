package org.onosproject.trill.web;

import java.util.List;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LinkView;

/** Cables and LANs, and the trunks that are down. */
@Path("v1/links")
public final class LinksResource extends Resource {
    @GET
    public Response all() {
        return Json.ok(trill().links(parameters().query("device", "port")));
    }

    @DELETE
    @Path(PORT)
    public Response dismiss() {
        Change change = change();
        ConnectPoint port = port();
        String name = TrillJson.text(port);
        List<LinkView> links = trill().links(ImmutableQuery.builder().port(port).build()).items();
        only(links.stream(), "no link has the port " + name);
        if (links.stream().noneMatch(link -> link.down() || isInConflict(link, port))) {
            throw new ClientErrorException(
                    "no trunk is down at "
                            + name
                            + "; only one that is down, or a label mismatch, can be dismissed",
                    Response.Status.CONFLICT);
        }
        return change.run(() -> service(TrillAdminService.class).dismissTrunk(port));
    }

    private static boolean isInConflict(LinkView link, ConnectPoint port) {
        return link.forwarders().stream()
                .anyMatch(
                        each ->
                                each.state() == ForwarderView.State.CONFLICT
                                        && port.equals(each.port()));
    }
}
