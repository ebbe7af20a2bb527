package org.onosproject.trill.app.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.onosproject.cluster.Leader;
import org.onosproject.cluster.Leadership;
import org.onosproject.cluster.LeadershipEvent;
import org.onosproject.cluster.LeadershipEventListener;
import org.onosproject.cluster.NodeId;
import org.onosproject.mastership.MastershipEvent;
import org.onosproject.mastership.MastershipInfo;
import org.onosproject.mastership.MastershipListener;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.onos.leader.CampusDocument;
import org.projectfloodlight.openflow.protocol.OFPortDesc;

/**
 * Three nodes of the application and one switch, on one thread and a simulated clock. The test says
 * who leads and who is the master.
 */
public final class FakeCluster {
    public final Simulation time = new Simulation();
    public final FakeStorage storage = new FakeStorage();
    public final FakeSwitch device = new FakeSwitch();
    public final List<FakeNode> nodes = new ArrayList<>();

    public final FakeNeighbours neighbours = new FakeNeighbours();
    public final Map<String, String> settings = new HashMap<>();
    MastershipTerm mastership = MastershipTerm.of(NodeId.nodeId("nobody"), 0);
    boolean connected;
    CampusDocument networkConfig;
    private NodeId leader;

    /** No node leads yet, and the switch is not connected. */
    public FakeCluster() {
        for (int number = 1; number <= 3; number++) {
            nodes.add(new FakeNode(this, NodeId.nodeId("onos-" + number)));
        }
        nodes.forEach(FakeNode::start);
    }

    FakeNode node(NodeId id) {
        return Iterables.find(nodes, node -> node.id.equals(id));
    }

    boolean isMaster(FakeNode node) {
        return connected && mastership.master().equals(node.id);
    }

    Leadership leadership(String topic) {
        return new Leadership(topic, leader == null ? null : new Leader(leader, 1, 1), List.of());
    }

    public void elect(FakeNode winner) {
        electUnannounced(winner);
        announce(
                LeadershipEventListener.class,
                listener ->
                        listener.event(
                                new LeadershipEvent(
                                        LeadershipEvent.Type.LEADER_CHANGED,
                                        leadership("org.onosproject.trill"))));
    }

    /** The nodes find it out only when they next ask. */
    public void electUnannounced(FakeNode winner) {
        leader = winner.id;
    }

    /** Connects the switch if it is not connected, and makes a node its master. */
    public void connect(FakeNode master) {
        connected = true;
        mastership = MastershipTerm.of(master.id, mastership.termNumber() + 1);
        announce(
                MastershipListener.class,
                listener ->
                        listener.event(
                                new MastershipEvent(
                                        MastershipEvent.Type.MASTER_CHANGED,
                                        FakeSwitch.ID,
                                        new MastershipInfo())));
    }

    /** The nodes find it out at their next survey. */
    public void disconnect() {
        connected = false;
    }

    public void addPort(int number) {
        OFPortDesc port = device.addPort(number);
        nodes.forEach(node -> node.southbound.portAdded(port));
    }

    /** Runs until a node says that the campus has converged on the stored configuration. */
    public void converge(FakeNode asked) {
        time.run(100);
        Confirmation answer =
                time.await(
                        asked.trill.whenConfirmed(
                                asked.trill.config().version(), Duration.ofSeconds(60)));
        assertThat(answer.waitingFor()).isEmpty();
    }

    private <L> void announce(Class<L> type, Consumer<L> event) {
        nodes.forEach(
                node ->
                        node.threads.after(
                                1, () -> Iterables.filter(node.listeners, type).forEach(event)));
    }
}
