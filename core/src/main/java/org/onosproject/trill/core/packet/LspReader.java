package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Range;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

/**
 * Decodes one LSP fragment. What is malformed, belongs to another topology, or names nothing valid,
 * is skipped.
 */
final class LspReader {
    private static final int BITMAP_LABELS = 24;

    private final ImmutableLsp.Builder lsp = ImmutableLsp.builder();
    private final SortedMap<Integer, Nickname> roots = new TreeMap<>();
    private final SortedMap<Integer, Nickname> used = new TreeMap<>();
    private OptionalInt capabilities = OptionalInt.empty();

    Lsp read(LspPdu pdu) {
        LspEntry entry = pdu.entry();
        LspId id = entry.id();
        lsp.lifetime(entry.lifetime())
                .systemId(id.system())
                .pseudonode(id.node().pseudonode())
                .fragment(id.fragment())
                .sequence(entry.sequence());
        if (!entry.isPurge()) {
            IsIs.readTlvsLeniently(pdu.tlvs(), this::readTlv);
        }
        if (id.fragment() == 0) {
            lsp.overloaded((pdu.flags() & LspCodec.OVERLOAD) != 0);
            capabilities.ifPresent(word -> lsp.capabilities(ImmutableCapabilities.of(word)));
        }
        return lsp.treeRoots(roots.values()).treesUsed(used.values()).build();
    }

    private void readTlv(int type, ByteReader value) throws MalformedFrameException {
        switch (type) {
            case LspCodec.ROUTER_CAPABILITY:
                value.skip(5);
                IsIs.readTlvsLeniently(value, this::readCapability);
                break;
            case LspCodec.MT_CAPABILITY:
                if (IsIs.readIsBaseTopology(value)) {
                    IsIs.readTlvsLeniently(value, this::readCapability);
                }
                break;
            case LspCodec.IS_REACHABILITY:
                while (value.hasMore()) {
                    lsp.addNeighbours(
                            ImmutableIsNeighbour.of(
                                    NodeId.of(SystemId.of(value.u48()), value.u8()), value.u24()));
                    value.skip(value.u8());
                }
                break;
            case LspCodec.GROUP_ADDRESS:
                IsIs.readTlvsLeniently(value, this::readGroups);
                break;
            default:
                break;
        }
    }

    private void readCapability(int type, ByteReader value) throws MalformedFrameException {
        switch (type) {
            case LspCodec.TRILL_VER:
                value.skip(1);
                // RFC 6326 had the version alone, so an old RBridge may send no capabilities.
                int word = value.hasMore() ? (int) value.u32() : 0;
                capabilities = OptionalInt.of(capabilities.orElse(-1) & word);
                break;
            case LspCodec.NICKNAME:
                readNicknames(value);
                break;
            case LspCodec.TREES:
                lsp.trees(ImmutableTreeCounts.of(value.u16(), value.u16(), value.u16()));
                break;
            case LspCodec.TREE_RT_IDS:
                readTrees(value, roots);
                break;
            case LspCodec.TREE_USE_IDS:
                readTrees(value, used);
                break;
            case LspCodec.INT_VLAN:
                readVlans(value);
                break;
            case LspCodec.INT_LABEL:
                readLabels(value);
                break;
            default:
                break;
        }
    }

    private void readNicknames(ByteReader in) throws MalformedFrameException {
        while (in.hasMore()) {
            int priority = in.u8();
            int rootPriority = in.u16();
            IsIs.readNickname(in)
                    .map(name -> ImmutableNicknameRecord.of(name, priority, rootPriority))
                    .ifPresent(lsp::addNicknames);
        }
    }

    private static void readTrees(ByteReader in, Map<Integer, Nickname> trees)
            throws MalformedFrameException {
        for (int number = in.u16(); in.hasMore(); number++) {
            Optional<Nickname> root = IsIs.readNickname(in);
            if (root.isPresent()) {
                trees.put(number, root.get());
            }
        }
    }

    private void readVlans(ByteReader in) throws MalformedFrameException {
        in.skip(2);
        int start = in.u16();
        VlanSet vlans = IsIs.vlansBetween(start & Tag.VLAN_MASK, in.u16() & Tag.VLAN_MASK);
        ImmutableInterest.Builder interest = readShared(in, start >> 8);
        for (Range<Integer> range : vlans.ranges()) {
            add(interest, Label.vlan(range.lowerEndpoint()), Label.vlan(range.upperEndpoint()));
        }
    }

    private void readLabels(ByteReader in) throws MalformedFrameException {
        in.skip(2);
        int flags = in.u8();
        int start = in.u24();
        int endOrBitmap = in.u24();
        ImmutableInterest.Builder interest = readShared(in, flags);
        if ((flags & LspCodec.BITMAP) != 0) {
            List<Label> labels =
                    IntStream.range(0, BITMAP_LABELS)
                            .filter(bit -> (endOrBitmap & (0x80_0000 >> bit)) != 0)
                            .filter(bit -> start + bit <= Label.MAX_VALUE)
                            .mapToObj(bit -> Label.fine(start + bit))
                            .collect(toImmutableList());
            Interest.ranges(labels, false, false)
                    .forEach(range -> add(interest, range.first(), range.last()));
        } else if (start <= endOrBitmap) {
            add(interest, Label.fine(start), Label.fine(endOrBitmap));
        }
    }

    /** What INT-VLAN and INT-LABEL have in common: the flags, and all that follows the range. */
    private static ImmutableInterest.Builder readShared(ByteReader in, int flags)
            throws MalformedFrameException {
        ImmutableInterest.Builder interest =
                ImmutableInterest.builder()
                        .ipv4Router((flags & LspCodec.M4) != 0)
                        .ipv6Router((flags & LspCodec.M6) != 0)
                        .lostCounter(in.u32());
        while (in.hasMore()) {
            interest.addRootBridges(in.mac());
        }
        return interest;
    }

    private void add(ImmutableInterest.Builder interest, Label first, Label last) {
        lsp.addInterests(interest.first(first).last(last).build());
    }

    private void readGroups(int type, ByteReader in) throws MalformedFrameException {
        boolean fine = type == LspCodec.GLMAC_ADDR;
        if (!(fine || type == LspCodec.GMAC_ADDR) || !IsIs.readIsBaseTopology(in)) {
            return;
        }
        int id = fine ? in.u24() : in.u16() & Tag.VLAN_MASK;
        for (int records = in.u8(); records > 0; records--) {
            int sources = in.u8();
            MacAddress group = in.mac();
            in.skip(sources * MacAddress.MAC_ADDRESS_LENGTH);
            if (fine || VlanSet.isVlan(id)) {
                lsp.putGroups(fine ? Label.fine(id) : Label.vlan(id), group);
            }
        }
    }
}
