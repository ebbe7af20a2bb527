package org.onosproject.trill.dataplane.p4;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.List;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.pi.model.PiActionProfileId;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiActionProfileGroupId;
import org.onosproject.net.pi.runtime.PiGroupKey;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/**
 * Sends TRILL unicast to a next hop. A v1model program cannot see that a port is down, so it cannot
 * use alternates. It does forward the frames that a neighbour sends back in a U-turn.
 */
final class RouteEntries {
    /**
     * ONOS computes a member's ID as 31 times the group's ID plus the member's index. With more
     * members, IDs could collide.
     */
    private static final int MAX_NEXT_HOPS = 31;

    /**
     * Keeps these IDs apart from those of {@link Replication}, because ONOS stores them together.
     */
    private static final int ID_MARK = 1 << 30;

    private RouteEntries() {}

    static void translate(Route route, Entries entries) {
        List<Hop> hops = route.nextHops();
        if (hops.size() == 1) {
            entries.add(Table.ROUTES, egress(route), forward(hops.get(0)));
        } else {
            entries.add(
                    Table.MULTIPATH_ROUTES,
                    egress(route),
                    selector(hops.subList(0, Math.min(hops.size(), MAX_NEXT_HOPS)), entries));
        }
        route.turns()
                .forEach(
                        (port, hop) ->
                                entries.add(Table.TURNS, egress(route).port(port), forward(hop)));
    }

    static Values nextHop(Hop hop) {
        return Values.of().port(hop.port()).with(Field.NEIGHBOUR, hop.neighbour());
    }

    /** The ID is a digest of the members, so a group never changes and routes share it. */
    private static PiActionProfileGroupId selector(List<Hop> hops, Entries entries) {
        Hasher digest = Hashing.sha256().newHasher();
        List<GroupBucket> buckets = new ArrayList<>();
        for (Hop hop : hops) {
            digest.putLong(hop.port().toLong()).putLong(hop.neighbour().toLong());
            buckets.add(
                    DefaultGroupBucket.createSelectGroupBucket(Entries.treatment(forward(hop))));
        }
        int id = ID_MARK | digest.hash().asInt() >>> 2;
        entries.addGroup(
                GroupDescription.Type.SELECT,
                id,
                new PiGroupKey(
                        PiTableId.of(Table.MULTIPATH_ROUTES.id),
                        PiActionProfileId.of(P4Program.NEXT_HOPS),
                        id),
                buckets);
        return PiActionProfileGroupId.of(id);
    }

    private static PiAction forward(Hop hop) {
        return nextHop(hop).passedTo(Action.FORWARD);
    }

    private static Values egress(Route route) {
        return Values.of().with(Field.NICKNAME, route.egress());
    }
}
