package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import org.onlab.packet.EthType;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;

/** Decapsulates frames (labelling draft, section 4.3). */
final class EgressRules {
    private EgressRules() {}

    static void common(RuleSet rules) {
        Instruction recirculate = GroupFactory.recirculate(rules);
        for (int mark : List.of(Mark.KNOWN_SOURCE, Mark.UNKNOWN_SOURCE, Mark.FROM_TRUNK)) {
            for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
                decapsulate(rules, mark, priority, recirculate);
            }
            rules.add(
                    Table.DECAPSULATED,
                    FlowPriority.USUAL,
                    match().matchVlanId(vid(mark)),
                    actions().setTunnelId(mark),
                    Table.DELIVER);
        }
        rules.add(
                Table.READ_INGRESS,
                FlowPriority.FALLBACK,
                encapsulated(),
                actions().popMpls(MplsEncapsulation.MPLS),
                Table.RESTORE_ETHERTYPE);
        for (int ethertype : MplsEncapsulation.ethertypes(rules.settings())) {
            rules.add(
                    Table.RESTORE_ETHERTYPE,
                    FlowPriority.USUAL,
                    encapsulated().matchMplsLabel(MplsLabels.ethertype(ethertype)),
                    actions().popMpls(new EthType(ethertype)),
                    Table.DECAPSULATED);
        }
        rules.add(
                Table.DELIVERED,
                FlowPriority.USUAL,
                match().matchTunnelId(Mark.UNKNOWN_SOURCE),
                actions().pushVlan(),
                Table.LEARN);
    }

    /**
     * Linux pops no MPLS label from a frame that has a tag, and within one pass Open vSwitch pops
     * labels before tags. So the rule pops the tag and recirculates, and its other actions run in
     * the next pass. They save the mark and the priority in a new tag, because the switch parses
     * the frame once more when the last label is popped.
     */
    private static void decapsulate(
            RuleSet rules, int mark, byte priority, Instruction recirculate) {
        TrafficSelector.Builder frames = encapsulated().matchVlanPcp(priority);
        // A flow hash may have replaced the mark of a known source, so that rule matches any mark.
        boolean anyMark = mark == Mark.KNOWN_SOURCE;
        rules.add(
                Table.DECAPSULATE,
                anyMark ? FlowPriority.FALLBACK : FlowPriority.USUAL,
                anyMark ? frames : frames.matchTunnelId(mark),
                actions()
                        .popVlan()
                        .add(recirculate)
                        .popMpls(MplsEncapsulation.MPLS)
                        .pushVlan()
                        .setVlanId(vid(mark))
                        .setVlanPcp(priority)
                        .writeMetadata(0, Metadata.TREE),
                Table.READ_INGRESS);
    }

    /**
     * Gives a label's frames from one ingress RBridge {@link Mark#ingressedBy its mark}. The
     * metadata carries the nickname while the switch parses the frame again.
     *
     * @return the rule that reads the nickname
     */
    static FlowRule markIngress(Label label, Nickname ingress, RuleSet rules) {
        long carried = Metadata.ingressedBy(label, ingress);
        FlowRule mark =
                rules.add(
                        Table.DECAPSULATED,
                        FlowPriority.SPECIFIC,
                        match().matchMetadata(carried),
                        actions()
                                .setTunnelId(Mark.ingressedBy(ingress))
                                .writeMetadata(Metadata.of(label), Metadata.ALL),
                        Table.DELIVER);
        FlowRule read = readIngress(Metadata.of(label), ingress, carried, rules);
        rules.needs(read, List.of(mark));
        return read;
    }

    /** Replaces the metadata of one ingress RBridge's frames, as their nickname is popped. */
    static FlowRule readIngress(long metadata, Nickname ingress, long replacement, RuleSet rules) {
        return rules.add(
                Table.READ_INGRESS,
                FlowPriority.SPECIFIC,
                encapsulated().matchMetadata(metadata).matchMplsLabel(MplsLabels.ingress(ingress)),
                actions().popMpls(MplsEncapsulation.MPLS).writeMetadata(replacement, Metadata.ALL),
                Table.RESTORE_ETHERTYPE);
    }
}
