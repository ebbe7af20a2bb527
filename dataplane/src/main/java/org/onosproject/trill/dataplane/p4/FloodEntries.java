package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.ImmutableSet;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.SerialCopy;
import org.onosproject.trill.dataplane.p4.P4Program.Action;
import org.onosproject.trill.dataplane.p4.P4Program.Field;
import org.onosproject.trill.dataplane.p4.P4Program.Table;

/**
 * The entries that replicate multi-destination frames in the ingress pipeline, and those that tell
 * the egress pipeline which copies to keep.
 */
final class FloodEntries {
    private FloodEntries() {}

    static void reversePath(ReversePath path, Entries entries) {
        entries.add(
                Table.REVERSE_PATHS,
                Values.of()
                        .with(Field.TREE, path.tree().root())
                        .with(Field.NICKNAME, path.ingress())
                        .port(path.port()));
    }

    static void translate(Flood flood, Entries entries) {
        // Serial unicast is optional (labelling draft, section 4.1), so use the tree when the
        // program cannot make that many copies.
        List<SerialCopy> serial =
                flood.serial().size() <= P4Program.MAX_SERIAL_COPIES ? flood.serial() : List.of();
        PiAction replicate = replicate(flood, serial, entries);
        if (flood.group().isPresent()) {
            entries.add(Table.GROUP_FLOODS, scope(flood), replicate);
            flood.egressPorts()
                    .forEach(
                            egress ->
                                    entries.add(Table.LISTENERS, scope(flood).port(egress.port())));
        } else {
            entries.add(Table.FLOODS, Values.of().label(flood.label()), replicate);
            flood.egressPorts()
                    .forEach(egress -> GateEntries.egress(flood.label(), egress, entries));
        }
        for (PortNumber branch : flood.branches()) {
            entries.add(
                    Table.BRANCHES,
                    scope(flood).with(Field.TREE, flood.tree().root()).port(branch));
        }
        for (SerialCopy copy : serial) {
            entries.add(
                    Table.SERIAL_COPIES,
                    scope(flood).with(Field.NICKNAME, copy.egress()),
                    RouteEntries.nextHop(copy.hop()).passedTo(Action.SEND_SERIALLY));
        }
    }

    /**
     * The program drops a frame on any tree but the one in its label's entry, and copies only
     * native frames for learning.
     */
    static Set<String> unsupported(Flood flood) {
        ImmutableSet.Builder<String> lacks = ImmutableSet.builder();
        if (flood.otherTrees().values().stream()
                .anyMatch(branches -> flood.served() || !branches.isEmpty())) {
            lacks.add("drops the floods that a foreign RBridge sends on another tree than ours");
        }
        if (!flood.foreignMembers().isEmpty()) {
            lacks.add(
                    "learns no station behind a foreign RBridge, so frames to those may be flooded");
        }
        return lacks.build();
    }

    private static PiAction replicate(Flood flood, List<SerialCopy> serial, Entries entries) {
        long highestPort =
                Stream.of(
                                flood.egressPorts().stream().map(EgressPort::port),
                                flood.branches().stream(),
                                serial.stream().map(copy -> copy.hop().port()))
                        .flatMap(ports -> ports)
                        .mapToLong(PortNumber::toLong)
                        .max()
                        .orElse(1);
        BigInteger nicknames = BigInteger.ZERO;
        for (SerialCopy copy : serial) {
            nicknames =
                    nicknames.shiftLeft(Short.SIZE).or(BigInteger.valueOf(copy.egress().value()));
        }
        return Values.of()
                .with(Field.MULTICAST_GROUP, Replication.upTo(highestPort, serial.size(), entries))
                .with(Field.TREE, flood.tree().root())
                .with(Field.SERIAL, nicknames)
                .with(Field.SERVED, flood.served())
                .passedTo(Action.REPLICATE);
    }

    private static Values scope(Flood flood) {
        return Values.of()
                .label(flood.label())
                .with(Field.GROUP, flood.group().orElse(MacAddress.ZERO));
    }
}
