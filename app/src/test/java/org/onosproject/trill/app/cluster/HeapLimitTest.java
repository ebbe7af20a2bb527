package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;

class HeapLimitTest {
    private static final Set<DeviceId> SWITCHES =
            Set.of(Values.device("of:1"), Values.device("of:2"));

    /** It holds 50,000 rules, which are 7,142 endpoints. */
    private final HeapLimit small = new HeapLimit(256 << 20);

    private static Catalog onEach(int tenants) {
        return Catalog.empty()
                .putAll(
                        IntStream.rangeClosed(1, tenants)
                                .mapToObj(
                                        vlan ->
                                                ImmutableTenant.builder()
                                                        .name("t" + vlan)
                                                        .addEndpoints(
                                                                TenantEndpoint.tagged(
                                                                        Values.port("of:1/1"),
                                                                        vlan),
                                                                TenantEndpoint.tagged(
                                                                        Values.port("of:2/1"),
                                                                        vlan))
                                                        .build())
                                .collect(toImmutableList()),
                        Set.of());
    }

    private static InstallationView mastered(String master, int rules) {
        return ImmutableInstallationView.builder()
                .device(Values.device("of:1"))
                .master(master)
                .rules(rules)
                .groups(0)
                .meters(0)
                .pending(0)
                .failed(0)
                .written(0)
                .build();
    }

    @Test
    void onlyGrowthOnTheCampusesOwnSwitchesIsRefused() {
        Catalog many = onEach(4000);

        assertThatThrownBy(() -> small.check(Catalog.empty(), many, SWITCHES))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageContaining("56000 rules in all, and a heap of 256 MiB holds 50000");
        small.check(Catalog.empty(), many, Set.of(Values.device("of:1")));
        small.check(many, many.remove("t1"), SWITCHES);
        new HeapLimit(2L << 30).check(Catalog.empty(), many, SWITCHES);
    }

    @Test
    void aMasterOfTooManyRulesIsReported() {
        assertThat(
                        small.problems(
                                List.of(
                                        mastered("onos-1", 30_000),
                                        mastered("onos-2", 30_000),
                                        mastered("onos-1", 30_000))))
                .extracting(Problem::code, Problem::subject)
                .containsExactly(tuple("heap-too-small", "onos-1"));
    }
}
