package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.onlab.packet.IpAddress;
import org.onosproject.cluster.ClusterService;
import org.onosproject.cluster.ControllerNode;
import org.onosproject.cluster.DefaultControllerNode;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.MastershipRole;
import org.onosproject.net.device.DeviceHandshaker;

class StandbyElectionIdsTest {
    private static final ImmutableList<ControllerNode> NODES =
            ImmutableList.of(node("a"), node("b"), node("c"));

    private final List<List<Object>> bids = new ArrayList<>();

    private static ControllerNode node(String name) {
        return new DefaultControllerNode(NodeId.nodeId(name), IpAddress.valueOf("127.0.0.1"));
    }

    private DeviceHandshaker handshakerOf(ControllerNode own) {
        return StandbyElectionIds.distinct(
                Reflection.newProxy(
                        DeviceHandshaker.class,
                        (proxy, method, arguments) -> bids.add(List.of(arguments))),
                Reflection.newProxy(
                        ClusterService.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("getLocalNode") ? own : Set.copyOf(NODES)));
    }

    @Test
    void twoStandbysThatSwapPlacesInATermKeepTheirOwnIds() {
        handshakerOf(NODES.get(1)).roleChanged(1, 3);
        handshakerOf(NODES.get(2)).roleChanged(2, 3);
        handshakerOf(NODES.get(1)).roleChanged(2, 3);
        handshakerOf(NODES.get(2)).roleChanged(1, 3);

        assertThat(bids)
                .containsExactly(List.of(2, 3L), List.of(3, 3L), List.of(2, 3L), List.of(3, 3L));
    }

    @Test
    void onlyAMasterBidsTheHighestIdOfItsTerm() {
        handshakerOf(NODES.get(2)).roleChanged(0, 3);
        handshakerOf(NODES.get(0)).roleChanged(2, 3);
        handshakerOf(NODES.get(0)).roleChanged(MastershipRole.NONE);

        assertThat(bids)
                .containsExactly(List.of(0, 3L), List.of(1, 3L), List.of(MastershipRole.NONE));
    }
}
