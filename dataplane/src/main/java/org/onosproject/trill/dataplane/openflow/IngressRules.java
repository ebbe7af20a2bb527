package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;
import static org.onosproject.trill.dataplane.openflow.RuleSet.tagged;
import static org.onosproject.trill.dataplane.openflow.RuleSet.vid;

import java.util.List;
import java.util.function.Supplier;
import org.onlab.packet.EthType;
import org.onlab.packet.MacAddress;
import org.onlab.packet.VlanId;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.openflow.Registers.MplsLabels;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.Limit;

/**
 * Passes native frames through their gate, and encapsulates them (labelling draft, section 4.1).
 */
final class IngressRules {
    private static final byte IGMP = 2;
    static final byte ICMPV6 = 58;

    /** Query, report, done and version 2 report. */
    private static final List<Integer> MLD_TYPES = List.of(130, 131, 132, 143);

    private IngressRules() {}

    static void common(RuleSet rules) {
        for (int ethertype : MplsEncapsulation.ethertypes(rules.settings())) {
            if (rules.settings().ingresses(ethertype)) {
                admit(rules, new EthType(ethertype));
            }
            for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
                encapsulate(rules, ethertype, priority);
            }
        }
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.FALLBACK,
                match(),
                PuntClass.SLOW_PATH.punt(actions()));
        rules.add(
                Table.EXTRA_TAG,
                FlowPriority.FALLBACK,
                tagged(),
                PuntClass.SLOW_PATH.punt(actions().popVlan()));
        if (rules.settings().snooping()) {
            snoop(rules);
        }
        for (byte priority = 0; priority < MplsEncapsulation.PRIORITIES; priority++) {
            rules.add(
                    Table.PRIORITY,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(priority),
                    actions().popVlan().pushVlan().setVlanPcp(priority),
                    Table.SOURCE);
            rules.add(
                    Table.FIRST_TAG,
                    FlowPriority.USUAL,
                    tagged().matchVlanPcp(priority),
                    actions().pushVlan().setVlanPcp(priority),
                    Table.SEND);
        }
        rules.add(
                Table.SOURCE,
                FlowPriority.FALLBACK,
                match(),
                actions().setTunnelId(Mark.UNKNOWN_SOURCE),
                Table.LOCAL_STATION);
        rules.add(
                Table.LOCAL_STATION, FlowPriority.FALLBACK, match(), actions(), Table.SOURCE_PORT);
    }

    static void translate(Ingress ingress, RuleSet rules) {
        long label = Metadata.of(ingress.label());
        RuleSet.tags(ingress.vlan(), ingress.untagged()).forEach(tag -> gate(ingress, tag, rules));
        if (!ingress.forwards()) {
            return;
        }
        rules.add(
                Table.LEARN,
                FlowPriority.USUAL,
                tagged().matchInPort(ingress.port()).matchMetadata(label),
                PuntClass.LEARNING.punt(actions().setVlanId(vid(ingress.vlan()))));
        if (ingress.label().isFine()) {
            ingress.priorityMap()
                    .forEach(
                            (original, mapped) ->
                                    rules.add(
                                            Table.FIRST_TAG,
                                            FlowPriority.SPECIFIC,
                                            tagged().matchInPort(ingress.port())
                                                    .matchMetadata(label)
                                                    .matchVlanPcp(original.byteValue()),
                                            actions().pushVlan().setVlanPcp(mapped.byteValue()),
                                            Table.SEND));
        }
    }

    private static void gate(Ingress ingress, VlanId tag, RuleSet rules) {
        Supplier<TrafficSelector.Builder> frames =
                () -> match().matchInPort(ingress.port()).matchVlanId(tag);
        TrafficTreatment.Builder enter =
                ingress.forwards()
                        ? actions()
                                .writeMetadata(Metadata.of(ingress.label()), Metadata.ALL)
                                .transition(Table.ETHERTYPE.id())
                        : PuntClass.LEARNING.punt(actions());
        if (ingress.sources().isEmpty()) {
            // A gate that only learns has a lower priority, or it would share the open gate's
            // counter.
            rules.add(
                    Table.GATE,
                    ingress.forwards() ? FlowPriority.USUAL : FlowPriority.FALLBACK,
                    frames.get(),
                    enter);
            return;
        }
        for (MacAddress source : ingress.sources()) {
            rules.add(
                    Table.GATE, FlowPriority.ABOVE_USUAL, frames.get().matchEthSrc(source), enter);
        }
        // This rule only counts. If it came first, it would count the bound sources too.
        rules.late(
                rules.addDrop(
                        Table.GATE,
                        FlowPriority.FALLBACK,
                        frames.get(),
                        ImmutableLimit.of(
                                Limit.Traffic.UNBOUND_SOURCE, ingress.port(), ingress.vlan())));
    }

    /**
     * Admits one Ethertype, and makes sure that the frame has at most one tag.
     *
     * <p>Open vSwitch's cached entry for frames with one tag also matches frames with two. So the
     * rule for tagged frames pushes another tag, and then pushes and pops an MPLS label, which
     * makes the switch parse the frame again. If the frame now has two tags, {@link
     * Table#EXTRA_TAG} sees its Ethertype. If it has three, the Ethertype is hidden, and the frame
     * is punted. If the switch had already seen a second tag, the push removes that tag, because
     * the switch holds no more than two.
     */
    private static void admit(RuleSet rules, EthType ethertype) {
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.USUAL,
                match().matchVlanId(VlanId.NONE).matchEthType(ethertype.toShort()),
                actions().pushVlan(),
                Table.SOURCE);
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.USUAL,
                tagged().matchEthType(ethertype.toShort()),
                actions().pushVlan().pushMpls().popMpls(ethertype),
                Table.EXTRA_TAG);
        rules.add(
                Table.EXTRA_TAG,
                FlowPriority.USUAL,
                tagged().matchEthType(ethertype.toShort()),
                actions().popVlan(),
                Table.PRIORITY);
    }

    /**
     * Linux pushes no MPLS label on a frame that has a tag, so the rule pops the tag first. A label
     * that is pushed on IP inherits the packet's TTL. So the rule pushes and pops one label, after
     * which the next label starts with a TTL of 64.
     */
    private static void encapsulate(RuleSet rules, int ethertype, byte priority) {
        rules.add(
                Table.ENCAPSULATE,
                FlowPriority.USUAL,
                tagged().matchVlanPcp(priority).matchEthType((short) ethertype),
                actions()
                        .popVlan()
                        .pushMpls()
                        .popMpls(MplsEncapsulation.MPLS)
                        .pushMpls()
                        .setMpls(MplsLabels.ethertype(ethertype))
                        .pushMpls()
                        .setMpls(MplsLabels.ingress(rules.settings().nickname()))
                        .pushMpls()
                        .pushVlan()
                        .setVlanPcp(priority),
                Table.SECOND_TAG);
    }

    private static void snoop(RuleSet rules) {
        rules.add(
                Table.ETHERTYPE,
                FlowPriority.SPECIFIC,
                match().matchEthType((short) MplsEncapsulation.IPV4).matchIPProtocol(IGMP),
                PuntClass.SLOW_PATH.punt(actions()));
        for (int type : MLD_TYPES) {
            rules.add(
                    Table.ETHERTYPE,
                    FlowPriority.SPECIFIC,
                    match().matchEthType((short) MplsEncapsulation.IPV6)
                            .matchIPProtocol(ICMPV6)
                            .matchIcmpv6Type((byte) type),
                    PuntClass.SLOW_PATH.punt(actions()));
        }
    }
}
