package org.onosproject.trill.web;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;
import javax.ws.rs.GET;
import javax.ws.rs.Path;
import javax.ws.rs.core.HttpHeaders;
import javax.ws.rs.core.Response;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Pcap;
import org.onosproject.trill.api.TrillService;
import org.onosproject.trill.api.config.EventFilter;
import org.onosproject.trill.api.config.TraceReader;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TraceRequest;

/** The routes that read the state of the campus. */
@Path("v1")
public final class ViewsResource extends Resource {
    @GET
    @Path("status")
    public Response status() {
        parameters().check();
        return Json.ok(trill().status());
    }

    @GET
    @Path("ports")
    @OpenTo({Role.ADMIN, Role.VIEWER, Role.WIRE})
    public Response ports() {
        return Json.ok(trill().ports(parameters().query("device", "port")));
    }

    @GET
    @Path("ports/" + PORT)
    public Response onePort() {
        parameters().check();
        return Json.ok(presentPort().orElseThrow(this::noSuchPort));
    }

    @GET
    @Path("lags")
    public Response lags() {
        return Json.ok(trill().lags(parameters().query("device", "port")));
    }

    @GET
    @Path("trees")
    public Response trees() {
        return page(trill().trees(), parameters().query());
    }

    @GET
    @Path("labels")
    public Response labels() {
        return Json.ok(trill().labels(parameters().query("label", "device", "port")));
    }

    @GET
    @Path("labels/{label}")
    public Response oneLabel() {
        parameters().check();
        Label label = parse("label", segment("label"), Label::parse);
        Query query = ImmutableQuery.builder().label(label).build();
        return Json.ok(
                only(
                        trill().labels(query).items().stream(),
                        "label " + label + " has no forwarder"));
    }

    @GET
    @Path("stations")
    public Response stations() {
        return Json.ok(trill().stations(parameters().query("label", "device", "port", "mac")));
    }

    @GET
    @Path("endpoints")
    public Response endpoints() {
        return versionedPage(
                parameters().query("tenant", "label", "device", "port", "metadata"),
                query -> EndpointsResource.flat(tenants().endpoints(query)));
    }

    @GET
    @Path("groups")
    public Response groups() {
        return Json.ok(trill().groups(parameters().query("label", "mac")));
    }

    @GET
    @Path("bindings")
    public Response bindings() {
        return Json.ok(trill().bindings(parameters().query("label", "device", "port", "mac")));
    }

    @GET
    @Path("conflicts")
    public Response conflicts() {
        return page(trill().conflicts(), parameters().query());
    }

    @GET
    @Path("wire")
    @OpenTo({Role.ADMIN, Role.VIEWER, Role.WIRE})
    public Response wire() {
        return Json.ok(trill().wire(parameters().query("device", "port")));
    }

    @GET
    @Path("installations")
    public Response installations() {
        Query query = parameters().query("device");
        Optional<DeviceId> device = Optional.ofNullable(query.device()).map(this::idOf);
        Stream<InstallationView> all = trill().installations().stream();
        return page(
                all.filter(one -> device.map(one.device()::equals).orElse(true))
                        .collect(toImmutableList()),
                query);
    }

    /** Lists the newest events first, so that the first page shows the latest ones. */
    @GET
    @Path("events")
    public Response events() {
        Parameters parameters = parameters();
        EventFilter filter = new EventFilter(parameters::get);
        Query query = parameters.query();
        return page(Lists.reverse(filter.select(trill(), catalog())), query);
    }

    /** A trace changes nothing, so it is a GET, which viewers may use. */
    @GET
    @Path("trace")
    public Response trace() {
        Parameters parameters = parameters();
        Optional<TraceRequest> request = TraceReader.read(parameters.all());
        parameters.check();
        return Json.ok(ServiceCalls.withUserInput(() -> trill().trace(request.orElseThrow())));
    }

    @GET
    @Path("lsps")
    public Response lsps() {
        parameters().check();
        return Response.ok(Pcap.of(trill().lsps()), Pcap.MEDIA_TYPE)
                .header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=lsps.pcap")
                .build();
    }

    @GET
    @Path("metrics")
    public Response metrics() {
        Parameters parameters = parameters();
        boolean partial = parameters.flag("partial");
        parameters.check();
        TrillService trill = trill();
        CatalogService catalog = catalog();
        String text =
                partial
                        ? MetricsDeadline.within(
                                MetricsDeadline.USUAL, () -> Metrics.of(trill, catalog))
                        : Metrics.of(trill, catalog);
        return Response.ok(text, MetricsText.MEDIA_TYPE).build();
    }

    @GET
    @Path("openapi.json")
    public Response openApi() throws IOException {
        return StaticResource.file("v1/openapi", "json");
    }

    @GET
    @Path("user")
    public Response currentUser() {
        parameters().check();
        return Json.ok(
                Json.object()
                        .put("name", user().getUserPrincipal().getName())
                        .put("admin", Role.ADMIN.isHeldBy(user())));
    }
}
