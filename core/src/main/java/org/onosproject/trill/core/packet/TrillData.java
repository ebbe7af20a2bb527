package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;
import static org.onosproject.trill.core.packet.ByteWriter.bitIf;

import com.google.common.hash.Hashing;
import java.util.Arrays;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.Profile;

/** What follows Ethertype 0x22F3: a TRILL header (RFC 6325 section 3) and the frame it carries. */
@Value.Immutable
public abstract class TrillData {
    /** How much the MTU of a link that carries real TRILL must exceed that of the stations. */
    public static final int MTU_OVERHEAD = 40;

    private static final int VERSION_SHIFT = 14;
    private static final int RESERVED_SHIFT = 12;
    private static final int MULTI_DESTINATION = 0x0800;
    private static final int OP_LENGTH_SHIFT = 6;
    private static final int MAX_OP_LENGTH = 0x1F;
    private static final int MAX_HOP_COUNT = 0x3F;
    private static final int ADDRESSES = 12;
    private static final int FIRST_TCI = 14;

    /** The two bits after the version, Alert and Color in RFC 7780. They cross unchanged. */
    @Value.Default
    public int reserved() {
        return 0;
    }

    public abstract boolean multiDestination();

    public abstract int hopCount();

    /** Sixteen bits, which need not be a valid nickname. */
    public abstract int egress();

    public abstract int ingress();

    public abstract Optional<Options> options();

    /** From the inner destination address on. A transit RBridge need not look into it. */
    public abstract byte[] inner();

    /** Refuses with a {@link DiscardException}, except for a frame that is cut short. */
    public static TrillData parse(Profile profile, byte[] payload) throws MalformedFrameException {
        ByteReader in = new ByteReader(payload, "the TRILL header");
        int first = in.u16();
        Discard.VERSION.unless(first >> VERSION_SHIFT == 0);
        ImmutableTrillData.Builder data =
                ImmutableTrillData.builder()
                        .reserved(first >> RESERVED_SHIFT)
                        .multiDestination((first & MULTI_DESTINATION) != 0)
                        .hopCount(first & MAX_HOP_COUNT)
                        .egress(in.u16())
                        .ingress(in.u16());
        int words = (first >> OP_LENGTH_SHIFT) & MAX_OP_LENGTH;
        Discard.RESERVED_BITS.unless(words <= 1 || profile.hasTlvOptions());
        if (words > 0) {
            data.options(Options.read(profile, in.slice(4 * words, "the options area")));
        }
        return data.inner(in.rest()).build();
    }

    /** The priority with which it crosses the campus: that of the first inner tag. */
    public int priority() {
        return firstTag().priority();
    }

    public boolean dropEligible() {
        return firstTag().dropEligible();
    }

    private Tag firstTag() {
        byte[] inner = inner();
        return Tag.ofTci(inner.length > FIRST_TCI ? inner[FIRST_TCI] << 8 : 0);
    }

    /**
     * A number that is equal for frames that must keep their order: by Flow ID, or by addresses.
     */
    public int flow() {
        byte[] key =
                options()
                        .flatMap(Options::flowId)
                        .orElseGet(() -> Arrays.copyOf(inner(), ADDRESSES));
        return Hashing.murmur3_32().hashBytes(key).asInt();
    }

    public byte[] toBytes() {
        int words = options().map(Options::size).orElse(0) / 4;
        ByteWriter out =
                new ByteWriter()
                        .u16(
                                reserved() << RESERVED_SHIFT
                                        | bitIf(multiDestination(), MULTI_DESTINATION)
                                        | words << OP_LENGTH_SHIFT
                                        | hopCount())
                        .u16(egress())
                        .u16(ingress());
        options().ifPresent(area -> area.write(out));
        return out.bytes(inner()).toBytes();
    }

    @Value.Check
    void check() {
        checkArgument(reserved() >> 2 == 0, "there are two reserved bits");
        checkArgument(
                hopCount() >> OP_LENGTH_SHIFT == 0, "a hop count is 0 to 63, not %s", hopCount());
    }
}
