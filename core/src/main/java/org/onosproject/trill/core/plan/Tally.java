package org.onosproject.trill.core.plan;

import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;

/** What the frames count as that one of a switch's counters has seen. */
@Value.Immutable
public interface Tally {
    /** The VLAN of refused frames of which only samples tell it. */
    int SAMPLED_VLAN = -1;

    /** What has become of the frames. */
    enum Kind {
        /** A gate has admitted them to the label. */
        IN,
        /** They were sent to the label's egress ports. */
        OUT,
        /** No gate was open for them. Only the leader knows why. */
        REFUSED,
        /** They were dropped for the reason given. */
        DROPPED
    }

    Kind kind();

    @Nullable Label label();

    /** Where they arrived. It is absent for {@link Kind#OUT}. */
    @Nullable PortNumber port();

    /** It is no VLAN for refused frames without a tag, and for the drops of a whole port. */
    @Value.Default
    default int vlan() {
        return VlanSet.NO_VLAN;
    }

    @Nullable DropReason reason();

    /** How often each frame counts. A negative number takes back what another counter has. */
    @Value.Default
    default int copies() {
        return 1;
    }

    static Tally in(PortNumber port, int vlan, Label label) {
        return ImmutableTally.builder().kind(Kind.IN).port(port).vlan(vlan).label(label).build();
    }

    static Tally out(Label label, int copies) {
        return ImmutableTally.builder().kind(Kind.OUT).label(label).copies(copies).build();
    }

    static Tally refused(PortNumber port, int vlan) {
        return ImmutableTally.builder().kind(Kind.REFUSED).port(port).vlan(vlan).build();
    }

    static Tally dropped(PortNumber port, int vlan, DropReason reason) {
        return ImmutableTally.builder()
                .kind(Kind.DROPPED)
                .port(port)
                .vlan(vlan)
                .reason(reason)
                .build();
    }
}
