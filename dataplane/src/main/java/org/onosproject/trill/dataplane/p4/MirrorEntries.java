package org.onosproject.trill.dataplane.p4;

import java.util.OptionalLong;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/** Clones the frames of mirrored ports, and tells the egress pipeline which clones to keep. */
final class MirrorEntries {
    private MirrorEntries() {}

    static void common(Entries entries) {
        Set<Mirror> mirrors = entries.settings().mirrors();
        OptionalLong highestTarget =
                mirrors.stream()
                        .filter(mirror -> !mirror.isCapture())
                        .mapToLong(MirrorEntries::target)
                        .max();
        Values session =
                Values.of()
                        .with(
                                Field.SESSION,
                                highestTarget.isPresent()
                                        ? Replication.mirrorSession(
                                                highestTarget.getAsLong(), entries)
                                        : P4Program.TWO_COPIES_SESSION);
        for (Mirror mirror : mirrors) {
            Values port = Values.of().port(mirror.port());
            if (mirror.copies(Direction.IN)) {
                entries.add(Table.MIRRORED_IN, port, session.passedTo(Action.MIRROR_ARRIVING));
                keep(mirror, P4Program.INGRESS_CLONE, entries);
            }
            if (mirror.copies(Direction.OUT)) {
                entries.add(Table.MIRRORED_OUT, port, session.passedTo(Action.MIRROR_LEAVING));
                keep(mirror, P4Program.EGRESS_CLONE, entries);
            }
            if (mirror.isCapture()) {
                entries.add(
                        Table.CAPTURE_BUDGET,
                        Values.of().with(Field.PORT, P4Program.CPU_PORT),
                        Values.of()
                                .meter(Mirror.CAPTURE_RATE, Mirror.CAPTURE_BURST)
                                .passedTo(Action.BUDGET_CAPTURE));
            }
        }
    }

    private static void keep(Mirror mirror, int cloneType, Entries entries) {
        if (mirror.vlan() == VlanSet.NO_VLAN) {
            entries.add(Table.PORT_MIRRORS, clones(mirror, cloneType));
            return;
        }
        for (int tag : GateEntries.tags(mirror.vlan(), mirror.untagged())) {
            entries.add(Table.VLAN_MIRRORS, clones(mirror, cloneType).with(Field.VLAN, tag));
        }
    }

    private static Values clones(Mirror mirror, int cloneType) {
        return Values.of()
                .port(mirror.port())
                .with(Field.CLONE_TYPE, cloneType)
                .with(Field.TARGET, target(mirror));
    }

    private static long target(Mirror mirror) {
        return mirror.isCapture() ? P4Program.CPU_PORT : mirror.target().toLong();
    }
}
