package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.NotFoundException;
import javax.ws.rs.POST;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.container.AsyncResponse;
import javax.ws.rs.container.Suspended;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.ConfigDocument.Place;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.MirrorReader;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.Query;

/** Mirrors and captures. They show stations' frames, so they are for administrators. */
@Path("v1")
@OpenTo(Role.ADMIN)
public final class MirrorsResource extends Resource {
    private static final String MIRROR = "mirrors/{name}";

    private final ValidationErrors errors = new ValidationErrors();

    @GET
    @Path("mirrors")
    public Response all() {
        Query query = parameters().query();
        return page(service(TrillAdminService.class).mirrors(), query);
    }

    @GET
    @Path(MIRROR)
    public Response one() {
        parameters().check();
        String name = name();
        return Json.ok(
                only(
                        service(TrillAdminService.class).mirrors().stream()
                                .filter(mirror -> mirror.name().equals(name)),
                        noSuchMirror(name)));
    }

    @PUT
    @Path(MIRROR)
    public CompletionStage<Response> put() {
        Change change = change();
        Place place = Place.ofMirror(name());
        JsonNode mirror = Documents.parse(body(), place.path(), errors);
        if (mirror.isEmpty()) {
            // In the document, this would remove the mirror.
            new Field(place.path(), mirror, errors).refuse("expected an object with port and to");
            errors.check();
        }
        return change.apply(Written.DOCUMENT, present -> edit(present, place, mirror));
    }

    /** A mistyped name must get 404, or the user would think that the copying has stopped. */
    @DELETE
    @Path(MIRROR)
    public CompletionStage<Response> delete() {
        String name = name();
        return change().apply(
                        Written.DOCUMENT,
                        present -> {
                            if (!present.settings().mirrors().containsKey(name)) {
                                throw new NotFoundException(noSuchMirror(name));
                            }
                            return edit(present, Place.ofMirror(name), Json.object());
                        });
    }

    @POST
    @Path("capture")
    public void capture(@Suspended AsyncResponse response) {
        parameters().check();
        Optional<CaptureRequest> request =
                MirrorReader.readCapture(
                        new Field("", Documents.parse(body(), "", errors), errors),
                        user().getUserPrincipal().getName());
        errors.check();
        CaptureWriter.start(
                service(TrillAdminService.class),
                request.orElseThrow(),
                capacity().streamWriters,
                response);
    }

    private Catalog edit(Catalog present, Place place, JsonNode mirror) {
        return new ConfigDocument(present).put(place, mirror).applyTo(present, errors);
    }

    private String name() {
        return parse("name", segment("name"), Tenant::checkName);
    }

    private static String noSuchMirror(String name) {
        return "there is no mirror \"" + name + "\"";
    }
}
