package org.onosproject.trill.api;

import java.util.List;
import org.onosproject.trill.api.view.CounterSummary;
import org.onosproject.trill.api.view.ImmutableCounterSummary;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PortCounters;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.TenantCounters;
import org.onosproject.trill.api.view.TrunkCounters;

/** Reads how many frames the campus carries and drops. The figures follow ONOS's polls. */
public interface CampusCounters {
    /**
     * The ports, up or down, that match the query.
     *
     * @param onlyDrops leaves out the ports that have dropped nothing
     */
    default Page<PortCounters> portCounters(Query query, boolean onlyDrops) {
        return new Page<>(List.of(), 0);
    }

    /** The trunks, up or down, that have an end which matches the query. */
    default Page<TrunkCounters> trunkCounters(Query query) {
        return new Page<>(List.of(), 0);
    }

    /** The tenants in the order of their names, or the one that the query names. */
    default Page<TenantCounters> tenantCounters(Query query) {
        return new Page<>(List.of(), 0);
    }

    /**
     * At most so many ports, trunks and tenants each. Those that have lately dropped frames for a
     * fault come first, and then those that have carried most.
     */
    default CounterSummary counterSummary(int most) {
        return ImmutableCounterSummary.builder().build();
    }
}
