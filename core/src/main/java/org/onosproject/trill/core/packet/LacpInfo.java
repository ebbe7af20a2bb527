package org.onosproject.trill.core.packet;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Tuple;

/** What an LACPDU says of one end of a cable (IEEE 802.1AX section 6.4.2). */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableLacpInfo.class)
public abstract class LacpInfo {
    public static final int ACTIVE = 0x01;
    public static final int SHORT_TIMEOUT = 0x02;
    public static final int AGGREGATABLE = 0x04;
    public static final int IN_SYNC = 0x08;
    public static final int COLLECTING = 0x10;
    public static final int DISTRIBUTING = 0x20;
    public static final int DEFAULTED = 0x40;

    public abstract int systemPriority();

    public abstract MacAddress system();

    /** A system aggregates only those of its ports that have one key. */
    public abstract int key();

    public abstract int portPriority();

    public abstract int port();

    public abstract int state();

    /** What a port says of a partner that it has not heard. */
    public static LacpInfo unknown() {
        return ImmutableLacpInfo.of(0, MacAddress.ZERO, 0, 0, 0, 0);
    }

    public boolean has(int bits) {
        return (state() & bits) == bits;
    }

    /** Names the bond that the port belongs to. A port that cannot aggregate is one by itself. */
    public String bond() {
        return system() + "/" + key() + (has(AGGREGATABLE) ? "" : "." + port());
    }

    /** Whether the other describes this port rightly, in all that the two ends must agree on. */
    public boolean isDescribedBy(LacpInfo other) {
        int agreed = ACTIVE | SHORT_TIMEOUT | AGGREGATABLE | IN_SYNC;
        return ImmutableLacpInfo.copyOf(this)
                .withState(state() & agreed)
                .equals(ImmutableLacpInfo.copyOf(other).withState(other.state() & agreed));
    }
}
