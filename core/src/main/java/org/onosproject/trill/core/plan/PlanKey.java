package org.onosproject.trill.core.plan;

import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** Names one entry of a switch's plan. A new entry with the same key replaces the old one. */
@Tuple
@Value.Immutable
public interface PlanKey {
    /** The kinds of entry, in an order in which adding them is safe: gates open last. */
    enum Kind {
        SETTINGS,
        PORT,
        ROUTE,
        REVERSE_PATH,
        FLOOD,
        AGGREGATION,
        STATION_DEMAND,
        STATION,
        INGRESS
    }

    Kind kind();

    long major();

    long minor();

    /** Whether it names a station or a multicast group, which come and go with the traffic. */
    default boolean isLearned() {
        return kind() == Kind.STATION || (kind() == Kind.FLOOD && minor() != 0);
    }

    static PlanKey settings() {
        return ImmutablePlanKey.of(Kind.SETTINGS, 0, 0);
    }

    static PlanKey port(PortNumber port) {
        return ImmutablePlanKey.of(Kind.PORT, port.toLong(), 0);
    }

    static PlanKey route(Nickname egress) {
        return ImmutablePlanKey.of(Kind.ROUTE, egress.value(), 0);
    }

    static PlanKey reversePath(int tree, Nickname ingress) {
        return ImmutablePlanKey.of(Kind.REVERSE_PATH, tree, ingress.value());
    }

    static PlanKey flood(Label label, Optional<MacAddress> group) {
        return ImmutablePlanKey.of(
                Kind.FLOOD, label.code(), group.map(MacAddress::toLong).orElse(0L));
    }

    static PlanKey aggregation(Label label, long lag) {
        return ImmutablePlanKey.of(Kind.AGGREGATION, label.code(), lag);
    }

    static PlanKey stationDemand(Label label) {
        return ImmutablePlanKey.of(Kind.STATION_DEMAND, label.code(), 0);
    }

    static PlanKey station(Label label, MacAddress mac) {
        return ImmutablePlanKey.of(Kind.STATION, label.code(), mac.toLong());
    }

    static PlanKey ingress(PortNumber port, int vlan) {
        return ImmutablePlanKey.of(Kind.INGRESS, port.toLong(), vlan);
    }
}
