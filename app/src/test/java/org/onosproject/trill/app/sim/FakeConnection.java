package org.onosproject.trill.app.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.openflow.controller.OpenFlowSession;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.OpenFlowSwitchListener;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.openflow.controller.driver.AbstractOpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFPacketOut;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;

/** One node's OpenFlow controller, and ONOS's own class for its connection to the switch. */
public final class FakeConnection extends AbstractOpenFlowSwitch {
    /** Each hears the port and the frame of every packet-out that is written to the session. */
    public final List<BiConsumer<Integer, byte[]>> packetOutListeners = new ArrayList<>();

    /** The role that the node believes it has, if that is not the one that the cluster gives it. */
    public RoleState staleRole;

    private final FakeCluster cluster;
    private final FakeNode node;

    FakeConnection(FakeCluster cluster, FakeNode node) {
        this.cluster = cluster;
        this.node = node;
        setChannel(Fakes.of(OpenFlowSession.class, new Session()));
        setConnected(true);
    }

    // The controller.

    public OpenFlowSwitch getSwitch(Dpid dpid) {
        return node.southbound.getSwitch(dpid) == null ? null : this;
    }

    public void addListener(OpenFlowSwitchListener listener) {
        node.southbound.addListener(listener);
    }

    public void addMessageListener(OpenFlowMessageListener listener) {
        node.southbound.addMessageListener(listener);
    }

    // The connection.

    @Override
    public RoleState getRole() {
        if (staleRole != null) {
            return staleRole;
        }
        return cluster.isMaster(node) ? RoleState.MASTER : RoleState.EQUAL;
    }

    @Override
    public List<OFPortDesc> getPorts() {
        return node.southbound.getPorts();
    }

    @Override
    public OFMeterFeatures getMeterFeatures() {
        return node.southbound.getMeterFeatures();
    }

    @Override
    public OFFactory factory() {
        return node.southbound.factory();
    }

    @Override
    public void sendMsg(OFMessage message) {
        node.southbound.sendMsg(message);
    }

    @Override
    public Boolean supportNxRole() {
        return false;
    }

    @Override
    public void startDriverHandshake() {}

    @Override
    public boolean isDriverHandshakeComplete() {
        return true;
    }

    @Override
    public void processDriverHandshakeMessage(OFMessage message) {}

    /** It takes nothing but packet-outs. */
    public final class Session {
        public CharSequence sessionInfo() {
            return node.id.toString();
        }

        public boolean sendMsg(OFMessage message) {
            assertThat(message).isInstanceOf(OFPacketOut.class);
            OFPacketOut out = (OFPacketOut) message;
            int port = ((OFActionOutput) out.getActions().get(0)).getPort().getPortNumber();
            packetOutListeners.forEach(listener -> listener.accept(port, out.getData()));
            return true;
        }
    }
}
