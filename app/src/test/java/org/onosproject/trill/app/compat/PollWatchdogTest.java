package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.onosproject.cluster.NodeId;
import org.onosproject.cluster.RoleInfo;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.DeviceId;

class PollWatchdogTest {
    private static final DeviceId FIRST = DeviceId.deviceId("of:0000000000000001");
    private static final DeviceId SECOND = DeviceId.deviceId("of:0000000000000002");
    private static final NodeId NODE = NodeId.nodeId("onos-1");

    private final List<NodeId> standbys = new ArrayList<>(List.of(NodeId.nodeId("onos-2")));
    private final List<Object> givenUp = new ArrayList<>();
    private final PollWatchdog unread =
            new PollWatchdog(
                    Reflection.newProxy(
                            MastershipService.class,
                            (proxy, method, arguments) ->
                                    method.getName().equals("getNodesFor")
                                            ? new RoleInfo(NODE, standbys)
                                            : givenUp.add(arguments[0])));

    @Test
    void aSwitchIsNamedAndThenGivenUp() {
        assertThat(PollWatchdog.problem(FIRST, NODE, 14_999)).isEmpty();
        assertThat(PollWatchdog.problem(FIRST, NODE, 15_000).orElseThrow().message())
                .contains("onos-1", "connect it again");

        unread.check(FIRST, 19_999, 0);
        assertThat(givenUp).isEmpty();
        unread.check(FIRST, 20_000, 1);
        assertThat(givenUp).containsExactly(FIRST);
    }

    @Test
    void theOnlyNodeThatReachesASwitchKeepsIt() {
        standbys.clear();
        unread.check(FIRST, 60_000, 0);

        assertThat(givenUp).isEmpty();
    }

    @Test
    void aSwitchThatComesBackIsKeptUntilTwoMinutesHavePassed() {
        unread.check(FIRST, 20_000, 0);
        unread.check(FIRST, 79_999, 119_999);
        unread.check(SECOND, 20_000, 119_999);
        assertThat(givenUp).containsExactly(FIRST, SECOND);

        unread.check(FIRST, 80_000, 120_000);
        assertThat(givenUp).containsExactly(FIRST, SECOND, FIRST);
    }
}
