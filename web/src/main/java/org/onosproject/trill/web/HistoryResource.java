package org.onosproject.trill.web;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.concurrent.CompletionStage;
import javax.ws.rs.GET;
import javax.ws.rs.POST;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;

/** The stored changes, and the ways back from them. */
@Path("v1/history")
public final class HistoryResource extends Resource {
    @GET
    public Response all() {
        Parameters parameters = parameters();
        boolean unconfirmed = parameters.flag("unconfirmed");
        Query query = parameters.query("tenant");
        if (!unconfirmed) {
            return Json.ok(catalog().history(query));
        }
        String tenant = query.tenant();
        return page(
                catalog().unconfirmed().stream()
                        .filter(change -> tenant == null || touches(change, tenant, catalog()))
                        .collect(toImmutableList())
                        .reverse(),
                query);
    }

    /** Whether a change concerns a tenant. Its entry names only the first tenants. */
    static boolean touches(ChangeView change, String tenant, CatalogService catalog) {
        if (change.tenants().contains(tenant)) {
            return true;
        }
        Query query = ImmutableQuery.builder().tenant(tenant).limit(0).build();
        return change.tenantCount() > change.tenants().size()
                && catalog.differences(change.version(), query).total() > 0;
    }

    @GET
    @Path("{version}")
    public Response one() {
        Query query = parameters().query("tenant");
        long version = version();
        ChangeView change =
                only(
                        catalog().historyOf(version).stream(),
                        "no change has made version " + version);
        return Json.ok(
                Json.fields(change).putPOJO("differences", catalog().differences(version, query)));
    }

    @POST
    @Path("{version}/confirm")
    public CompletionStage<Response> confirm() {
        return change().confirm(version());
    }

    @POST
    @Path("{version}/undo")
    public CompletionStage<Response> undo() {
        return change().undo(version());
    }

    @POST
    @Path("{version}/rollback")
    public CompletionStage<Response> rollBack() {
        return change().rollBack(version());
    }

    private long version() {
        return parse(
                "version",
                segment("version"),
                text -> {
                    checkArgument(
                            text.matches("\\d{1,18}"),
                            "expected a version, which is a whole number");
                    return Long.parseLong(text);
                });
    }
}
