package org.onosproject.trill.core.packet;

import static java.util.Comparator.comparingInt;

import com.google.common.collect.ImmutableList;
import java.util.Collection;
import org.onosproject.trill.api.Profile;

/** Builds header options, which the core itself only reads and copies. */
final class OptionSamples {
    private OptionSamples() {}

    /** Options draft, section 4.1. The ID has up to 48 bits. */
    static OptionTlv flowId(long id) {
        return ImmutableOptionTlv.of(
                false, false, OptionTlv.FLOW_ID, true, new ByteWriter().u48(id).toBytes());
    }

    /** Puts the TLVs in order. */
    static Options of(Profile profile, int bits, Collection<OptionTlv> tlvs) {
        return ImmutableOptions.of(
                profile,
                bits,
                ImmutableList.sortedCopyOf(comparingInt(OptionTlv::firstByte), tlvs));
    }
}
