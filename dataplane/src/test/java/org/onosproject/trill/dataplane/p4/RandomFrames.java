package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableOamFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.dataplane.openflow.FewerFloods;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.RandomCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.TrillFrame;

/** Sends random frames of each kind through a compared campus. */
final class RandomFrames {
    private static final List<MacAddress> GROUPS =
            addresses(
                    "01:80:C2:00:00:00",
                    "01:80:C2:00:00:02",
                    "01:80:C2:00:00:0E",
                    "01:80:C2:00:00:10",
                    "01:80:C2:00:00:21",
                    "01:80:C2:00:00:40",
                    "01:80:C2:00:00:41",
                    "01:80:C2:00:00:4F",
                    "03:54:52:49:4C:4C",
                    "03:54:52:49:4C:4D",
                    "33:33:00:00:00:01");

    /** Virtual routers, the addresses next to theirs, and addresses that no station may have. */
    private static final List<MacAddress> SOURCES =
            addresses(
                    "00:00:5E:00:01:07",
                    "00:00:5E:00:02:FF",
                    "00:00:5E:00:03:01",
                    "00:00:0C:07:AC:01",
                    "00:00:0C:9F:FF:FF",
                    "00:00:0C:9F:EF:FF",
                    "00:05:73:A0:0F:FF",
                    "00:07:B4:0F:FF:04",
                    "00:07:B4:10:00:00",
                    "03:54:52:49:4C:51",
                    "FF:FF:FF:FF:FF:FF");

    private static final int RARP = 0x8035;
    private static final int BDDP = 0x8942;
    private static final int IGMP = 2;
    private static final int ICMPV6 = 58;

    private final ComparedCampus campus;
    private final RandomCampus scene;
    private final Random random;
    private final List<Attachment> endpoints;
    private final List<ConnectPoint> trunks;
    private final List<Nickname> nicknames = new ArrayList<>();

    /** The kinds of frames. */
    enum Kind {
        FROM_STATION(RandomFrames::fromStation),
        FROM_ENDPOINT(RandomFrames::fromEndpoint),
        UNUSUAL(RandomFrames::unusual),
        FROM_TRUNK(RandomFrames::fromTrunk),
        AFTER_U_TURN(RandomFrames::afterUTurn),
        OAM(RandomFrames::oam),
        BETWEEN_SWITCHES(RandomFrames::betweenSwitches),
        ADDRESSES(RandomFrames::addressMessage);

        @SuppressWarnings("ImmutableEnumChecker")
        private final Consumer<RandomFrames> sender;

        Kind(Consumer<RandomFrames> sender) {
            this.sender = sender;
        }
    }

    RandomFrames(ComparedCampus campus, int seed) {
        this.campus = campus;
        scene = campus.scene;
        random = new Random(seed * 0x9E3779B97F4A7C15L + 2);
        endpoints = List.copyOf(campus.openFlow.attachments.values());
        trunks = List.copyOf(campus.openFlow.cables.keySet());
        campus.p4.switches.values().forEach(each -> nicknames.add(each.settings().nickname()));
    }

    private static List<MacAddress> addresses(String... texts) {
        return Stream.of(texts).map(MacAddress::valueOf).collect(toImmutableList());
    }

    void send(Kind kind, int frames) {
        for (int i = 0; i < frames; i++) {
            kind.sender.accept(this);
        }
    }

    /** With any tags, so that many have no gate. */
    private void fromStation() {
        campus.compare(scene.anyEdge(), scene.anyFrame());
    }

    /** In the VLAN of an endpoint. */
    private void fromEndpoint() {
        Attachment sender = pick(endpoints);
        campus.compare(sender.endpoint().port(), tagged(untagged(), sender));
    }

    /** Control frames, group messages, announcements and forgeries, on a port of any kind. */
    private void unusual() {
        Attachment sender = pick(endpoints);
        ConnectPoint port = sender.endpoint().port();
        if (random.nextInt(4) == 0) {
            port =
                    random.nextBoolean()
                            ? pick(trunks)
                            : new ConnectPoint(port.deviceId(), pick(RandomPlanChanges.IDLE_PORTS));
        }
        Packet frame = untagged();
        MacAddress to =
                pick(
                        List.of(
                                pick(GROUPS),
                                pick(GROUPS),
                                frame.destination,
                                frame.destination,
                                MacAddress.BROADCAST,
                                SimulatedCampus.mac(port)));
        MacAddress from = random.nextInt(5) == 0 ? pick(SOURCES) : frame.source;
        int icmpType = pick(List.of(129, 130, 131, 132, 135, 136, 143));
        int ethertype =
                pick(
                        List.of(
                                Packet.ARP,
                                RARP,
                                BDDP,
                                ControlFrames.IS_IS_ETHERTYPE,
                                ControlFrames.PROBE_ETHERTYPE));
        frame =
                pick(
                        List.of(
                                Packet.of(to, from, ethertype),
                                Packet.of(to, from, ethertype),
                                Packet.ip(to, from, Packet.IPV4, IGMP, 0, 0),
                                Packet.ip(to, from, Packet.IPV6, ICMPV6, icmpType << 8, 0)));
        boolean gated = port.equals(sender.endpoint().port());
        // Without a gate, these two differ only in the counter or the copy that is made of them.
        if (gated
                || !(to.equals(TestFrame.DESTINATION)
                        || (to.equals(ControlFrames.ECHO_REQUEST)
                                && RandomPlanChanges.IDLE_PORTS.contains(port.port())))) {
            campus.compare(port, tagged(frame, sender));
        }
    }

    /** ARP and ND, with and without a lease. The controller releases each request. */
    private void addressMessage() {
        Attachment sender = pick(endpoints);
        ConnectPoint port = sender.endpoint().port();
        Packet any = untagged();
        MacAddress to =
                pick(
                        List.of(
                                MacAddress.BROADCAST,
                                MacAddress.BROADCAST,
                                FewerFloods.SOLICITED,
                                FewerFloods.SOLICITED,
                                FewerFloods.NOWHERE,
                                AddressMessage.QUERIER,
                                any.destination));
        int from = random.nextInt(4);
        boolean asks = random.nextInt(4) > 0;
        Packet frame =
                random.nextBoolean()
                        ? FewerFloods.arp(
                                to,
                                any.source,
                                asks ? FewerFloods.REQUEST : FewerFloods.REPLY,
                                from)
                        : FewerFloods.nd(
                                to,
                                any.source,
                                asks ? FewerFloods.SOLICITATION : FewerFloods.ADVERTISEMENT,
                                from);
        campus.setLeased(port.deviceId(), random.nextInt(4) > 0);
        for (Punt punt : campus.compare(port, tagged(frame, sender)).punts) {
            if (punt.reason() == Punt.Reason.ADDRESS_REQUEST) {
                campus.setLeased(port.deviceId(), true);
                campus.compare(PacketOut.release(port, punt.frame()));
            }
        }
        campus.setLeased(port.deviceId(), false);
    }

    /** With any nicknames, tree and label, so that many arrive where they must not. */
    private void fromTrunk() {
        ConnectPoint trunk = pick(trunks);
        List<ReversePath> paths =
                ImmutableList.copyOf(
                        Iterables.filter(campus.plans.get(trunk.deviceId()), ReversePath.class));
        Label label = pick(endpoints).label();
        Packet inner = untagged();
        TrillFrame frame;
        if (!paths.isEmpty() && random.nextBoolean()) {
            ReversePath path = pick(paths);
            frame = new TrillFrame(path.tree(), path.ingress(), label, inner);
            if (random.nextInt(4) > 0) {
                trunk = new ConnectPoint(trunk.deviceId(), path.port());
            }
        } else {
            Nickname egress = pick(nicknames);
            if (mayHashBack(trunk, egress)) {
                return;
            }
            frame = new TrillFrame(egress, pick(nicknames), label, inner);
        }
        frame.priority = random.nextInt(8);
        frame.originalPriority = random.nextInt(8);
        campus.compare(trunk, frame);
    }

    /** Unicast that a neighbour has sent back in a U-turn, if any route expects that. */
    private void afterUTurn() {
        DeviceId device = pick(trunks).deviceId();
        for (Route route : Iterables.filter(campus.plans.get(device), Route.class)) {
            for (PortNumber port : route.turns().keySet()) {
                campus.compare(
                        new ConnectPoint(device, port),
                        new TrillFrame(
                                route.egress(),
                                pick(nicknames),
                                pick(endpoints).label(),
                                untagged()));
            }
        }
    }

    /** A frame from one of several next hops is dropped if its hash chooses that one. */
    private boolean mayHashBack(ConnectPoint arrival, Nickname egress) {
        return campus.openFlow
                .planner
                .entry(arrival.deviceId(), PlanKey.route(egress))
                .map(route -> ((Route) route).nextHops())
                .filter(
                        hops ->
                                hops.size() > 1
                                        && hops.stream()
                                                .anyMatch(hop -> hop.port().equals(arrival.port())))
                .isPresent();
    }

    /** A ping or a verification, which enters at an endpoint's gate. */
    private void oam() {
        Attachment sender = pick(endpoints);
        ConnectPoint port = sender.endpoint().port();
        Packet frame = tagged(oamTo(untagged().destination), sender);
        campus.compare(toTables(port.deviceId(), frame.bytes()).withInPort(port.port()));
    }

    /** A test of a route, or a ping between two switches. */
    private void betweenSwitches() {
        P4Switch from = campus.p4.switches.get(pick(trunks).deviceId());
        Nickname own = from.settings().nickname();
        Nickname to = pick(nicknames);
        if (to.equals(own)) {
            return;
        }
        Packet inner = oamTo(TestFrame.DESTINATION).tag(random.nextInt(8), TestFrame.VLAN);
        if (random.nextBoolean()) {
            inner.source = untagged().source;
        }
        try {
            EthernetFrame frame =
                    TestFrame.asTrillData(own, to, EthernetFrame.parse(inner.bytes()));
            campus.compare(toTables(from.device(), frame.toBytes()));
        } catch (MalformedFrameException e) {
            throw new AssertionError(e);
        }
    }

    private static ImmutablePacketOut toTables(DeviceId device, byte[] frame) {
        return ImmutablePacketOut.of(new ConnectPoint(device, PortNumber.TABLE), frame);
    }

    private Packet oamTo(MacAddress destination) {
        byte[] token = new byte[OamFrame.TOKEN_LENGTH];
        random.nextBytes(token);
        return Packet.parse(
                ImmutableOamFrame.builder()
                        .destination(destination)
                        .sourceBits(random.nextInt(OamFrame.SOURCES))
                        .tcp(random.nextBoolean())
                        .sourcePort(random.nextInt(1 << 16))
                        .destinationPort(random.nextInt(1 << 16))
                        .size(PingRequest.MIN_SIZE)
                        .build()
                        .with(token)
                        .toBytes());
    }

    /** One that both data planes carry. */
    private Packet untagged() {
        Packet frame = scene.anyFrame();
        frame.tags.clear();
        return RandomCampus.CARRIED.contains(frame.ethertype) ? frame : untagged();
    }

    private Packet tagged(Packet frame, Attachment sender) {
        return sender.untagged() && random.nextBoolean()
                ? frame
                : frame.tag(random.nextInt(8), sender.endpoint().vlan());
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
