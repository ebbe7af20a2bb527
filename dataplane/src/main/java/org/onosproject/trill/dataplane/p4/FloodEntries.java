package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.pi.runtime.PiAction;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.SerialCopy;
import org.onosproject.trill.core.plan.Tree;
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
        MacAddress sender = path.sender();
        entries.add(
                Table.REVERSE_PATHS,
                Values.of()
                        .with(Field.TREE, path.tree().root())
                        .with(Field.NICKNAME, path.ingress())
                        .port(path.port()),
                Values.of()
                        .with(Field.NEIGHBOUR, sender == null ? MacAddress.ZERO : sender)
                        .passedTo(Action.EXPECT));
    }

    static void translate(Flood flood, Entries entries) {
        // Serial unicast is optional (labelling draft, section 4.1), so use the tree when the
        // program cannot make that many copies.
        List<SerialCopy> serial =
                flood.serial().size() <= P4Program.MAX_NICKNAMES ? flood.serial() : List.of();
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
            for (Nickname member : flood.foreignMembers()) {
                entries.add(
                        Table.FOREIGN_MEMBERS,
                        Values.of().label(flood.label()).with(Field.NICKNAME, member));
            }
        }
        flood.lagPorts().forEach(member -> AggregationEntries.translate(flood, member, entries));
        branches(flood, flood.tree(), flood.branches(), entries);
        flood.otherTrees().forEach((tree, ports) -> branches(flood, tree, ports, entries));
        for (SerialCopy copy : serial) {
            entries.add(
                    Table.SERIAL_COPIES,
                    scope(flood).with(Field.NICKNAME, copy.egress()),
                    RouteEntries.nextHop(copy.hop()).passedTo(Action.SEND_SERIALLY));
        }
    }

    private static void branches(Flood flood, Tree tree, List<PortNumber> ports, Entries entries) {
        ports.forEach(
                port ->
                        entries.add(
                                Table.BRANCHES,
                                scope(flood).with(Field.TREE, tree.root()).port(port)));
    }

    private static PiAction replicate(Flood flood, List<SerialCopy> serial, Entries entries) {
        long highestPort =
                Stream.of(
                                flood.egressPortsWith(member -> true).stream()
                                        .map(EgressPort::port),
                                flood.branches().stream(),
                                flood.otherTrees().values().stream().flatMap(List::stream),
                                serial.stream().map(copy -> copy.hop().port()))
                        .flatMap(ports -> ports)
                        .mapToLong(PortNumber::toLong)
                        .max()
                        .orElse(1);
        return Values.of()
                .with(Field.MULTICAST_GROUP, Replication.upTo(highestPort, serial.size(), entries))
                .with(Field.TREE, flood.tree().root())
                .withNicknames(Field.SERIAL, Lists.transform(serial, SerialCopy::egress))
                .with(Field.SERVED, flood.served())
                .passedTo(Action.REPLICATE);
    }

    static Values scope(Flood flood) {
        return Values.of()
                .label(flood.label())
                .with(Field.GROUP, flood.group().orElse(MacAddress.ZERO));
    }
}
