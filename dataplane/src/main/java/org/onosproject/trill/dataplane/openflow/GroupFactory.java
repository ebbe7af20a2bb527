package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;

import com.google.common.collect.Lists;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.onosproject.core.GroupId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;

/** Makes the groups. A group's ID is a digest of its buckets, so no group is ever modified. */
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
     * Like {@link #failover}, for frames that came in by the port {@code back}. OpenFlow sends a
     * frame out by its own ingress port only if the action says IN_PORT.
     */
    static Instruction uTurn(PortNumber ahead, PortNumber back, RuleSet rules) {
        List<GroupBucket> buckets =
                List.of(whileUp(ahead, ahead), whileUp(back, PortNumber.IN_PORT));
        String content = "u-turn " + List.of(ahead.toLong(), back.toLong());
        return add(GroupDescription.Type.FAILOVER, content, buckets, rules);
    }

    /**
     * Ends the datapath's pass, and continues with the frame in a new pass. Open vSwitch does that
     * to hash a frame for a SELECT group. It does so only once for a frame, so no other rule may
     * use a SELECT group to choose a next hop.
     */
    static Instruction recirculate(RuleSet rules) {
        GroupBucket nothing = DefaultGroupBucket.createSelectGroupBucket(actions().build());
        return add(GroupDescription.Type.SELECT, "recirculate", List.of(nothing), rules);
    }

    /** Sends a copy of the frame without its first tag into a new pass that drops it. */
    static Instruction discardWithoutFirstTag(RuleSet rules) {
        GroupBucket copy =
                DefaultGroupBucket.createIndirectGroupBucket(
                        actions().popVlan().add(recirculate(rules)).build());
        return add(
                GroupDescription.Type.INDIRECT, "discard without first tag", List.of(copy), rules);
    }

    /** Sends a copy of the frame, with this mark, to the first table. See {@link MirrorRules}. */
    static Instruction copy(long mark, RuleSet rules) {
        GroupBucket copy = DefaultGroupBucket.createIndirectGroupBucket(toFirstTable(mark));
        return add(GroupDescription.Type.INDIRECT, "copy " + mark, List.of(copy), rules);
    }

    /** An output and a {@link #copy} as one action, since a bucket has only one. */
    static Instruction sendAndCopy(Instruction output, long mark, RuleSet rules) {
        List<GroupBucket> buckets =
                List.of(
                        DefaultGroupBucket.createAllGroupBucket(actions().add(output).build()),
                        DefaultGroupBucket.createAllGroupBucket(toFirstTable(mark)));
        return add(GroupDescription.Type.ALL, output + " and copy " + mark, buckets, rules);
    }

    /** A fast-failover group that watches the same ports as another, and has these actions. */
    static Instruction withOutputs(
            GroupDescription failover, List<Instruction> outputs, RuleSet rules) {
        List<GroupBucket> buckets = new ArrayList<>();
        for (GroupBucket bucket : failover.buckets().buckets()) {
            buckets.add(
                    DefaultGroupBucket.createFailoverGroupBucket(
                            actions().add(outputs.get(buckets.size())).build(),
                            bucket.watchPort(),
                            null));
        }
        String content = "group " + failover.givenGroupId() + " with " + outputs;
        return add(GroupDescription.Type.FAILOVER, content, buckets, rules);
    }

    private static TrafficTreatment toFirstTable(long mark) {
        return actions().setTunnelId(mark).setOutput(PortNumber.TABLE).build();
    }

    private static GroupBucket whileUp(PortNumber watched, PortNumber output) {
        return DefaultGroupBucket.createFailoverGroupBucket(
                actions().setOutput(output).build(), watched, null);
    }

    private static Instruction add(
            GroupDescription.Type type, String content, List<GroupBucket> buckets, RuleSet rules) {
        // The ID is positive, which keeps it clear of those that OpenFlow reserves.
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
