package org.onosproject.trill.web;

import com.google.common.base.Strings;
import com.google.common.io.ByteStreams;
import com.google.common.primitives.Longs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.ws.rs.BadRequestException;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.NotFoundException;
import javax.ws.rs.container.ContainerRequestContext;
import javax.ws.rs.core.Configuration;
import javax.ws.rs.core.Context;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.Response;
import javax.ws.rs.core.SecurityContext;
import org.glassfish.jersey.server.CloseableService;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Query;

/** The base class of the resources. Jersey makes an instance for each request. */
@SuppressWarnings("NullAway.Init") // Jersey sets the fields.
abstract class Resource {
    /** The part of a path that names a port. */
    static final String PORT = "{device}/{number}";

    private static final int BYTES_OF_AN_ITEM = 512;

    @Context private Configuration configuration;

    @Context private ContainerRequestContext request;

    /** Runs when the request ends, however it ends. */
    @Context private CloseableService cleanUp;

    private Runnable releaseBody = () -> {};

    final <T> T service(Class<T> type) {
        T service =
                ((ServiceDirectory) configuration.getProperty(TrillWebApplication.SERVICES))
                        .get(type);
        return AccessFilter.mustBeDryRun(request)
                ? DryRunServices.restrict(type, service)
                : service;
    }

    final TrillService trill() {
        return service(TrillService.class);
    }

    final CatalogService catalog() {
        return service(CatalogService.class);
    }

    final TenantService tenants() {
        return service(TenantService.class);
    }

    final Capacity capacity() {
        return (Capacity) configuration.getProperty(TrillWebApplication.CAPACITY);
    }

    final @Nullable String header(String name) {
        return request.getHeaderString(name);
    }

    final SecurityContext user() {
        return request.getSecurityContext();
    }

    final Parameters parameters() {
        return new Parameters(request.getUriInfo());
    }

    final Change change() {
        return change(parameters());
    }

    final Change change(Parameters parameters) {
        return new Change(
                this,
                parameters,
                new Preconditions(header(HttpHeaders.IF_MATCH), header(HttpHeaders.IF_NONE_MATCH)));
    }

    final String segment(String name) {
        return request.getUriInfo().getPathParameters().getFirst(name);
    }

    final DeviceId device() {
        return parse("device", segment("device"), Values::device);
    }

    /** The ID of a switch that may be given by its name. */
    final DeviceId idOf(DeviceId device) {
        return catalog().catalog().switches().resolve(device);
    }

    /** The port as the path gives it, which may be a name, a range or a pattern. */
    final ConnectPoint port() {
        return parse("port", segment("device") + "/" + segment("number"), Values::port);
    }

    /**
     * The port that the path means now, if it exists. The path must not be able to mean several.
     */
    final Optional<PortView> presentPort() {
        ConnectPoint port = port();
        if (PortSelector.isPlural(port)) {
            throw new InvalidConfigException(
                    "port",
                    TrillJson.text(port),
                    "expected one port, and not a range or a pattern");
        }
        return trill().ports(ImmutableQuery.builder().port(port).build()).items().stream()
                .findFirst();
    }

    /** The port by device ID and number. Only a port that is given by name must exist. */
    final ConnectPoint numberedPort() {
        ConnectPoint port = port();
        if (!PortSelector.isPlural(port) && !PortSelector.isSymbolic(port.port())) {
            return new ConnectPoint(idOf(port.deviceId()), port.port());
        }
        return presentPort().orElseThrow(this::noSuchPort).port();
    }

    final NotFoundException noSuchPort() {
        return new NotFoundException("the campus has no port " + TrillJson.text(port()));
    }

    static <T> T parse(String name, String text, Function<String, T> parser) {
        ValidationErrors errors = new ValidationErrors();
        Optional<T> value = Field.of(name, text, errors).as(parser);
        errors.check();
        return value.orElseThrow();
    }

    final byte[] body() {
        return body(Documents.MAX_BYTES);
    }

    /** Stops reading at the limit, and reads nothing if the declared length is past it. */
    final byte[] body(int limit) {
        Long declared = Longs.tryParse(Strings.nullToEmpty(header(HttpHeaders.CONTENT_LENGTH)));
        if (declared == null || declared <= limit) {
            byte[] bytes;
            try {
                bytes = read(request.getEntityStream(), declared == null ? limit : declared, limit);
            } catch (IOException e) {
                throw new BadRequestException(
                        "the body did not arrive whole: " + e.getMessage(), e);
            }
            if (bytes.length <= limit) {
                return bytes;
            }
        }
        throw new ClientErrorException(
                "the body is larger than " + limit + " bytes",
                Response.Status.REQUEST_ENTITY_TOO_LARGE);
    }

    private byte[] read(InputStream body, long expected, int limit) throws IOException {
        byte[] start = body.readNBytes(Capacity.SMALL_BODY_BYTES + 1);
        if (start.length <= Capacity.SMALL_BODY_BYTES) {
            return start;
        }
        try {
            admitBody(expected);
        } catch (BusyException e) {
            // A client that is still sending would see a broken connection, and not the answer.
            ByteStreams.exhaust(ByteStreams.limit(body, limit));
            throw e;
        }
        return new SequenceInputStream(new ByteArrayInputStream(start), body).readNBytes(limit + 1);
    }

    /** Counts a request's or an answer's body against {@link Capacity} until the request ends. */
    private void admitBody(long bytes) {
        releaseBody = capacity().admitBody(bytes);
        cleanUp.add(releaseBody::run);
    }

    /** The same for an answer that lists so many tenants or endpoints. */
    final void admitList(int items) {
        if (items > Parameters.DEFAULT_LIMIT) {
            admitBody((long) items * BYTES_OF_AN_ITEM);
        }
    }

    /** Frees the body's share early, once it is stored and the request only waits. */
    final void releaseBody() {
        releaseBody.run();
    }

    /**
     * Answers with a list of tenants or endpoints. Its ETag is a version of the campus from before
     * the list was made, so a stream from that version misses no change.
     */
    final Response versionedPage(Query query, Function<Query, Page<?>> list) {
        Catalog before = catalog().catalog();
        admitList(Math.min(query.limit(), before.tenants().size()));
        return Json.versioned(list.apply(query), before.version()).build();
    }

    final String tenantName() {
        return parse("name", segment("name"), Tenant::checkName);
    }

    static String describeTenant(String name) {
        return "tenant \"" + name + "\"";
    }

    static NotFoundException noSuchTenant(String name) {
        return new NotFoundException("there is no " + describeTenant(name));
    }

    static <T> Response page(List<T> all, Query query) {
        return Json.ok(Page.of(all, query, Function.identity()));
    }

    static <T> T only(Stream<T> found, String notFoundMessage) {
        return found.findFirst().orElseThrow(() -> new NotFoundException(notFoundMessage));
    }
}
