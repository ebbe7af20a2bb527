package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.MplsLabel;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/** Reads the nickname and the label of a frame from a trunk, and makes the reverse-path check. */
final class TransitRules {
    private TransitRules() {}

    static void common(RuleSet rules) {
        // Every switch gets this group. If a switch then turns out not to need it, only its rules
        // change, and no unused group is left to remove.
        GroupFactory.discardWithoutFirstTag(rules);
        for (boolean fine : MplsLabels.FINE_GRAINED_VALUES) {
            if (!fine || !rules.settings().singleTag()) {
                Nickname own = rules.settings().nickname();
                for (MplsLabel label :
                        List.of(
                                MplsLabels.unicast(own, fine),
                                MplsLabels.hashedUnicast(own, fine))) {
                    rules.add(
                            Table.NICKNAME,
                            FlowPriority.USUAL,
                            encapsulated().matchMplsLabel(label),
                            actions().writeMetadata(fine ? Metadata.FINE : 0, Metadata.ALL),
                            Table.SAVE_PRIORITY);
                }
            }
        }
        // A frame that fails the reverse-path check also matches this rule, but no route.
        rules.add(
                Table.NICKNAME,
                FlowPriority.FALLBACK,
                encapsulated(),
                Relabelling.finish(
                        Relabelling.prepare(actions(), rules)
                                .decMplsTtl()
                                .setTunnelId(Mark.flowHash(0)),
                        rules),
                Table.ROUTE);

        // OpenFlow matches only the outermost tag, so the first is popped to read the second.
        for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
            rules.add(
                    Table.SAVE_PRIORITY,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(priority),
                    actions().setTunnelId(Mark.priority(priority)),
                    Table.READ_FIRST_TAG);
            rules.add(
                    Table.RESTORE_PRIORITY,
                    FlowPriority.USUAL,
                    match().matchTunnelId(Mark.priority(priority)),
                    actions().pushVlan().setVlanPcp(priority).setTunnelId(Mark.FROM_TRUNK),
                    Table.BRANCH);
        }
        // Unicast for this RBridge, and a frame on a tree that its label has no rule for, are
        // egressed here and sent to no other switch.
        rules.add(
                Table.BRANCH,
                FlowPriority.FALLBACK,
                tagged(),
                actions().popVlan(),
                Table.DECAPSULATE);
    }

    static void translate(ReversePath path, RuleSet rules) {
        for (boolean fine : MplsLabels.FINE_GRAINED_VALUES) {
            boolean unread = fine && rules.settings().singleTag();
            long labelBits = unread ? Metadata.LABEL_UNREAD : fine ? Metadata.FINE : 0;
            rules.add(
                    Table.NICKNAME,
                    FlowPriority.USUAL,
                    encapsulated()
                            .matchInPort(path.port())
                            .matchMplsLabel(
                                    MplsLabels.multiDestination(path.tree(), path.ingress(), fine)),
                    actions().writeMetadata(Metadata.of(path.tree()) | labelBits, Metadata.ALL),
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
