package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import java.util.stream.Stream;
import org.onlab.packet.VlanId;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.dataplane.spi.Policer;

/** Meters a port's frames for the controller, by endpoint and by class, and sends them there. */
final class PuntRules {
    private PuntRules() {}

    static Stream<Policer> policers(PortPlan plan) {
        return Stream.concat(
                classes(plan).map(kind -> kind.policer(plan.port(), VlanSet.NO_VLAN)).distinct(),
                plan.meteredVlans().stream()
                        .flatMap(
                                vlan ->
                                        PuntClass.OF_ENDPOINTS.stream()
                                                .map(kind -> kind.policer(plan.port(), vlan))));
    }

    static void translate(PortPlan plan, RuleSet rules) {
        PortNumber port = plan.port();
        classes(plan)
                .forEach(
                        kind ->
                                rules.addPunt(
                                        Table.PUNT,
                                        FlowPriority.USUAL,
                                        match().matchInPort(port).matchMetadata(kind.metadata()),
                                        rules.metered(kind.policer(port, VlanSet.NO_VLAN)).punt(),
                                        kind.cookie(rules.target().application(), port)));
        plan.meteredVlans()
                .forEach(vlan -> endpoint(port, vlan, vlan == plan.untaggedVlan(), rules));
    }

    private static void endpoint(PortNumber port, int vlan, boolean untagged, RuleSet rules) {
        ApplicationId application = rules.target().application();
        for (PuntClass kind : PuntClass.OF_ENDPOINTS) {
            for (VlanId tag : RuleSet.tags(vlan, untagged)) {
                rules.addPunt(
                        Table.PUNT,
                        FlowPriority.SPECIFIC,
                        match().matchInPort(port).matchMetadata(kind.metadata()).matchVlanId(tag),
                        rules.metered(kind.policer(port, vlan)).punt(),
                        kind.cookie(application, port, tag));
            }
        }
    }

    private static Stream<PuntClass> classes(PortPlan plan) {
        return Stream.of(PuntClass.values())
                .filter(kind -> kind != PuntClass.EARLY)
                .filter(kind -> !PuntClass.OF_TRUNKS.contains(kind) || PortRules.isTrunk(plan));
    }
}
