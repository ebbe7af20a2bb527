package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;

/** A TRILL LAN or point-to-point Hello (RFC 7177 section 8). */
@Value.Immutable
public interface Hello {
    /** The states of the three-way handshake, in the order of their codes (RFC 5303). */
    enum ThreeWay {
        UP,
        INITIALIZING,
        DOWN
    }

    @Value.Default
    default boolean pointToPoint() {
        return false;
    }

    SystemId systemId();

    /** The Holding Time, in seconds. */
    int holdingTime();

    /** The priority to be DRB, 0 to 127. A point-to-point Hello has none. */
    @Value.Default
    default int priority() {
        return 0;
    }

    /** Whom the sender takes for the DRB. A point-to-point Hello has none. */
    @Value.Default
    default SystemId lanId() {
        return systemId();
    }

    /** The last byte of the LAN ID, or the local circuit ID of a point-to-point Hello. */
    @Value.Default
    default int pseudonode() {
        return 0;
    }

    int portId();

    Optional<Nickname> nickname();

    /** Whether the sender believes that it forwards the VLAN that it sent this Hello on. */
    @Value.Default
    default boolean appointedForwarder() {
        return false;
    }

    @Value.Default
    default boolean accessPort() {
        return false;
    }

    @Value.Default
    default boolean vlanMapping() {
        return false;
    }

    @Value.Default
    default boolean bypassPseudonode() {
        return false;
    }

    @Value.Default
    default boolean trunkPort() {
        return false;
    }

    /** The VLAN that the Hello says it was sent on: a raw 12-bit value. */
    int outerVlan();

    /** The Designated VLAN, as a raw 12-bit value. */
    int designatedVlan();

    Optional<VlanSet> enabledVlans();

    /** All the VLANs that the sending port believes it forwards (VLANs-Appointed). */
    Optional<VlanSet> appointedVlans();

    /** In the order sent. Records that appoint no valid nickname are left out. */
    List<AppointedRange> appointments();

    /**
     * Whether there is an Appointed Forwarders sub-TLV. One without a usable record still revokes
     * earlier appointments.
     */
    @Value.Default
    default boolean hasAppointments() {
        return !appointments().isEmpty();
    }

    /** The ports that the sender hears. They are sent, and decoded, in ascending order. */
    List<MacAddress> neighbours();

    /** The largest size with which an MTU test has succeeded, for the neighbours that have one. */
    Map<MacAddress, Integer> testedMtus();

    /** The neighbours that have failed the test of the campus's minimum MTU. */
    Set<MacAddress> failedMtu();

    /** Whether the sender floods {@link Scope#E_L1FS}. */
    @Value.Default
    default boolean extendedFlooding() {
        return false;
    }

    /**
     * Whether no neighbour is lower than those listed. A LAN Hello has no Neighbor TLV if the list
     * is empty and both flags are false.
     */
    @Value.Default
    default boolean smallest() {
        return true;
    }

    /** Whether no neighbour is higher than those listed. */
    @Value.Default
    default boolean largest() {
        return true;
    }

    /** Whether the sender reads VLANs-Appointed in place of a Hello on each VLAN (RFC 8139 4). */
    @Value.Default
    default boolean helloReduction() {
        return false;
    }

    /** The hop-by-hop options of the port: see {@link Capabilities#ofPort}. */
    @Value.Default
    default Capabilities optionSupport() {
        return Capabilities.none();
    }

    @Value.Default
    default ThreeWay p2pState() {
        return p2pNeighbour().isPresent() ? ThreeWay.UP : ThreeWay.DOWN;
    }

    /** The sender's extended local circuit ID, in the three-way TLV (RFC 5303). */
    @Value.Default
    default long p2pCircuit() {
        return portId();
    }

    /** Whom the sender hears on a point-to-point link. */
    Optional<SystemId> p2pNeighbour();

    /** The {@link #p2pCircuit} of that neighbour. */
    @Value.Default
    default long p2pNeighbourCircuit() {
        return 0;
    }

    /**
     * Our own signature, in an experimental TLV that ends the PDU until that is authenticated. It
     * takes no part in equality.
     */
    @Value.Auxiliary
    Optional<byte[]> signature();

    /**
     * The sender's profile, if the Hello shows it. Only the draft has TLV options, and RFC 7780
     * asks for extended flooding.
     */
    default Optional<Profile> profile() {
        return optionSupport().hasTlvOptions()
                ? Optional.of(Profile.DRAFT)
                : Optional.of(Profile.RFC).filter(profile -> extendedFlooding());
    }

    /** Whether the list would name this port if the sender heard it (RFC 7177 section 3.3). */
    default boolean covers(MacAddress port) {
        long mac = port.toLong();
        return (smallest() || neighbours().stream().anyMatch(other -> other.toLong() <= mac))
                && (largest() || neighbours().stream().anyMatch(other -> other.toLong() >= mac));
    }

    @Value.Check
    default void check() {
        checkArgument(priority() >> 7 == 0, "a DRB priority is 0 to 127, not %s", priority());
        checkArgument((outerVlan() | designatedVlan()) >> 12 == 0, "a VLAN ID has 12 bits");
    }
}
