package org.onosproject.trill.core.campus;

/** Builds the TRILL Data that the controller sends itself. */
final class TrunkFrames {
    private TrunkFrames() {}

    /** The outer tag has the priority and the drop-eligible bit of the first inner one. */
    static EthernetFrame outer(PortPlan port, MacAddress nextHop, TrillData data) {
        List<Tag> tags =
                port.outerVlan() == VlanSet.NO_VLAN
                        ? List.of()
                        : List.of(ImmutableTag.copyOf(data.firstTag()).withVlan(port.outerVlan()));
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
