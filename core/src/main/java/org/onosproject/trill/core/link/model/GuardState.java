package org.onosproject.trill.core.link.model;

import com.google.common.collect.Maps;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.onosproject.trill.api.VlanSet;

/** What the guards have found at one port. */
public final class GuardState {
    private static final long NEVER = Long.MIN_VALUE / 2;

    private final InhibitionTimers foreign;
    private final InhibitionTimers looped;
    private final InhibitionTimers standalone;
    private final InhibitionTimers waived;
    private final InhibitionTimers bridgeListening;
    private final LongSupplier clock;
    private final Map<Integer, Map.Entry<Long, String>> foreignFrames = new TreeMap<>();
    private VlanSet mismatched = VlanSet.NONE;
    private VlanSet agreed = VlanSet.NONE;
    private VlanSet edgeConflict = VlanSet.NONE;
    private long bpduAt = NEVER;
    private int reflectingVlan = VlanSet.NO_VLAN;
    private boolean onTenantLan;
    private boolean inForce;
    private boolean testedAsTarget;

    GuardState(LongSupplier clock) {
        this.clock = clock;
        foreign = new InhibitionTimers(clock);
        looped = new InhibitionTimers(clock);
        standalone = new InhibitionTimers(clock);
        waived = new InhibitionTimers(clock);
        bridgeListening = new InhibitionTimers(clock);
    }

    /** The VLANs that foreign Hellos and BPDUs inhibit on a guarded link. */
    public InhibitionTimers foreign() {
        return foreign;
    }

    /** The VLANs that the loop guard keeps shut. */
    public InhibitionTimers looped() {
        return looped;
    }

    /** Whether the port is a mirror's target, and sends no copies until its link is tested. */
    public boolean isTestedAsTarget() {
        return testedAsTarget;
    }

    public void setTestedAsTarget(boolean tested) {
        testedAsTarget = tested;
    }

    /** The VLAN in which the whole port was last found to loop. */
    public int reflectingVlan() {
        return reflectingVlan;
    }

    public void setReflectingVlan(int vlan) {
        reflectingVlan = vlan;
    }

    /** The VLANs that are shut because a standalone switch bridges the link. */
    public InhibitionTimers standalone() {
        return standalone;
    }

    /** The timers that an edge port would be running if it were none. */
    public InhibitionTimers waived() {
        return waived;
    }

    /** The VLANs in which an edge port has turned out to share its link. */
    public VlanSet edgeConflict() {
        return edgeConflict;
    }

    public void setEdgeConflict(VlanSet vlans) {
        edgeConflict = vlans;
    }

    /** The VLANs in which the bridge behind the port may not have started to forward yet. */
    public InhibitionTimers bridgeListening() {
        return bridgeListening;
    }

    /** Notes a BPDU, and returns the time since the one before. */
    public long noteBpdu() {
        long gap = clock.getAsLong() - bpduAt;
        bpduAt += gap;
        return gap;
    }

    /** Removes what has run out. Returns true if a timer did. */
    public boolean expire() {
        foreignFrames.values().removeIf(frame -> frame.getKey() <= clock.getAsLong());
        waived.expire();
        boolean any = foreign.expire();
        any |= looped.expire();
        any |= standalone.expire();
        return any;
    }

    /** Remembers a foreign control frame for a time. Returns true if its VLAN had none. */
    public boolean noteForeignFrame(int vlan, long duration, String what) {
        Map.Entry<Long, String> before = foreignFrames.get(vlan);
        long until = Math.max(clock.getAsLong() + duration, before == null ? 0 : before.getKey());
        foreignFrames.put(vlan, Map.entry(until, what));
        return before == null;
    }

    /** The latest foreign control frame of each VLAN, and under no VLAN that of all others. */
    public Map<Integer, String> foreignFrames() {
        return Maps.transformValues(foreignFrames, Map.Entry::getValue);
    }

    /** The VLANs that the port may not serve, because another port gives them another label. */
    public VlanSet mismatched() {
        return mismatched;
    }

    /** Whether the port is known to share its LAN with an untrusted tenant's port. */
    public boolean isOnTenantLan() {
        return onTenantLan;
    }

    public void setMismatched(VlanSet vlans, boolean tenantLan) {
        mismatched = vlans;
        onTenantLan = tenantLan;
    }

    /** The VLANs whose present labels have agreed with those of another port of the link. */
    public VlanSet agreed() {
        return agreed;
    }

    public void setAgreed(VlanSet vlans) {
        agreed = vlans;
    }

    /** Records whether the port's link is guarded. Returns true if it has just become so. */
    public boolean setInForce(boolean guarded) {
        boolean news = guarded && !inForce;
        inForce = guarded;
        return news;
    }

    /** Forgets what was heard, because the port may now be on another link. */
    void reset() {
        Stream.of(foreign, looped, standalone, waived, bridgeListening)
                .forEach(InhibitionTimers::clear);
        bpduAt = NEVER;
        foreignFrames.clear();
        agreed = VlanSet.NONE;
    }
}
