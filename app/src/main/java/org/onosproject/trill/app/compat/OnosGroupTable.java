package org.onosproject.trill.app.compat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.group.GroupService;
import org.onosproject.trill.dataplane.reconcile.GroupTable;

/**
 * One switch's groups. On its master, ONOS has sent a group by the time that it returns.
 *
 * <p>ONOS sends a removal once. If that is lost to a change of master, the group keeps its key for
 * ever and can never be added again, so removals that are found unfinished are repeated.
 */
@Workaround(versions = "2.5 to 2.7")
public final class OnosGroupTable implements GroupTable {
    private final GroupService groups;
    private final ApplicationId application;
    private final DeviceId device;
    private final BooleanSupplier isStillMaster;

    public OnosGroupTable(
            GroupService groups,
            ApplicationId application,
            DeviceId device,
            BooleanSupplier isStillMaster) {
        this.groups = groups;
        this.application = application;
        this.device = device;
        this.isStillMaster = isStillMaster;
    }

    @Override
    public List<Group> all() {
        List<Group> kept = new ArrayList<>();
        for (Group group : groups.getGroups(device, application)) {
            if (isKept(group)) {
                kept.add(group);
            } else {
                remove(group.appCookie());
            }
        }
        return kept;
    }

    @Override
    public Optional<Group> get(GroupKey key) {
        return Optional.ofNullable(groups.getGroup(device, key)).filter(OnosGroupTable::isKept);
    }

    @Override
    public boolean put(GroupDescription group) {
        if (!isStillMaster.getAsBoolean()) {
            return false;
        }
        // This does nothing if the key is taken, or until ONOS has polled the switch's groups once.
        groups.addGroup(group);
        Group listed = groups.getGroup(device, group.appCookie());
        if (listed == null) {
            return false;
        }
        if (!isKept(listed)) {
            remove(group.appCookie());
            return false;
        }
        if (!GroupTable.same(listed, group)) {
            groups.setBucketsForGroup(
                    device, group.appCookie(), group.buckets(), group.appCookie(), application);
        }
        return true;
    }

    @Override
    public void remove(GroupKey key) {
        if (isStillMaster.getAsBoolean()) {
            groups.removeGroup(device, key, application);
        }
    }

    private static boolean isKept(Group group) {
        return group.state() != Group.GroupState.PENDING_DELETE;
    }
}
