package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Comparator.comparingInt;

import com.google.common.collect.Comparators;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.Tuple;

/**
 * The options area of a TRILL header: a word of bit options and, in the draft profile, TLVs. Every
 * instance is well formed, so the summary bits are derived and not held.
 */
@Tuple
@Value.Immutable
public abstract class Options {
    /** Op-Length counts up to 31 words. */
    static final int MAX_SIZE = 124;

    private static final int HOP_BY_HOP_SUMMARY = 0x8000_0000;
    private static final int INGRESS_TO_EGRESS_SUMMARY = 0x4000_0000;
    private static final int SUMMARY = HOP_BY_HOP_SUMMARY | INGRESS_TO_EGRESS_SUMMARY;

    public abstract Profile profile();

    /** The first word, less its two summary bits. */
    public abstract int bits();

    /** In the order in which they are sent. */
    public abstract List<OptionTlv> tlvs();

    static Options read(Profile profile, ByteReader area) throws MalformedFrameException {
        int word = (int) area.u32();
        List<OptionTlv> tlvs = new ArrayList<>();
        int previous = -1;
        while (area.hasMore()) {
            OptionTlv tlv = readTlv(area);
            Discard.OPTION_REPEATED.unless(tlv.firstByte() != previous);
            Discard.OPTION_ORDER.unless(tlv.firstByte() > previous);
            previous = tlv.firstByte();
            tlvs.add(tlv);
        }
        Options options = ImmutableOptions.of(profile, word & ~SUMMARY, tlvs);
        Discard.OPTION_SUMMARY.unless(options.firstWord() == word);
        return options;
    }

    private static OptionTlv readTlv(ByteReader area) throws MalformedFrameException {
        int first = area.u8();
        int second = area.u8();
        int length = second & ~OptionTlv.MT;
        Discard.OPTION_LENGTH_RESERVED.unless(length <= OptionTlv.MAX_LENGTH);
        Discard.OPTION_OVERRUN.unless(length <= area.remaining());
        OptionTlv tlv =
                ImmutableOptionTlv.of(
                        (first & OptionTlv.IE) != 0,
                        (first & OptionTlv.NC) == 0,
                        first & OptionTlv.TYPE,
                        (second & OptionTlv.MT) != 0,
                        area.bytes(length));
        for (int padded = 2 + length; padded < tlv.size(); padded++) {
            Discard.OPTION_PADDING.unless(area.u8() == 0);
        }
        return tlv;
    }

    void write(ByteWriter out) {
        out.u32(Integer.toUnsignedLong(firstWord()));
        for (OptionTlv tlv : tlvs()) {
            out.u8(tlv.firstByte())
                    .u8((tlv.mutable() ? OptionTlv.MT : 0) | tlv.value().length)
                    .bytes(Arrays.copyOf(tlv.value(), tlv.size() - 2));
        }
    }

    /** The size in bytes, which is a multiple of four. */
    int size() {
        return 4 + tlvs().stream().mapToInt(OptionTlv::size).sum();
    }

    /** The first word, including the summary bits. */
    int firstWord() {
        return bits()
                | (hasCriticalHopByHop() ? HOP_BY_HOP_SUMMARY : 0)
                | (hasCriticalIngressToEgress(0) ? INGRESS_TO_EGRESS_SUMMARY : 0);
    }

    /** The ECN codepoint, in which either kind of congestion mark is CE (RFC 9600, Table 2). */
    public Ecn ecn() {
        return (bits() & profile().criticalCongestionFlag()) != 0
                ? Ecn.CE
                : Ecn.ofBits(bits() >>> profile().ecnShift());
    }

    /** The value of a well-formed Flow ID option. */
    public Optional<byte[]> flowId() {
        return tlvs().stream()
                .filter(tlv -> tlv.type() == OptionTlv.FLOW_ID)
                .map(OptionTlv::value)
                .findFirst();
    }

    /**
     * The rules for every RBridge that receives the frame (draft section 2.1). We implement no
     * critical hop-by-hop option, and no additional flag has been assigned.
     */
    public void checkHopByHop() throws DiscardException {
        for (OptionTlv tlv : tlvs()) {
            // A transit RBridge acts on a Flow ID, also on one that claims to be ingress-to-egress.
            if (!tlv.ingressToEgress() || tlv.type() == OptionTlv.FLOW_ID) {
                tlv.checkKnownType();
            }
        }
        Discard.CRITICAL_HOP_BY_HOP.unless(!hasCriticalHopByHop());
    }

    /** The further rules for an RBridge that egresses it. One without ECN does not know CCE. */
    public void checkEgress(boolean ecn) throws DiscardException {
        for (OptionTlv tlv : tlvs()) {
            tlv.checkKnownType();
        }
        int implemented = ecn ? profile().criticalCongestionFlag() : 0;
        Discard.CRITICAL_INGRESS_TO_EGRESS.unless(!hasCriticalIngressToEgress(implemented));
    }

    private boolean hasCriticalHopByHop() {
        return (bits() & profile().criticalHopByHopFlags()) != 0
                || tlvs().stream().anyMatch(tlv -> tlv.critical() && !tlv.ingressToEgress());
    }

    private boolean hasCriticalIngressToEgress(int exceptFlags) {
        return (bits() & profile().criticalIngressToEgressFlags() & ~exceptFlags) != 0
                || tlvs().stream().anyMatch(tlv -> tlv.critical() && tlv.ingressToEgress());
    }

    @Value.Check
    void check() {
        checkArgument((bits() & SUMMARY) == 0, "the summary bits are not options");
        checkArgument(profile().hasTlvOptions() || tlvs().isEmpty(), "this profile has no TLVs");
        checkArgument(size() <= MAX_SIZE, "%s bytes of options are more than 124", size());
        checkArgument(
                Comparators.isInStrictOrder(tlvs(), comparingInt(OptionTlv::firstByte)),
                "TLV options ascend, and none is repeated");
    }
}
