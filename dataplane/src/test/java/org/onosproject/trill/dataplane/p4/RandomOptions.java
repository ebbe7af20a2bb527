package org.onosproject.trill.dataplane.p4;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.onosproject.trill.api.Profile;

/** Options areas of which many are well formed, and the others break one rule or a few. */
final class RandomOptions {
    private static final int FLOW_ID = 0x08;
    private static final int ADDITIONAL_FLAGS = 0x3C;
    private static final int MOST_WORDS = 31;

    private RandomOptions() {}

    /** At least one word. */
    static List<Integer> any(Profile profile, Random random) {
        int flags = random.nextBoolean() ? 0 : 1 << random.nextInt(30);
        boolean hopByHop = (flags & profile.criticalHopByHopFlags()) != 0;
        boolean ingressToEgress = (flags & profile.criticalIngressToEgressFlags()) != 0;
        ByteBuffer area = ByteBuffer.allocate(1024).position(Integer.BYTES);
        int tlvs = profile.hasTlvOptions() ? random.nextInt(4) : random.nextInt(8) / 7;
        for (int first :
                IntStream.generate(() -> firstByte(random)).limit(tlvs).sorted().toArray()) {
            hopByHop |= first >> 6 == 0b00;
            ingressToEgress |= first >> 6 == 0b10;
            putTlv(first, area, random);
        }
        area.putInt(0, flags | (hopByHop ? 1 << 31 : 0) | (ingressToEgress ? 1 << 30 : 0));
        if (random.nextInt(3) == 0) {
            int at = random.nextInt(area.position());
            area.put(at, (byte) (area.get(at) ^ (1 << random.nextInt(8))));
        }
        List<Integer> words = new ArrayList<>();
        for (area.flip(); area.hasRemaining() && words.size() < MOST_WORDS; ) {
            words.add(area.getInt());
        }
        return words;
    }

    private static int firstByte(Random random) {
        int type = List.of(FLOW_ID, ADDITIONAL_FLAGS, 0x11, 0x12).get(random.nextInt(4));
        int nonCritical = random.nextInt(6) > 0 ? 0x40 : 0;
        return (random.nextInt(3) == 0 ? 0x80 : 0) | nonCritical | type;
    }

    private static void putTlv(int first, ByteBuffer area, Random random) {
        boolean flowId = (first & 0x3F) == FLOW_ID;
        int length =
                flowId && random.nextInt(8) > 0
                        ? 6
                        : random.nextInt(random.nextInt(4) == 0 ? 128 : 8);
        boolean mutable = flowId == (random.nextInt(8) > 0);
        area.put((byte) first).put((byte) ((mutable ? 0x80 : 0) | length));
        for (int i = 0; i < length; i++) {
            area.put((byte) random.nextInt(4));
        }
        area.position((area.position() + 3) / 4 * 4);
    }
}
