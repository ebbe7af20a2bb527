package org.onosproject.trill.dataplane.spi;

/**
 * How many frames a port or an endpoint may send to the controller.
 *
 * <p>Behind the meters, all ports of an Open vSwitch bridge share a queue of 1,024 frames. The
 * bursts that one station can reach, those of its port and of its endpoint, together fit that
 * queue.
 */
public enum PuntBudget {
    /**
     * A neighbour that sweeps its VLANs sends 500 Hellos a second, 25 at a time, or up to 100 after
     * a pause.
     */
    CONTROL(Limit.Traffic.CONTROL, 2000, 250),
    /** A sweep has only one Hello for each VLAN. */
    ENDPOINT_CONTROL(Limit.Traffic.CONTROL, 500, 100),
    LEARNING(Limit.Traffic.LEARNING, 1000, 100),
    SLOW_PATH(Limit.Traffic.SLOW_PATH, 500, 100);

    public final Limit.Traffic traffic;
    public final int framesPerSecond;
    public final int burst;

    PuntBudget(Limit.Traffic traffic, int framesPerSecond, int burst) {
        this.traffic = traffic;
        this.framesPerSecond = framesPerSecond;
        this.burst = burst;
    }
}
