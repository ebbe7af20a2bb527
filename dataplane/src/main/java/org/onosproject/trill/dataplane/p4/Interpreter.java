package org.onosproject.trill.dataplane.p4;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.DeserializationException;
import org.onlab.packet.Ethernet;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.driver.AbstractHandlerBehaviour;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.model.PiMatchFieldId;
import org.onosproject.net.pi.model.PiPacketMetadataId;
import org.onosproject.net.pi.model.PiPacketOperationType;
import org.onosproject.net.pi.model.PiPipelineInterpreter;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.net.pi.runtime.PiPacketMetadata;
import org.onosproject.net.pi.runtime.PiPacketOperation;
import org.onosproject.trill.dataplane.p4.P4Program.Field;

/**
 * Lets ONOS exchange frames with the program. It maps no OpenFlow match or action, because another
 * application's rule has no place in these tables.
 */
public final class Interpreter extends AbstractHandlerBehaviour implements PiPipelineInterpreter {
    static byte[] bytes(ByteBuffer buffer) {
        ByteBuffer data = buffer.duplicate().rewind();
        byte[] bytes = new byte[data.remaining()];
        data.get(bytes);
        return bytes;
    }

    @Override
    public Optional<PiMatchFieldId> mapCriterionType(Criterion.Type type) {
        return Optional.empty();
    }

    @Override
    public Optional<PiTableId> mapFlowRuleTableId(int table) {
        return Optional.empty();
    }

    @Override
    public PiAction mapTreatment(TrafficTreatment treatment, PiTableId table)
            throws PiInterpreterException {
        throw new PiInterpreterException(
                "the TRILL program takes only its own actions, not " + treatment);
    }

    @Override
    public Optional<Integer> mapLogicalPortNumber(PortNumber port) {
        return port.equals(PortNumber.CONTROLLER)
                ? Optional.of(P4Program.CPU_PORT)
                : Optional.empty();
    }

    @Override
    public Collection<PiPacketOperation> mapOutboundPacket(OutboundPacket packet)
            throws PiInterpreterException {
        List<PiPacketOperation> operations = new ArrayList<>();
        for (Instruction instruction : packet.treatment().allInstructions()) {
            operations.add(
                    PiPacketOperation.builder()
                            .withType(PiPacketOperationType.PACKET_OUT)
                            .withData(ImmutableByteSequence.copyFrom(bytes(packet.data())))
                            .withMetadata(metadata(Field.PORT, outputPort(instruction)))
                            .withMetadata(metadata(Field.IN_PORT, inPort(packet)))
                            .build());
        }
        return operations;
    }

    /** The cookie of the result holds the punt class. */
    @Override
    public InboundPacket mapInboundPacket(PiPacketOperation operation, DeviceId device)
            throws PiInterpreterException {
        long port = metadata(operation, Field.PORT);
        byte[] frame = bytes(operation.data().asReadOnlyBuffer());
        return new DefaultInboundPacket(
                new ConnectPoint(
                        device,
                        port == P4Program.CPU_PORT
                                ? PortNumber.CONTROLLER
                                : PortNumber.portNumber(port)),
                parsed(frame),
                ByteBuffer.wrap(frame),
                Optional.of(metadata(operation, Field.PUNT_CLASS)));
    }

    private long outputPort(Instruction instruction) throws PiInterpreterException {
        if (instruction instanceof OutputInstruction) {
            PortNumber port = ((OutputInstruction) instruction).port();
            if (P4Pipeline.isFrontPort(port)) {
                return port.toLong();
            }
            if (port.equals(PortNumber.CONTROLLER)) {
                return P4Program.CPU_PORT;
            }
            if (port.equals(PortNumber.TABLE)) {
                return P4Program.TABLES_PORT;
            }
        }
        throw new PiInterpreterException(
                "a frame can only be sent as it is to one of ports 1 to "
                        + P4Pipeline.LAST_PORT
                        + ", not by "
                        + instruction);
    }

    private static long inPort(OutboundPacket packet) {
        PortNumber port = packet.inPort();
        return port != null
                        && (P4Pipeline.isFrontPort(port) || port.toLong() == P4Program.LEASE_PORT)
                ? port.toLong()
                : P4Program.CPU_PORT;
    }

    private static PiPacketMetadata metadata(Field field, long port) {
        return PiPacketMetadata.builder()
                .withId(PiPacketMetadataId.of(field.id))
                .withValue(ImmutableByteSequence.copyFrom((byte) port))
                .build();
    }

    private static long metadata(PiPacketOperation operation, Field field)
            throws PiInterpreterException {
        for (PiPacketMetadata metadata : operation.metadatas()) {
            if (metadata.id().id().equals(field.id) && metadata.value().size() == 1) {
                return Byte.toUnsignedLong(metadata.value().asReadOnlyBuffer().get());
            }
        }
        throw new PiInterpreterException("the packet-in has no " + field.id + " of one byte");
    }

    /**
     * Parses the frame for other applications. As with OpenFlow, a frame that ONOS cannot parse is
     * still passed on.
     */
    private static @Nullable Ethernet parsed(byte[] frame) {
        try {
            return Ethernet.deserializer().deserialize(frame, 0, frame.length);
        } catch (DeserializationException | RuntimeException e) {
            return null;
        }
    }
}
