package org.onosproject.trill.core.campus;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableInnerFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.ImmutableTrillData;
import org.onosproject.trill.core.packet.InnerFrame;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.PortPlan;

/** Builds the TRILL Data that the controller sends itself. */
final class TrunkFrames {
    private TrunkFrames() {}

    /** The outer tag has the priority and the drop-eligible bit of the first inner one. */
    static EthernetFrame outer(PortPlan port, MacAddress nextHop, TrillData data) {
        List<Tag> tags =
                port.outerVlan() == VlanSet.NO_VLAN
                        ? List.of()
                        : List.of(
                                ImmutableTag.of(
                                        data.priority(), data.dropEligible(), port.outerVlan()));
        return ImmutableEthernetFrame.of(
                nextHop, port.mac(), tags, ControlFrames.TRILL_ETHERTYPE, data.toBytes());
    }

    /** Encapsulates a native frame that has entered at a gate. */
    static TrillData ingressed(
            Profile profile,
            Nickname ingress,
            Attachment gate,
            EthernetFrame frame,
            SlowPathWalk.Exit exit) {
        Tag original = frame.tags().isEmpty() ? Tag.ofTci(0) : frame.tags().get(0);
        InnerFrame inner =
                ImmutableInnerFrame.of(
                        gate.label(),
                        original,
                        ImmutableEthernetFrame.copyOf(frame).withTags(List.of()));
        int priority = gate.priorityMap().getOrDefault(original.priority(), original.priority());
        return ImmutableTrillData.builder()
                .multiDestination(exit.tree().isPresent())
                .hopCount(exit.hopCount())
                .egress(exit.egress().value())
                .ingress(ingress.value())
                .inner(inner.toBytes(profile, priority))
                .build();
    }
}
