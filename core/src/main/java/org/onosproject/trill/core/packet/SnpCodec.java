package org.onosproject.trill.core.packet;

import static org.onosproject.trill.core.packet.MalformedFrameException.require;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import java.util.ArrayList;
import java.util.List;

/** Sequence numbers PDUs to and from bytes. */
public final class SnpCodec {
    /** So many entries fit in one PDU, beside the longest Authentication TLV. */
    public static final int MAX_ENTRIES = 75;

    private static final int CSNP_HEADER = 33;
    private static final int PSNP_HEADER = 17;
    private static final int LSP_ENTRIES = 9;
    private static final int ENTRIES_PER_TLV = 15;

    private SnpCodec() {}

    public static Snp decode(byte[] pdu) throws MalformedFrameException {
        Scope scope = Scope.of(pdu).orElse(Scope.LEVEL_1);
        boolean complete = IsIs.pduType(pdu) == scope.csnpType;
        ByteReader in = new ByteReader(IsIs.withoutPadding(pdu), "the sequence numbers PDU");
        IsIs.readHeader(
                in,
                scope,
                complete ? scope.csnpType : scope.psnpType,
                complete ? CSNP_HEADER : PSNP_HEADER);
        in.skip(2);
        ImmutableSnp.Builder snp =
                ImmutableSnp.builder().scope(scope).source(SystemId.of(in.u48()));
        in.skip(1);
        if (complete) {
            LspId first = readId(in);
            LspId last = readId(in);
            require(first.compareTo(last) <= 0, "the CSNP's range ends before it starts");
            snp.range(Range.closed(first, last));
        }
        scope.readTlvs(
                in,
                (type, value) -> {
                    while (type == LSP_ENTRIES && value.hasMore()) {
                        snp.addEntries(
                                ImmutableLspEntry.of(
                                        value.u16(), readId(value), value.u32(), value.u16()));
                    }
                });
        return snp.build();
    }

    public static byte[] encode(Snp snp) {
        Scope scope = snp.scope();
        ByteWriter tlvs = new ByteWriter();
        for (List<LspEntry> entries : Lists.partition(snp.entries(), ENTRIES_PER_TLV)) {
            ByteWriter value = new ByteWriter();
            entries.forEach(entry -> write(value, entry));
            scope.writeTlv(tlvs, LSP_ENTRIES, value);
        }
        boolean complete = snp.range().isPresent();
        int header = complete ? CSNP_HEADER : PSNP_HEADER;
        ByteWriter out =
                scope.header(complete ? scope.csnpType : scope.psnpType, header)
                        .u16(header + tlvs.size())
                        .u48(snp.source().value())
                        .u8(0);
        snp.range()
                .ifPresent(
                        range -> write(write(out, range.lowerEndpoint()), range.upperEndpoint()));
        return out.bytes(tlvs.toBytes()).toBytes();
    }

    /** The CSNPs that describe a whole database, whose entries are given in order. */
    public static List<Snp> complete(Scope scope, SystemId source, List<LspEntry> entries) {
        List<List<LspEntry>> parts =
                entries.isEmpty() ? List.of(entries) : Lists.partition(entries, MAX_ENTRIES);
        List<Snp> csnps = new ArrayList<>();
        LspId first = LspId.FIRST;
        for (List<LspEntry> part : parts) {
            LspId last =
                    csnps.size() == parts.size() - 1 ? LspId.LAST : Iterables.getLast(part).id();
            csnps.add(
                    ImmutableSnp.builder()
                            .scope(scope)
                            .source(source)
                            .range(Range.closed(first, last))
                            .entries(part)
                            .build());
            first = LspId.of(last.value() + 1);
        }
        return csnps;
    }

    /** An LSP's header has these fields in the same order. */
    static ByteWriter write(ByteWriter out, LspEntry entry) {
        return write(out.u16(entry.lifetime()), entry.id())
                .u32(entry.sequence())
                .u16(entry.checksum());
    }

    private static ByteWriter write(ByteWriter out, LspId id) {
        return out.u48(id.system().value()).u8(id.node().pseudonode()).u8(id.fragment());
    }

    private static LspId readId(ByteReader in) throws MalformedFrameException {
        return LspId.of(in.u48() << Short.SIZE | in.u16());
    }
}
