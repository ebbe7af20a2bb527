package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Throwables;
import java.util.Map;
import javax.ws.rs.NotAllowedException;
import javax.ws.rs.WebApplicationException;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.Response;
import javax.ws.rs.ext.ExceptionMapper;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.ServiceNotFoundException;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.StaleVersionException;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every failure with a problem document (RFC 9457). */
public final class ProblemMapper implements ExceptionMapper<Exception> {
    static final String MEDIA_TYPE = "application/problem+json";

    private static final Logger LOG = LoggerFactory.getLogger(ProblemMapper.class);
    private static final String NO_ROUTE = "HTTP 404 Not Found";
    private static final Map<Class<?>, Response.Status> REFUSALS =
            Map.of(
                    ConflictException.class, Response.Status.CONFLICT,
                    VersionGoneException.class, Response.Status.GONE,
                    StaleVersionException.class, Response.Status.PRECONDITION_FAILED,
                    BusyException.class, Response.Status.TOO_MANY_REQUESTS);

    @Override
    public Response toResponse(Exception thrown) {
        Throwable failure = ServiceCalls.unwrap(thrown);
        if (failure instanceof InvalidConfigException) {
            ObjectNode problem = problem(Response.Status.BAD_REQUEST, failure.getMessage());
            problem.set("errors", Json.tree(((InvalidConfigException) failure).fields()));
            return send(Response.status(Response.Status.BAD_REQUEST), problem);
        }
        if (failure instanceof FieldConflict) {
            ObjectNode problem = problem(Response.Status.CONFLICT, failure.getMessage());
            problem.set("errors", Json.tree(((FieldConflict) failure).fields));
            return send(Response.status(Response.Status.CONFLICT), problem);
        }
        if (failure instanceof WebApplicationException) {
            Response response = ((WebApplicationException) failure).getResponse();
            return send(
                    Response.fromResponse(response),
                    problem(response.getStatusInfo(), detail((WebApplicationException) failure)));
        }
        Response.Status refusal = REFUSALS.get(failure.getClass());
        if (refusal != null) {
            return send(
                    Response.status(refusal)
                            .header(
                                    HttpHeaders.RETRY_AFTER,
                                    failure instanceof BusyException ? 1 : null),
                    problem(refusal, failure.getMessage()));
        }
        if (Throwables.getCausalChain(thrown).stream().anyMatch(ProblemMapper::isTemporary)) {
            Response.Status status = Response.Status.SERVICE_UNAVAILABLE;
            String detail =
                    failure instanceof ServiceNotFoundException
                            ? "the application is starting or stopping"
                            : failure.getMessage();
            return send(
                    Response.status(status).header(HttpHeaders.RETRY_AFTER, 1),
                    problem(status, detail));
        }
        LOG.error("A request failed", failure);
        return send(
                Response.serverError(),
                problem(Response.Status.INTERNAL_SERVER_ERROR, "the cause is in ONOS's log"));
    }

    /** When Jersey finds no route, its message only repeats the status. */
    private static @Nullable String detail(WebApplicationException failure) {
        if (failure instanceof NotAllowedException) {
            return "this route takes only the methods "
                    + failure.getResponse().getHeaderString(HttpHeaders.ALLOW);
        }
        return NO_ROUTE.equals(failure.getMessage())
                ? "there is no such route; v1/openapi.json lists the routes"
                : failure.getMessage();
    }

    private static boolean isTemporary(Throwable failure) {
        return failure instanceof UnavailableException
                || failure instanceof ServiceNotFoundException;
    }

    static ObjectNode problem(Response.StatusType status, @Nullable String detail) {
        return Json.object()
                .put("title", status.getReasonPhrase())
                .put("status", status.getStatusCode())
                .put("detail", detail);
    }

    private static Response send(Response.ResponseBuilder response, ObjectNode problem) {
        return response.type(MEDIA_TYPE).entity(Json.bytes(problem)).build();
    }
}
