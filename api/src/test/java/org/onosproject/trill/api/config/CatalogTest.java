package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;

class CatalogTest {
    private Catalog catalog = Catalog.empty();

    private static Tenant tenant(String name, String json) {
        return TenantReader.read(name, ConfigReaderTest.json(json).getBytes(UTF_8));
    }

    private static Tenant on(String name, int vlan, String... ports) {
        return EditedConfig.tenant(
                name,
                Stream.of(ports)
                        .map(port -> TenantEndpoint.tagged(Values.port(port), vlan))
                        .toArray(TenantEndpoint[]::new));
    }

    /** Tenants with one endpoint each, which fill one port of a switch after another. */
    private static List<Tenant> many(int count, String device) {
        return IntStream.range(0, count)
                .mapToObj(i -> on(device + "-" + i, 1 + i % 4094, device + "/" + (1 + i / 4094)))
                .collect(toImmutableList());
    }

    private CatalogPatch store(Catalog edited) {
        edited.check();
        catalog = edited.commit();
        return edited.changes();
    }

    private void configure(String document) {
        store(catalog.withDocument(ConfigReaderTest.json(document)));
    }

    private TenantRecord record(String name) {
        return catalog.tenant(name).orElseThrow();
    }

    @Test
    void aChangeWritesOnlyItsOwnObjectsAndKeepsTheOthersVersions() {
        store(catalog.putAll(many(5000, "of:1"), Set.of()));
        CampusConfig before = catalog.effective();
        Catalog earlier = catalog;

        CatalogPatch patch = store(catalog.put(on("red", 10, "of:2/1")));

        assertThat(patch.tenants()).containsOnlyKeys("red");
        assertThat(patch.size()).isLessThan(500);
        assertThat(List.of(record("red").since(), record("of:1-7").since()))
                .containsExactly(2L, 1L);
        assertThat(catalog.effective(earlier, before).port(Values.port("of:1/1")))
                .isSameAs(before.port(Values.port("of:1/1")));
    }

    @Test
    void removingATenantWritesOneFreedLabelHoweverManyAreRemembered() {
        store(catalog.putAll(many(2000, "of:1"), Set.of()));
        IntStream.range(0, 1100).forEach(i -> store(catalog.remove("of:1-" + i)));

        assertThat(store(catalog.remove("of:1-1500")).freedLabels()).hasSize(1);
        assertThat(catalog.stored().freedLabels()).hasSize(FreedLabels.REMEMBERED);
    }

    @Test
    void endpointsComeAndGoSinglyUnderEitherNameOfTheirSwitch() {
        configure("{'rbridges':{'of:1':{'name':'leaf'}}}");
        store(catalog.put(on("red", 10, "leaf/1")));
        Label label = record("red").inForce().label();

        store(catalog.putEndpoint("red", TenantEndpoint.tagged(Values.port("of:2/1"), 20)));
        store(catalog.putEndpoint("red", TenantEndpoint.tagged(Values.port("of:1/1"), 11)));
        assertThat(record("red").inForce().endpoints())
                .extracting(TenantEndpoint::vlan)
                .containsExactly(11, 20);

        store(catalog.removeEndpoint("red", Values.port("leaf/1")));
        assertThat(record("red").inForce())
                .isEqualTo(ImmutableTenant.copyOf(on("red", 20, "of:2/1")).withLabel(label));
        assertThat(record("red").request().label()).isNull();
        assertThat(catalog.effective().vacated().get(Values.port("of:1/1")))
                .isEqualTo(VlanSet.of(10, 11));
    }

    @Test
    void anEndpointThatConflictsIsRefusedWithoutARecord() {
        store(catalog.put(on("red", 10, "of:1/1")).put(on("blue", 10, "of:1/2")));

        assertThatThrownBy(
                        () ->
                                catalog.putEndpoint(
                                        "blue", TenantEndpoint.tagged(Values.port("of:1/1"), 10)))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("\"red\" has this endpoint");
    }

    @Test
    void aRefusedChangePinsNoLabelAndUnpinsNone() {
        Tenant pinned = tenant("green", "{'label':'7.7','endpoints':[]}");
        store(catalog.put(on("red", 10, "of:1/1")).put(on("blue", 10, "of:1/2")).put(pinned));
        for (int vlan : List.of(1, 2)) {
            store(
                    catalog.put(
                                    ImmutableTenant.copyOf(on("blue", 10, "of:1/1"))
                                            .withLabel(Label.fine(9, vlan)))
                            .put(on("green", 10, "of:1/1")));
        }

        assertThat(record("blue").accepted()).contains(on("blue", 10, "of:1/2"));
        assertThat(Catalog.of(catalog.stored()).tenant("blue").orElseThrow().accepted())
                .contains(on("blue", 10, "of:1/2"));
        assertThat(record("green").accepted()).contains(pinned);
    }

    @ParameterizedTest
    @ValueSource(strings = {"of:1/1", "of:1/uplink", "of:1/1-48", "of:*/up*"})
    void aNewEndpointMayNotEndATrunk(String port) {
        TrunkPorts trunks = new TrunkPorts(Map.of(Values.port("of:1/1"), "uplink"));
        assertThat(
                        catalog.guarding(trunks)
                                .put(on("red", 10, port))
                                .tenant("red")
                                .orElseThrow()
                                .conflict())
                .contains("of:0000000000000001/1 carries a trunk");

        configure("{'ports':{'of:1/1':{'mode':'access'}}}");
        assertThat(
                        catalog.guarding(trunks)
                                .put(on("red", 10, port))
                                .tenant("red")
                                .orElseThrow()
                                .conflict())
                .isNull();
    }

    @Test
    void aSwitchTakesOnlySoManyRules() {
        configure("{'maxRules':1001}");
        store(catalog.putAll(many(143, "of:1"), Set.of()));

        assertThatThrownBy(() -> store(catalog.put(on("red", 10, "of:1/9"))))
                .hasMessageContaining("maxRules")
                .hasMessageContaining("of:0000000000000001 would need 1008 rules");
        assertThatThrownBy(() -> configure("{'maxRules':1000}"))
                .hasMessageContaining("would need 1001 rules");
        store(catalog.put(on("red", 10, "of:2/9")));
        Tenant suppressing =
                ImmutableTenant.copyOf(on("red", 10, "of:1/9")).withArpSuppression(true);
        assertThatThrownBy(() -> store(catalog.put(suppressing)))
                .hasMessageContaining("would need 1013 rules");
    }

    @Test
    void whatIsPastALimitAlreadyCanStayAndShrink() {
        configure("{'maxRules':2000}");
        store(catalog.putAll(many(200, "of:1"), Set.of()));
        catalog =
                Catalog.of(
                        ImmutableStoredConfig.copyOf(catalog.stored())
                                .withDocument("{\"maxRules\":1000}"));

        store(catalog.remove("of:1-0").put(on("red", 10, "of:2/1")));
        assertThatThrownBy(() -> store(catalog.put(on("blue", 10, "of:1/9"))))
                .hasMessageContaining("maxRules");
    }

    @Test
    void eachLimitIsRefusedByName() {
        Tenant wide =
                on(
                        "red",
                        10,
                        IntStream.rangeClosed(0, TenantLimits.MAX_ENDPOINTS_OF_A_TENANT)
                                .mapToObj(i -> "of:1/" + i)
                                .toArray(String[]::new));
        List<Tenant> patterns =
                IntStream.rangeClosed(0, TenantLimits.MAX_RANGES_AND_PATTERNS)
                        .mapToObj(i -> on("t" + i, 10, "of:1/t" + i + "-*"))
                        .collect(toImmutableList());
        List<Tenant> empty =
                IntStream.rangeClosed(0, TenantLimits.MAX_TENANTS)
                        .mapToObj(i -> on("t" + i, 1))
                        .collect(toImmutableList());

        assertThatThrownBy(() -> store(catalog.put(wide)))
                .hasMessageContaining("4097 endpoints of one tenant, and the limit is 4096");
        assertThatThrownBy(() -> store(catalog.putAll(patterns, Set.of())))
                .hasMessageContaining("1001 different ranges and patterns");
        assertThatThrownBy(() -> catalog.putAll(empty, Set.of()))
                .hasMessageContaining("120001 tenants, and the limit is 120000");
    }

    @Test
    void tapsThatComeAndGoLeaveABoundedNumberOfMarksUnlessTheyWouldOpen() {
        configure("{'ports':{'of:*/tap*':{'vlans':''}}}");
        for (int i = 0; i < VacatedPorts.ALWAYS_MARKED + 5; i++) {
            store(catalog.put(on("red", 10, "of:1/tap" + i)).remove("red"));
        }
        store(catalog.put(on("red", 10, "of:1/eth0")).remove("red"));

        assertThat(catalog.stored().vacated())
                .hasSize(VacatedPorts.ALWAYS_MARKED + 1)
                .containsKey("of:0000000000000001/eth0");
    }

    @Test
    void metadataIsKeptExactlyAsWritten() {
        Tenant red =
                tenant(
                        "red",
                        "{'metadata':{'k8s.io/name':' a  \u2013 b=c,d ','label':7},'endpoints':[{'port':'of:1/1','vlan':5,'metadata':{'vm':''}}]}");
        store(catalog.put(red));

        Tenant read = Catalog.of(catalog.stored()).tenant("red").orElseThrow().request();
        assertThat(read).isEqualTo(red);
        assertThat(read.metadata())
                .isEqualTo(Map.of("k8s.io/name", " a  \u2013 b=c,d ", "label", "7"));
        assertThat(
                        Metadata.matches(
                                read.metadata(), List.of("label", "k8s.io/name= a  \u2013 b=c,d ")))
                .isTrue();
        assertThat(Metadata.matches(read.metadata(), List.of("label", "label=8"))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[]",
                "{'a b':'c'}",
                "{'a=b':'c'}",
                "{'':'c'}",
                "{'a':1.10}",
                "{'a':null}",
                "{'a':{}}",
                "{'a':'\\n'}",
                "{'a':'\\ud800'}"
            })
    void badMetadataIsRefusedByItsPath(String metadata) {
        assertThatThrownBy(() -> tenant("red", "{'endpoints':[],'metadata':" + metadata + "}"))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageStartingWith("metadata");
    }

    @Test
    void undoingReturnsAPortToItsVlanAndRollingBackKeepsItShut() {
        Catalog earlier = catalog;
        CatalogPatch before = earlier.valuesOf(store(catalog.put(on("red", 10, "of:1/1"))));

        assertThat(catalog.undo(before).effective()).isEqualTo(earlier.effective());
        assertThat(catalog.rollBack(before).effective().port(Values.port("of:1/1")).mode())
                .isEqualTo(PortConfig.Mode.DISABLED);
    }

    /** The writer's catalog, a follower's and one that is decoded anew must never part. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void followingChangesGivesWhatDecodingEverythingGives(int seed) {
        Random random = new Random(seed);
        Catalog follower = catalog;
        CampusConfig effective = catalog.effective();
        for (int step = 0; step < 400; step++) {
            Catalog earlier = catalog;
            try {
                follower = follower.apply(store(randomEdit(random))).commit();
            } catch (InvalidConfigException | ConflictException refused) {
                continue;
            }
            effective = catalog.effective(earlier, effective);

            assertThat(follower.stored()).isEqualTo(catalog.stored());
            assertThat(effective).isEqualTo(Catalog.of(catalog.stored()).effective());
        }
        assertThat(catalog.version()).isGreaterThan(200);
    }

    private Catalog randomEdit(Random random) {
        List<String> ports =
                List.of(
                        "of:1/1",
                        "of:1/2",
                        "of:1/1-3",
                        "leaf/2",
                        "leaf/vnet0",
                        "of:*/vnet*",
                        "l*/4",
                        "of:2/1",
                        "of:2/4");
        List<String> entries =
                List.of(
                        "{}",
                        "{'vlans':'1-3'}",
                        "{'mode':'trunk'}",
                        "{'labels':{'2':'4094.9'}}",
                        "{'untagged':2}",
                        "{'edge':true}");
        String name = "t" + random.nextInt(6);
        String port = ports.get(random.nextInt(ports.size()));
        TenantEndpoint endpoint =
                ImmutableTenantEndpoint.of(
                        Values.port(port), 1 + random.nextInt(4), random.nextInt(4) == 0);
        switch (random.nextInt(8)) {
            case 0:
                return catalog.remove(name);
            case 1:
                return catalog.putEndpoint(name, endpoint);
            case 2:
                return catalog.removeEndpoint(name, endpoint.port());
            case 3:
                return catalog.reopen(catalog.switches().resolve(endpoint.port()));
            case 4:
                return catalog.withDocument(
                        ConfigReaderTest.json(
                                String.format(
                                        "{'rbridges':{'of:%d':{'name':'leaf'}},'ports':{'%s':%s}}",
                                        1 + random.nextInt(5) / 4,
                                        port,
                                        entries.get(random.nextInt(entries.size())))));
            default:
                return catalog.put(EditedConfig.tenant(name, endpoint));
        }
    }
}
