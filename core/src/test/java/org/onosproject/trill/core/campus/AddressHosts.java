package org.onosproject.trill.core.campus;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.onlab.packet.ARP;
import org.onlab.packet.Data;
import org.onlab.packet.Ethernet;
import org.onlab.packet.ICMP6;
import org.onlab.packet.IPacket;
import org.onlab.packet.IPv6;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onlab.packet.ndp.NeighborAdvertisement;
import org.onlab.packet.ndp.NeighborSolicitation;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.sim.FloodWalk;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/**
 * Stations that speak ARP and neighbour discovery, and what their switches do with those frames.
 * ONOS's packet classes write the stations' frames. Every port has one VLAN.
 */
final class AddressHosts {
    static final int VLAN = 10;

    /** A station, which answers for its addresses until a test changes that. */
    final class Host {
        final MacAddress mac;
        final Set<IpAddress> addresses = new HashSet<>();
        final List<EthernetFrame> got = new ArrayList<>();
        SimPort port;
        boolean router;
        boolean anycast;
        boolean secure;
        boolean ignoresOtherSubnets;
        boolean ignoresProbes;

        private Host(SimPort port, MacAddress mac) {
            this.port = port;
            this.mac = mac;
        }

        IpAddress address(IpAddress like) {
            return addresses.stream()
                    .filter(own -> own.version() == like.version())
                    .findAny()
                    .get();
        }

        void announce() {
            for (IpAddress own : addresses) {
                send(own.isIp4() ? request(mac, own, own) : reply(own, ALL_NODES_MAC, ALL_NODES));
            }
        }

        /** Asks, lets the owner's time run out, and returns the answers. */
        List<AddressMessage> ask(IpAddress target) {
            got.clear();
            send(request(mac, address(target), target));
            run(AddressRequests.HOLD + 2 * Campus.TICK);
            return answers(target);
        }

        List<AddressMessage> answers(IpAddress target) {
            List<AddressMessage> answers = new ArrayList<>();
            got.stream()
                    .flatMap(frame -> AddressMessage.parse(frame).stream())
                    .filter(each -> !each.isRequest() && each.sender().equals(target))
                    .forEach(answers::add);
            return answers;
        }

        void send(EthernetFrame frame) {
            pending.add(() -> enter(this, frame));
            drain();
        }

        /** The frame's source is this station, whatever MAC address the request gives. */
        EthernetFrame request(MacAddress given, IpAddress sender, IpAddress target) {
            if (target.isIp4()) {
                return arp(MacAddress.BROADCAST, ARP.OP_REQUEST, given, sender, target);
            }
            NeighborSolicitation body =
                    new NeighborSolicitation().setTargetAddress(target.toOctets());
            if (!sender.isZero()) {
                body.addOption((byte) 1, given.toBytes());
            }
            if (secure) {
                body.addOption(RSA_SIGNATURE, new byte[6]);
            }
            byte[] group = IPv6.getSolicitNodeAddress(target.toOctets());
            MacAddress to = MacAddress.valueOf(IPv6.getMCastMacAddress(group));
            return icmp(to, sender, group, ICMP6.NEIGHBOR_SOLICITATION, body);
        }

        EthernetFrame reply(IpAddress own, MacAddress to, IpAddress asker) {
            if (own.isIp4()) {
                return arp(to, ARP.OP_REPLY, mac, own, asker);
            }
            NeighborAdvertisement body =
                    new NeighborAdvertisement()
                            .setRouterFlag((byte) (router ? 1 : 0))
                            .setOverrideFlag((byte) (anycast ? 0 : 1))
                            .setTargetAddress(own.toOctets())
                            .addOption((byte) 2, mac.toBytes());
            if (secure) {
                body.addOption(RSA_SIGNATURE, new byte[6]);
            }
            return icmp(to, own, asker.toOctets(), ICMP6.NEIGHBOR_ADVERTISEMENT, body);
        }

        private EthernetFrame arp(
                MacAddress to,
                short operation,
                MacAddress given,
                IpAddress sender,
                IpAddress target) {
            ByteBuffer body = ByteBuffer.allocate(28).putInt(0x0001_0800).putShort((short) 0x0604);
            body.putShort(operation).put(given.toBytes()).put(sender.toOctets());
            body.put(new byte[6]).put(target.toOctets());
            return frame(to, Ethernet.TYPE_ARP, new Data(body.array()));
        }

        private EthernetFrame icmp(
                MacAddress to, IpAddress source, byte[] destination, byte type, IPacket body) {
            IPv6 packet =
                    new IPv6()
                            .setSourceAddress(source.toOctets())
                            .setDestinationAddress(destination)
                            .setHopLimit((byte) 255)
                            .setNextHeader(IPv6.PROTOCOL_ICMP6);
            packet.setPayload(new ICMP6().setIcmpType(type).setPayload(body));
            return frame(to, Ethernet.TYPE_IPV6, packet);
        }

        private EthernetFrame frame(MacAddress to, short type, IPacket payload) {
            Ethernet frame =
                    new Ethernet()
                            .setSourceMACAddress(mac)
                            .setDestinationMACAddress(to)
                            .setEtherType(type);
            frame.setPayload(payload);
            return Frames.tagged(Frames.decode(() -> EthernetFrame.parse(frame.serialize())), VLAN);
        }

        private void receive(EthernetFrame frame) {
            if (!isGroup(frame) && !frame.destination().equals(mac)) {
                return;
            }
            got.add(frame);
            AddressMessage asked = AddressMessage.parse(frame).orElse(null);
            if (asked == null
                    || !asked.isRequest()
                    || !addresses.contains(asked.target())
                    || asked.sender().equals(asked.target())
                    || (ignoresProbes && asked.sender().isZero())
                    || (ignoresOtherSubnets && asked.sender().toString().startsWith("192."))) {
                return;
            }
            EthernetFrame answer =
                    asked.sender().isIp6() && asked.sender().isZero()
                            ? reply(asked.target(), ALL_NODES_MAC, ALL_NODES)
                            : reply(asked.target(), asked.senderMac(), asked.sender());
            pending.add(() -> enter(this, answer));
        }
    }

    private static final byte RSA_SIGNATURE = 12;
    private static final IpAddress ALL_NODES = IpAddress.valueOf("ff02::1");
    private static final MacAddress ALL_NODES_MAC = MacAddress.valueOf("33:33:00:00:00:01");

    /** The frames that switches have flooded, the campus's own among them. */
    final List<EthernetFrame> floods = new ArrayList<>();

    private final Network net;
    private final List<Host> hosts = new ArrayList<>();
    private final Deque<Runnable> pending = new ArrayDeque<>();

    AddressHosts(Network net) {
        this.net = net;
    }

    Host add(SimPort port, MacAddress mac, IpAddress... addresses) {
        Host host = new Host(port, mac);
        host.addresses.addAll(List.of(addresses));
        hosts.add(host);
        return host;
    }

    void run(long millis) {
        for (long end = net.now() + millis; net.now() < end; ) {
            net.run(Math.min(Campus.TICK, end - net.now()));
            drain();
        }
    }

    private void drain() {
        do {
            while (!pending.isEmpty()) {
                pending.remove().run();
            }
            net.flush();
            for (SimPort port : net.ports()) {
                port.delivered().forEach(frame -> deliver(port, frame));
                port.sent.clear();
                if (gate(port) != null && gate(port).suppresses()) {
                    port.released.forEach(frame -> flood(port, frame));
                }
                port.released.clear();
            }
        } while (!pending.isEmpty());
    }

    private void enter(Host from, EthernetFrame frame) {
        SimPort port = from.port;
        hosts.stream()
                .filter(each -> each != from && each.port == port)
                .forEach(each -> each.receive(frame));
        Ingress gate = gate(port);
        AddressMessage message = AddressMessage.parse(frame).orElse(null);
        boolean leased = net.now() - port.owner().leasedAt < 1000L * PacketOut.LEASE_SECONDS;
        if (gate == null) {
            return;
        }
        if (frame.destination().equals(AddressMessage.QUERIER)) {
            punt(port, Punt.Reason.HANDLE, frame);
        } else if (gate.suppresses()
                && leased
                && isGroup(frame)
                && (message == null || (message.isRequest() && !message.sender().isZero()))) {
            punt(port, Punt.Reason.ADDRESS_REQUEST, frame);
        } else {
            punt(port, Punt.Reason.LEARN, frame);
            if (isGroup(frame)) {
                flood(port, frame);
            } else {
                hosts.stream()
                        .filter(each -> each.port != port && each.mac.equals(frame.destination()))
                        .filter(
                                each ->
                                        gate(each.port) != null
                                                && gate(each.port).label().equals(gate.label()))
                        .forEach(each -> each.receive(frame));
            }
        }
    }

    private static Ingress gate(SimPort port) {
        return port.owner()
                .installed(Ingress.class)
                .filter(each -> each.port().equals(port.id().port()) && each.forwards())
                .findAny()
                .orElse(null);
    }

    private void punt(SimPort port, Punt.Reason reason, EthernetFrame frame) {
        net.campus().received(ImmutablePunt.of(port.id(), reason, frame.toBytes()), net.now());
    }

    private void flood(SimPort from, EthernetFrame frame) {
        floods.add(frame);
        FloodWalk.from(net, from, VLAN).forEach(port -> deliver(port, frame));
    }

    /** The legs of a bond lead to the same stations. */
    private void deliver(SimPort port, EthernetFrame frame) {
        hosts.stream()
                .filter(each -> each.port.leadsWith(port))
                .forEach(each -> each.receive(frame));
    }

    private static boolean isGroup(EthernetFrame frame) {
        return frame.destination().isBroadcast() || frame.destination().isMulticast();
    }
}
