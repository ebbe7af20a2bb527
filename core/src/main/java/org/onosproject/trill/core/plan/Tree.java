package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** Names a distribution tree. */
@Tuple
@Value.Immutable
public interface Tree {
    /** The most trees that a campus may have. */
    int MAX = 6;

    /** The tree's number. The first is 1. */
    int number();

    /** The egress nickname of the tree's frames. */
    Nickname root();
}
