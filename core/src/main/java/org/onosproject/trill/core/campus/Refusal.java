package org.onosproject.trill.core.campus;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.DropReason;

/** What the campus knows of a port and a VLAN on which frames were dropped. */
@Value.Immutable
public interface Refusal {
    /** Why no gate admits their frames. */
    DropReason reason();

    /** What the gate waits for, why it is shut, or which port forwards in its place. */
    @Nullable String cause();

    /** The VLAN of the frames: for those without a tag, the port's untagged VLAN if it has one. */
    int vlan();

    /** The label of that VLAN, if the port has it. */
    @Nullable Label label();

    /** The label of the port's only VLAN. The port's other drops are that label's too. */
    @Nullable Label onlyLabel();
}
