package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.IntMath;
import java.math.RoundingMode;
import java.util.Collections;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;

/**
 * The multicast groups and the clone sessions. They never change, and none of them acts as a gate.
 * A group sends copies to every port up to a power of two, and the egress tables keep the copies
 * that are wanted. So a few groups serve all labels, and a switch gets a port's group as soon as
 * that port comes up.
 */
final class Replication {
    private static final int FEWEST_PORTS_LOG2 = 2;
    private static final int COPIES_SHIFT = 4;

    private Replication() {}

    /** Adds the group that reaches a port and all below it, and returns its ID. */
    static int upTo(long highestPort, int serialCopies, Entries entries) {
        int copies = Math.max(entries.settings().hybridPorts().isEmpty() ? 1 : 2, 1 + serialCopies);
        int log2 = log2(highestPort);
        int id = copies << COPIES_SHIFT | log2;
        entries.addGroup(
                GroupDescription.Type.ALL,
                id,
                key(copies + " to each of ports 1-" + lastPort(log2)),
                ports(log2)
                        .flatMap(port -> Collections.nCopies(copies, output(port)).stream())
                        .map(DefaultGroupBucket::createAllGroupBucket)
                        .collect(toImmutableList()));
        return id;
    }

    /** Adds the sessions that copy a frame to the controller. */
    static void controllerSessions(Entries entries) {
        session(P4Program.ONE_COPY_SESSION, controller(1), entries);
        session(P4Program.TWO_COPIES_SESSION, controller(2), entries);
    }

    /** Adds the session that reaches a mirror's targets and the controller, and returns its ID. */
    static int mirrorSession(long highestPort, Entries entries) {
        int log2 = log2(highestPort);
        int id = P4Program.TWO_COPIES_SESSION + log2;
        session(id, Stream.concat(controller(2), ports(log2)), entries);
        return id;
    }

    private static void session(int id, Stream<Integer> ports, Entries entries) {
        entries.addGroup(
                GroupDescription.Type.CLONE,
                id,
                key("session " + id),
                ports.map(port -> DefaultGroupBucket.createCloneGroupBucket(output(port)))
                        .collect(toImmutableList()));
    }

    private static int log2(long highestPort) {
        return Math.max(FEWEST_PORTS_LOG2, IntMath.log2((int) highestPort, RoundingMode.CEILING));
    }

    private static int lastPort(int log2) {
        return Math.min(1 << log2, P4Pipeline.LAST_PORT);
    }

    private static Stream<Integer> ports(int log2) {
        return IntStream.rangeClosed(1, lastPort(log2)).boxed();
    }

    private static Stream<Integer> controller(int copies) {
        return Collections.nCopies(copies, P4Program.CPU_PORT).stream();
    }

    private static TrafficTreatment output(int port) {
        return DefaultTrafficTreatment.builder().setOutput(PortNumber.portNumber(port)).build();
    }

    private static GroupKey key(String purpose) {
        return new DefaultGroupKey(purpose.getBytes(UTF_8));
    }
}
