package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.Tree;

/** TRILL Data, which is read and written here in both of its forms without our codecs. */
public final class TrillFrame {
    public static final int ETHERTYPE = 0x22F3;
    public static final int LABEL_TAG = 0x893B;

    /** Null for unicast. */
    public final @Nullable Tree tree;

    public final int egress;
    public final int ingress;
    public final Label label;

    /** Without the label's tags. */
    public final Packet inner;

    public int hopCount = 63;

    /** Of the first tag. */
    public int priority;

    /** Of the second tag, if the label is fine-grained. */
    public int originalPriority;

    /** The words of the options area, which the MPLS encapsulation lacks. */
    public final List<Integer> options = new ArrayList<>();

    public TrillFrame(Nickname egress, Nickname ingress, Label label, Packet inner) {
        this(null, egress.value(), ingress.value(), label, inner);
    }

    public TrillFrame(Tree tree, Nickname ingress, Label label, Packet inner) {
        this(tree, tree.root().value(), ingress.value(), label, inner);
    }

    private TrillFrame(@Nullable Tree tree, int egress, int ingress, Label label, Packet inner) {
        this.tree = tree;
        this.egress = egress;
        this.ingress = ingress;
        this.label = label;
        this.inner = inner;
    }

    /** The trees are those that the frame may be on. */
    public static TrillFrame read(Packet onTrunk, Collection<Tree> trees) {
        return onTrunk.ethertype == ETHERTYPE
                ? readTrill(onTrunk.payload, trees)
                : readMpls(onTrunk, trees);
    }

    private static TrillFrame readMpls(Packet packet, Collection<Tree> trees) {
        int first = packet.labels.get(0);
        int number = (first >>> 28 & 7) - 1;
        Tree tree = number < 1 ? null : Iterables.find(trees, each -> each.number() == number);
        TrillFrame frame =
                new TrillFrame(
                        tree,
                        tree == null ? first >>> 12 & 0xFFFF : tree.root().value(),
                        packet.labels.get(1) >>> 12 & 0xFFFF,
                        first < 0
                                ? Label.fine(packet.vlan(0), packet.vlan(1))
                                : Label.vlan(packet.vlan(0)),
                        new Packet(
                                packet.destination,
                                packet.source,
                                packet.labels.get(2) >>> 12 & 0xFFFF,
                                packet.payload));
        frame.hopCount = (first & 0xFF) - 1;
        frame.priority = packet.hasFlowHash() ? 0 : packet.priority(0);
        frame.originalPriority = packet.priority(1);
        return frame;
    }

    private static TrillFrame readTrill(byte[] payload, Collection<Tree> trees) {
        ByteBuffer bytes = ByteBuffer.wrap(payload);
        int word = bytes.getChar();
        int egress = bytes.getChar();
        int ingress = bytes.getChar();
        checkArgument(word >> 12 == 0, "the version or a reserved bit is set");
        List<Integer> options = new ArrayList<>();
        while (options.size() < (word >> 6 & 0x1F)) {
            options.add(bytes.getInt());
        }
        byte[] addresses = new byte[12];
        bytes.get(addresses);
        int first = bytes.getInt();
        checkArgument(first >>> 16 == Packet.C_TAG || first >>> 16 == LABEL_TAG, "no inner tag");
        boolean fine = bytes.getChar(bytes.position()) == first >>> 16;
        int second = fine ? bytes.getInt() : first;
        TrillFrame frame =
                new TrillFrame(
                        (word & 0x800) == 0
                                ? null
                                : Iterables.find(trees, each -> each.root().value() == egress),
                        egress,
                        ingress,
                        fine
                                ? Label.fine(first & 0xFFF, second & 0xFFF)
                                : Label.vlan(first & 0xFFF),
                        Packet.parse(
                                ByteBuffer.allocate(12 + bytes.remaining())
                                        .put(addresses)
                                        .put(bytes)
                                        .array()));
        frame.hopCount = word & 0x3F;
        frame.priority = first >> 13 & 7;
        frame.originalPriority = second >> 13 & 7;
        frame.options.addAll(options);
        return frame;
    }

    public Packet asMpls() {
        Packet packet =
                inner.copy()
                        .tag(priority, label.high())
                        .tag(label.isFine() ? originalPriority : priority, label.low());
        int type = tree == null ? 1 : 1 + tree.number();
        int first = ((label.isFine() ? 8 : 0) + type) << 16 | (tree == null ? egress : ingress);
        packet.labels.add(first << 12 | (hopCount + 1));
        packet.labels.add((0x10000 | ingress) << 12 | 64);
        packet.labels.add((0x10000 | inner.ethertype) << 12 | 0x140);
        packet.ethertype = Packet.MPLS;
        return packet;
    }

    /** With no outer tag. A frame on a tree goes to all RBridges, and not to the receiver. */
    public Packet asTrill(Profile profile, MacAddress sender, MacAddress receiver) {
        Packet labelled = inner.copy();
        labelled.tags.clear();
        if (label.isFine()) {
            int type = profile == Profile.RFC ? LABEL_TAG : Packet.C_TAG;
            labelled.tag(type, priority, label.high()).tag(type, originalPriority, label.low());
        } else {
            labelled.tag(priority, label.high());
        }
        labelled.tags.addAll(inner.tags);
        ByteBuffer bytes = ByteBuffer.allocate(6 + 4 * options.size() + labelled.bytes().length);
        bytes.putChar((char) ((tree == null ? 0 : 0x800) | options.size() << 6 | hopCount));
        bytes.putChar((char) egress).putChar((char) ingress);
        options.forEach(bytes::putInt);
        return new Packet(
                tree == null ? receiver : MacAddress.valueOf("01:80:C2:00:00:40"),
                sender,
                ETHERTYPE,
                bytes.put(labelled.bytes()).array());
    }

    /** All that both forms hold. */
    @Override
    public String toString() {
        return String.format(
                "%s from %04X to %04X, %d hops, label %s, priority %d/%d: %s",
                tree == null ? "unicast" : "tree " + tree.number(),
                ingress,
                egress,
                hopCount,
                label,
                priority,
                label.isFine() ? originalPriority : priority,
                inner);
    }
}
