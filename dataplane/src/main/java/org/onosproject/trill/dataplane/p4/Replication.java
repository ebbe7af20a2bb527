package org.onosproject.trill.dataplane.p4;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.IntMath;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;

/**
 * The multicast groups and the clone session. They never change, and none of them acts as a gate. A
 * group sends copies to every port up to a power of two, and the egress tables keep the copies that
 * are wanted. So a few groups serve all labels, and a switch gets a port's group as soon as that
 * port comes up.
 */
final class Replication {
    private static final int FEWEST_PORTS_LOG2 = 2;
    private static final int COPIES_SHIFT = 4;

    private Replication() {}

    /** Adds the group that reaches a port and all below it, and returns its ID. */
    static int upTo(long highestPort, int serialCopies, Entries entries) {
        int copies = Math.max(entries.settings().hybridPorts().isEmpty() ? 1 : 2, 1 + serialCopies);
        int log2 =
                Math.max(FEWEST_PORTS_LOG2, IntMath.log2((int) highestPort, RoundingMode.CEILING));
        int last = Math.min(1 << log2, P4Pipeline.LAST_PORT);
        List<GroupBucket> buckets = new ArrayList<>();
        for (int port = 1; port <= last; port++) {
            buckets.addAll(
                    Collections.nCopies(
                            copies, DefaultGroupBucket.createAllGroupBucket(output(port))));
        }
        int id = copies << COPIES_SHIFT | log2;
        entries.addGroup(
                GroupDescription.Type.ALL,
                id,
                key(copies + " to each of ports 1-" + last),
                buckets);
        return id;
    }

    /** Adds the session that copies a frame from an unknown source to the controller. */
    static void learningSession(Entries entries) {
        entries.addGroup(
                GroupDescription.Type.CLONE,
                P4Program.LEARNING_SESSION,
                key("learning"),
                List.of(DefaultGroupBucket.createCloneGroupBucket(output(P4Program.CPU_PORT))));
    }

    private static TrafficTreatment output(int port) {
        return DefaultTrafficTreatment.builder().setOutput(PortNumber.portNumber(port)).build();
    }

    private static GroupKey key(String purpose) {
        return new DefaultGroupKey(purpose.getBytes(UTF_8));
    }
}
