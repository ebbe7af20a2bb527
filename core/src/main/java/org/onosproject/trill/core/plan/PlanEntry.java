package org.onosproject.trill.core.plan;

/**
 * One thing that a switch must do, in TRILL's terms. What no entry allows is dropped. A pipeline
 * translates each entry by itself, knowing only the switch's {@link SwitchSettings}.
 */
public interface PlanEntry {
    PlanKey key();

    <R> R accept(Visitor<R> visitor);

    /** One method for each kind of entry. */
    interface Visitor<R> {
        R settings(SwitchSettings settings);

        R port(PortPlan port);

        R route(Route route);

        R reversePath(ReversePath path);

        R flood(Flood flood);

        R aggregation(Aggregation aggregation);

        R stationDemand(StationDemand demand);

        R station(Station station);

        R ingress(Ingress ingress);
    }
}
