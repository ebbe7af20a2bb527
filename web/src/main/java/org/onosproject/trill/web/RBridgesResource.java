package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.POST;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.RBridgeView;

/** The switches, and their maintenance. */
@Path("v1/rbridges")
public final class RBridgesResource extends Resource {
    @GET
    @OpenTo({Role.ADMIN, Role.VIEWER, Role.WIRE})
    public Response all() {
        Parameters parameters = parameters();
        Optional<RBridgeView.State> state =
                parameters.get("state").as(Values.word(RBridgeView.State.class));
        Query query = parameters.query();
        Stream<RBridgeView> all = trill().rbridges().stream();
        return page(
                all.filter(one -> state.orElse(one.state()) == one.state())
                        .collect(toImmutableList()),
                query);
    }

    @GET
    @Path("{device}")
    public Response one() {
        parameters().check();
        return Json.ok(find(device()));
    }

    @POST
    @Path("{device}/drain")
    public CompletionStage<Response> drain() {
        return setDrained(true);
    }

    @POST
    @Path("{device}/restore")
    public CompletionStage<Response> restore() {
        return setDrained(false);
    }

    @DELETE
    @Path("{device}")
    public CompletionStage<Response> forget() {
        Change change = change();
        RBridgeView rbridge = find(device());
        if (rbridge.state() == RBridgeView.State.UP
                || rbridge.state() == RBridgeView.State.SYNCING) {
            throw new ClientErrorException(
                    rbridge.device()
                            + " is connected; only a switch that has gone can be forgotten",
                    Response.Status.CONFLICT);
        }
        return change.run(
                request ->
                        service(TrillAdminService.class).forgetSwitch(request, rbridge.device()));
    }

    private CompletionStage<Response> setDrained(boolean drained) {
        Change change = change();
        // A mistyped ID must get 404, or the user would think that the switch was drained.
        DeviceId device = find(device()).device();
        return change.apply(
                Written.DOCUMENT,
                present ->
                        new ConfigDocument(present)
                                .drain(device, drained)
                                .applyTo(present, new ValidationErrors()));
    }

    private RBridgeView find(DeviceId given) {
        DeviceId device = idOf(given);
        return only(
                trill().rbridges().stream().filter(one -> one.device().equals(device)),
                device + " is not an RBridge of this campus");
    }
}
