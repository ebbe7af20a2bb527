package org.onosproject.trill.openflow;

import static org.onosproject.trill.openflow.RuleSet.actions;
import static org.onosproject.trill.openflow.RuleSet.carriage;
import static org.onosproject.trill.openflow.RuleSet.match;
import static org.onosproject.trill.openflow.RuleSet.tagged;
import static org.onosproject.trill.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.MplsLabel;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.plan.ReversePath;

/** Reads carriage from a trunk: its nickname, its reverse path and its label. */
final class TransitRules {
    private TransitRules() {}

    static void common(RuleSet rules) {
        // The group stays when the switch turns out not to need it, so that nothing is left to
        // remove.
        Groups.discardWithoutFirstTag(rules);
        for (boolean fine : Carriage.GRAINS) {
            if (!fine || !rules.identity().singleTag()) {
                Nickname own = rules.identity().nickname();
                for (MplsLabel label :
                        List.of(Carriage.unicast(own, fine), Carriage.unicastInLane(own, fine))) {
                    rules.add(
                            Table.NICKNAME,
                            Rank.USUAL,
                            carriage().matchMplsLabel(label),
                            actions().writeMetadata(fine ? Metadata.FINE : 0, Metadata.ALL),
                            Table.SAVE_PRIORITY);
                }
            }
        }
        // A frame that fails the reverse-path check comes this way too, and finds no route.
        rules.add(
                Table.NICKNAME,
                Rank.FALLBACK,
                carriage(),
                Relabelling.conclude(
                        Relabelling.prepare(actions(), rules)
                                .decMplsTtl()
                                .setTunnelId(Note.lane(0)),
                        rules),
                Table.ROUTE);

        // Only the outermost tag can be matched, so the first comes off while the second is read.
        for (byte priority = 0; priority < Carriage.PRIORITIES; priority++) {
            rules.add(
                    Table.SAVE_PRIORITY,
                    Rank.USUAL,
                    tagged().matchVlanPcp(priority),
                    actions().setTunnelId(Note.priority(priority)),
                    Table.READ_FIRST_TAG);
            rules.add(
                    Table.RESTORE_PRIORITY,
                    Rank.USUAL,
                    match().matchTunnelId(Note.priority(priority)),
                    actions().pushVlan().setVlanPcp(priority).setTunnelId(Note.FROM_TRUNK),
                    Table.BRANCH);
        }
        // Unicast for this RBridge, and frames on a tree that is not their label's, go no further.
        rules.add(Table.BRANCH, Rank.FALLBACK, tagged(), actions().popVlan(), Table.DECAPSULATE);
    }

    static void translate(ReversePath path, RuleSet rules) {
        for (boolean fine : Carriage.GRAINS) {
            boolean unread = fine && rules.identity().singleTag();
            long grain = unread ? Metadata.UNREAD : fine ? Metadata.FINE : 0;
            rules.add(
                    Table.NICKNAME,
                    Rank.USUAL,
                    carriage()
                            .matchInPort(path.port())
                            .matchMplsLabel(
                                    Carriage.multiDestination(path.tree(), path.ingress(), fine)),
                    actions().writeMetadata(Metadata.of(path.tree()) | grain, Metadata.ALL),
                    unread ? Table.BRANCH : Table.SAVE_PRIORITY);
        }
    }

    /** Copies a label's two parts to the metadata. Labels with a part in common share its rule. */
    static void read(Label label, RuleSet rules) {
        readFirstTag(label.high(), rules);
        rules.add(
                Table.READ_SECOND_TAG,
                Rank.USUAL,
                match().matchVlanId(vid(label.low())),
                actions().writeMetadata(label.low(), Metadata.LOW_PART),
                Table.RESTORE_PRIORITY);
    }

    static void readFirstTag(int id, RuleSet rules) {
        rules.add(
                Table.READ_FIRST_TAG,
                Rank.USUAL,
                match().matchVlanId(vid(id)),
                actions().popVlan().writeMetadata(Metadata.highPart(id), Metadata.HIGH_PART),
                Table.READ_SECOND_TAG);
    }
}
