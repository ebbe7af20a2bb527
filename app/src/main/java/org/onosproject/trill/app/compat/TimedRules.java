package org.onosproject.trill.app.compat;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Set;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.criteria.EthCriterion;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModTunnelIdInstruction;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowAdd;
import org.projectfloodlight.openflow.protocol.OFFlowModFlags;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.match.MatchField;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;

/**
 * Writes a rule with a hard timeout straight to a switch. ONOS adds a rule of its store again when
 * a poll lacks it, also after the application has stopped.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class TimedRules {
    private TimedRules() {}

    /** The rule must match a masked destination, set the tunnel ID, and go to another table. */
    public static void send(OpenFlowSwitch connection, FlowRule rule) {
        connection.sendMsg(addition(connection.factory(), rule));
    }

    private static OFFlowAdd addition(OFFactory factory, FlowRule rule) {
        EthCriterion to = (EthCriterion) Iterables.getOnlyElement(rule.selector().criteria());
        ModTunnelIdInstruction mark =
                (ModTunnelIdInstruction) Iterables.getOnlyElement(rule.treatment().immediate());
        OFAction set = factory.actions().setField(factory.oxms().tunnelId(U64.of(mark.tunnelId())));
        TableId next = TableId.of(rule.treatment().tableTransition().tableId());
        return factory.buildFlowAdd()
                .setTableId(TableId.of(((IndexTableId) rule.table()).id()))
                .setPriority(rule.priority())
                .setCookie(U64.of(rule.id().value()))
                .setHardTimeout(rule.hardTimeout())
                // If an operator's setting has made ONOS import the rule, this takes it out again.
                .setFlags(Set.of(OFFlowModFlags.SEND_FLOW_REM))
                .setBufferId(OFBufferId.NO_BUFFER)
                .setMatch(
                        factory.buildMatch()
                                .setMasked(
                                        MatchField.ETH_DST,
                                        MacAddress.of(to.mac().toLong()),
                                        MacAddress.of(to.mask().toLong()))
                                .build())
                .setInstructions(
                        List.of(
                                factory.instructions().applyActions(List.of(set)),
                                factory.instructions().gotoTable(next)))
                .build();
    }
}
