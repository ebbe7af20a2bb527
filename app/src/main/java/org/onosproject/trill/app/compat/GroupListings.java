package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.collect.ForwardingMap;
import com.google.common.collect.ImmutableMap;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupStore;
import org.onosproject.store.service.ConsistentMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the poll of a campus switch's groups cost only what that switch has. At each poll ONOS
 * reads the groups of all switches from the cluster's storage, and then stores each of this
 * switch's again.
 *
 * <p>ONOS's store also has an index of each switch's groups in this node's memory. A poll that
 * agrees with the index reaches the store only once a minute. For any other, the store reads just
 * the groups that the index names, unless the index seems to be out of date.
 */
@Workaround(versions = "2.5 to 2.7")
public final class GroupListings implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GroupListings.class);
    private static final String STORED = "groupStoreEntriesByKey";

    private final ApplicationId application;
    private final Predicate<DeviceId> inCampus;
    private final LongSupplier clock;
    private final List<Runnable> restore = new ArrayList<>();

    /** When the store last worked through a poll of each switch, if that was lately. */
    private final Map<DeviceId, Long> refreshed = new ConcurrentHashMap<>();

    private final Set<DeviceId> underWay = ConcurrentHashMap.newKeySet();

    /** What the store is to take for the groups of all switches, during one call on this thread. */
    @SuppressWarnings("ThreadLocalUsage") // Each run of the application has its own.
    private final ThreadLocal<Collection<Object>> listing = new ThreadLocal<>();

    public GroupListings(
            ApplicationId application, Predicate<DeviceId> inCampus, LongSupplier clock) {
        this.application = application;
        this.inCampus = inCampus;
        this.clock = clock;
    }

    /**
     * Puts this class in place.
     *
     * @param service ONOS's own object behind its group service
     */
    @SuppressWarnings("unchecked") // The type of ONOS's field.
    public void start(Object service) {
        try {
            GroupStore store = (GroupStore) PrivateFields.get(service, "store");
            Filter filter =
                    new Filter(
                            store,
                            (ConsistentMap<?, ?>) PrivateFields.get(store, STORED),
                            (Map<DeviceId, Map<GroupId, Group>>)
                                    PrivateFields.map(store, "groupEntriesById"));
            restore.add(PrivateFields.intercept(store, STORED, this::narrowed));
            restore.add(PrivateFields.intercept(service, "store", same -> filter));
        } catch (ReflectiveOperationException e) {
            LOG.warn(
                    "In this version of ONOS each poll reads the groups of all switches: {}",
                    "" + e);
        }
    }

    @SuppressWarnings("unchecked") // Keys and values pass through unchanged.
    private InvocationHandler narrowed(Object stored) {
        return (proxy, method, arguments) -> {
            Object result = PrivateFields.forward(stored, method, arguments);
            Collection<Object> groups = listing.get();
            if (groups == null || !method.getName().equals("asJavaMap")) {
                return result;
            }
            return new ForwardingMap<Object, Object>() {
                @Override
                protected Map<Object, Object> delegate() {
                    return (Map<Object, Object>) result;
                }

                @Override
                public Collection<Object> values() {
                    // Only the first, since the store may change the groups during the call.
                    listing.remove();
                    return groups;
                }
            };
        };
    }

    @Override
    public void close() {
        restore.forEach(Runnable::run);
    }

    /** Stands between ONOS's group service and its store. */
    private final class Filter implements InvocationHandler {
        private final GroupStore store;
        private final ConsistentMap<?, ?> stored;
        private final Map<DeviceId, Map<GroupId, Group>> index;

        Filter(
                GroupStore store,
                ConsistentMap<?, ?> stored,
                Map<DeviceId, Map<GroupId, Group>> index) {
            this.store = store;
            this.stored = stored;
            this.index = index;
        }

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object[] arguments)
                throws Throwable {
            boolean isPoll = method.getName().equals("pushGroupMetrics");
            if (!(isPoll || method.getName().equals("getGroups"))
                    || !inCampus.test((DeviceId) arguments[0])) {
                return PrivateFields.forward(store, method, arguments);
            }
            DeviceId device = (DeviceId) arguments[0];
            Map<GroupId, Group> known = ImmutableMap.copyOf(index.getOrDefault(device, Map.of()));
            if (!isPoll) {
                return isFew(known, false)
                        ? forwardWith(known, method, arguments)
                        : PrivateFields.forward(store, method, arguments);
            }
            // An older answer that is still being worked through would undo this one's work.
            if (underWay.add(device)) {
                try {
                    poll(device, known, method, arguments);
                } finally {
                    underWay.remove(device);
                }
            }
            return null;
        }

        private void poll(
                DeviceId device, Map<GroupId, Group> known, Method method, Object[] arguments)
                throws Throwable {
            Set<GroupId> held =
                    ((Collection<?>) arguments[1])
                            .stream().map(group -> ((Group) group).id()).collect(toImmutableSet());
            boolean added =
                    known.values().stream()
                            .allMatch(each -> each.state() == Group.GroupState.ADDED);
            long now = clock.getAsLong();
            refreshed
                    .values()
                    .removeIf(at -> now - at >= SECONDS.toMillis(MeterListings.REFRESH_SECONDS));
            if (added
                    && held.equals(known.keySet())
                    && known.values().stream().allMatch(each -> application.equals(each.appId()))
                    && refreshed.containsKey(device)
                    && store.deviceInitialAuditStatus(device)) {
                return;
            }
            refreshed.remove(device);
            // ONOS deletes a group from the switch if neither its list nor its index has it.
            if (known.keySet().containsAll(held) && isFew(known, !added)) {
                forwardWith(known, method, arguments);
            } else {
                PrivateFields.forward(store, method, arguments);
            }
            refreshed.put(device, now);
        }

        /**
         * Whether to read these by their keys. The index must be as large as the store, except
         * while groups are being changed, when the two rarely agree.
         */
        private boolean isFew(Map<GroupId, Group> known, boolean changing) {
            int all = stored.size();
            return known.size() * MeterListings.COST_OF_A_KEY < all
                    && (changing || all == index.values().stream().mapToInt(Map::size).sum());
        }

        private @Nullable Object forwardWith(
                Map<GroupId, Group> known, Method method, Object[] arguments) throws Throwable {
            listing.set(
                    known.values().stream()
                            .<Object>map(each -> store.getGroup(each.deviceId(), each.appCookie()))
                            .filter(Objects::nonNull)
                            .collect(toImmutableList()));
            try {
                return PrivateFields.forward(store, method, arguments);
            } finally {
                listing.remove();
            }
        }
    }
}
