package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.DefaultGroupDescription;
import org.onosproject.net.group.DefaultGroupKey;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupEvent;
import org.onosproject.net.group.GroupKey;
import org.onosproject.net.group.GroupOperation;
import org.onosproject.net.group.GroupStore;
import org.onosproject.net.group.GroupStoreDelegate;
import org.onosproject.store.AbstractStore;
import org.onosproject.store.service.ConsistentMap;

/** Under a service and a store that have the fields of ONOS's, with 30 switches of two groups. */
class GroupListingsTest {
    private static final ApplicationId OURS = new DefaultApplicationId(1, "ours");
    private static final DeviceId SWITCH = DeviceId.deviceId("of:1");
    private static final DeviceId OUTSIDE = DeviceId.deviceId("of:30");

    private final Store real = new Store();
    private final Service service = new Service(real);
    private long now;
    private final GroupListings listings =
            new GroupListings(OURS, device -> !device.equals(OUTSIDE), () -> now);

    GroupListingsTest() {
        for (int number = 1; number <= 30; number++) {
            real.put(group(DeviceId.deviceId("of:" + number), 1, OURS));
            real.put(group(DeviceId.deviceId("of:" + number), 2, OURS));
        }
        listings.start(service);
    }

    private static DefaultGroup group(DeviceId device, int id, ApplicationId owner) {
        DefaultGroup group =
                new DefaultGroup(
                        new GroupId(id),
                        new DefaultGroupDescription(
                                device,
                                GroupDescription.Type.ALL,
                                new GroupBuckets(List.of()),
                                new DefaultGroupKey(new byte[] {(byte) id}),
                                id,
                                owner));
        group.setState(Group.GroupState.ADDED);
        return group;
    }

    /** Gives how many groups the store has read for a poll that found these. */
    private int poll(DeviceId device, Integer... held) {
        real.read = 0;
        service.store.pushGroupMetrics(
                device,
                Stream.of(held)
                        .<Group>map(id -> group(device, id, OURS))
                        .collect(toImmutableList()));
        return real.read;
    }

    @Test
    void aPollThatAgreesReachesTheStoreOnceAMinute() {
        assertThat(poll(SWITCH, 1, 2)).isEqualTo(2);
        now = 59_000;
        assertThat(poll(SWITCH, 1, 2)).isZero();
        now = 60_000;
        assertThat(poll(SWITCH, 1, 2)).isEqualTo(2);
    }

    @Test
    void aLostOrPendingGroupReachesTheStoreAtOnce() {
        poll(SWITCH, 1, 2);
        assertThat(poll(SWITCH, 1)).isEqualTo(2);
        DefaultGroup pending = group(SWITCH, 2, OURS);
        pending.setState(Group.GroupState.PENDING_ADD);
        real.put(pending);
        assertThat(poll(SWITCH, 1, 2)).isEqualTo(2);
    }

    @Test
    void soDoesThePollThatOnosAwaitsAfterADisconnection() {
        poll(SWITCH, 1, 2);
        real.audited = false;
        assertThat(poll(SWITCH, 1, 2)).isEqualTo(2);
    }

    @Test
    void aPollThatOverlapsAnotherIsDropped() {
        real.duringPoll = () -> assertThat(poll(SWITCH, 1)).isZero();
        assertThat(poll(SWITCH, 1, 2)).isEqualTo(2);
    }

    @Test
    void anIndexThatLacksAGroupIsNotUsed() {
        real.groupEntriesById.get(SWITCH).remove(new GroupId(2));
        assertThat(service.store.getGroups(SWITCH)).hasSize(2);
        assertThat(poll(SWITCH, 1)).isEqualTo(60);
        DefaultGroup pending = group(SWITCH, 1, OURS);
        pending.setState(Group.GroupState.PENDING_ADD);
        real.put(pending);
        assertThat(poll(SWITCH, 1, 2)).isEqualTo(60);
    }

    @Test
    void aSwitchsGroupsAreListedWithoutThoseOfTheOthers() {
        assertThat(service.store.getGroups(SWITCH)).hasSize(2);
        assertThat(real.read).isEqualTo(2);
    }

    @Test
    void otherApplicationsAndOtherDevicesAreLeftAlone() {
        real.put(group(SWITCH, 2, new DefaultApplicationId(2, "theirs")));
        for (int polls = 0; polls < 2; polls++) {
            assertThat(poll(SWITCH, 1, 2)).isEqualTo(2);
            assertThat(poll(OUTSIDE, 1, 2)).isEqualTo(60);
        }
    }

    @Test
    void closingGivesTheStoreBack() {
        listings.close();
        assertThat(service.store).isSameAs(real);
    }

    private static final class Service {
        GroupStore store;

        Service(GroupStore store) {
            this.store = store;
        }
    }

    private static final class Store extends AbstractStore<GroupEvent, GroupStoreDelegate>
            implements GroupStore {
        final Map<List<Object>, Group> all = new HashMap<>();
        final Map<DeviceId, Map<GroupId, Group>> groupEntriesById = new HashMap<>();

        @SuppressWarnings("unchecked") // A proxy has no type arguments.
        ConsistentMap<List<Object>, Group> groupStoreEntriesByKey =
                Reflection.newProxy(
                        ConsistentMap.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("size") ? all.size() : all);

        boolean audited = true;
        int read;
        Runnable duringPoll = () -> {};

        void put(Group group) {
            all.put(List.of(group.deviceId(), group.appCookie()), group);
            groupEntriesById
                    .computeIfAbsent(group.deviceId(), device -> new HashMap<>())
                    .put(group.id(), group);
        }

        @Override
        public Iterable<Group> getGroups(DeviceId device) {
            List<Group> groups = new ArrayList<>(groupStoreEntriesByKey.asJavaMap().values());
            read += groups.size();
            groups.removeIf(group -> !group.deviceId().equals(device));
            return groups;
        }

        @Override
        public Group getGroup(DeviceId device, GroupKey key) {
            return all.get(List.of(device, key));
        }

        @Override
        public Group getGroup(DeviceId device, GroupId id) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void pushGroupMetrics(DeviceId device, Collection<Group> held) {
            duringPoll.run();
            assertThat(getGroups(device)).hasSize(2);
        }

        @Override
        public boolean deviceInitialAuditStatus(DeviceId device) {
            return audited;
        }

        @Override
        public int getGroupCount(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void storeGroupDescription(GroupDescription group) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void updateGroupDescription(
                DeviceId device,
                GroupKey old,
                UpdateType type,
                GroupBuckets buckets,
                GroupKey key) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void deleteGroupDescription(DeviceId device, GroupKey key) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void addOrUpdateGroupEntry(Group group) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void removeGroupEntry(Group group) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void purgeGroupEntry(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void addOrUpdateExtraneousGroupEntry(Group group) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void removeExtraneousGroupEntry(Group group) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Iterable<Group> getExtraneousGroups(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void deviceInitialAuditCompleted(DeviceId device, boolean completed) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void groupOperationFailed(DeviceId device, GroupOperation operation) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void notifyOfFailovers(Collection<Group> groups) {
            throw new UnsupportedOperationException();
        }
    }
}
