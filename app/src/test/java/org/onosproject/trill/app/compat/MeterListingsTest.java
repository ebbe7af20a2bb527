package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.event.AbstractListenerManager;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.DefaultBand;
import org.onosproject.net.meter.DefaultMeter;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterEvent;
import org.onosproject.net.meter.MeterFailReason;
import org.onosproject.net.meter.MeterFeatures;
import org.onosproject.net.meter.MeterFeaturesKey;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterKey;
import org.onosproject.net.meter.MeterListener;
import org.onosproject.net.meter.MeterOperation;
import org.onosproject.net.meter.MeterRequest;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.meter.MeterState;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.net.meter.MeterStoreDelegate;
import org.onosproject.net.meter.MeterStoreResult;
import org.onosproject.store.AbstractStore;
import org.onosproject.store.service.AtomicCounterMap;
import org.onosproject.store.service.ConsistentMap;

/** Under a service and a store that have the fields of ONOS's, with 20 switches of two meters. */
class MeterListingsTest {
    private static final ApplicationId OURS = new DefaultApplicationId(1, "ours");
    private static final DeviceId SWITCH = DeviceId.deviceId("of:1");
    private static final DeviceId OUTSIDE = DeviceId.deviceId("of:20");

    private final Store real = new Store();
    private final Service service = new Service(real);
    private final MeterListings listings =
            new MeterListings(service, OURS, device -> !device.equals(OUTSIDE));

    MeterListingsTest() {
        for (int number = 1; number <= 20; number++) {
            real.put(meter(DeviceId.deviceId("of:" + number), 1, OURS, 0));
            real.put(meter(DeviceId.deviceId("of:" + number), 3, OURS, 0));
        }
        listings.start();
    }

    private static DefaultMeter meter(DeviceId device, long id, ApplicationId owner, long life) {
        DefaultMeter meter =
                (DefaultMeter)
                        DefaultMeter.builder()
                                .forDevice(device)
                                .fromApp(owner)
                                .withCellId(MeterId.meterId(id))
                                .withBands(
                                        List.of(
                                                DefaultBand.builder()
                                                        .ofType(Band.Type.DROP)
                                                        .build()))
                                .build();
        meter.setState(MeterState.ADDED);
        meter.setLife(life);
        return meter;
    }

    /** Gives whether the store has heard what a poll found of the first meter. */
    private boolean isStoredByAPoll(DeviceId device, long life) {
        real.updated.clear();
        assertThat(service.store.getAllMeters(device)).hasSize(2);
        assertThat(service.store.updateMeterState(meter(device, 1, OURS, life))).isNotNull();
        return !real.updated.isEmpty();
    }

    @Test
    void aSwitchsMetersAreListedWithoutThoseOfTheOthers() {
        List<Meter> expected = List.of(meter(SWITCH, 1, OURS, 0), meter(SWITCH, 3, OURS, 0));
        assertThat(service.store.getAllMeters(SWITCH)).containsExactlyElementsOf(expected);
        assertThat(listings.service().getMeters(SWITCH)).containsExactlyElementsOf(expected);
        assertThat(real.scans).isZero();
    }

    @Test
    void aSwitchWithALargeShareIsListedFromTheWholeMap() {
        real.put(meter(SWITCH, 30, OURS, 0));
        assertThat(service.store.getAllMeters(SWITCH)).hasSize(3);
        assertThat(real.scans).isEqualTo(1);
    }

    @Test
    void ourCountersAreStoredOnceAMinuteAndWhenTheMeterIsNew() {
        real.put(meter(SWITCH, 1, OURS, 100));
        assertThat(isStoredByAPoll(SWITCH, 159)).isFalse();
        assertThat(isStoredByAPoll(SWITCH, 160)).isTrue();
        assertThat(isStoredByAPoll(SWITCH, 5)).isTrue();
    }

    @Test
    void aPendingMeterIsConfirmedAtOnce() {
        DefaultMeter pending = meter(SWITCH, 1, OURS, 0);
        pending.setState(MeterState.PENDING_ADD);
        real.put(pending);
        assertThat(isStoredByAPoll(SWITCH, 1)).isTrue();
    }

    @Test
    void otherApplicationsAndOtherDevicesAreLeftAlone() {
        assertThat(isStoredByAPoll(SWITCH, 1)).isFalse();
        assertThat(isStoredByAPoll(OUTSIDE, 1)).isTrue();
        assertThat(real.scans).isEqualTo(1);
        real.put(meter(SWITCH, 1, new DefaultApplicationId(2, "theirs"), 0));
        assertThat(isStoredByAPoll(SWITCH, 1)).isTrue();
    }

    @Test
    void closingGivesTheStoreBack() {
        listings.close();
        assertThat(service.store).isSameAs(real);
    }

    private static final class Service extends AbstractListenerManager<MeterEvent, MeterListener>
            implements MeterService {
        MeterStore store;

        Service(MeterStore store) {
            this.store = store;
        }

        @Override
        public Meter submit(MeterRequest meter) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void withdraw(MeterRequest meter, MeterId id) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Meter getMeter(DeviceId device, MeterId id) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Collection<Meter> getAllMeters() {
            throw new UnsupportedOperationException();
        }

        @Override
        public Collection<Meter> getMeters(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public MeterId allocateMeterId(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void freeMeterId(DeviceId device, MeterId id) {
            throw new UnsupportedOperationException();
        }
    }

    @SuppressWarnings({"unchecked", "UnusedVariable"}) // The class under test reads the fields.
    private static final class Store extends AbstractStore<MeterEvent, MeterStoreDelegate>
            implements MeterStore {
        final Map<MeterKey, Meter> all = new HashMap<>();
        final Map<DeviceId, Long> highest = new HashMap<>();
        final List<Meter> updated = new ArrayList<>();
        final ConsistentMap<?, ?> meters =
                Reflection.newProxy(ConsistentMap.class, (proxy, size, arguments) -> all.size());
        final AtomicCounterMap<DeviceId> meterIdGenerators =
                Reflection.newProxy(
                        AtomicCounterMap.class,
                        (proxy, get, arguments) -> highest.get((DeviceId) arguments[0]));
        int scans;

        void put(Meter meter) {
            MeterId id = (MeterId) meter.meterCellId();
            all.put(MeterKey.key(meter.deviceId(), id), meter);
            highest.merge(meter.deviceId(), id.id(), Math::max);
        }

        @Override
        public Meter getMeter(MeterKey key) {
            return all.get(key);
        }

        @Override
        public Meter updateMeterState(Meter meter) {
            updated.add(meter);
            return meter;
        }

        @Override
        public Collection<Meter> getAllMeters(DeviceId device) {
            scans++;
            return all.values().stream()
                    .filter(meter -> meter.deviceId().equals(device))
                    .collect(toImmutableList());
        }

        @Override
        public CompletableFuture<MeterStoreResult> storeMeter(Meter meter) {
            throw new UnsupportedOperationException();
        }

        @Override
        public CompletableFuture<MeterStoreResult> deleteMeter(Meter meter) {
            throw new UnsupportedOperationException();
        }

        @Override
        public MeterStoreResult storeMeterFeatures(MeterFeatures features) {
            throw new UnsupportedOperationException();
        }

        @Override
        public MeterStoreResult deleteMeterFeatures(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public CompletableFuture<MeterStoreResult> updateMeter(Meter meter) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Collection<Meter> getAllMeters() {
            throw new UnsupportedOperationException();
        }

        @Override
        public void failedMeter(MeterOperation operation, MeterFailReason reason) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void deleteMeterNow(Meter meter) {
            throw new UnsupportedOperationException();
        }

        @Override
        public long getMaxMeters(MeterFeaturesKey key) {
            throw new UnsupportedOperationException();
        }

        @Override
        public MeterId allocateMeterId(DeviceId device) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void freeMeterId(DeviceId device, MeterId id) {
            throw new UnsupportedOperationException();
        }

        @Override
        public void purgeMeter(DeviceId device) {
            throw new UnsupportedOperationException();
        }
    }
}
