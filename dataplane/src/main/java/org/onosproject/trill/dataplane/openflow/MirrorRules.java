package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.onlab.packet.EthType;
import org.onlab.packet.Ethernet;
import org.onlab.packet.VlanId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorSource.Direction;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.Registers.Mark;
import org.onosproject.trill.dataplane.openflow.Registers.Metadata;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;

/**
 * Takes the copies that {@link CopyActions} makes, which start again in {@link Table#PORT} with a
 * mark. It chooses among them by port and VLAN, and sends them to the mirrors' targets.
 */
final class MirrorRules {
    /** These priorities are above those of every other rule in the table. */
    static final int UNWANTED = 50_090;

    private static final int WHOLE_PORT = 50_092;
    private static final int ONE_VLAN = 50_094;
    static final int NOT_SENT = 50_098;
    private static final int OAM = 50_099;

    /** ONOS puts the application in a cookie's top 16 bits. */
    private static final int APPLICATION_SHIFT = 48;

    private static final Policer CAPTURE =
            ImmutablePolicer.of("capture", Mirror.CAPTURE_RATE, Mirror.CAPTURE_BURST);

    private final RuleSet rules;

    private MirrorRules(RuleSet rules) {
        this.rules = rules;
    }

    static List<Policer> policers(SwitchSettings settings) {
        return settings.mirrors().stream().anyMatch(Mirror::isCapture)
                ? List.of(CAPTURE)
                : List.of();
    }

    /** Another rule's cookie may have the class's bits by chance, so all are compared. */
    static boolean isCaptured(long cookie) {
        return (cookie & ~(-1L << APPLICATION_SHIFT)) == Metadata.CAPTURED;
    }

    /**
     * Adds the rule that keeps the copies with a mark from the table's other rules. Those would
     * take a copy for a frame that has just arrived, so every rule that copies needs this one.
     */
    static FlowRule guard(long mark, RuleSet rules) {
        return rules.addUnmirrored(UNWANTED, match().matchTunnelId(mark), actions().drop());
    }

    static void common(RuleSet rules) {
        MirrorRules mirrors = new MirrorRules(rules);
        Multimaps.index(rules.settings().mirrors(), Mirror::port).asMap().forEach(mirrors::port);
        if (!policers(rules.settings()).isEmpty()) {
            mirrors.toController();
        }
    }

    /** Without a meter there is no rule, since a busy port would fill the control channel. */
    private void toController() {
        if (rules.target().meter(CAPTURE).isPresent()) {
            rules.addPunt(
                    Table.PUNT,
                    FlowPriority.USUAL,
                    match().matchMetadata(Metadata.CAPTURED),
                    rules.metered(CAPTURE).punt(),
                    (long) rules.target().application().id() << APPLICATION_SHIFT
                            | Metadata.CAPTURED);
        }
    }

    private void port(PortNumber port, Collection<Mirror> mirrors) {
        List<Mirror> in = going(Direction.IN, mirrors);
        if (!in.isEmpty()) {
            choose(() -> marked(Mark.ARRIVING).matchInPort(port), in, List.of(oam(Mark.ARRIVING)));
        }
        List<Mirror> out = going(Direction.OUT, mirrors);
        if (!out.isEmpty()) {
            long leaving = Mark.leaving(port);
            // An output does not send a frame by the port that it came in on.
            FlowRule notSent =
                    rules.addUnmirrored(
                            NOT_SENT, marked(leaving).matchInPort(port), actions().drop());
            choose(() -> marked(leaving), out, List.of(oam(leaving), notSent));
            choose(
                    () -> marked(Mark.RETURNING).matchInPort(port),
                    out,
                    List.of(oam(Mark.RETURNING)));
        }
    }

    private static List<Mirror> going(Direction way, Collection<Mirror> mirrors) {
        return mirrors.stream().filter(mirror -> mirror.copies(way)).collect(toImmutableList());
    }

    private static TrafficSelector.Builder marked(long mark) {
        return match().matchTunnelId(mark);
    }

    /** The frames of a ping must not leave the campus. */
    private FlowRule oam(long mark) {
        return rules.addUnmirrored(
                OAM,
                marked(mark).matchEthSrcMasked(OamFrame.FIRST_SOURCE, OamFrame.SOURCE_MASK),
                actions().drop());
    }

    /** A copy meets one rule, so that of a VLAN has the targets of the whole port too. */
    private void choose(
            Supplier<TrafficSelector.Builder> copies,
            List<Mirror> mirrors,
            List<FlowRule> exceptions) {
        Set<PortNumber> ofPort = new LinkedHashSet<>();
        SetMultimap<VlanId, PortNumber> byTag = LinkedHashMultimap.create();
        for (Mirror mirror : mirrors) {
            if (mirror.vlan() == VlanSet.NO_VLAN) {
                ofPort.add(mirror.target());
            } else {
                RuleSet.tags(mirror.vlan(), mirror.untagged())
                        .forEach(tag -> byTag.put(tag, mirror.target()));
            }
        }
        if (!ofPort.isEmpty()) {
            send(WHOLE_PORT, copies, ofPort, exceptions);
        }
        for (VlanId tag : byTag.keySet()) {
            Set<PortNumber> targets = Sets.union(ofPort, byTag.get(tag));
            send(ONE_VLAN, () -> copies.get().matchVlanId(tag), targets, exceptions);
        }
    }

    /**
     * A meter ends all that the datapath has left to do in its pass, which includes forwarding the
     * frame itself. So a captured copy meets its meter in a pass of its own. Pushing and popping an
     * MPLS label starts one, and changes no byte. A frame with labels may have no room for another.
     * It has not been decapsulated, and so has no hash yet, and a SELECT group starts its pass.
     */
    private void send(
            int priority,
            Supplier<TrafficSelector.Builder> copies,
            Set<PortNumber> targets,
            List<FlowRule> exceptions) {
        List<FlowRule> needed = new ArrayList<>(exceptions);
        TrafficTreatment.Builder actions = outputs(targets);
        if (targets.contains(PortNumber.CONTROLLER)) {
            for (short mpls : List.of(Ethernet.MPLS_UNICAST, Ethernet.MPLS_MULTICAST)) {
                FlowRule labelled =
                        rules.addUnmirrored(
                                priority + 1,
                                copies.get().matchEthType(mpls),
                                capture(outputs(targets).add(GroupFactory.recirculate(rules))));
                rules.needs(labelled, exceptions);
                needed.add(labelled);
            }
            capture(actions.pushMpls().popMpls(new EthType(MplsEncapsulation.IPV4)));
        }
        rules.needs(rules.addUnmirrored(priority, copies.get(), actions), needed);
    }

    private static TrafficTreatment.Builder outputs(Set<PortNumber> targets) {
        TrafficTreatment.Builder actions = actions();
        Sets.difference(targets, Set.of(PortNumber.CONTROLLER)).forEach(actions::setOutput);
        return actions;
    }

    private static TrafficTreatment.Builder capture(TrafficTreatment.Builder actions) {
        return actions.writeMetadata(Metadata.CAPTURED, Metadata.ALL).transition(Table.PUNT.id());
    }
}
