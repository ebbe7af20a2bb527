package org.onosproject.trill.core.link.model;

import com.google.common.collect.Sets;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.TestFrame;

/** One port's state as the end of a trunk. */
public final class TrunkEnd {
    private final Port port;
    private @Nullable Port cablePeer;
    private long cableHeardAt;
    private long cableFoundAt;
    private boolean sharedMedium;
    private boolean adapter;
    private int unansweredAdapterProbes;
    private Set<Port> accepts = Set.of();
    private Set<Port> mayAccept = Set.of();
    private @Nullable PendingAck pendingAck;
    private boolean admitted;

    TrunkEnd(Port port) {
        this.port = port;
    }

    /**
     * The port of ours at the other end of a direct cable. It is remembered until the carrier
     * drops: if a cable that has failed silently served stations, it would make a loop when it
     * healed.
     */
    public @Nullable Port cablePeer() {
        return cablePeer;
    }

    public boolean isCable() {
        return cablePeer != null;
    }

    /** Whether its cable was found so lately that the echoes may still be on their way. */
    public boolean isNewCable(long within) {
        return isCable() && port.rbridge().time() - cableFoundAt < within;
    }

    /**
     * Whether link-local frames reach several ports, as through a hub. Cable probes then prove
     * nothing.
     */
    public boolean isSharedMedium() {
        return sharedMedium;
    }

    /** Processes a cable probe. Returns true if the cable peer has changed. */
    public boolean cableProbeFrom(Port peer, long holdingTime) {
        if (sharedMedium) {
            return false;
        }
        Port before = cablePeer;
        long time = port.rbridge().time();
        sharedMedium =
                before != null
                        && before != peer
                        && before.isUp()
                        && !before.isSucceededBy(peer)
                        && time - cableHeardAt <= holdingTime;
        cablePeer = sharedMedium ? null : peer;
        cableHeardAt = time;
        cableFoundAt = cablePeer == before ? cableFoundAt : time;
        return cablePeer != before;
    }

    public void setCable(@Nullable Port peer, boolean shared) {
        cablePeer = peer;
        sharedMedium = shared;
    }

    /** Whether the port's switch runs BFD on it. */
    public boolean hasBfd() {
        return port.rbridge().bfdPorts().contains(port.number());
    }

    /** False while the switch's fast-failover groups avoid the port although it has carrier. */
    public boolean isLive() {
        return !port.rbridge().notLivePorts().contains(port.number());
    }

    public boolean hasAdapter() {
        return adapter;
    }

    /** Records whether a wire adapter is attached. Returns true if that changed. */
    public boolean setAdapter(boolean attached) {
        boolean changed = adapter != attached;
        adapter = attached;
        unansweredAdapterProbes = 0;
        return changed;
    }

    /**
     * Counts a probe that only an adapter answers. Returns how many have gone since the port last
     * heard a probe.
     */
    public int adapterProbeSent() {
        return unansweredAdapterProbes++;
    }

    public boolean speaksTrill() {
        return adapter || port.rbridge().speaksTrill();
    }

    /**
     * Prepares the TRILL Data of a {@link TestFrame} to leave by this port. A switch that speaks
     * TRILL sends it as it is, so it needs the link's outer addresses and tag. An OpenFlow pipeline
     * knows it by the address that it has, and replaces the whole header.
     */
    public EthernetFrame addressedTo(Port neighbour, EthernetFrame trillData) {
        if (!port.rbridge().speaksTrill()) {
            return trillData;
        }
        return ImmutableEthernetFrame.copyOf(trillData)
                .withDestination(neighbour.mac())
                .withSource(port.mac())
                .withTags(port.tagsFor(port.designatedVlan(), 0));
    }

    /** The ports whose TRILL Data the plan accepts here. */
    public Set<Port> accepts() {
        return accepts;
    }

    /** The accepted ports, and those that the switch may not have stopped accepting yet. */
    public Set<Port> mayAccept() {
        return mayAccept;
    }

    public void accept(Set<Port> peers) {
        if (!peers.equals(accepts)) {
            accepts = peers;
            mayAccept = Sets.union(mayAccept, peers).immutableCopy();
            pendingAck = port.rbridge().pendingAck();
        }
    }

    public boolean isConfirmed() {
        return pendingAck == null;
    }

    /** Returns true if the switch has just confirmed which ports it accepts. */
    public boolean collectAck() {
        if (pendingAck == null || !pendingAck.isConfirmed()) {
            return false;
        }
        pendingAck = null;
        mayAccept = accepts;
        return true;
    }

    /** Whether routes and trees may use it. */
    public boolean isAdmitted() {
        return admitted;
    }

    /** Whether it is in use, and has lately lost many of its echoes. */
    public boolean isLossy() {
        return port.hears().stream().anyMatch(each -> each.echo().isLossyTrunk());
    }

    public void setAdmitted(boolean inUse) {
        admitted = inUse;
    }
}
