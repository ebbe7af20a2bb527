package org.onosproject.trill.core.packet;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.onosproject.trill.api.VlanSet;

/** The values of Enabled-VLANs and VLANs-Appointed sub-TLVs (RFC 7176 sections 2.2.2, 2.2.5). */
final class VlanBitmaps {
    /** Skipping this many VLANs costs more in zero bytes than a new sub-TLV does. */
    private static final int LONG_GAP = 48;

    private VlanBitmaps() {}

    static void write(TlvPacker tlvs, int subType, VlanSet vlans) {
        int span = 8 * tlvs.recordsPerSubTlv(2, 1);
        int next = vlans.first();
        do {
            int start = next;
            byte[] bitmap = new byte[span / 8];
            int last = start;
            while (next != VlanSet.NO_VLAN && next - start < span && next - last < LONG_GAP) {
                bitmap[(next - start) / 8] |= (byte) (0x80 >> ((next - start) % 8));
                last = next;
                next = vlans.after(next);
            }
            byte[] used = Arrays.copyOf(bitmap, (last - start) / 8 + 1);
            tlvs.addSubTlv(subType, new ByteWriter().u16(start).bytes(used));
        } while (next != VlanSet.NO_VLAN);
    }

    static VlanSet read(ByteReader in) throws MalformedFrameException {
        int start = in.u16() & Tag.VLAN_MASK;
        byte[] bitmap = in.rest();
        return VlanSet.of(
                IntStream.range(0, 8 * bitmap.length)
                        .filter(bit -> (bitmap[bit / 8] & (0x80 >> (bit % 8))) != 0)
                        .map(bit -> start + bit)
                        .filter(VlanSet::isVlan));
    }
}
