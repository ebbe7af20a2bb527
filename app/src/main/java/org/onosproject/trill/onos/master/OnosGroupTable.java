package org.onosproject.trill.onos.master;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import java.util.Optional;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.install.GroupTable;

/** One switch's groups. On its master, ONOS has sent a group by the time that it returns. */
final class OnosGroupTable implements GroupTable {
    private final Onos onos;
    private final DeviceId device;

    OnosGroupTable(Onos onos, DeviceId device) {
        this.onos = onos;
        this.device = device;
    }

    @Override
    public List<Group> all() {
        return ImmutableList.copyOf(
                Iterables.filter(
                        onos.groups().getGroups(device, onos.application()),
                        OnosGroupTable::isKept));
    }

    @Override
    public Optional<Group> get(GroupKey key) {
        return Optional.ofNullable(onos.groups().getGroup(device, key))
                .filter(OnosGroupTable::isKept);
    }

    @Override
    public boolean put(GroupDescription group) {
        if (!onos.mastership().isLocalMaster(device)) {
            return false;
        }
        // This does nothing if the key is taken, or until ONOS has polled the switch's groups once.
        onos.groups().addGroup(group);
        Optional<Group> listed = get(group.appCookie());
        if (listed.isPresent() && !GroupTable.same(listed.get(), group)) {
            onos.groups()
                    .setBucketsForGroup(
                            device,
                            group.appCookie(),
                            group.buckets(),
                            group.appCookie(),
                            onos.application());
        }
        return listed.isPresent();
    }

    @Override
    public void remove(GroupKey key) {
        if (onos.mastership().isLocalMaster(device)) {
            onos.groups().removeGroup(device, key, onos.application());
        }
    }

    private static boolean isKept(Group group) {
        return group.state() != Group.GroupState.PENDING_DELETE;
    }
}
