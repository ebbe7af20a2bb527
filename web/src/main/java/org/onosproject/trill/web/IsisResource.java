package org.onosproject.trill.web;

import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.IsisKeyReader;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.IsisKeyView;

/** What IS-IS knows of other RBridges, and the keys that authenticate it. */
@Path("v1/isis")
public final class IsisResource extends Resource {
    @GET
    @Path("database")
    public Response database() {
        return Json.ok(trill().isisDatabase(parameters().query("device")));
    }

    @GET
    @Path("neighbours")
    public Response neighbours() {
        return Json.ok(trill().isisNeighbours(parameters().query("device", "port")));
    }

    @GET
    @Path("routes")
    public Response routes() {
        return Json.ok(trill().isisRoutes(parameters().query("device")));
    }

    @GET
    @Path("keys")
    public Response keys() {
        return page(trill().isisKeys(), parameters().query());
    }

    @PUT
    @Path("keys/{id}")
    @OpenTo(Role.ADMIN)
    public Response putKey() {
        parameters().check();
        IsisKey key = IsisKeyReader.read(keyId(), body());
        return Json.ok(service(TrillAdminService.class).putIsisKey(author(), key));
    }

    @DELETE
    @Path("keys/{id}")
    @OpenTo(Role.ADMIN)
    public Response removeKey() {
        parameters().check();
        int id = keyId();
        // A mistyped ID must get 404, or the user would think that the old key no longer counts.
        IsisKeyView key =
                only(
                        trill().isisKeys().stream().filter(each -> each.id() == id),
                        "there is no IS-IS key " + id);
        service(TrillAdminService.class).removeIsisKey(author(), id);
        return Json.ok(key);
    }

    private int keyId() {
        return parse("id", segment("id"), Values.whole(0, IsisKey.MAX_ID));
    }

    private ChangeRequest author() {
        return ChangeRequest.by(user().getUserPrincipal().getName());
    }
}
