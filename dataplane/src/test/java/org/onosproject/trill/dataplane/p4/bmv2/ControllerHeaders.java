package org.onosproject.trill.dataplane.p4.bmv2;

import static com.google.common.base.Preconditions.checkArgument;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.net.pi.model.PiPacketMetadataId;
import org.onosproject.net.pi.model.PiPacketOperationType;
import org.onosproject.net.pi.runtime.PiPacketMetadata;
import org.onosproject.net.pi.runtime.PiPacketOperation;

/** Converts between P4Runtime's packets and the bytes on the CPU port, as its server does. */
public final class ControllerHeaders {
    private final Header out;
    private final Header in;
    private final PacketPool pool;

    public ControllerHeaders(Program program) {
        out = program.layout.header("packet_out");
        in = program.layout.header("packet_in");
        pool = new PacketPool(new SimpleSwitch(program), program.layout);
    }

    /** Every field of the header must have a value. */
    public byte[] encode(PiPacketOperation packetOut) {
        checkArgument(
                packetOut.metadatas().size() == out.fields.size(),
                "wrong metadata in %s",
                packetOut);
        ByteBuffer data = packetOut.data().asReadOnlyBuffer().rewind();
        PacketState packet = pool.create(new byte[0]);
        for (PiPacketMetadata metadata : packetOut.metadatas()) {
            Field field = out.field(metadata.id().id());
            field.set(packet, TableEntry.number(field.name, metadata.value(), field.width));
        }
        return ByteBuffer.allocate(out.bytes + data.remaining())
                .put(Header.pack(out.fields, packet))
                .put(data)
                .array();
    }

    /** Each value has as many bytes as its field takes. */
    public PiPacketOperation decode(byte[] frame) {
        PacketState packet = pool.create(frame);
        in.extract(packet);
        PiPacketOperation.Builder packetIn =
                PiPacketOperation.builder()
                        .withType(PiPacketOperationType.PACKET_IN)
                        .withData(
                                ImmutableByteSequence.copyFrom(
                                        Arrays.copyOfRange(frame, in.bytes, frame.length)));
        for (Field field : in.fields) {
            byte[] signed = field.get(packet).setBit(8 * field.bytes()).toByteArray();
            packetIn.withMetadata(
                    PiPacketMetadata.builder()
                            .withId(PiPacketMetadataId.of(field.name))
                            .withValue(
                                    ImmutableByteSequence.copyFrom(
                                            Arrays.copyOfRange(signed, 1, signed.length)))
                            .build());
        }
        return packetIn.build();
    }
}
