package org.onosproject.trill.app.compat;

import com.google.common.reflect.Reflection;
import org.onosproject.cluster.ClusterService;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.device.DeviceHandshaker;

/**
 * ONOS derives a standby's P4Runtime election ID from its place in the list of standbys. That list
 * changes within a term, so one standby can bid the ID that another still holds. PI 0.1.2 then
 * forgets the wrong connection, and ends BMv2 at that connection's next bid. This class gives each
 * node a place that does not change.
 */
@Workaround(versions = "2.5 to 2.7")
final class StandbyElectionIds {
    private static final int MASTER = 0;

    private StandbyElectionIds() {}

    static DeviceHandshaker distinct(DeviceHandshaker handshaker, ClusterService cluster) {
        return Reflection.newProxy(
                DeviceHandshaker.class,
                (proxy, method, arguments) -> {
                    // The form with two arguments takes the preference and the term.
                    if (method.getName().equals("roleChanged")
                            && arguments.length == 2
                            && (int) arguments[0] != MASTER) {
                        handshaker.roleChanged(preference(cluster), (long) arguments[1]);
                        return null;
                    }
                    return PrivateFields.forward(handshaker, method, arguments);
                });
    }

    private static int preference(ClusterService cluster) {
        NodeId own = cluster.getLocalNode().id();
        return 1
                + (int)
                        cluster.getNodes().stream()
                                .filter(node -> node.id().compareTo(own) < 0)
                                .count();
    }
}
