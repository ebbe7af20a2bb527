package org.onosproject.trill.web;

import java.util.function.Function;
import javax.ws.rs.POST;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.OamReader;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.VerifyRequest;

/**
 * Tests with real frames. They change nothing, so viewers may run them. Each is a POST, so that no
 * other page's link can.
 */
@Path("v1")
public final class OamResource extends Resource {
    @POST
    @Path("ping")
    public Response ping() {
        PingRequest request = read(OamReader::ping);
        return Json.ok(trill().ping(request));
    }

    @POST
    @Path("verify")
    public Response verify() {
        VerifyRequest request = read(OamReader::verify);
        return Json.ok(trill().verify(request));
    }

    private <T> T read(Function<Field, T> reader) {
        parameters().check();
        ValidationErrors errors = new ValidationErrors();
        T request = reader.apply(new Field("", Documents.parse(body(), "", errors), errors));
        errors.check();
        return request;
    }
}
