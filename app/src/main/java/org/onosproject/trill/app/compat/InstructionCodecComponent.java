package org.onosproject.trill.app.compat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.onosproject.codec.CodecContext;
import org.onosproject.codec.CodecService;
import org.onosproject.codec.JsonCodec;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModMplsHeaderInstruction;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Keeps ONOS's own lists of flows working. Its JSON codec fails on a rule that pops MPLS to an
 * Ethertype that ONOS has no name for, and our encapsulation needs one such rule for each
 * Ethertype.
 */
@Component(
        immediate = true,
        service = {})
@Workaround(versions = "2.5 to 2.7")
public final class InstructionCodecComponent {
    @Reference private CodecService codecs;

    private JsonCodec<Instruction> original;

    @Activate
    void activate() {
        original = codecs.getCodec(Instruction.class);
        use(new AnyEthertype(original));
    }

    @Deactivate
    void deactivate() {
        use(original);
    }

    private void use(JsonCodec<Instruction> codec) {
        codecs.unregisterCodec(Instruction.class);
        codecs.registerCodec(Instruction.class, codec);
    }

    /** Gives the JSON that ONOS's codec gives for the Ethertypes that it knows. */
    private static final class AnyEthertype extends JsonCodec<Instruction> {
        private final JsonCodec<Instruction> original;

        AnyEthertype(JsonCodec<Instruction> original) {
            this.original = original;
        }

        @Override
        public ObjectNode encode(Instruction instruction, CodecContext context) {
            if (instruction instanceof ModMplsHeaderInstruction) {
                ModMplsHeaderInstruction header = (ModMplsHeaderInstruction) instruction;
                if (header.subtype() == L2ModificationInstruction.L2SubType.MPLS_POP) {
                    return context.mapper()
                            .createObjectNode()
                            .put("type", header.type().name())
                            .put("subtype", header.subtype().name())
                            .put(
                                    "ethernetType",
                                    String.format("0x%04x", header.ethernetType().toShort()));
                }
            }
            return original.encode(instruction, context);
        }

        @Override
        public Instruction decode(ObjectNode json, CodecContext context) {
            return original.decode(json, context);
        }
    }
}
