package org.onosproject.trill.web;

import java.util.Optional;
import javax.ws.rs.GET;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Query;

/** The routes that read how many frames the campus carries and drops. */
@Path("v1/counters")
public final class CountersResource extends Resource {
    @GET
    @Path("ports")
    public Response portCounters() {
        Parameters parameters = parameters();
        boolean onlyDrops = parameters.flag("drops");
        return Json.ok(trill().portCounters(parameters.query("device", "port"), onlyDrops));
    }

    @GET
    @Path("trunks")
    public Response trunkCounters() {
        return Json.ok(trill().trunkCounters(parameters().query("device", "port")));
    }

    @GET
    @Path("tenants")
    public Response tenantCounters() {
        Parameters parameters = parameters();
        Optional<String> name = parameters.get("name").as(Tenant::checkName);
        Query query = ImmutableQuery.copyOf(parameters.query()).withTenant(name.orElse(null));
        admitList(
                Math.min(
                        query.limit(),
                        name.isPresent() ? 1 : catalog().catalog().tenants().size()));
        return Json.ok(trill().tenantCounters(query));
    }
}
