package org.onosproject.trill.core.plan;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.Set;
import org.immutables.value.Value;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;

/** The switch's nickname, and the settings that apply to all its ports. */
@Value.Immutable
public interface SwitchSettings extends PlanEntry {
    /** The hop count of a frame when it is ingressed: the largest that the header holds. */
    int HOP_COUNT = 63;

    /** IPv4, ARP, IPv6 and RARP. Linux puts MPLS labels on these alone. */
    ImmutableSet<Integer> BASIC_ETHERTYPES = ImmutableSet.of(0x0800, 0x0806, 0x86DD, 0x8035);

    Nickname nickname();

    Profile profile();

    /** It prunes by the first tag alone: a {@link Flood} for VLAN X also serves every (X.Y). */
    boolean singleTag();

    boolean ecn();

    boolean flowId();

    /** IGMP and MLD that pass a gate go to the controller, which forwards them. */
    boolean snooping();

    /** Ethertypes to carry in the switch beside the usual ones, where each costs rules. */
    ImmutableSet<Integer> ethertypes();

    /**
     * The configured Ethertypes, the basic ones, and IEEE 802's first local experimental Ethertype.
     */
    default Set<Integer> allEthertypes() {
        return allEthertypes(ethertypes());
    }

    static Set<Integer> allEthertypes(Set<Integer> configured) {
        return Sets.union(BASIC_ETHERTYPES, Sets.union(Set.of(0x88B5), configured));
    }

    @Value.Default
    default DatapathFeatures features() {
        return DatapathFeatures.none();
    }

    /**
     * Whether an OpenFlow switch takes such frames from stations by itself. It egresses them all,
     * since only encapsulation is in doubt.
     */
    default boolean ingresses(int ethertype) {
        return BASIC_ETHERTYPES.contains(ethertype)
                || (features().ethertypes().contains(ethertype)
                        && allEthertypes().contains(ethertype));
    }

    /**
     * The ports with both stations and neighbours. A frame may leave by such a port although it
     * came in on it, once the switch has ingressed or egressed it.
     */
    ImmutableSet<PortNumber> hybridPorts();

    /**
     * The native frames of a port that has no entry yet go to the controller, as {@link
     * Punt.Reason#EARLY}.
     */
    @Value.Default
    default boolean earlyFrames() {
        return false;
    }

    /** The mirrors and the capture. They change the rules of other entries. */
    ImmutableSet<Mirror> mirrors();

    @Override
    default PlanKey key() {
        return PlanKey.settings();
    }

    @Override
    default <R> R accept(Visitor<R> visitor) {
        return visitor.settings(this);
    }
}
