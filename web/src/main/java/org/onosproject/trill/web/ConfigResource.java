package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.PATCH;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.ConfigDocument.Place;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;

/** The configuration document, whole or a part at a time. */
@Path("v1/config")
public final class ConfigResource extends Resource {
    private static final String PORTS = "ports/" + PORT;
    private static final String RBRIDGES = "rbridges/{device}";
    private static final String APPOINTMENTS = "appointments/" + PORT;

    private final ValidationErrors errors = new ValidationErrors();

    @GET
    public Response get() {
        return read(parameters(), ConfigDocument::root);
    }

    @PUT
    public CompletionStage<Response> put() {
        JsonNode document = Documents.parse(body(), "", errors);
        return change().apply(Written.DOCUMENT, present -> present.withDocument(document, errors));
    }

    @PATCH
    public CompletionStage<Response> patch() {
        JsonNode patch = Documents.parse(body(), "", errors);
        return change().apply(
                        Written.DOCUMENT,
                        present ->
                                present.withDocument(
                                        ConfigDocument.merge(
                                                new ConfigDocument(present).root(), patch),
                                        errors));
    }

    @GET
    @Path(PORTS)
    public Response getPort() {
        return read(parameters(), document -> document.get(Place.of(port())));
    }

    @PUT
    @Path(PORTS)
    public CompletionStage<Response> putPort() {
        Place place = Place.of(port());
        JsonNode settings = Documents.parse(body(), place.path(), errors);
        return edit(change(), document -> document.put(place, settings).reopen(port()));
    }

    @PATCH
    @Path(PORTS)
    public CompletionStage<Response> patchPort() {
        return merge(Place.of(port()));
    }

    @DELETE
    @Path(PORTS)
    public CompletionStage<Response> deletePort() {
        return edit(change(), document -> document.put(Place.of(port()), Json.object()));
    }

    @GET
    @Path(RBRIDGES)
    public Response getRBridge() {
        return read(parameters(), document -> document.get(Place.of(device())));
    }

    @PUT
    @Path(RBRIDGES)
    public CompletionStage<Response> putRBridge() {
        Place place = Place.of(device());
        JsonNode settings = Documents.parse(body(), place.path(), errors);
        return edit(change(), document -> document.put(place, settings));
    }

    @PATCH
    @Path(RBRIDGES)
    public CompletionStage<Response> patchRBridge() {
        return merge(Place.of(device()));
    }

    @DELETE
    @Path(RBRIDGES)
    public CompletionStage<Response> deleteRBridge() {
        return edit(change(), document -> document.put(Place.of(device()), Json.object()));
    }

    @GET
    @Path(APPOINTMENTS)
    public Response getAppointment() {
        Parameters parameters = parameters();
        Optional<Nickname> foreign = foreign(parameters);
        return read(parameters, document -> Map.of("vlans", document.appointed(port(), foreign)));
    }

    @PUT
    @Path(APPOINTMENTS)
    public CompletionStage<Response> putAppointment() {
        Field appointment = new Field("", Documents.parse(body(), "", errors), errors);
        appointment.expectObject();
        Optional<VlanSet> vlans = appointment.get("vlans").required().asVlans();
        appointment.refuseUnknownKeys();
        errors.check();
        return appoint(vlans.orElseThrow());
    }

    @DELETE
    @Path(APPOINTMENTS)
    public CompletionStage<Response> deleteAppointment() {
        return appoint(VlanSet.NONE);
    }

    private CompletionStage<Response> appoint(VlanSet vlans) {
        Parameters parameters = parameters();
        Optional<Nickname> foreign = foreign(parameters);
        return edit(change(parameters), document -> document.appoint(port(), foreign, vlans));
    }

    private static Optional<Nickname> foreign(Parameters parameters) {
        return parameters.get("nickname").as(Values::nickname);
    }

    private CompletionStage<Response> merge(Place place) {
        JsonNode patch = Documents.parse(body(), place.path(), errors);
        return edit(
                change(),
                document -> document.put(place, ConfigDocument.merge(document.get(place), patch)));
    }

    private CompletionStage<Response> edit(Change change, UnaryOperator<ConfigDocument> edit) {
        return change.apply(
                Written.DOCUMENT,
                present -> edit.apply(new ConfigDocument(present)).applyTo(present, errors));
    }

    private Response read(Parameters parameters, Function<ConfigDocument, Object> part) {
        parameters.check();
        Catalog stored = catalog().catalog();
        return Json.versioned(part.apply(new ConfigDocument(stored)), stored.version()).build();
    }
}
