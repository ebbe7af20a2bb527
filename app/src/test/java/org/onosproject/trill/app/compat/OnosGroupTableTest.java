package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.Group.GroupState;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupService;

/** A group whose removal ONOS has noted, and the switch has never heard of. */
class OnosGroupTableTest {
    private static final ApplicationId APPLICATION = new DefaultApplicationId(7, "trill");
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    private static final GroupDescription GROUP =
            new DefaultGroupDescription(
                    DEVICE,
                    GroupDescription.Type.SELECT,
                    new GroupBuckets(List.of()),
                    new DefaultGroupKey(new byte[] {1}),
                    1,
                    APPLICATION);

    private final OnosGroupTable table =
            new OnosGroupTable(
                    Reflection.newProxy(
                            GroupService.class,
                            (proxy, method, arguments) -> call(method.getName())),
                    APPLICATION,
                    DEVICE,
                    () -> true);
    private DefaultGroup listed;
    private boolean inSwitch;

    @BeforeEach
    void loseARemoval() {
        assertThat(table.put(GROUP)).isTrue();
        listed.setState(GroupState.PENDING_DELETE);
    }

    @Test
    void itCanBeAddedAgainAfterAPoll() {
        assertThat(table.put(GROUP)).isFalse();
        poll();

        assertThat(table.put(GROUP)).isTrue();
        assertThat(inSwitch).isTrue();
    }

    @Test
    void aNewMasterClearsItAway() {
        assertThat(table.all()).isEmpty();
        assertThat(inSwitch).isFalse();
    }

    private void poll() {
        if (!inSwitch && listed.state() == GroupState.PENDING_DELETE) {
            listed = null;
        }
    }

    private Object call(String method) {
        if (method.equals("addGroup") && listed == null) {
            listed = new DefaultGroup(new GroupId(1), GROUP);
            inSwitch = true;
        } else if (method.equals("removeGroup")) {
            listed.setState(GroupState.PENDING_DELETE);
            inSwitch = false;
        }
        return method.equals("getGroups") ? List.of(listed) : listed;
    }
}
