package org.onosproject.trill.core.packet;

import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** A nickname that an RBridge holds (RFC 7176 section 2.3.2). */
@Tuple
@Value.Immutable
public interface NicknameRecord {
    Nickname nickname();

    /** The priority to keep it: 0x40 by default, with 0x80 added if it was configured. */
    int priority();

    int treeRootPriority();
}
