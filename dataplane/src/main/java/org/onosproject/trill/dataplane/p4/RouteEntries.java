package org.onosproject.trill.dataplane.p4;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.util.ArrayList;
import java.util.List;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.pi.runtime.PiAction;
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
    private RouteEntries() {}

    static void translate(Route route, Entries entries) {
        List<Hop> hops = route.nextHops();
        List<FlowRule> needed = new ArrayList<>();
        if (!route.carriesLabels()) {
            needed.add(entries.add(Table.VLAN_ONLY_ROUTES, egress(route)));
        }
        route.turns()
                .forEach(
                        (port, hop) ->
                                entries.needs(
                                        entries.add(
                                                Table.TURNS,
                                                egress(route).port(port),
                                                forward(hop)),
                                        needed));
        PiAction action = forward(hops.get(0));
        if (hops.size() > 1) {
            long set = digest(hops);
            for (int index = 0; index < hops.size(); index++) {
                needed.add(
                        entries.add(
                                Table.NEXT_HOPS,
                                Values.of().with(Field.HOP_SET, set).with(Field.INDEX, index),
                                forward(hops.get(index))));
            }
            action =
                    Values.of()
                            .with(Field.HOP_SET, set)
                            .with(Field.HOP_COUNT, hops.size())
                            .passedTo(Action.SPREAD);
        }
        entries.needs(entries.add(Table.ROUTES, egress(route), action), needed);
    }

    static Values nextHop(Hop hop) {
        return Values.of().port(hop.port()).with(Field.NEIGHBOUR, hop.neighbour());
    }

    private static long digest(List<Hop> hops) {
        Hasher digest = Hashing.sha256().newHasher();
        hops.forEach(hop -> digest.putLong(hop.port().toLong()).putLong(hop.neighbour().toLong()));
        return digest.hash().asLong();
    }

    private static PiAction forward(Hop hop) {
        return nextHop(hop).passedTo(Action.FORWARD);
    }

    private static Values egress(Route route) {
        return Values.of().with(Field.NICKNAME, route.egress());
    }
}
