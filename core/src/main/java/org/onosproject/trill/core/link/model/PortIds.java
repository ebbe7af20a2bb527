package org.onosproject.trill.core.link.model;

import static java.util.Comparator.comparing;

import java.util.BitSet;
import java.util.Comparator;
import java.util.function.Function;
import org.onosproject.net.PortNumber;

/**
 * Allocates the 16-bit Port IDs that one RBridge's Hellos carry (RFC 7176 section 2.2.1). A switch
 * numbers its ports with 32 bits, so the number cannot always serve as the ID.
 */
public final class PortIds {
    static final int MAX = 0xFFFF;

    /**
     * Open vSwitch numbers no port from here on, so an ID in this range rarely displaces a port
     * from its own number.
     */
    private static final int SPARE = 0xFF00;

    /** The spare range ends below the ID of {@link PortNumber#LOCAL}. */
    private static final int SPARE_COUNT = lowBits(PortNumber.LOCAL) - SPARE;

    private final BitSet taken = new BitSet();

    PortIds() {}

    /** The Port ID of a stored port whose record names none. */
    public static int lowBits(PortNumber number) {
        return (int) (number.toLong() & MAX);
    }

    /**
     * Orders ports for allocation. Those whose numbers fit in an ID come first, so that they get
     * them.
     */
    public static <T> Comparator<T> smallNumbersFirst(Function<T, PortNumber> number) {
        return comparing(each -> !fits(number.apply(each)));
    }

    private static boolean fits(PortNumber number) {
        return number.toLong() == lowBits(number);
    }

    /** The ID that a new port gets unless another port has it. */
    static int preferred(PortNumber number) {
        return fits(number) || number.equals(PortNumber.LOCAL) ? lowBits(number) : spare(number);
    }

    private static int spare(PortNumber number) {
        return SPARE + Math.floorMod(number.toLong(), SPARE_COUNT);
    }

    /** Takes the wanted ID if it is free, and otherwise another. One must be free. */
    int take(PortNumber number, int wanted) {
        int id = taken.get(wanted) ? taken.previousClearBit(spare(number)) : wanted;
        if (id < 0) {
            id = taken.nextClearBit(0);
        }
        taken.set(id);
        return id;
    }

    void release(int id) {
        taken.clear(id);
    }
}
