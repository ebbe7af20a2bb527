package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableLacpInfo;
import org.onosproject.trill.core.packet.ImmutableLacpdu;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.LacpInfo;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** Red's stations, which send whatever a guest in red's VLAN can. */
final class HostileTenant {
    static final int VLAN = 10;

    private static final int[] VLANS = {0, 1, VLAN, 20, 100, 4095};
    private static final int[] ETHERTYPES = {
        0x0800, 0x88A8, 0x9100, 0x8847, 0x88B6, 0x22F3, 0x22F4, 46
    };

    private final Network net;
    private final Random random;
    private final List<SimPort> ports;
    private final Set<SimPort> own;

    /** The ports are red's endpoints. */
    HostileTenant(Network net, long seed, List<SimPort> ports) {
        this.net = net;
        this.random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.ports = ports;
        this.own =
                ports.stream()
                        .filter(port -> net.show.port(port).vlans().size() == 1)
                        .collect(toImmutableSet());
    }

    /** Sends one kind of frame on one of red's LANs, a few times or in a flood. */
    void act() {
        SimPort port = pick(ports);
        int kind = random.nextInt(9);
        int count = random.nextInt(25) == 0 ? 1200 : 1 + random.nextInt(3);
        for (int i = 0; i < count; i++) {
            EthernetFrame frame = frame(kind, port);
            ports.stream()
                    .filter(each -> each.segment() == port.segment())
                    .forEach(each -> net.receive(each, arriving(frame, each)));
        }
    }

    /**
     * A guest's bridge puts red's tag on a frame. A BPDU passes, and on red's own port anything
     * does.
     */
    private EthernetFrame arriving(EthernetFrame frame, SimPort port) {
        if ((own.contains(port) && random.nextBoolean())
                || (frame.tags().isEmpty()
                        && frame.destination().equals(ControlFrames.BRIDGE_GROUP))) {
            return frame;
        }
        return ImmutableEthernetFrame.copyOf(frame)
                .withTags(
                        Iterables.concat(
                                List.of(ImmutableTag.of(random.nextInt(8), false, VLAN)),
                                frame.tags()));
    }

    private EthernetFrame frame(int kind, SimPort port) {
        switch (kind) {
            case 0:
                return Frames.isIs(
                        random.nextBoolean() ? port.mac() : Frames.FOREIGN_MAC,
                        HelloCodec.encode(hello()));
            case 1:
                Lsp lsp =
                        ImmutableLsp.builder()
                                .systemId(Frames.FOREIGN_ID)
                                .sequence(1 + random.nextInt(1000))
                                .lifetime(1200)
                                .addAllInterests(
                                        Interest.ranges(List.of(Label.vlan(100)), true, true))
                                .build();
                return Frames.of(lsp);
            case 2:
                return Frames.bpdu(1 + random.nextInt(3));
            case 3:
                return Igmp.report("239.1." + random.nextInt(8) + "." + random.nextInt(256));
            case 4:
            case 5:
                return overheard();
            case 6:
                return lacpdu();
            default:
                return stacked();
        }
    }

    private EthernetFrame lacpdu() {
        LacpInfo forged =
                ImmutableLacpInfo.of(
                        1, Frames.station(1), 1, 1, 1 + random.nextInt(2), random.nextInt(256));
        return ImmutableLacpdu.of(forged, forged).toFrame(Frames.station(1));
    }

    private Hello hello() {
        return Frames.foreignHello()
                .priority(random.nextInt(128))
                .holdingTime(random.nextBoolean() ? 65_535 : 1 + random.nextInt(30))
                .outerVlan(random.nextBoolean() ? VLAN : 20)
                .designatedVlan(random.nextBoolean() ? VLAN : 20)
                .appointedForwarder(random.nextBoolean())
                .appointedVlans(random.nextBoolean() ? VlanSet.of(20) : VlanSet.NONE)
                .vlanMapping(random.nextBoolean())
                .build();
    }

    /** One of the last frames that the campus has sent where red could see it. */
    private EthernetFrame overheard() {
        List<EthernetFrame> seen =
                Lists.reverse(pick(ports).sent).stream()
                        .filter(
                                frame ->
                                        frame.tags().isEmpty()
                                                || frame.tags().get(0).vlan() == VLAN)
                        .filter(
                                frame ->
                                        ControlFrames.isLinkLocal(frame.destination())
                                                || frame.ethertype()
                                                        == ControlFrames.PROBE_ETHERTYPE)
                        .limit(4)
                        .collect(toImmutableList());
        return ImmutableEthernetFrame.copyOf(pick(seen)).withTags();
    }

    /** Its addresses may be those of blue's stations. */
    private EthernetFrame stacked() {
        MacAddress source = Frames.station(1 + random.nextInt(random.nextBoolean() ? 4 : 10_000));
        MacAddress destination =
                random.nextBoolean() ? MacAddress.BROADCAST : Frames.station(1 + random.nextInt(4));
        int[] tags = random.ints(random.nextInt(4), 0, VLANS.length).map(i -> VLANS[i]).toArray();
        byte[] payload = new byte[46];
        payload[1] = 20;
        return ImmutableEthernetFrame.copyOf(Frames.tagged(Frames.data(source, destination), tags))
                .withEthertype(ETHERTYPES[random.nextInt(ETHERTYPES.length)])
                .withPayload(payload);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
