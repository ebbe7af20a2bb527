package org.onosproject.trill.dataplane.openflow;

import com.google.common.hash.Hashing;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Tree;

/**
 * The layout of OpenFlow's metadata: {@link Label#code()} in the low 25 bits, and above it a tree's
 * number. ONOS can write some of the bits but can only match all of them.
 */
final class Metadata {
    static final long ALL = -1L;
    static final long FINE = Label.fine(0).code();
    static final long HIGH_PART = Label.fine(0xFFF, 0).value();
    static final long LOW_PART = Label.fine(0, 0xFFF).value();

    private static final int TREE_SHIFT = 28;
    static final long TREE = 7L << TREE_SHIFT;

    /** A fine-grained frame in a single-tag RBridge, which does not read its label. */
    static final long UNREAD = 1L << 31;

    /** Above every label, so that a value with this bit is never taken for one. */
    private static final long DIGEST = 1L << 62;

    private Metadata() {}

    static long of(Label label) {
        return label.code();
    }

    static long of(Tree tree) {
        return (long) tree.number() << TREE_SHIFT;
    }

    /** Of a VLAN, or of a label's first part. */
    static long highPart(int id) {
        return Label.fine(id, 0).value();
    }

    /** Names rules by what they do, so that an old rule never leads to a new one's actions. */
    static long digest(String content) {
        return DIGEST | Hashing.murmur3_128().hashUnencodedChars(content).asLong() >>> 2;
    }
}
