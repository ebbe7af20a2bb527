package org.onosproject.trill.core.sim;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableOptions;
import org.onosproject.trill.core.packet.ImmutableTrillData;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.packet.TrillData;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.SwitchSettings;

/**
 * Real TRILL Data on the links of a P4 switch. In the simulation, TRILL Data to {@link
 * TestFrame#DESTINATION} stands for the MPLS encapsulation, which has no outer addresses.
 */
final class TrillLinks {
    private TrillLinks() {}

    /** The frame that TRILL Data carries, or else the frame itself. */
    static EthernetFrame inner(EthernetFrame frame) {
        if (frame.ethertype() != ControlFrames.TRILL_ETHERTYPE) {
            return frame;
        }
        byte[] payload = frame.payload();
        int optionWords = ByteBuffer.wrap(payload).getChar() >> 6 & 0x1F;
        byte[] inner = Arrays.copyOfRange(payload, 6 + 4 * optionWords, payload.length);
        return Frames.decode(() -> EthernetFrame.parse(inner));
    }

    static TrillData data(EthernetFrame frame) {
        return Frames.decode(() -> TrillData.parse(Profile.DRAFT, frame.payload()));
    }

    /** The switch encapsulates the frame for itself. An option moves the inner frame. */
    static EthernetFrame encapsulated(SimSwitch at, EthernetFrame inner) {
        SwitchSettings settings = (SwitchSettings) at.installed.get(PlanKey.settings());
        EthernetFrame plain =
                TestFrame.asTrillData(settings.nickname(), settings.nickname(), inner);
        TrillData data =
                ImmutableTrillData.copyOf(data(plain))
                        .withOptions(ImmutableOptions.of(settings.profile(), 0, List.of()));
        return ImmutableEthernetFrame.of(
                ControlFrames.ALL_RBRIDGES,
                Frames.FOREIGN_MAC,
                List.of(),
                ControlFrames.TRILL_ETHERTYPE,
                data.toBytes());
    }

    /** A P4 switch or a wire adapter writes the outer header by the port's entry. */
    static EthernetFrame addressed(SimPort from, MacAddress nextHop, EthernetFrame frame) {
        int vlan = plan(from).map(PortPlan::outerVlan).orElse(VlanSet.NO_VLAN);
        return ImmutableEthernetFrame.copyOf(frame)
                .withDestination(nextHop)
                .withSource(from.mac)
                .withTags(vlan == VlanSet.NO_VLAN ? List.of() : List.of(Tag.ofTci(vlan)));
    }

    /**
     * Unicast TRILL Data as the far switch's rules get it. It is absent if it fails the tests of
     * RFC 6325 section 4.6.2, or if only one end speaks TRILL.
     */
    static Optional<EthernetFrame> received(SimPort from, SimPort at, EthernetFrame sent) {
        if (!from.owner.speaksTrill && !at.owner.speaksTrill) {
            return Optional.of(sent).filter(frame -> TestFrame.isTrillData(frame.toBytes()));
        }
        if (!speaksTrill(from) || !speaksTrill(at)) {
            return Optional.empty();
        }
        if (!from.owner.speaksTrill) {
            // An adapter converts only what the OpenFlow pipeline has recognised.
            return Optional.of(sent)
                    .filter(frame -> TestFrame.isTrillData(frame.toBytes()))
                    .map(frame -> addressed(from, at.mac, frame))
                    .filter(frame -> accepts(at, frame));
        }
        return Optional.of(sent)
                .filter(frame -> accepts(at, frame))
                .map(
                        frame ->
                                at.owner.speaksTrill
                                        ? frame
                                        : ImmutableEthernetFrame.copyOf(frame)
                                                .withDestination(TestFrame.DESTINATION)
                                                .withSource(inner(frame).source())
                                                .withTags());
    }

    private static boolean accepts(SimPort at, EthernetFrame frame) {
        int vlan = frame.tags().isEmpty() ? VlanSet.NO_VLAN : frame.tags().get(0).vlan();
        return frame.destination().equals(at.mac)
                && plan(at).filter(plan -> plan.neighbours().contains(frame.source()))
                        .filter(plan -> plan.outerVlan() == vlan)
                        .isPresent();
    }

    private static boolean speaksTrill(SimPort port) {
        return port.adapter || port.owner.speaksTrill;
    }

    private static Optional<PortPlan> plan(SimPort port) {
        return Optional.ofNullable(
                (PortPlan) port.owner.installed.get(PlanKey.port(port.id.port())));
    }
}
