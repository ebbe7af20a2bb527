package org.onosproject.trill.onos.master;

import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.net.meter.Band;
import org.onosproject.net.meter.DefaultBand;
import org.onosproject.net.meter.DefaultMeterRequest;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterRequest;
import org.onosproject.net.meter.MeterState;
import org.onosproject.trill.dataplane.reconcile.MeterTable;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.store.MeterIds;

/** One switch's meters, with the stored note of which policer each enforces. */
final class OnosMeterTable implements MeterTable {
    private final Onos onos;
    private final MeterIds store;
    private final DeviceId device;
    private final Map<Policer, MeterId> made = new HashMap<>();

    OnosMeterTable(Onos onos, MeterIds store, DeviceId device) {
        this.onos = onos;
        this.store = store;
        this.device = device;
    }

    @Override
    public Map<Policer, MeterId> all() {
        Map<Long, String> names = new HashMap<>();
        store.read(device).orElse(Map.of()).forEach((name, id) -> names.put(id, name));
        for (Meter meter : onos.meters().getMeters(device)) {
            if (onos.application().equals(meter.appId())
                    && meter.state() != MeterState.PENDING_REMOVE) {
                Band band = meter.bands().iterator().next();
                MeterId id = (MeterId) meter.meterCellId();
                // One that was made and never noted gets a name that no plan has, and so is
                // collected.
                String name = names.getOrDefault(id.id(), "orphan/" + id);
                made.put(ImmutablePolicer.of(name, (int) band.rate(), band.burst().intValue()), id);
            }
        }
        note();
        return Map.copyOf(made);
    }

    @Override
    public Map<Policer, MeterId> add(List<Policer> policers) {
        for (Policer policer : policers) {
            if (!made.containsKey(policer)) {
                try {
                    made.put(
                            policer,
                            (MeterId) onos.meters().submit(request(policer).add()).meterCellId());
                } catch (IllegalArgumentException noId) {
                    // This is how ONOS says that the switch has no meter left.
                    break;
                }
            }
        }
        note();
        return Maps.filterKeys(Map.copyOf(made), Set.copyOf(policers)::contains);
    }

    @Override
    public void remove(List<Policer> policers) {
        for (Policer policer : policers) {
            MeterId id = made.remove(policer);
            if (id != null && onos.mastership().isLocalMaster(device)) {
                onos.meters().withdraw(request(policer).remove(), id);
            }
        }
        note();
    }

    private void note() {
        Map<String, Long> ids = new HashMap<>();
        made.forEach((policer, id) -> ids.put(policer.name(), id.id()));
        if (onos.mastership().isLocalMaster(device)) {
            store.write(device, ids);
        }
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
                .fromApp(onos.application())
                .withUnit(Meter.Unit.PKTS_PER_SEC)
                .burst()
                .withBands(List.of(band));
    }
}
