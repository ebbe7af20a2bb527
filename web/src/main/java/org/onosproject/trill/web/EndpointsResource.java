package org.onosproject.trill.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.NotFoundException;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.SwitchNames;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantReader;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.ImmutableEndpointView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;

/** The endpoints of one tenant, singly, so that its writers need not know of each other. */
@Path("v1/tenants/{name}/endpoints")
public final class EndpointsResource extends Resource {
    @GET
    public Response all() {
        Query query = parameters().query("label", "device", "port", "metadata");
        String name = tenantName();
        checkExists(catalog().catalog(), name);
        return versionedPage(
                ImmutableQuery.copyOf(query).withTenant(name),
                wanted -> flat(tenants().endpoints(wanted)));
    }

    @GET
    @Path(PORT)
    public Response one() {
        parameters().check();
        Catalog stored = catalog().catalog();
        String name = tenantName();
        ConnectPoint port = port();
        EndpointView view =
                view(name, existing(stored, name, port).port())
                        .orElseThrow(() -> notFound(name, port));
        return Json.answer(flat(view)).tag(tag(view.endpoint())).build();
    }

    @PUT
    @Path(PORT)
    public CompletionStage<Response> put() {
        Change change = change();
        String name = tenantName();
        ConnectPoint port = port();
        ValidationErrors errors = new ValidationErrors();
        Optional<TenantEndpoint> read =
                TenantReader.readEndpoint(
                        new Field("", Documents.parse(body(), "", errors), errors), port);
        errors.check();
        TenantEndpoint endpoint = read.orElseThrow();

        change.checking((preconditions, present) -> check(preconditions, present, name, port));
        UnaryOperator<Catalog> edit =
                present -> {
                    checkExists(present, name);
                    checkSame(present.switches(), port, endpoint.port());
                    // Writing it again must not even drop the tenant's failed request.
                    return present.endpoint(name, port).equals(read)
                            ? present
                            : present.putEndpoint(name, endpoint);
                };
        if (change.isDryRun()) {
            return change.preview(edit, candidate -> Json.object());
        }
        return change.store(
                Written.tenant(name),
                edit,
                receipt ->
                        change.answerWhen(
                                change.waits()
                                        ? tenants()
                                                .whenSettled(
                                                        name, endpoint.port(), change.timeLeft())
                                        : completedFuture(view(name, endpoint.port())),
                                latest -> answer(viewOf(name, endpoint, latest), change, receipt)));
    }

    private static void checkSame(SwitchNames switches, ConnectPoint inPath, ConnectPoint inBody) {
        if (!inPath.equals(inBody) && !switches.resolve(inPath).equals(switches.resolve(inBody))) {
            throw new InvalidConfigException(
                    "port",
                    TrillJson.text(inBody),
                    "the path gives "
                            + TrillJson.text(inPath)
                            + "; to move an endpoint, delete it and add another");
        }
    }

    /** The view of what this request has stored, whatever others have stored since. */
    private static EndpointView viewOf(
            String name, TenantEndpoint endpoint, Optional<EndpointView> latest) {
        if (latest.isPresent() && latest.get().endpoint().equals(endpoint)) {
            return latest.get();
        }
        return ImmutableEndpointView.builder()
                .tenant(name)
                .endpoint(endpoint)
                .state(EndpointView.State.INSTALLING)
                .reason("another writer has changed or removed the endpoint since")
                .build();
    }

    private static Response answer(EndpointView view, Change change, Receipt receipt) {
        boolean settled =
                view.state() == EndpointView.State.INSTALLED
                        || view.state() == EndpointView.State.ABSENT;
        return Json.answer(receipt.withDeadline(flat(view)))
                .tag(tag(view.endpoint()))
                .status(change.status(settled))
                .build();
    }

    @DELETE
    @Path(PORT)
    public CompletionStage<Response> delete() {
        Change change = change();
        String name = tenantName();
        ConnectPoint port = port();
        change.checking((preconditions, present) -> check(preconditions, present, name, port));
        return change.apply(
                Written.tenant(name),
                present -> present.removeEndpoint(name, existing(present, name, port).port()));
    }

    /** The port is as the endpoint gives it. The filter also passes others that overlap it. */
    private Optional<EndpointView> view(String name, ConnectPoint port) {
        return tenants()
                .endpoints(ImmutableQuery.builder().tenant(name).port(port).build())
                .items()
                .stream()
                .filter(view -> view.endpoint().port().equals(port))
                .findFirst();
    }

    private static void check(
            Preconditions preconditions, Catalog present, String name, ConnectPoint port) {
        preconditions.checkObject(
                describe(name, port),
                present.endpoint(name, port).map(EndpointsResource::tag),
                present.version(),
                present.tenant(name).map(TenantRecord::since).orElse(present.version()));
    }

    /** It begins with a letter, so that it is never taken for a version. */
    private static String tag(TenantEndpoint endpoint) {
        return "e" + Hashing.sha256().hashBytes(Json.bytes(endpoint)).toString().substring(0, 24);
    }

    private static void checkExists(Catalog catalog, String name) {
        if (catalog.tenant(name).isEmpty()) {
            throw noSuchTenant(name);
        }
    }

    private static TenantEndpoint existing(Catalog catalog, String name, ConnectPoint port) {
        checkExists(catalog, name);
        return catalog.endpoint(name, port).orElseThrow(() -> notFound(name, port));
    }

    private static NotFoundException notFound(String name, ConnectPoint port) {
        return new NotFoundException("there is no " + describe(name, port));
    }

    private static String describe(String name, ConnectPoint port) {
        return "endpoint " + TrillJson.text(port) + " of " + describeTenant(name);
    }

    static Page<ObjectNode> flat(Page<EndpointView> page) {
        return new Page<>(Lists.transform(page.items(), EndpointsResource::flat), page.total());
    }

    /** Puts the endpoint's own keys beside those of its state, so that a PUT takes the result. */
    private static ObjectNode flat(EndpointView view) {
        ObjectNode state = Json.fields(view);
        ObjectNode endpoint = (ObjectNode) state.remove("endpoint");
        endpoint.setAll(state);
        return endpoint;
    }
}
