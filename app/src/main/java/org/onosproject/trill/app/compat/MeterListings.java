package org.onosproject.trill.app.compat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.reflect.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.ParameterizedType;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterCellId;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterKey;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.meter.MeterState;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.store.service.AtomicCounterMap;
import org.onosproject.store.service.ConsistentMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the poll of a campus switch's meters cost only what that switch has. At each poll ONOS
 * reads the meters of all switches from the cluster's storage, and then stores each of this
 * switch's again.
 *
 * <p>This class stands between ONOS's meter service and its store. ONOS numbers a switch's meters
 * from 1, so the class reads those numbers one by one. It keeps no copy between polls, so ONOS adds
 * and removes the same meters as it would by itself.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MeterListings implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MeterListings.class);

    /** To read one entry by its key costs about as much as to read this many of a whole map. */
    static final int COST_OF_A_KEY = 10;

    /** ONOS's store gets the counters of our meters and groups this often. */
    static final long REFRESH_SECONDS = 60;

    private final MeterService service;
    private final ApplicationId application;
    private final Predicate<DeviceId> inCampus;

    /** The meters of the poll that this thread is working through. */
    @SuppressWarnings("ThreadLocalUsage") // Each run of the application has its own.
    private final ThreadLocal<Map<MeterCellId, Meter>> polled =
            ThreadLocal.withInitial(ImmutableMap::of);

    private volatile @Nullable MeterStore store;
    private Runnable restore = () -> {};

    /**
     * @param service ONOS's own object behind its meter service
     */
    public MeterListings(
            MeterService service, ApplicationId application, Predicate<DeviceId> inCampus) {
        this.service = service;
        this.application = application;
        this.inCampus = inCampus;
    }

    public void start() {
        try {
            store = (MeterStore) PrivateFields.get(service, "store");
            MeterStore own = store;
            restore = PrivateFields.intercept(service, "store", same -> filter(own));
        } catch (ReflectiveOperationException e) {
            LOG.warn(
                    "In this version of ONOS each poll reads the meters of all switches: {}",
                    "" + e);
        }
    }

    /** The meter service, whose list of one switch's meters does not read those of the others. */
    public MeterService service() {
        return Reflection.newProxy(
                MeterService.class,
                (proxy, method, arguments) -> {
                    MeterStore own = store;
                    return own != null && method.getName().equals("getMeters") && isOurs(arguments)
                            ? list(own, (DeviceId) arguments[0])
                            : PrivateFields.forward(service, method, arguments);
                });
    }

    private boolean isOurs(Object @Nullable [] arguments) {
        return arguments != null && arguments.length == 1 && inCampus.test((DeviceId) arguments[0]);
    }

    private InvocationHandler filter(MeterStore own) {
        return (proxy, method, arguments) -> {
            if (method.getName().equals("getAllMeters")) {
                polled.remove();
                if (isOurs(arguments)) {
                    Collection<Meter> meters = list(own, (DeviceId) arguments[0]);
                    polled.set(Maps.uniqueIndex(meters, Meter::meterCellId));
                    return meters;
                }
            } else if (method.getName().equals("updateMeterState")) {
                Meter found = (Meter) arguments[0];
                Meter stored = polled.get().get(found.meterCellId());
                if (stored != null && isCurrent(stored, found)) {
                    return stored;
                }
            }
            return PrivateFields.forward(own, method, arguments);
        };
    }

    private boolean isCurrent(Meter stored, Meter found) {
        long since = found.life() - stored.life();
        return stored.deviceId().equals(found.deviceId())
                && application.equals(stored.appId())
                && stored.state() == MeterState.ADDED
                && since >= 0
                && since < REFRESH_SECONDS;
    }

    private static Collection<Meter> list(MeterStore store, DeviceId device) {
        OptionalLong highest = highestIdIfFew(store, device);
        if (highest.isEmpty()) {
            return ImmutableList.copyOf(store.getAllMeters(device).iterator());
        }
        return LongStream.rangeClosed(1, highest.getAsLong())
                .mapToObj(id -> store.getMeter(MeterKey.key(device, MeterId.meterId(id))))
                .filter(Objects::nonNull)
                .collect(ImmutableList.toImmutableList());
    }

    /** Empty if it is cheaper to read all meters, or if the switch's numbers are not known. */
    @SuppressWarnings("unchecked") // The key is made for the field's own type.
    private static OptionalLong highestIdIfFew(MeterStore store, DeviceId device) {
        try {
            Field counters = PrivateFields.find(store, "meterIdGenerators");
            Class<?> keyType =
                    (Class<?>)
                            ((ParameterizedType) counters.getGenericType())
                                    .getActualTypeArguments()[0];
            Object key = device;
            if (keyType != DeviceId.class) {
                // From 2.5.3 on, each scope has a counter, and applications may choose the numbers.
                if ((Boolean) PrivateFields.get(store, "userDefinedIndexMode")) {
                    return OptionalLong.empty();
                }
                Class<?> scope =
                        keyType.getClassLoader().loadClass("org.onosproject.net.meter.MeterScope");
                key =
                        keyType.getMethod("key", DeviceId.class, scope)
                                .invoke(null, device, scope.getMethod("globalScope").invoke(null));
            }
            long highest = ((AtomicCounterMap<Object>) counters.get(store)).get(key);
            int all = ((ConsistentMap<?, ?>) PrivateFields.get(store, "meters")).size();
            return highest * COST_OF_A_KEY < all ? OptionalLong.of(highest) : OptionalLong.empty();
        } catch (ReflectiveOperationException e) {
            LOG.debug("ONOS's meter store does not say which numbers it has given out", e);
            return OptionalLong.empty();
        }
    }

    @Override
    public void close() {
        restore.run();
    }
}
