package org.onosproject.trill.core.link.model;

import org.onosproject.trill.api.VlanSet;

/** Records that one of our ports hears another. Each direction is a separate adjacency. */
public final class Adjacency {

    private final Port receiver;
    private final Port sender;
    private final EchoMonitor echo;
    private final JoinedVlans joinedVlans;
    private LastHeard lastHeard;

    private int sentVlan = VlanSet.NO_VLAN;
    private int arrivedVlan = VlanSet.NO_VLAN;
    private long vlanHeardAt;
    private long designatedHeardAt = Long.MIN_VALUE / 2;

    Adjacency(Port receiver, Port sender) {
        this.receiver = receiver;
        this.sender = sender;
        this.echo = new EchoMonitor(receiver, sender);
        this.joinedVlans = new JoinedVlans(receiver, sender);
        this.lastHeard = new LastHeard(receiver, sender);
    }

    public Port receiver() {
        return receiver;
    }

    public Port sender() {
        return sender;
    }

    public EchoMonitor echo() {
        return echo;
    }

    public JoinedVlans joinedVlans() {
        return joinedVlans;
    }

    void heard() {
        lastHeard = new LastHeard(receiver, sender);
    }

    /** Remembers one VLAN that connects the two ports, for as long as Hellos arrive on it. */
    public void heardOn(int sent, int arrived, long helloInterval) {
        long time = receiver.rbridge().time();
        if (arrived == receiver.designatedVlan()) {
            designatedHeardAt = time;
        }
        if (sentVlan == VlanSet.NO_VLAN
                || sentVlan == sent
                || time - vlanHeardAt > helloInterval * 3 / 2) {
            sentVlan = sent;
            arrivedVlan = arrived;
            vlanHeardAt = time;
        }
    }

    public boolean isHeardOnDesignatedVlan(long holdingTime) {
        return receiver.rbridge().time() - designatedHeardAt <= holdingTime;
    }

    public int sentVlan() {
        return sentVlan;
    }

    public int arrivedVlan() {
        return arrivedVlan;
    }

    /** Whether nothing was heard for a Holding Time, by the protocol clocks of both switches. */
    public boolean hasExpired(long holdingTime) {
        return lastHeard.isOlderThan(holdingTime);
    }

    /**
     * Notes that an echo from either end has crossed the cable both ways. That proves as much as a
     * Hello or the other end's echo, so the adjacency survives when congestion drops those.
     */
    public void cableEchoed() {
        heard();
        echo.crossedCable();
    }
}
