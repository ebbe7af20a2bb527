package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.carriage;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.MplsLabel;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.ReversePath;

/** Reads carriage from a trunk: its nickname, its reverse path and its label. */
final class TransitRules {
    private TransitRules() {}

    static void common(RuleSet rules) {
        // The group stays when the switch turns out not to need it, so that nothing is left to
        // remove.
        GroupFactory.discardWithoutFirstTag(rules);
        for (boolean fine : MplsEncapsulation.GRAINS) {
            if (!fine || !rules.identity().singleTag()) {
                Nickname own = rules.identity().nickname();
                for (MplsLabel label :
                        List.of(
                                MplsEncapsulation.unicast(own, fine),
                                MplsEncapsulation.unicastInLane(own, fine))) {
                    rules.add(
                            Table.NICKNAME,
                            FlowPriority.USUAL,
                            carriage().matchMplsLabel(label),
                            actions().writeMetadata(fine ? Metadata.FINE : 0, Metadata.ALL),
                            Table.SAVE_PRIORITY);
                }
            }
        }
        // A frame that fails the reverse-path check comes this way too, and finds no route.
        rules.add(
                Table.NICKNAME,
                FlowPriority.FALLBACK,
                carriage(),
                Relabelling.conclude(
                        Relabelling.prepare(actions(), rules)
                                .decMplsTtl()
                                .setTunnelId(RegisterMark.lane(0)),
                        rules),
                Table.ROUTE);

        // Only the outermost tag can be matched, so the first comes off while the second is read.
        for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
            rules.add(
                    Table.SAVE_PRIORITY,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(priority),
                    actions().setTunnelId(RegisterMark.priority(priority)),
                    Table.READ_FIRST_TAG);
            rules.add(
                    Table.RESTORE_PRIORITY,
                    FlowPriority.USUAL,
                    match().matchTunnelId(RegisterMark.priority(priority)),
                    actions().pushVlan().setVlanPcp(priority).setTunnelId(RegisterMark.FROM_TRUNK),
                    Table.BRANCH);
        }
        // Unicast for this RBridge, and frames on a tree that is not their label's, go no further.
        rules.add(
                Table.BRANCH,
                FlowPriority.FALLBACK,
                tagged(),
                actions().popVlan(),
                Table.DECAPSULATE);
    }

    static void translate(ReversePath path, RuleSet rules) {
        for (boolean fine : MplsEncapsulation.GRAINS) {
            boolean unread = fine && rules.identity().singleTag();
            long grain = unread ? Metadata.UNREAD : fine ? Metadata.FINE : 0;
            rules.add(
                    Table.NICKNAME,
                    FlowPriority.USUAL,
                    carriage()
                            .matchInPort(path.port())
                            .matchMplsLabel(
                                    MplsEncapsulation.multiDestination(
                                            path.tree(), path.ingress(), fine)),
                    actions().writeMetadata(Metadata.of(path.tree()) | grain, Metadata.ALL),
                    unread ? Table.BRANCH : Table.SAVE_PRIORITY);
        }
    }

    /** Copies a label's two parts to the metadata. Labels with a part in common share its rule. */
    static void read(Label label, RuleSet rules) {
        readFirstTag(label.high(), rules);
        rules.add(
                Table.READ_SECOND_TAG,
                FlowPriority.USUAL,
                match().matchVlanId(vid(label.low())),
                actions().writeMetadata(label.low(), Metadata.LOW_PART),
                Table.RESTORE_PRIORITY);
    }

    static void readFirstTag(int id, RuleSet rules) {
        rules.add(
                Table.READ_FIRST_TAG,
                FlowPriority.USUAL,
                match().matchVlanId(vid(id)),
                actions().popVlan().writeMetadata(Metadata.highPart(id), Metadata.HIGH_PART),
                Table.READ_SECOND_TAG);
    }
}
