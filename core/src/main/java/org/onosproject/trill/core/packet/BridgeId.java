package org.onosproject.trill.core.packet;

import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Tuple;

/** The name of a spanning-tree bridge. */
@Tuple
@Value.Immutable
public abstract class BridgeId {
    /** All sixteen bits, with the system ID extension. */
    public abstract int priority();

    public abstract MacAddress address();

    /** The address in an ID that {@link #toString} has formatted. */
    public static Optional<MacAddress> addressIn(String id) {
        return Optional.of(id)
                .filter(text -> text.matches("\\p{XDigit}{4}\\.\\p{XDigit}{12}"))
                .map(text -> MacAddress.valueOf(Long.parseLong(text.substring(5), 16)));
    }

    /** Formats the ID as Linux does: {@code 8000.001906eab880}. */
    @Override
    public final String toString() {
        return String.format("%04x.%012x", priority(), address().toLong());
    }
}
