package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;

/**
 * All that a wire adapter needs to know about one OpenFlow port. Ports without an adapter have this
 * view too.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableWireView.class)
public interface WireView {
    /** What the adapter needs of the {@link Profile}, whose methods explain each value. */
    @Value.Immutable
    @JsonDeserialize(as = ImmutableFormat.class)
    interface Format {
        @JsonProperty
        int labelEthertype();

        @JsonProperty
        boolean tlvOptions();

        @JsonProperty
        int ecnShift();

        @JsonProperty
        int criticalCongestionFlag();

        @JsonProperty
        boolean mergesEcn();

        @JsonProperty
        boolean flagsEveryIpFrame();

        static Format of(Profile profile) {
            return ImmutableFormat.builder()
                    .labelEthertype(profile.labelEthertype())
                    .tlvOptions(profile.hasTlvOptions())
                    .ecnShift(profile.ecnShift())
                    .criticalCongestionFlag(profile.criticalCongestionFlag())
                    .mergesEcn(profile.mergesEcn())
                    .flagsEveryIpFrame(profile.flagsEveryIpFrame())
                    .build();
        }
    }

    /** The only outer source from which a port takes one tree's frames of one ingress RBridge. */
    @Value.Immutable
    @JsonDeserialize(as = ImmutableSender.class)
    interface Sender {
        @JsonProperty
        Nickname root();

        @JsonProperty
        Nickname ingress();

        @JsonProperty
        MacAddress mac();
    }

    @JsonProperty
    ConnectPoint port();

    @JsonProperty
    MacAddress mac();

    @JsonProperty
    Nickname nickname();

    @JsonProperty
    Format format();

    @JsonProperty
    boolean ecn();

    @JsonProperty
    boolean flowId();

    /** The Ethertypes that the switch egresses by itself. */
    @JsonProperty
    Set<Integer> ethertypes();

    /** The root of each distribution tree, by the tree's number. */
    @JsonProperty
    Map<Integer, Nickname> treeRoots();

    /** Every trunk of the switch speaks TRILL, so a frame in transit meets another adapter. */
    @JsonProperty
    boolean allTrunksSpeakTrill();

    /** The link is a direct cable to one of our switches, with no station on it. */
    @JsonProperty
    boolean cable();

    /**
     * Probes arrive on this port, so the controller notices when an adapter starts or stops marking
     * them.
     */
    @JsonProperty
    boolean probed();

    /** The last probe had the mark of the port's adapter. */
    @JsonProperty
    boolean marked();

    /** The switches have confirmed what the port accepts, and no route is about to change. */
    @JsonProperty
    boolean settled();

    /** The Designated VLAN, or 0 where that is untagged. */
    @JsonProperty
    int outerVlan();

    /**
     * The Designated VLAN, also where the port sends it untagged. A foreign neighbour may tag it
     * all the same.
     */
    @JsonProperty
    @Value.Default
    default int designatedVlan() {
        return 0;
    }

    /** The ports whose TRILL Data it accepts. Empty unless it is an end of a trunk. */
    @JsonProperty
    List<MacAddress> neighbours();

    /**
     * The next hop for each egress nickname. It is empty unless the port has several neighbours.
     */
    @JsonProperty
    Map<Integer, MacAddress> nextHops();

    /**
     * The link has several neighbours, so the port takes a multi-destination frame only from one of
     * {@link #senders}.
     */
    @JsonProperty
    @Value.Default
    default boolean checksSenders() {
        return false;
    }

    @JsonProperty
    @Value.Default
    default List<Sender> senders() {
        return List.of();
    }
}
