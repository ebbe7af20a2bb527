package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.packet.ImmutableInnerFrame;
import org.onosproject.trill.core.packet.ImmutableRemoteSource;
import org.onosproject.trill.core.packet.ImmutableTrillData;
import org.onosproject.trill.core.packet.InnerFrame;
import org.onosproject.trill.core.packet.SystemId;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.sim.FloodWalk;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.Segment;
import org.onosproject.trill.core.sim.SimPort;

/**
 * Two simulated campuses. Ours has the switches 1 to 3, of which 3 hangs on 1. Theirs has 11 and
 * 12, with a cable between them. Each switch has one endpoint in {@link #RED}, and each of ours
 * another in {@link #LOCAL}.
 */
final class PeeredCampuses {
    static final Label RED = Label.fine(100, 7);
    static final Label LOCAL = Label.fine(200, 7);

    final Network ours;
    final Network theirs;

    /** The endpoints in VLAN 10, by the number of their switch. */
    final Map<Integer, SimPort> red = new LinkedHashMap<>();

    final Map<Integer, SimPort> local = new LinkedHashMap<>();

    /** The latest peering port of each switch. */
    final Map<Integer, SimPort> peering = new LinkedHashMap<>();

    /** The TRILL Data that {@link #send} has carried. */
    final List<EthernetFrame> carried = new ArrayList<>();

    PeeredCampuses(Profile profile) {
        ours =
                new Network(
                        ImmutableCampusConfig.builder()
                                .settleTime(Duration.ZERO)
                                .profile(profile)
                                .build());
        theirs = ours.another();
        for (int number : List.of(1, 2, 3, 11, 12)) {
            red.put(number, of(number).edge(number));
            of(number).config.tenant(RED, 10, red.get(number));
        }
        for (int number : List.of(1, 2, 3)) {
            local.put(number, ours.edge(number));
            ours.config.tenant(LOCAL, 10, local.get(number));
        }
        ours.cable(1, 3);
        theirs.cable(11, 12);
    }

    /** Switch 2 reaches our others only through their campus. */
    static PeeredCampuses withForeignTransit(Profile profile) {
        return new PeeredCampuses(profile).link(1, 11).link(2, 12).converge();
    }

    Network of(int number) {
        return number < 10 ? ours : theirs;
    }

    PeeredCampuses link(int... switches) {
        Segment segment = ours.newLan();
        for (int number : switches) {
            peering.put(number, of(number).peer(number, segment, PortConfig.Mode.TRUNK));
        }
        return this;
    }

    PeeredCampuses converge() {
        ours.runUntil(
                () ->
                        red.values().stream()
                                .allMatch(
                                        port ->
                                                FloodWalk.from(ownerOf(port), port, 10).size()
                                                        == red.size() - 1));
        settle();
        return this;
    }

    /** Lets LSPs that are held back go out, and take effect. */
    void settle() {
        ours.run(10_000);
        ours.converge();
        theirs.converge();
    }

    private Network ownerOf(SimPort port) {
        return ours.ports().contains(port) ? ours : theirs;
    }

    Nickname nickname(int number) {
        return of(number).views().rbridges().stream()
                .filter(rbridge -> rbridge.device().equals(Network.device(number)))
                .findAny()
                .orElseThrow()
                .nickname();
    }

    /** How our campus names one of their switches. */
    static DeviceId foreign(int number) {
        return DeviceId.deviceId("isis:" + SystemId.of(number));
    }

    /** One of our switches has egressed a frame of {@link #RED} that theirs ingressed. */
    void hear(MacAddress station, int ingress) {
        byte[] copy = ImmutableRemoteSource.of(RED, station, nickname(ingress)).toBytes();
        ours.campus()
                .received(
                        ImmutablePunt.of(peering.get(1).id(), Punt.Reason.LEARN_REMOTE, copy),
                        ours.now());
        ours.run(Campus.TICK);
    }

    /**
     * Gives a station's frame to the slow path, and all the resulting TRILL Data to that of the
     * other ports on its link. Returns the ports that the frame leaves by, once for each copy.
     */
    List<SimPort> send(SimPort from, EthernetFrame frame) {
        return carry(frame.source(), () -> ownerOf(from).receive(from, frame));
    }

    /** One of their switches floods a frame of {@link #RED} on a tree that it would not choose. */
    List<SimPort> floodOnTree(int ingress, Nickname root, EthernetFrame frame) {
        InnerFrame inner =
                ImmutableInnerFrame.of(
                        RED, Tag.ofTci(0), ImmutableEthernetFrame.copyOf(frame).withTags());
        byte[] data =
                ImmutableTrillData.builder()
                        .multiDestination(true)
                        .hopCount(SwitchSettings.HOP_COUNT)
                        .egress(root.value())
                        .ingress(nickname(ingress).value())
                        .inner(inner.toBytes(Profile.DRAFT, 0))
                        .build()
                        .toBytes();
        // The reverse-path checks of its neighbours drop the copies that are not on the tree.
        return carry(
                frame.source(),
                () ->
                        theirs.ports().stream()
                                .filter(
                                        port ->
                                                port.owner() == theirs.sw(ingress)
                                                        && port != red.get(ingress))
                                .forEach(
                                        port ->
                                                port.sent.add(
                                                        ImmutableEthernetFrame.of(
                                                                ControlFrames.ALL_RBRIDGES,
                                                                port.mac(),
                                                                List.of(),
                                                                ControlFrames.TRILL_ETHERTYPE,
                                                                data))));
    }

    private List<SimPort> carry(MacAddress source, Runnable start) {
        List<SimPort> all = ImmutableList.copyOf(Iterables.concat(ours.ports(), theirs.ports()));
        all.forEach(port -> port.sent.clear());
        carried.clear();
        start.run();
        for (boolean moved = true; moved; ) {
            moved = false;
            for (SimPort out : all) {
                for (EthernetFrame data : takeTrillData(out)) {
                    moved = true;
                    carried.add(data);
                    all.stream()
                            .filter(in -> in != out && in.segment() == out.segment())
                            .forEach(in -> ownerOf(in).receive(in, data));
                }
            }
        }
        return all.stream()
                .flatMap(
                        port ->
                                port.delivered().stream()
                                        .filter(each -> each.source().equals(source))
                                        .map(each -> port))
                .collect(toImmutableList());
    }

    private static List<EthernetFrame> takeTrillData(SimPort port) {
        List<EthernetFrame> data =
                port.sent.stream()
                        .filter(frame -> frame.ethertype() == ControlFrames.TRILL_ETHERTYPE)
                        .collect(toImmutableList());
        port.sent.removeAll(data);
        return data;
    }

    /** The endpoints of {@link #RED}, but one. */
    List<SimPort> redExcept(SimPort port) {
        return red.values().stream().filter(other -> other != port).collect(toImmutableList());
    }
}
