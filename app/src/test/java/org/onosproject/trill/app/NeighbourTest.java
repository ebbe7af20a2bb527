package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onlab.packet.VlanId;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DefaultHost;
import org.onosproject.net.Host;
import org.onosproject.net.HostId;
import org.onosproject.net.HostLocation;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.DefaultTrafficSelector;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.packet.DefaultPacketRequest;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketPriority;
import org.onosproject.net.provider.ProviderId;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.Tenants;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNeighbours;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;

/** The application beside the other devices, applications and providers of an ONOS. */
class NeighbourTest {
    private static final HostId STATION =
            HostId.hostId(MacAddress.valueOf("02:00:00:00:00:07"), VlanId.NONE);
    private static final String WITH_STATION =
            "{'stations': [{'port': 'of:1/1', 'vlan': 1, 'mac': '02:00:00:00:00:07'}]";

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeSwitch device = cluster.device;
    private final FakeNeighbours neighbours = cluster.neighbours;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);

    private void start() {
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(leader);
    }

    private void configure(String document) {
        leader.trill.changeConfig(
                stored ->
                        ImmutableStoredConfig.copyOf(stored)
                                .withDocument(document.replace('\'', '"')));
    }

    private List<String> problems() {
        time.run(6000);
        return Lists.transform(
                leader.trill.status().problems(),
                problem -> problem.code() + " " + problem.subject());
    }

    private FlowRule addRule(ApplicationId owner, int table, int priority) {
        FlowRule rule =
                DefaultFlowRule.builder()
                        .forDevice(FakeSwitch.ID)
                        .fromApp(owner)
                        .forTable(table)
                        .withPriority(priority)
                        .withSelector(
                                DefaultTrafficSelector.builder()
                                        .matchEthType((short) 0x7000)
                                        .build())
                        .withTreatment(DefaultTrafficTreatment.emptyTreatment())
                        .makePermanent()
                        .build();
        master.southbound.addOrUpdateFlowRule(new DefaultFlowEntry(rule, FlowEntryState.ADDED));
        device.rules.put(rule, rule);
        return rule;
    }

    @Test
    void aSwitchThatIsLeftOutIsNotTouched() {
        configure("{'switches': ['of:2']}");
        FlowRule listed = addRule(neighbours.activate("other"), 0, 60_000);
        FlowRule unlisted = addRule(new DefaultApplicationId(999, "gone"), 3, 5);
        master.southbound.removeFlowRule(new DefaultFlowEntry(unlisted));
        start();

        assertThat(problems()).isEmpty();
        assertThat(leader.trill.status().rbridges()).isZero();
        assertThat(device.writes).isZero();
        assertThat(master.southbound.getFlowEntries(FakeSwitch.ID))
                .singleElement()
                .isEqualTo(listed);
        PacketContext frame = master.southbound.packetIn(FakeSwitch.PORT, new byte[60], 0);
        time.run(10);
        assertThat(frame.isHandled()).isFalse();
    }

    @Test
    void switchesThatAreChosenInTheNetworkConfigurationCountFromTheStart() throws IOException {
        leader.applyConfig(null, null, new ObjectMapper().readTree("{\"switches\": []}"));
        cluster.connect(master);
        FlowRule temporary =
                DefaultFlowRule.builder()
                        .forDevice(FakeSwitch.ID)
                        .withCookie(1)
                        .withPriority(1)
                        .makeTemporary(10)
                        .build();
        master.southbound.addOrUpdateFlowRule(
                new DefaultFlowEntry(temporary, FlowEntryState.ADDED));
        device.rules.put(temporary, temporary);
        time.run(3000);
        start();

        assertThat(problems()).isEmpty();
        assertThat(device.writes).isZero();
        assertThat(master.southbound.getFlowEntry(temporary)).isNotNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSwitchThatLeavesLosesAllOfOursAndCanJoinAgain(boolean whileAway) {
        FlowRule others = addRule(neighbours.activate("other"), 0, 100);
        start();
        if (whileAway) {
            cluster.disconnect();
        }
        configure("{'switches': []}");
        if (whileAway) {
            assertThat(problems()).contains("switch-lost " + FakeSwitch.ID);
            cluster.connect(cluster.nodes.get(2));
            time.run(10_000);
        }

        assertThat(problems()).isEmpty();
        assertThat(device.rules.keySet()).containsExactly(others);
        assertThat(device.meters).isEmpty();
        assertThat(device.getGroups(FakeSwitch.ID, null)).isEmpty();
        assertThat(leader.trill.rbridges()).isEmpty();

        configure("{'rbridges': {'of:1': {'name': 'leaf1'}}, 'switches': ['leaf*']}");
        cluster.converge(leader);
        assertThat(leader.trill.rbridges()).hasSize(1);
        assertThat(device.rules).hasSizeGreaterThan(50);
    }

    @Test
    void aTenantOnASwitchThatIsLeftOutIsReported() {
        start();
        leader.addTenant("red", 10);
        configure("{'switches': []}");

        assertThat(problems()).containsExactly("switch-excluded " + FakeSwitch.ID);
    }

    @Test
    void ourRulesAreRecognisedUnderTheIdOfAnotherApplication() {
        start();
        leader.addTenant("red", 10);
        cluster.converge(leader);
        List<FlowRule> old = List.copyOf(device.rules.values());
        cluster.disconnect();
        leader.trill.changeConfig(stored -> Tenants.remove(stored, "red"));
        time.run(3000);
        ApplicationId other = neighbours.activate("other");
        for (FlowRule rule : old) {
            FlowRule renamed =
                    DefaultFlowRule.builder()
                            .forDevice(FakeSwitch.ID)
                            .forTable(rule.table())
                            .withPriority(rule.priority())
                            .withSelector(rule.selector())
                            .withTreatment(rule.treatment())
                            .withCookie(
                                    (long) other.id() << 48
                                            | (rule.id().value() & 0xFFFF_FFFF_FFFFL))
                            .makePermanent()
                            .build();
            device.rules.put(renamed, renamed);
        }
        FlowRule its = addRule(other, 0, 40_000);
        cluster.connect(cluster.nodes.get(2));
        cluster.converge(leader);

        assertThat(device.rules.values())
                .filteredOn(rule -> rule.appId() == other.id())
                .containsExactly(its);
        assertThat(device.rules.values())
                .noneMatch(
                        rule ->
                                rule.selector()
                                                .criteria()
                                                .contains(
                                                        Criteria.matchVlanId(
                                                                VlanId.vlanId((short) 10)))
                                        && rule.table().equals(IndexTableId.of(1)));
    }

    @ParameterizedTest
    @CsvSource({
        "0,40000,app-shadowed other",
        "200,60000,app-shadowed other",
        "0,50000,foreign-rules of:0000000000000001",
        "0,65535,foreign-rules of:0000000000000001",
        "1,0,foreign-rules of:0000000000000001"
    })
    void anotherApplicationsRuleIsReportedAndKept(int table, int priority, String problem) {
        start();
        FlowRule rule = addRule(neighbours.activate("other"), table, priority);
        assertThat(problems()).containsExactly(problem);

        cluster.connect(cluster.nodes.get(2));
        cluster.converge(leader);
        assertThat(problems()).containsExactly(problem);
        assertThat(device.rules).containsKey(rule);
    }

    @Test
    void applicationsThatAskForPacketsAreNamedButOnosOwnProvidersAreNot() {
        start();
        for (String name :
                List.of(
                        "org.onosproject.dhcp",
                        "org.onosproject.provider.host",
                        "org.onosproject.fwd",
                        "org.onosproject.proxyarp")) {
            neighbours.requests.add(
                    new DefaultPacketRequest(
                            DefaultTrafficSelector.emptySelector(),
                            PacketPriority.CONTROL,
                            neighbours.activate(name),
                            master.id,
                            Optional.empty()));
        }
        neighbours.activate("org.onosproject.acl");
        addRule(neighbours.activate("org.onosproject.core"), 0, 40_000);

        assertThat(problems())
                .containsExactly(
                        "fwd-active org.onosproject.fwd",
                        "proxyarp-active org.onosproject.proxyarp",
                        "app-shadowed org.onosproject.acl",
                        "app-shadowed org.onosproject.dhcp");

        configure(
                "{'switches': ['of:1'], 'ignoredApps': ['org.onosproject.dhcp', 'org.onosproject.fwd']}");
        assertThat(problems())
                .containsExactly(
                        "fwd-active org.onosproject.fwd",
                        "proxyarp-active org.onosproject.proxyarp");
    }

    @Test
    void aFrameThatIsNotForUsIsStillKeptFromOtherApplications() {
        start();
        PacketContext frame = master.southbound.packetIn(FakeSwitch.PORT, new byte[60], -1);
        time.run(10);

        assertThat(frame.isHandled()).isTrue();
    }

    @Test
    void theOneGlobalSettingIsBackWhileTheRulesAreRemoved() {
        start();
        assertThat(cluster.settings).isEqualTo(Map.of("allowExtraneousRules", "true"));

        leader.trill.removeRules();
        assertThat(problems()).containsExactly("rules-removed campus");
        assertThat(cluster.settings).isEmpty();

        cluster.settings.put("allowExtraneousRules", "true");
        leader.trill.restoreRules();
        cluster.converge(leader);
        leader.trill.removeRules();
        cluster.converge(leader);
        assertThat(cluster.settings)
                .as("the operator's own value")
                .containsKey("allowExtraneousRules");
    }

    @Test
    void aStationIsAHostUntilItIsGone() {
        configure(WITH_STATION + "}");
        start();
        time.run(3000);
        assertThat(neighbours.hosts.get(STATION).locations())
                .map(HostLocation::port)
                .containsExactly(FakeSwitch.PORT.port());

        neighbours.removeHost(STATION);
        time.run(3000);
        assertThat(neighbours.hosts).containsOnlyKeys(STATION);

        leader.threads.pause();
        master.trill.changeConfig(
                stored -> ImmutableStoredConfig.copyOf(stored).withDocument("{}"));
        cluster.elect(master);
        time.run(5000);
        assertThat(neighbours.hosts).isEmpty();
    }

    @Test
    void aHostOfAnotherProviderIsNeitherReplacedNorRemoved() {
        Host theirs =
                new DefaultHost(
                        new ProviderId("of", "other"),
                        STATION,
                        STATION.mac(),
                        VlanId.NONE,
                        new HostLocation(FakeSwitch.PORT, 0),
                        Set.of());
        neighbours.hosts.put(STATION, theirs);
        configure(WITH_STATION + "}");
        start();
        time.run(3000);
        configure(WITH_STATION + ", 'publishHosts': false}");
        time.run(3000);
        assertThat(neighbours.hosts.get(STATION)).isSameAs(theirs);

        neighbours.removeHost(STATION);
        time.run(3000);
        assertThat(neighbours.hosts).isEmpty();
    }
}
