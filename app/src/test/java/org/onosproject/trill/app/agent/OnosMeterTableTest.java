package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.meter.DefaultMeter;
import org.onosproject.net.meter.Meter;
import org.onosproject.net.meter.MeterId;
import org.onosproject.net.meter.MeterRequest;
import org.onosproject.net.meter.MeterService;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.app.compat.ImmutableMeterReading;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.sim.Simulation;
import org.onosproject.trill.app.store.MeterIds;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;
import org.onosproject.trill.dataplane.spi.ImmutablePolicer;
import org.onosproject.trill.dataplane.spi.Policer;

/** The record of a switch's meters, as the next master finds it. */
class OnosMeterTableTest {
    private static final ApplicationId APPLICATION = new DefaultApplicationId(7, "trill");
    private static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");

    private final MeterIds ids = new FakeStorage().open().meters();
    private final Map<MeterId, Meter> inOnos = new HashMap<>();
    private final Simulation time = new Simulation();
    private int shares;

    private OnosMeterTable newMaster() {
        MeterService service =
                Reflection.newProxy(
                        MeterService.class,
                        (proxy, method, arguments) -> {
                            switch (method.getName()) {
                                case "submit":
                                    return submit((MeterRequest) arguments[0]);
                                case "withdraw":
                                    inOnos.remove((MeterId) arguments[1]);
                                    return null;
                                default:
                                    return inOnos.values();
                            }
                        });
        OnosMeterTable table =
                new OnosMeterTable(
                        time.newThreads(),
                        share -> {
                            shares++;
                            time.after(1, share);
                        },
                        service,
                        APPLICATION,
                        DEVICE,
                        ids,
                        () -> {},
                        () -> true);
        table.all();
        return table;
    }

    private Meter submit(MeterRequest request) {
        MeterId id = MeterId.meterId(inOnos.size() + 1L);
        inOnos.put(
                id,
                DefaultMeter.builder()
                        .forDevice(DEVICE)
                        .fromApp(APPLICATION)
                        .withCellId(id)
                        .withBands(request.bands())
                        .build());
        return inOnos.get(id);
    }

    @Test
    void whileARateChangesBothMetersAreKnownAndCounted() {
        Policer before = ImmutablePolicer.of("broadcast/3/10", 100, 10);
        Policer after = ImmutablePolicer.of("broadcast/3/10", 200, 20);
        Map<Policer, MeterId> made = newMaster().add(List.of(before, after));

        assertThat(newMaster().all()).hasSize(2).isEqualTo(made);
        List<Reading> readings = new ArrayList<>();
        new CounterReporter(DEVICE, 1, ids, report -> readings.addAll(report.readings()))
                .metersRead(
                        List.of(
                                ImmutableMeterReading.of(1, 0, 5),
                                ImmutableMeterReading.of(2, 0, 7)),
                        1);
        Tally storm = Tally.dropped(PortNumber.portNumber(3), 10, DropReason.STORM_BROADCAST);
        assertThat(readings)
                .extracting(Reading::tally, Reading::frames)
                .containsExactly(tuple(storm, 5L), tuple(storm, 7L));
        assertThat(readings).extracting(Reading::key).doesNotHaveDuplicates();
        newMaster().remove(List.of(before));
        assertThat(newMaster().all()).isEqualTo(Map.of(after, made.get(after)));
    }

    @Test
    void manyMetersAreMadeSideBySideAndAllRecorded() {
        List<Policer> policers = new ArrayList<>();
        for (int port = 1; port <= 100; port++) {
            policers.add(ImmutablePolicer.of("control/" + port, 2000, 250));
        }

        Map<Policer, MeterId> made = newMaster().add(policers);

        assertThat(shares).isEqualTo(4);
        assertThat(newMaster().all()).hasSize(100).isEqualTo(made);
    }

    @Test
    void aMeterOfTheFirstReleaseIsKnownBesideItsSuccessor() {
        Policer released = ImmutablePolicer.of("control/3", 2000, 5000);
        Policer current = ImmutablePolicer.of("control/3", 2000, 250);
        newMaster().add(List.of(released));
        ids.write(DEVICE, Map.of("control/3", 1L));

        newMaster().add(List.of(current));

        assertThat(newMaster().all())
                .isEqualTo(Map.of(released, MeterId.meterId(1), current, MeterId.meterId(2)));
    }
}
