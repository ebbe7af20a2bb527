package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.core.packet.ByteWriter.bitIf;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeSet;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;

/** Link state to and from level 1 LSPs (RFC 7176), which travel under Ethertype 0x22F4. */
public final class LspCodec {
    static final int OVERLOAD = 0x04;

    static final int IS_REACHABILITY = 22;
    static final int GROUP_ADDRESS = 142;
    static final int MT_CAPABILITY = 144;
    static final int ROUTER_CAPABILITY = 242;

    static final int GMAC_ADDR = 1;
    static final int GLMAC_ADDR = 4;

    static final int NICKNAME = 6;
    static final int TREES = 7;
    static final int TREE_RT_IDS = 8;
    static final int TREE_USE_IDS = 9;
    static final int INT_VLAN = 10;
    static final int TRILL_VER = 13;
    static final int INT_LABEL = 15;

    static final int M4 = 0x80;
    static final int M6 = 0x40;
    static final int BITMAP = 0x20;

    private static final int BUFFER_SIZE = 14;
    private static final int LSP_BUFFER = 1470;
    private static final int MAX_FRAGMENTS = 256;
    private static final int INT_LABEL_FIXED = 13;

    private LspCodec() {}

    public static Lsp decode(LspPdu pdu) {
        return new LspReader().read(pdu);
    }

    /**
     * The fragments, from zero. State too large for the 256 that IS-IS allows is announced as
     * interest in more: all labels from the lowest to the highest, and all their multicast.
     */
    public static List<LspPdu> encode(Lsp lsp) {
        List<ByteWriter> bodies = fragments(lsp);
        if (bodies.size() > MAX_FRAGMENTS) {
            bodies = fragments(widened(lsp));
        }
        List<LspPdu> pdus = new ArrayList<>();
        for (ByteWriter body : bodies) {
            LspId id = LspId.of(NodeId.of(lsp.systemId(), lsp.pseudonode()), pdus.size());
            pdus.add(
                    LspPdu.encode(
                            Scope.LEVEL_1,
                            ImmutableLspEntry.of(lsp.lifetime(), id, lsp.sequence(), 0),
                            IsIs.LEVEL_1 | bitIf(lsp.overloaded() && pdus.isEmpty(), OVERLOAD),
                            body.toBytes()));
        }
        return pdus;
    }

    private static Lsp widened(Lsp lsp) {
        List<Label> vlans = lsp.vlans().stream().mapToObj(Label::vlan).collect(toImmutableList());
        List<Interest> interests = new ArrayList<>(Interest.ranges(vlans, true, true));
        TreeSet<Label> ends = new TreeSet<>();
        lsp.interests().stream()
                .filter(range -> range.first().isFine())
                .forEach(range -> Collections.addAll(ends, range.first(), range.last()));
        if (!ends.isEmpty()) {
            interests.add(ImmutableInterest.of(ends.first(), ends.last(), true, true));
        }
        return ImmutableLsp.copyOf(lsp)
                .withInterests(interests)
                .withGroups(ImmutableSetMultimap.of());
    }

    private static List<ByteWriter> fragments(Lsp lsp) {
        List<ByteWriter> bodies = new ArrayList<>();
        bodies.add(
                lsp.pseudonode() == 0
                        ? IsIs.trillTlvs().tlv(BUFFER_SIZE, new ByteWriter().u16(LSP_BUFFER))
                        : new ByteWriter());
        // What changes least comes first, so that a new label moves no adjacency to another
        // fragment.
        for (byte[] tlv :
                Iterables.concat(
                        capabilities(lsp).tlvs(),
                        neighbours(lsp).tlvs(),
                        interests(lsp).tlvs(),
                        groups(lsp).tlvs())) {
            if (LspPdu.HEADER + Iterables.getLast(bodies).size() + tlv.length > IsIs.MAX_PDU) {
                bodies.add(new ByteWriter());
            }
            Iterables.getLast(bodies).bytes(tlv);
        }
        return bodies;
    }

    private static TlvPacker routerCapability() {
        // TRILL has no use for the router ID or the flags.
        return new TlvPacker(ROUTER_CAPABILITY, new ByteWriter().u32(0).u8(0));
    }

    private static TlvPacker interests(Lsp lsp) {
        TlvPacker tlvs = routerCapability();
        lsp.interests().forEach(range -> writeInterest(tlvs, range));
        return tlvs;
    }

    private static TlvPacker capabilities(Lsp lsp) {
        TlvPacker tlvs = routerCapability();
        lsp.capabilities().ifPresent(word -> tlvs.addSubTlv(TRILL_VER, IsIs.version(word.word())));
        for (List<NicknameRecord> records :
                Lists.partition(lsp.nicknames(), tlvs.recordsPerSubTlv(0, 5))) {
            ByteWriter value = new ByteWriter();
            for (NicknameRecord held : records) {
                value.u8(held.priority()).u16(held.treeRootPriority()).u16(held.nickname().value());
            }
            tlvs.addSubTlv(NICKNAME, value);
        }
        lsp.trees()
                .map(n -> new ByteWriter().u16(n.toCompute()).u16(n.maximum()).u16(n.toUse()))
                .ifPresent(value -> tlvs.addSubTlv(TREES, value));
        writeTrees(tlvs, TREE_RT_IDS, lsp.treeRoots());
        writeTrees(tlvs, TREE_USE_IDS, lsp.treesUsed());
        return tlvs;
    }

    private static void writeTrees(TlvPacker tlvs, int subType, List<Nickname> roots) {
        int number = 1;
        for (List<Nickname> part : Lists.partition(roots, tlvs.recordsPerSubTlv(2, 2))) {
            ByteWriter value = new ByteWriter().u16(number);
            part.forEach(root -> value.u16(root.value()));
            tlvs.addSubTlv(subType, value);
            number += part.size();
        }
    }

    /** A receiver merges the roots of equal ranges, so a long list repeats the range. */
    private static void writeInterest(TlvPacker tlvs, Interest range) {
        int flags = bitIf(range.ipv4Router(), M4) | bitIf(range.ipv6Router(), M6);
        boolean fine = range.first().isFine();
        List<List<MacAddress>> parts =
                range.rootBridges().isEmpty()
                        ? List.of(List.of())
                        : Lists.partition(
                                range.rootBridges(), tlvs.recordsPerSubTlv(INT_LABEL_FIXED, 6));
        for (List<MacAddress> roots : parts) {
            ByteWriter value = new ByteWriter().u16(0);
            if (fine) {
                value.u8(flags).u24(range.first().value()).u24(range.last().value());
            } else {
                value.u16(flags << 8 | range.first().high()).u16(range.last().high());
            }
            value.u32(range.lostCounter());
            roots.forEach(value::mac);
            tlvs.addSubTlv(fine ? INT_LABEL : INT_VLAN, value);
        }
    }

    private static TlvPacker neighbours(Lsp lsp) {
        TlvPacker tlvs = new TlvPacker(IS_REACHABILITY, new ByteWriter());
        for (IsNeighbour other : lsp.neighbours()) {
            tlvs.add(
                    new ByteWriter()
                            .u48(other.node().system().value())
                            .u8(other.node().pseudonode())
                            .u24(other.metric())
                            .u8(0));
        }
        return tlvs;
    }

    private static TlvPacker groups(Lsp lsp) {
        TlvPacker tlvs = new TlvPacker(GROUP_ADDRESS, new ByteWriter());
        for (Label label : lsp.groups().keySet()) {
            for (List<MacAddress> groups :
                    Iterables.partition(lsp.groups().get(label), tlvs.recordsPerSubTlv(6, 7))) {
                ByteWriter value = new ByteWriter().u16(0);
                if (label.isFine()) {
                    value.u24(label.value());
                } else {
                    value.u16(label.high());
                }
                value.u8(groups.size());
                groups.forEach(group -> value.u8(0).mac(group));
                tlvs.addSubTlv(label.isFine() ? GLMAC_ADDR : GMAC_ADDR, value);
            }
        }
        return tlvs;
    }
}
