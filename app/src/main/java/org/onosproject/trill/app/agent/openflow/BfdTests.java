package org.onosproject.trill.app.agent.openflow;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.onlab.packet.Data;
import org.onlab.packet.Ethernet;
import org.onlab.packet.IPv4;
import org.onlab.packet.UDP;
import org.onosproject.net.PortNumber;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.trill.dataplane.reconcile.Worker;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPacketIn;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.U64;

/**
 * Tests whether a switch runs BFD on a port. Open vSwitch gives a frame for BFD's UDP port to the
 * BFD of the port that it came in by, before any action, even in a packet-out. So such a frame,
 * with an output to the controller, comes back only if the port has no BFD. A second frame, for
 * another UDP port, ends the test. Neither leaves the switch, and BFD ignores the first because its
 * TTL is not 255.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
final class BfdTests implements OpenFlowMessageListener {
    private static final int BFD_PORT = 3784;
    private static final int DISCARD_PORT = 9;
    private static final String NEAREST_BRIDGE = "01:80:C2:00:00:0E";

    /** No station has a group address, so ONOS's host provider takes the frame for none's. */
    private static final String SOURCE = "03:54:52:49:4C:42";

    private static final int UDP_PORT_AT = 36;
    private static final int PAYLOAD_AT = 42;
    private static final int PAYLOAD_BYTES = 24;
    private static final int ADDRESS_BYTES = 12;
    private static final int WHOLE_FRAME = 0xFFFF;
    private static final byte[] SAMPLE = frame(BFD_PORT, 0);

    /** For each switch, what runs a task on its session's {@link LiveBits}. */
    private final Map<Dpid, Consumer<Consumer<LiveBits>>> sessions = new ConcurrentHashMap<>();

    void watch(Dpid dpid, Worker session, LiveBits bits) {
        sessions.put(dpid, task -> session.post(() -> task.accept(bits)));
    }

    void retain(Predicate<Dpid> connected) {
        sessions.keySet().removeIf(connected.negate());
    }

    static void send(OpenFlowSwitch connection, PortNumber port, long test, boolean withEnd) {
        connection.sendMsg(packetOut(connection.factory(), port, frame(BFD_PORT, test)));
        if (withEnd) {
            connection.sendMsg(packetOut(connection.factory(), port, frame(DISCARD_PORT, test)));
        }
    }

    private static OFMessage packetOut(OFFactory factory, PortNumber port, byte[] frame) {
        return factory.buildPacketOut()
                .setBufferId(OFBufferId.NO_BUFFER)
                .setInPort(OFPort.of((int) port.toLong()))
                .setActions(List.of(factory.actions().output(OFPort.CONTROLLER, WHOLE_FRAME)))
                .setData(frame)
                .build();
    }

    private static byte[] frame(int udpPort, long test) {
        return new Ethernet()
                .setDestinationMACAddress(NEAREST_BRIDGE)
                .setSourceMACAddress(SOURCE)
                .setEtherType(Ethernet.TYPE_IPV4)
                .setPayload(
                        new IPv4()
                                .setTtl((byte) 1)
                                .setProtocol(IPv4.PROTOCOL_UDP)
                                .setPayload(
                                        new UDP()
                                                .setDestinationPort(udpPort)
                                                .setPayload(
                                                        new Data(
                                                                ByteBuffer.allocate(PAYLOAD_BYTES)
                                                                        .putLong(test)
                                                                        .array()))))
                .serialize();
    }

    @Override
    public void handleIncomingMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFPortStatus) {
            PortNumber port = number(((OFPortStatus) message).getDesc().getPortNo());
            post(dpid, bits -> bits.reported(port));
        } else if (message instanceof OFPacketIn && isTest((OFPacketIn) message)) {
            OFPacketIn packet = (OFPacketIn) message;
            PortNumber port = number(packet.getMatch().get(MatchField.IN_PORT));
            ByteBuffer frame = ByteBuffer.wrap(packet.getData());
            post(
                    dpid,
                    bits ->
                            bits.returned(
                                    port,
                                    frame.getLong(PAYLOAD_AT),
                                    frame.getShort(UDP_PORT_AT) != BFD_PORT));
        }
    }

    /** A station's frame reaches the controller only by a rule, and then has that rule's cookie. */
    private static boolean isTest(OFPacketIn packet) {
        byte[] frame = packet.getData();
        return frame.length == SAMPLE.length
                && Arrays.equals(frame, 0, ADDRESS_BYTES, SAMPLE, 0, ADDRESS_BYTES)
                && packet.getCookie().equals(U64.NO_MASK);
    }

    private static PortNumber number(OFPort port) {
        return PortNumber.portNumber(port.getPortNumber());
    }

    private void post(Dpid dpid, Consumer<LiveBits> task) {
        sessions.getOrDefault(dpid, unwatched -> {}).accept(task);
    }

    @Override
    public void handleOutgoingMessage(Dpid dpid, List<OFMessage> messages) {}
}
