package org.onosproject.trill.core.packet;

import com.google.common.collect.ImmutableSetMultimap;
import java.util.List;
import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;

/** An RBridge's link state: all of it when encoding, and one fragment's share when decoded. */
@Value.Immutable
public interface Lsp {
    SystemId systemId();

    /** Not zero in the LSP that a DRB sends for its LAN. */
    @Value.Default
    default int pseudonode() {
        return 0;
    }

    /** The fragment number, which decoding sets. Encoding numbers the fragments from zero. */
    @Value.Default
    default int fragment() {
        return 0;
    }

    long sequence();

    /** The remaining lifetime, in seconds. Zero withdraws the fragment. */
    int lifetime();

    /** The overload bit, which counts only in fragment zero. No path may cross such an RBridge. */
    @Value.Default
    default boolean overloaded() {
        return false;
    }

    /** TRILL-VER, which only fragment zero can have. An RBridge without it is single-tag. */
    Optional<Capabilities> capabilities();

    List<NicknameRecord> nicknames();

    Optional<TreeCounts> trees();

    /** TREE-RT-IDs, in the order of the trees. */
    List<Nickname> treeRoots();

    /** TREE-USE-IDs. */
    List<Nickname> treesUsed();

    List<IsNeighbour> neighbours();

    List<Interest> interests();

    /** The groups with listeners: GMAC-ADDR for VLANs, GLMAC-ADDR for labels. */
    ImmutableSetMultimap<Label, MacAddress> groups();

    /** The VLANs of all the INT-VLAN ranges. */
    default VlanSet vlans() {
        return interests().stream()
                .filter(range -> !range.first().isFine())
                .map(range -> VlanSet.range(range.first().high(), range.last().high()))
                .reduce(VlanSet.NONE, VlanSet::union);
    }
}
