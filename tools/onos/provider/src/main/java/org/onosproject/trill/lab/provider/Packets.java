package org.onosproject.trill.lab.provider;

import java.nio.ByteBuffer;
import java.util.List;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.DefaultOutboundPacket;
import org.onosproject.net.packet.DefaultPacketContext;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.packet.PacketProvider;
import org.onosproject.net.packet.PacketProviderRegistry;
import org.onosproject.net.packet.PacketProviderService;
import org.onosproject.openflow.controller.OpenFlowPacketContext;
import org.onosproject.openflow.controller.PacketListener;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFPort;

/** Packet-in and packet-out. */
final class Packets extends SwitchProvider<PacketProvider, PacketProviderService>
        implements PacketProvider, PacketListener {
    private static final int LISTENER_PRIORITY = 20;

    Packets(Switches switches, PacketProviderRegistry registry) {
        super(switches, registry, PacketProvider.class, SLOW_POLL);
    }

    @Override
    List<OFMessage> requests(OFFactory of) {
        return List.of();
    }

    @Override
    void start() {
        super.start();
        switches.controller.addPacketListener(LISTENER_PRIORITY, this);
    }

    @Override
    void stop() {
        switches.controller.removePacketListener(this);
        super.stop();
    }

    /** Like ONOS's own provider, sends the buffer's whole array and obeys nothing but outputs. */
    @Override
    @SuppressWarnings("ByteBufferBackingArray")
    public void emit(OutboundPacket packet) {
        OFPort from = packet.inPort() == null ? OFPort.CONTROLLER : Matches.port(packet.inPort());
        for (Instruction instruction : packet.treatment().allInstructions()) {
            if (instruction instanceof OutputInstruction) {
                OFMessage out =
                        switches.factory(packet.sendThrough())
                                .buildPacketOut()
                                .setBufferId(OFBufferId.NO_BUFFER)
                                .setInPort(from)
                                .setActions(
                                        List.of(Treatments.output((OutputInstruction) instruction)))
                                .setData(packet.data().array())
                                .build();
                switches.findDriven(packet.sendThrough()).ifPresent(target -> target.sendMsg(out));
            }
        }
    }

    @Override
    public void handlePacket(OpenFlowPacketContext packetIn) {
        DeviceId device = Switches.deviceId(packetIn.dpid());
        service.processPacket(
                new Context(
                        new DefaultInboundPacket(
                                new ConnectPoint(device, PortNumber.portNumber(packetIn.inPort())),
                                packetIn.parsed(),
                                ByteBuffer.wrap(packetIn.unparsed()),
                                packetIn.cookie()),
                        new DefaultOutboundPacket(
                                device, null, ByteBuffer.wrap(packetIn.unparsed()))));
    }

    private final class Context extends DefaultPacketContext {
        Context(InboundPacket in, OutboundPacket out) {
            super(System.currentTimeMillis(), in, out, false);
        }

        @Override
        public void send() {
            if (!block()) {
                ConnectPoint from = inPacket().receivedFrom();
                emit(
                        new DefaultOutboundPacket(
                                from.deviceId(),
                                treatmentBuilder().build(),
                                outPacket().data(),
                                from.port()));
            }
        }
    }
}
