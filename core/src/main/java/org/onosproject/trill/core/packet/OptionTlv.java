package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;

import org.immutables.value.Value;
import org.onosproject.trill.api.Tuple;

/** A TLV option of the TRILL header (options draft, section 2.3.2). */
@Tuple
@Value.Immutable
public abstract class OptionTlv {
    static final int FLOW_ID = 0x08;
    static final int ADDITIONAL_FLAGS = 0x3C;

    static final int MAX_LENGTH = 120;
    static final int IE = 0x80;
    static final int NC = 0x40;
    static final int TYPE = 0x3F;
    static final int MT = 0x80;

    private static final int FLOW_ID_LENGTH = 6;

    /** IE: it concerns the egress RBridges alone. Otherwise it is hop-by-hop. */
    public abstract boolean ingressToEgress();

    /** The inverse of NC: an RBridge that it concerns must implement it, or discard the frame. */
    public abstract boolean critical();

    public abstract int type();

    /** MT: a transit RBridge may change it. */
    public abstract boolean mutable();

    public abstract byte[] value();

    /** IE, NC and the type, by which TLVs are ordered. */
    int firstByte() {
        return (ingressToEgress() ? IE : 0) | (critical() ? 0 : NC) | type();
    }

    /** The size in bytes, including the first two bytes and the padding. */
    int size() {
        return (2 + value().length + 3) & ~3;
    }

    /** Applies the rules of its type, for an RBridge that is about to act on it. */
    void checkKnownType() throws DiscardException {
        byte[] value = value();
        if (type() == FLOW_ID) {
            Discard.OPTION_FLAGS.unless(!ingressToEgress() && !critical() && mutable());
            Discard.OPTION_VALUE.unless(value.length == FLOW_ID_LENGTH);
        } else if (type() == ADDITIONAL_FLAGS) {
            Discard.OPTION_FLAGS.unless(!mutable());
            Discard.OPTION_VALUE.unless(value.length > 0 && value[value.length - 1] != 0);
        }
    }

    @Value.Check
    void check() {
        checkArgument((type() & ~TYPE) == 0, "an option's type is 0 to 63, not %s", type());
        checkArgument(value().length <= MAX_LENGTH, "an option's value has at most 120 bytes");
    }
}
