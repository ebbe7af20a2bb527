package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableSetMultimap;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;

/** Random mirrors and captures, and the copies that they must make. */
public final class Mirrors {
    public static final PortNumber TARGET = PortNumber.portNumber(50);
    public static final List<PortNumber> TARGETS =
            List.of(TARGET, PortNumber.portNumber(51), PortNumber.CONTROLLER);

    private Mirrors() {}

    public static ImmutableSetMultimap<DeviceId, Mirror> any(RandomCampus campus, Random random) {
        List<ConnectPoint> ports = new ArrayList<>(campus.edges);
        ports.addAll(campus.campus.cables.keySet());
        ImmutableSetMultimap.Builder<DeviceId, Mirror> mirrors = ImmutableSetMultimap.builder();
        for (int i = 0; i < ports.size(); i++) {
            ConnectPoint port = pick(ports, random);
            boolean trunk = campus.campus.cables.containsKey(port);
            int vlan = trunk ? VlanSet.NO_VLAN : pick(List.of(0, 0, 1, 10, 100), random);
            mirrors.put(
                    port.deviceId(),
                    ImmutableMirror.of(
                            port.port(),
                            vlan,
                            vlan != VlanSet.NO_VLAN && random.nextBoolean(),
                            pick(List.of(Direction.values()), random),
                            pick(TARGETS, random)));
        }
        return mirrors.build();
    }

    static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** The copies that follow from what a campus without mirrors did with a frame. */
    public static List<String> expected(
            SimulatedCampus campus,
            ImmutableSetMultimap<DeviceId, Mirror> mirrors,
            Map.Entry<ConnectPoint, Packet> sent,
            Walk walk) {
        List<String> copies = new ArrayList<>(copiesOf(mirrors, sent, Direction.IN));
        for (Map.Entry<ConnectPoint, Packet> onTrunk : walk.copies) {
            ConnectPoint far = campus.cables.get(onTrunk.getKey());
            copies.addAll(copiesOf(mirrors, onTrunk, Direction.OUT));
            copies.addAll(copiesOf(mirrors, Map.entry(far, onTrunk.getValue()), Direction.IN));
        }
        walk.deliveries.forEach(out -> copies.addAll(copiesOf(mirrors, out, Direction.OUT)));
        return copies;
    }

    private static Set<String> copiesOf(
            ImmutableSetMultimap<DeviceId, Mirror> mirrors,
            Map.Entry<ConnectPoint, Packet> onLink,
            Direction way) {
        ConnectPoint port = onLink.getKey();
        Packet frame = onLink.getValue();
        int vlan = frame.tags.isEmpty() ? 0 : frame.vlan(0);
        Set<String> copies = new HashSet<>();
        for (Mirror mirror : mirrors.get(port.deviceId())) {
            if (mirror.port().equals(port.port())
                    && mirror.copies(way)
                    && mirror.copiesVlan(vlan)) {
                copies.add(text(new ConnectPoint(port.deviceId(), mirror.target()), frame));
            }
        }
        return copies;
    }

    public static List<String> copied(Walk walk) {
        List<String> copies = new ArrayList<>();
        walk.deliveries.stream()
                .filter(out -> TARGETS.contains(out.getKey().port()))
                .forEach(out -> copies.add(text(out.getKey(), out.getValue())));
        for (Punt punt : walk.punts) {
            if (punt.reason() == Punt.Reason.CAPTURE) {
                ConnectPoint to = new ConnectPoint(punt.port().deviceId(), PortNumber.CONTROLLER);
                copies.add(text(to, Packet.parse(punt.frame())));
            }
        }
        return copies;
    }

    public static List<Object> forwarded(Walk walk) {
        return Stream.concat(
                        Stream.concat(walk.copies.stream(), walk.deliveries.stream())
                                .filter(out -> !TARGETS.contains(out.getKey().port()))
                                .map(out -> text(out.getKey(), out.getValue())),
                        walk.punts.stream().filter(punt -> punt.reason() != Punt.Reason.CAPTURE))
                .collect(toImmutableList());
    }

    private static String text(ConnectPoint port, Packet frame) {
        return port + " " + frame;
    }
}
