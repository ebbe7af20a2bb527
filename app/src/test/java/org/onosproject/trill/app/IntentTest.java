package org.onosproject.trill.app;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.net.intent.IntentState.FAILED;
import static org.onosproject.net.intent.IntentState.INSTALLED;
import static org.onosproject.net.intent.IntentState.INSTALLING;
import static org.onosproject.net.intent.IntentState.WITHDRAWING;
import static org.onosproject.net.intent.IntentState.WITHDRAWN;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.VlanId;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.FilteredConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.net.ResourceGroup;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.TrafficSelector;
import org.onosproject.net.intent.FlowRuleIntent;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentCompiler;
import org.onosproject.net.intent.IntentInstaller;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.Key;
import org.onosproject.net.intent.MultiPointToSinglePointIntent;
import org.onosproject.net.intent.PathIntent;
import org.onosproject.net.intent.PointToPointIntent;
import org.onosproject.net.intent.constraint.PartialFailureConstraint;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeIntents;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Fakes;
import org.onosproject.trill.app.sim.Simulation;

/** Tenants as intents, on the whole application and a fake of ONOS's intent framework. */
class IntentTest {
    private static final ConnectPoint FIRST = FakeSwitch.PORT;
    private static final ConnectPoint SECOND = Values.port("of:1/2");

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode node = cluster.nodes.get(0);
    private final FakeNode other = cluster.nodes.get(1);

    /** What ONOS's own installer has in the switches. */
    private final List<Intent> stockRules = new ArrayList<>();

    private FakeIntents intents;
    private ApplicationId ours;
    private ApplicationId billing;
    private Key red;

    private void start(boolean clustered) {
        intents = new FakeIntents(cluster, clustered);
        ours = intents.registerApplication("org.onosproject.trill");
        billing = intents.registerApplication("org.example.billing");
        red = TenantIntent.key(ours, "red");
        cluster.elect(node);
        cluster.connect(node);
        cluster.converge(node);
        cluster.addPort(2);
        cluster.converge(node);
        registerStock();
        intents.start(node);
        time.run(2000);
    }

    private void registerStock() {
        IntentCompiler<Intent> compiler =
                (intent, former) ->
                        List.of(
                                new FlowRuleIntent(
                                        intent.appId(),
                                        intent.key(),
                                        List.of(Fakes.unused(FlowRule.class)),
                                        List.of(),
                                        PathIntent.ProtectionType.PRIMARY,
                                        null));
        IntentInstaller<Intent> installer =
                context -> {
                    stockRules.removeAll(context.intentsToUninstall());
                    stockRules.addAll(context.intentsToInstall());
                    intents.intentInstallSuccess(context);
                };
        intents.registerCompiler(MultiPointToSinglePointIntent.class, compiler);
        intents.registerInstaller(FlowRuleIntent.class, installer);
    }

    @AfterEach
    void stop() {
        intents.close();
    }

    private static TrafficSelector vlan(int vlan) {
        return DefaultTrafficSelector.builder().matchVlanId(VlanId.vlanId((short) vlan)).build();
    }

    private MultiPointToSinglePointIntent.Builder stock(int vlan) {
        return MultiPointToSinglePointIntent.builder()
                .appId(ours)
                .key(red)
                .selector(vlan(vlan))
                .filteredIngressPoints(Set.of(new FilteredConnectPoint(FIRST)))
                .filteredEgressPoint(new FilteredConnectPoint(SECOND));
    }

    private static ImmutableTenant tenant(String name, int vlan) {
        return ImmutableTenant.builder()
                .name(name)
                .addEndpoints(
                        TenantEndpoint.tagged(FIRST, vlan), TenantEndpoint.tagged(SECOND, vlan))
                .build();
    }

    private Intent submit(Intent intent, IntentState expected) {
        time.run(5);
        intents.submit(intent);
        time.run(100);
        await(intent.key(), expected);
        return intent;
    }

    private void withdraw(Intent intent) {
        time.run(5);
        intents.withdraw(intent);
        await(intent.key(), WITHDRAWN);
    }

    private void await(Key key, IntentState expected) {
        time.runUntil(() -> intents.state(key) == expected);
    }

    private void rest(UnaryOperator<Catalog> edit) {
        time.await(other.catalog.change(ChangeRequest.by("operator"), edit));
    }

    private Optional<Tenant> stored(String name) {
        return other.catalog.catalog().tenant(name).map(TenantRecord::request);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anIntentIsInstalledOnlyWhileItsTenantIs(boolean clustered) {
        start(clustered);
        cluster.device.millisPerRule = 200;
        Intent intent = submit(stock(10).build(), INSTALLING);
        await(red, INSTALLED);
        assertThat(other.tenants.states()).containsEntry("red", INSTALLED);
        assertThat(stored("red")).contains(tenant("red", 10));

        cluster.disconnect();
        await(red, INSTALLING);
        cluster.connect(node);
        await(red, INSTALLED);

        int writes = cluster.device.writes;
        withdraw(intent);
        assertThat(stored("red")).isEmpty();
        assertThat(cluster.device.writes).isGreaterThan(writes);
        assertThat(other.catalog.history(Query.all()).items())
                .extracting(ChangeView::author)
                .containsExactly(ours.name(), ours.name());

        submit(intent, INSTALLED);
        assertThat(stored("red")).contains(tenant("red", 10));
    }

    @Test
    void eachPointMayHaveItsOwnVlan() {
        start(true);
        submit(
                stock(10)
                        .selector(DefaultTrafficSelector.emptySelector())
                        .filteredIngressPoints(Set.of(new FilteredConnectPoint(FIRST, vlan(-1))))
                        .filteredEgressPoint(new FilteredConnectPoint(SECOND, vlan(30)))
                        .build(),
                INSTALLED);
        assertThat(stored("red").orElseThrow().endpoints())
                .containsExactly(
                        TenantEndpoint.untagged(FIRST, 1), TenantEndpoint.tagged(SECOND, 30));
    }

    @Test
    void whatATenantWouldNotHonourIsRefusedOnceWithTheReason() {
        start(true);
        Map<String, Intent> bad =
                ImmutableMap.<String, Intent>builder()
                        .put("tenant:NAME", stock(10).key(Key.of("red", ours)).build())
                        .put(
                                "a name has no /",
                                stock(10).key(TenantIntent.key(ours, "a/b")).build())
                        .put(
                                "has no VLAN",
                                stock(10).selector(DefaultTrafficSelector.emptySelector()).build())
                        .put("a VLAN is 1 to", stock(4096).build())
                        .put(
                                "another VLAN",
                                stock(10)
                                        .filteredEgressPoint(
                                                new FilteredConnectPoint(SECOND, vlan(11)))
                                        .build())
                        .put(
                                "not by ETH_TYPE",
                                stock(10)
                                        .selector(
                                                DefaultTrafficSelector.builder(vlan(10))
                                                        .matchEthType((short) 0x800)
                                                        .build())
                                        .build())
                        .put(
                                "no treatment",
                                stock(10)
                                        .treatment(
                                                DefaultTrafficTreatment.builder().popVlan().build())
                                        .build())
                        .put(
                                "no constraints",
                                stock(10)
                                        .constraints(List.of(new PartialFailureConstraint()))
                                        .build())
                        .put("no priority", stock(10).priority(55).build())
                        .put(
                                "no resourceGroup",
                                stock(10).resourceGroup(ResourceGroup.of(1)).build())
                        .put(
                                "reserved port",
                                stock(10)
                                        .filteredEgressPoint(
                                                new FilteredConnectPoint(
                                                        new ConnectPoint(
                                                                FakeSwitch.ID, PortNumber.FLOOD)))
                                        .build())
                        .put(
                                "not a PointToPointIntent",
                                PointToPointIntent.builder()
                                        .appId(ours)
                                        .key(red)
                                        .filteredIngressPoint(new FilteredConnectPoint(FIRST))
                                        .filteredEgressPoint(new FilteredConnectPoint(SECOND))
                                        .build())
                        .build();
        bad.forEach(
                (reason, intent) -> {
                    // The reason is there at once, and ONOS's repetition does not add it again.
                    for (int attempt = 0; attempt < 2; attempt++) {
                        submit(intent, FAILED);
                        assertThat(other.trill.events())
                                .map(EventView::message)
                                .filteredOn(each -> each.startsWith("intent " + intent.id() + " "))
                                .singleElement()
                                .asString()
                                .contains(reason);
                    }
                });
        assertThat(other.catalog.catalog().version()).isZero();
    }

    @Test
    void aFailedIntentNeverTakesEffectByItselfAndItsWithdrawalRemovesTheTenant() {
        start(true);
        submit(stock(10).build(), INSTALLED);
        rest(catalog -> catalog.put(tenant("blue", 20)));
        Intent conflicting = submit(stock(20).build(), FAILED);
        rest(catalog -> catalog.remove("blue"));
        submit(conflicting, FAILED);
        time.run(5000);
        assertThat(other.tenants.states()).containsExactly(Map.entry("red", FAILED));

        withdraw(conflicting);
        assertThat(stored("red")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aReplayedIntentNeitherOverwritesNorBringsBackATenant(boolean clustered) {
        start(clustered);
        Intent intent = submit(stock(10).build(), INSTALLED);
        rest(catalog -> catalog.put(tenant("red", 11)));
        time.run(1000);
        intents.start(other);
        submit(intent, FAILED);
        assertThat(stored("red")).contains(tenant("red", 11));

        rest(catalog -> catalog.put(tenant("red", 12)));
        await(red, INSTALLED);
        Intent copy = intents.getIntentData(red).intent();
        rest(catalog -> catalog.remove("red"));
        await(red, null);
        submit(copy, null);
        submit(intent, FAILED);
        assertThat(stored("red")).isEmpty();
    }

    @Test
    void aRequestThatHasWaitedDoesNotUndoALaterChange() {
        start(true);
        node.threads.pause();
        intents.submit(stock(10).build());
        time.run(50);
        rest(catalog -> catalog.put(tenant("red", 11)));
        rest(catalog -> catalog.remove("red"));
        node.threads.resume();
        await(red, FAILED);
        assertThat(stored("red")).isEmpty();
    }

    @Test
    void aReplayedWithdrawalLeavesALaterTenant() {
        start(false);
        Intent intent = submit(stock(10).build(), INSTALLED);
        withdraw(intent);
        rest(catalog -> catalog.put(tenant("red", 11)));
        await(red, INSTALLED);
        intents.withdraw(intent);
        time.run(5000);
        assertThat(stored("red")).contains(tenant("red", 11));
        assertThat(intents.state(red)).isEqualTo(INSTALLED);
    }

    @Test
    void aNewIntentKeepsTheKeysThatItCannotGive() {
        start(true);
        ImmutableTenantEndpoint guarded =
                ImmutableTenantEndpoint.copyOf(TenantEndpoint.tagged(FIRST, 10))
                        .withMaxStations(3)
                        .withMetadata(Map.of("vm", "a"));
        ImmutableTenant rich =
                tenant("red", 10)
                        .withLabel(Label.parse("7.7"))
                        .withMetadata(Map.of("rack", "7"))
                        .withArpSuppression(true)
                        .withEndpoints(guarded);
        rest(catalog -> catalog.put(rich));

        submit(stock(11).build(), INSTALLED);
        assertThat(stored("red"))
                .contains(
                        rich.withEndpoints(
                                guarded.withVlan(11), TenantEndpoint.tagged(SECOND, 11)));

        submit(new TenantIntent(billing, tenant("red", 12)), INSTALLED);
        assertThat(stored("red").orElseThrow().metadata()).isEqualTo(rich.metadata());
        assertThat(other.catalog.history(Query.all()).items().get(0).author())
                .isEqualTo(billing.name());
        await(red, null);
    }

    @Test
    void anotherNodeFinishesWhatADeadMasterHadBegun() {
        start(true);
        int[] calls = {0};
        // The master loses the storage at each point of its work in turn.
        for (int lastCall = 0; lastCall < 20; lastCall++) {
            Intent intent = stock(10 + lastCall).build();
            FakeNode dying = cluster.nodes.get(2);
            int limit = lastCall;
            Consumer<String> dies =
                    call -> {
                        if (++calls[0] > limit) {
                            throw new UnavailableException("it has died");
                        }
                    };
            for (boolean submitting : List.of(true, false)) {
                intents.start(dying);
                time.run(1500);
                calls[0] = 0;
                dying.beforeStorageCall = dies;
                if (submitting) {
                    intents.submit(intent);
                } else {
                    intents.withdraw(intent);
                }
                time.run(100);
                intents.start(other);
                dying.beforeStorageCall = call -> {};
                await(red, submitting ? INSTALLED : WITHDRAWN);
                assertThat(stored("red").orElse(null))
                        .isEqualTo(submitting ? tenant("red", 10 + lastCall) : null);
            }
        }
    }

    @Test
    void afterARestartOfAClusterTheTenantsOfIntentsHaveIntentsAgain() {
        start(true);
        Intent intent = submit(new TenantIntent(billing, tenant("red", 10)), INSTALLED);
        rest(catalog -> catalog.put(tenant("blue", 20)));
        long version = other.catalog.catalog().version();
        intents.forgetAll();
        intents.start(other);
        await(intent.key(), INSTALLED);
        assertThat(intents.count()).isOne();
        assertThat(other.catalog.catalog().version()).isEqualTo(version);

        intents.withdraw(intents.getIntentData(intent.key()).intent());
        await(intent.key(), WITHDRAWING);
        withdraw(stock(20).key(TenantIntent.key(ours, "blue")).build());
        await(intent.key(), WITHDRAWN);
        assertThat(other.catalog.catalog().tenants()).containsOnlyKeys("blue");
    }

    @Test
    void aSingleNodeShowsAThousandTenantsAndAChangeTouchesOnlyItsOwnIntent() {
        start(false);
        List<Tenant> tenants =
                IntStream.rangeClosed(1, 1001)
                        .<Tenant>mapToObj(
                                number -> ImmutableTenant.builder().name("t" + number).build())
                        .collect(toImmutableList());
        rest(catalog -> catalog.putAll(tenants, Set.of()));
        time.run(3000);
        assertThat(intents.count()).isZero();

        rest(catalog -> catalog.remove("t1"));
        time.runUntil(() -> intents.count() == 1000);
        tenants.subList(1, 1001)
                .forEach(tenant -> await(TenantIntent.key(ours, tenant.name()), INSTALLED));
        time.run(140_000);
        intents.reads = 0;
        rest(catalog -> catalog.remove("t2"));
        time.runUntil(() -> intents.count() == 999);
        assertThat(intents.reads).isLessThan(10);
    }

    @Test
    void onosOwnCompilerServesOtherApplicationsWheneverItRegisters() {
        start(true);
        Intent foreign =
                submit(
                        stock(10).appId(billing).key(TenantIntent.key(billing, "red")).build(),
                        INSTALLED);
        assertThat(stockRules).hasSize(1);
        assertThat(stored("red")).isEmpty();

        intents.stop();
        submit(stock(10).build(), INSTALLED);
        assertThat(stockRules).hasSize(2);
        intents.start(node);
        registerStock();
        IntentCompiler<?> late = intents.compilers.get(MultiPointToSinglePointIntent.class);
        time.runUntil(() -> stockRules.size() == 1);
        await(red, INSTALLED);
        assertThat(other.tenants.states()).containsEntry("red", INSTALLED);

        withdraw(foreign);
        assertThat(stockRules).isEmpty();
        intents.stop();
        assertThat(intents.compilers)
                .containsExactly(Map.entry(MultiPointToSinglePointIntent.class, late));
    }
}
