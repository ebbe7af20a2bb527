package org.onosproject.trill.app.compat;

import java.util.ArrayList;
import java.util.List;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModTunnelIdInstruction;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.U64;

/**
 * Sends a frame to a switch's tables with a tunnel ID. ONOS's packet provider leaves out every
 * action of a packet-out but the output.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MarkedPacketOuts {
    private MarkedPacketOuts() {}

    public static void send(OpenFlowSwitch connection, OutboundPacket packet) {
        OFFactory factory = connection.factory();
        List<OFAction> actions = new ArrayList<>();
        for (Instruction each : packet.treatment().allInstructions()) {
            actions.add(
                    each instanceof ModTunnelIdInstruction
                            ? factory.actions()
                                    .setField(
                                            factory.oxms()
                                                    .tunnelId(
                                                            U64.of(
                                                                    ((ModTunnelIdInstruction) each)
                                                                            .tunnelId())))
                            : factory.actions().output(port(((OutputInstruction) each).port()), 0));
        }
        connection.sendMsg(
                factory.buildPacketOut()
                        .setBufferId(OFBufferId.NO_BUFFER)
                        .setInPort(port(packet.inPort()))
                        .setActions(actions)
                        .setData(packet.data().array())
                        .build());
    }

    private static OFPort port(PortNumber number) {
        return OFPort.of((int) number.toLong());
    }
}
