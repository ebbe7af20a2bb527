package org.onosproject.trill.core.link.model;

import static java.util.Comparator.comparing;

import java.util.Collections;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.packet.LacpInfo;

/**
 * A link aggregation: ports, on one switch or several, that lead to one bond and count as one port
 * of their link.
 */
public final class Lag {
    /** Our LACP key, unless the same partner also has ports that must not aggregate with these. */
    public static final int USUAL_KEY = 1;

    private final String bond;
    private final boolean configured;
    private final int key;
    private final NavigableSet<Port> members = new TreeSet<>(Port.ORDER);
    private PortConfig settings;
    private VlanSet differing = VlanSet.NONE;
    private boolean aggregating;

    /**
     * The bond is the ports' {@code lag} if they have one, and otherwise names the LACP partner.
     */
    public Lag(String bond, boolean configured, int key, PortConfig settings) {
        this.bond = bond;
        this.configured = configured;
        this.key = key;
        this.settings = settings;
    }

    public String bond() {
        return bond;
    }

    /** Whether the configuration lists its members. Otherwise LACP finds them. */
    public boolean isConfigured() {
        return configured;
    }

    public int key() {
        return key;
    }

    /** A configured name has no slash, so it never equals one that LACP gives. */
    public String name() {
        return key == USUAL_KEY ? bond : bond + "/" + key;
    }

    /** Its ports in order, with those that are down but not yet removed. */
    public NavigableSet<Port> members() {
        return Collections.unmodifiableNavigableSet(members);
    }

    void add(Port port) {
        members.add(port);
    }

    void remove(Port port) {
        members.remove(port);
    }

    /** The settings that its members must agree with. */
    public PortConfig settings() {
        return settings;
    }

    public void setSettings(PortConfig agreed) {
        settings = agreed;
    }

    /** The VLANs in which its members differ. They stay shut on all of them. */
    public VlanSet differing() {
        return differing;
    }

    public void setDiffering(VlanSet vlans) {
        differing = vlans;
    }

    /**
     * Whether the plan treats it as an aggregation. Until it has had two members, its port is
     * planned like any other, so one forged LACPDU changes no rule.
     */
    public boolean isAggregating() {
        return aggregating;
    }

    public void setAggregating(boolean several) {
        aggregating = several;
    }

    /** Whether any member passes frames. */
    public boolean isInService() {
        return members.stream().anyMatch(Port::isForwarding);
    }

    /**
     * The far end's description of itself, from a member in use if there is one. A static
     * aggregation has none.
     */
    public Optional<LacpInfo> partner() {
        return members.stream()
                .filter(Port::isUp)
                .sorted(comparing(port -> !port.member().isDistributing()))
                .flatMap(port -> port.lacp().partner().stream())
                .findFirst();
    }

    @Override
    public String toString() {
        return name();
    }
}
