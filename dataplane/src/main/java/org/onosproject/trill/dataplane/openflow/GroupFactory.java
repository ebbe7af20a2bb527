package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;

import com.google.common.collect.Lists;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.onosproject.core.GroupId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;

/** Groups that never change: their ID is a digest of their buckets. */
final class GroupFactory {
    private GroupFactory() {}

    /** Adds a group that sends to the first of the ports that is up, and returns its action. */
    static Instruction failover(List<PortNumber> ports, RuleSet rules) {
        List<GroupBucket> buckets = new ArrayList<>();
        for (PortNumber port : ports) {
            buckets.add(whileUp(port, port));
        }
        List<Long> numbers = Lists.transform(ports, PortNumber::toLong);
        return add(GroupDescription.Type.FAILOVER, "failover " + numbers, buckets, rules);
    }

    /**
     * The same for frames that came in by the second port, which OpenFlow must then call IN_PORT.
     */
    static Instruction uTurn(PortNumber ahead, PortNumber back, RuleSet rules) {
        List<GroupBucket> buckets =
                List.of(whileUp(ahead, ahead), whileUp(back, PortNumber.IN_PORT));
        String content = "u-turn " + List.of(ahead.toLong(), back.toLong());
        return add(GroupDescription.Type.FAILOVER, content, buckets, rules);
    }

    /**
     * Ends the datapath's pass, and goes on with the frame in a new one. Open vSwitch does that to
     * hash a frame for a SELECT group, but only once, so no rule may choose a way by such a group.
     */
    static Instruction recirculate(RuleSet rules) {
        GroupBucket nothing = DefaultGroupBucket.createSelectGroupBucket(actions().build());
        return add(GroupDescription.Type.SELECT, "recirculate", List.of(nothing), rules);
    }

    /** Sends a copy of the frame, less its first tag, into a new pass that drops it. */
    static Instruction discardWithoutFirstTag(RuleSet rules) {
        GroupBucket copy =
                DefaultGroupBucket.createIndirectGroupBucket(
                        actions().popVlan().add(recirculate(rules)).build());
        return add(
                GroupDescription.Type.INDIRECT, "discard without first tag", List.of(copy), rules);
    }

    private static GroupBucket whileUp(PortNumber watched, PortNumber output) {
        return DefaultGroupBucket.createFailoverGroupBucket(
                actions().setOutput(output).build(), watched, null);
    }

    private static Instruction add(
            GroupDescription.Type type, String content, List<GroupBucket> buckets, RuleSet rules) {
        // Positive, and so clear of the IDs that OpenFlow reserves.
        int id = (int) Metadata.digest(content) >>> 1;
        rules.add(
                new DefaultGroupDescription(
                        rules.target().device(),
                        type,
                        new GroupBuckets(buckets),
                        new DefaultGroupKey(content.getBytes(StandardCharsets.UTF_8)),
                        id,
                        rules.target().application()));
        return Instructions.createGroup(new GroupId(id));
    }
}
