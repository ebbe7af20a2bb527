package org.onosproject.trill.app.agent;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.DefaultBand;
import org.onosproject.net.meter.DefaultMeterRequest;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterRequest;
import org.onosproject.net.meter.MeterService;
import org.onosproject.net.meter.MeterState;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.dataplane.reconcile.MeterTable;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;

/** One switch's meters, with the stored record of which policer each enforces. */
final class OnosMeterTable implements MeterTable {
    /** Each meter takes four calls to the storage, so lists of more are made side by side. */
    private static final int SHARE = 32;

    private final Threads threads;
    private final Executor makers;
    private final MeterService meters;
    private final ApplicationId application;
    private final DeviceId device;
    private final MeterIds store;
    private final Runnable repair;
    private final BooleanSupplier isStillMaster;
    private final Map<Policer, MeterId> made = new ConcurrentHashMap<>();

    /** The repair runs when ONOS has no meter ID to give, before the next try. */
    OnosMeterTable(
            Threads threads,
            Executor makers,
            MeterService meters,
            ApplicationId application,
            DeviceId device,
            MeterIds store,
            Runnable repair,
            BooleanSupplier isStillMaster) {
        this.threads = threads;
        this.makers = makers;
        this.meters = meters;
        this.application = application;
        this.device = device;
        this.store = store;
        this.repair = repair;
        this.isStillMaster = isStillMaster;
    }

    @Override
    public Map<Policer, MeterId> all() {
        Map<Long, String> names = new HashMap<>();
        store.read(device).orElse(Map.of()).forEach((key, id) -> names.put(id, policerName(key)));
        for (Meter meter : meters.getMeters(device)) {
            if (application.equals(meter.appId()) && meter.state() != MeterState.PENDING_REMOVE) {
                Band band = meter.bands().iterator().next();
                MeterId id = (MeterId) meter.meterCellId();
                // One that was made and never recorded gets a name that no plan has, and so is
                // collected.
                String name = names.getOrDefault(id.id(), "orphan/" + id);
                made.put(ImmutablePolicer.of(name, (int) band.rate(), band.burst().intValue()), id);
            }
        }
        storeIds();
        return Map.copyOf(made);
    }

    @Override
    public Map<Policer, MeterId> add(List<Policer> policers) {
        List<List<Policer>> shares = Lists.partition(policers, SHARE);
        if (shares.size() > 1) {
            threads.await(
                    CompletableFuture.allOf(
                            shares.stream()
                                    .map(
                                            share ->
                                                    CompletableFuture.runAsync(
                                                            () -> make(share), makers))
                                    .toArray(CompletableFuture<?>[]::new)));
        } else {
            make(policers);
        }
        storeIds();
        return Maps.filterKeys(Map.copyOf(made), Set.copyOf(policers)::contains);
    }

    private void make(List<Policer> policers) {
        for (Policer policer : policers) {
            if (!made.containsKey(policer) && isStillMaster.getAsBoolean()) {
                try {
                    made.put(
                            policer, (MeterId) meters.submit(request(policer).add()).meterCellId());
                } catch (IllegalArgumentException noId) {
                    // This is how ONOS says that the switch has no meter left, or that it knows of
                    // none.
                    repair.run();
                    break;
                }
            }
        }
    }

    @Override
    public void remove(List<Policer> policers) {
        for (Policer policer : policers) {
            MeterId id = made.remove(policer);
            if (id != null && isStillMaster.getAsBoolean()) {
                meters.withdraw(request(policer).remove(), id);
            }
        }
        storeIds();
    }

    private void storeIds() {
        Map<String, Long> ids = new HashMap<>();
        made.forEach((policer, id) -> ids.put(key(policer), id.id()));
        if (isStillMaster.getAsBoolean()) {
            store.write(device, ids);
        }
    }

    /** When a rate changes, the old meter stays for a while, so the name alone is not unique. */
    private static String key(Policer policer) {
        return policer.name() + " " + policer.framesPerSecond() + " " + policer.burst();
    }

    /** The first release recorded only the name. */
    static String policerName(String key) {
        return key.split(" ", 2)[0];
    }

    private MeterRequest.Builder request(Policer policer) {
        Band band =
                DefaultBand.builder()
                        .ofType(Band.Type.DROP)
                        .withRate(policer.framesPerSecond())
                        .burstSize(policer.burst())
                        .build();
        return DefaultMeterRequest.builder()
                .forDevice(device)
                .fromApp(application)
                .withUnit(Meter.Unit.PKTS_PER_SEC)
                .burst()
                .withBands(List.of(band));
    }
}
