package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;

class TenantsTest {
    private static final ConnectPoint ONE = Values.port("of:1/1");
    private static final ConnectPoint TWO = Values.port("of:1/2");

    private StoredConfig stored = StoredConfig.empty();

    private static Tenant tenant(String name, TenantEndpoint... endpoints) {
        return ImmutableTenant.builder().name(name).addEndpoints(endpoints).build();
    }

    private void store(StoredConfig next) {
        Catalog edited = Catalog.of(stored).with(next);
        edited.check();
        next = edited.stored();
        stored =
                next.equals(stored)
                        ? stored
                        : ImmutableStoredConfig.copyOf(next).withVersion(stored.version() + 1);
    }

    private void configure(String document) {
        store(ImmutableStoredConfig.copyOf(stored).withDocument(ConfigReaderTest.json(document)));
    }

    private TenantRecord put(Tenant request) {
        store(Tenants.put(stored, request));
        return Tenants.record(stored, request.name()).orElseThrow();
    }

    private PortConfig port(ConnectPoint port) {
        return ConfigReader.effective(stored).port(port);
    }

    @Test
    void anEndpointEnablesAndMapsItsVlan() {
        Label label =
                put(tenant("red", TenantEndpoint.tagged(ONE, 10), TenantEndpoint.untagged(TWO, 20)))
                        .inForce()
                        .label();
        assertThat(port(ONE))
                .isEqualTo(
                        ImmutablePortConfig.builder()
                                .vlans(VlanSet.of(10))
                                .trunking(false)
                                .putEndpoints(10, EditedConfig.ALLOCATED)
                                .putLabels(10, label)
                                .build());
        assertThat(port(TWO))
                .isEqualTo(
                        ImmutablePortConfig.builder()
                                .vlans(VlanSet.of(20))
                                .untagged(20)
                                .trunking(false)
                                .putEndpoints(20, EditedConfig.ALLOCATED)
                                .putLabels(20, label)
                                .build());
    }

    @Test
    void aLabelIsKeptWhileTheTenantLivesAndIsNotTheNextToBeGivenOut() {
        Label label = put(tenant("red", TenantEndpoint.tagged(ONE, 10))).inForce().label();
        assertThat(put(tenant("red", TenantEndpoint.tagged(TWO, 11))).inForce().label())
                .isEqualTo(label);
        store(Tenants.remove(stored, "red"));
        assertThat(put(tenant("blue", TenantEndpoint.tagged(TWO, 11))).inForce().label())
                .isNotEqualTo(label);
    }

    @Test
    void anAllocatedLabelAvoidsPlainVlansAndConfiguredLabels() {
        configure("{'ports': {'@': {'vlans': '1-100,4094', 'labels': {'1-100': '4093.0'}}}}");
        assertThat(put(tenant("red")).inForce().label()).isEqualTo(Label.fine(4093, 100));
    }

    @Test
    void theSameRequestAgainChangesNothing() {
        Tenant red = tenant("red", TenantEndpoint.tagged(ONE, 10));
        put(red);
        assertThat(Tenants.put(stored, red)).isEqualTo(stored);
        assertThat(Tenants.replaceAll(stored, List.of(red))).isEqualTo(stored);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'ports': {'of:1/1': {'labels': {'10': '5.5'}}}}|maps this VLAN to label 5.5",
                "{'ports': {'of:1/1': {'mode': 'trunk'}}}|mode trunk",
                "{'ports': {'of:1/1': {'mode': 'disabled'}}}|mode disabled",
                "{'portDefaults': {'labels': {'10': '7.7'}}}|portDefaults uses this label",
                "{'ports': {'of:1/1': {'untagged': 20}}}|VLAN 20 the untagged one",
                "{'ports': {'of:1/2': {'labels': {'10': '7.7'}}}}|of:0000000000000001/2 uses this label",
                "{'rbridges': {'of:1': {'singleTag': true}}}|single-tag"
            })
    void whicheverComesSecondOfATenantAndAConfigurationIsRefused(String document, String reason) {
        Tenant red =
                ImmutableTenant.copyOf(tenant("red", TenantEndpoint.untagged(ONE, 10)))
                        .withLabel(Label.fine(7, 7));
        configure(document);
        CampusConfig before = ConfigReader.effective(stored);
        assertThat(put(red).conflict()).contains(reason);
        assertThat(ConfigReader.effective(stored)).isEqualTo(before);

        configure("{}");
        assertThat(port(ONE).labels())
                .as("a failed request does not come into force by itself")
                .isEmpty();
        assertThat(put(red).conflict()).isNull();
        assertThatThrownBy(() -> configure(document))
                .hasMessageContaining("tenants.red")
                .hasMessageContaining(reason);
    }

    @Test
    void aChangeThatConflictsLeavesTheTenantAsItWas() {
        put(tenant("red", TenantEndpoint.untagged(ONE, 10)));
        Tenant blue = put(tenant("blue", TenantEndpoint.untagged(TWO, 10))).inForce();
        TenantRecord record = put(tenant("blue", TenantEndpoint.untagged(ONE, 11)));
        assertThat(record.conflict()).contains("tenant \"red\" has the untagged frames");
        assertThat(record.inForce()).isEqualTo(blue);
    }

    @Test
    void twoTenantsSwapEndpointsAtOnce() {
        Label red = put(tenant("red", TenantEndpoint.tagged(ONE, 10))).inForce().label();
        put(tenant("blue", TenantEndpoint.tagged(TWO, 10)));
        store(
                Tenants.replaceAll(
                        stored,
                        List.of(
                                tenant("red", TenantEndpoint.tagged(TWO, 10)),
                                tenant("blue", TenantEndpoint.tagged(ONE, 10)))));
        assertThat(port(TWO).label(10)).isEqualTo(red);
    }

    @Test
    void noSequenceOfRequestsPutsTwoTenantsInOneLabelOrOnOneEndpoint() {
        Random random = new Random(1);
        for (int step = 0; step < 500; step++) {
            ImmutableTenant.Builder request =
                    ImmutableTenant.builder().name("t" + random.nextInt(6));
            request.label(random.nextBoolean() ? null : Label.fine(4094, step + random.nextInt(3)));
            for (int i = random.nextInt(3); i > 0; i--) {
                request.addEndpoints(
                        ImmutableTenantEndpoint.of(
                                Values.port("of:1/" + random.nextInt(3)),
                                1 + random.nextInt(3),
                                random.nextBoolean()));
            }
            put(request.build());

            Set<Label> labels = new HashSet<>();
            for (TenantRecord record : Tenants.records(stored).values()) {
                if (record.inForce() != null) {
                    assertThat(labels.add(record.inForce().label())).isTrue();
                    for (TenantEndpoint endpoint : record.inForce().endpoints()) {
                        PortConfig port = port(endpoint.port());
                        assertThat(port.vlans().contains(endpoint.vlan())).isTrue();
                        assertThat(port.label(endpoint.vlan())).isEqualTo(record.inForce().label());
                        assertThat(port.untagged() == endpoint.vlan())
                                .isEqualTo(endpoint.untagged());
                    }
                }
            }
        }
    }

    /** The configuration of another cluster, which got the tenant at this version. */
    private static StoredConfig backupWith(Tenant tenant, long since) {
        StoredConfig before =
                ImmutableStoredConfig.builder().version(since - 1).document("{ }").build();
        return ImmutableStoredConfig.copyOf(Tenants.put(before, tenant)).withVersion(since);
    }

    private long since(String name) {
        return Tenants.record(stored, name).orElseThrow().since();
    }

    @Test
    void aRestoredTenantCountsFromTheVersionOfTheRestore() {
        put(tenant("blue", TenantEndpoint.tagged(TWO, 10)));
        StoredConfig backup = backupWith(tenant("red", TenantEndpoint.tagged(ONE, 10)), 40);

        store(restore(stored, backup));

        assertThat(stored.version()).isEqualTo(2);
        assertThat(stored.document()).isEqualTo(backup.document());
        assertThat(Tenants.records(stored).values())
                .containsExactly(
                        ImmutableTenantRecord.copyOf(Tenants.records(backup).get("red"))
                                .withSince(2));
        assertThat(restore(stored, backup)).isEqualTo(stored);
    }

    @Test
    void aRestoreReplacesADamagedRecord() {
        stored = ImmutableStoredConfig.builder().version(3).putTenants("red", "{").build();
        store(restore(stored, backupWith(tenant("red"), 40)));
        assertThat(since("red")).isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "null|expected an object",
                "{|end-of-input",
                "{'since':1}|request",
                "{'since':1,'request':{'name':'red'}}|neither in force nor in conflict",
                "{'since':1,'request':{'name':'red'},'inForce':{'name':'red'}}|has no label",
                "{'since':1,'request':{'name':'blue'},'conflict':'x'}|name of another tenant",
                "{'since':1,'request':{'name':'red'},'inForce':{'name':'blue','label':'1.1'}}|name of another"
            })
    void aBackupWithADamagedTenantIsRefused(String record, String cause) {
        StoredConfig backup =
                ImmutableStoredConfig.builder()
                        .putTenants("red", ConfigReaderTest.json(record))
                        .build();
        assertThatThrownBy(() -> restore(stored, backup))
                .isInstanceOf(InvalidConfigException.class)
                .hasMessageStartingWith("tenants.red")
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a/b", "..", "red\u001b[0m", "100%"})
    void aNameThatAUrlOrATerminalWouldMisreadIsRefused(String name) {
        assertThatThrownBy(() -> TenantReader.read(name, "{\"endpoints\": []}".getBytes(UTF_8)))
                .hasMessageContaining("a name has");
    }

    private static StoredConfig restore(StoredConfig present, StoredConfig backup) {
        Catalog restored = Catalog.of(present).restore(backup);
        restored.checkConflicts();
        return restored.stored();
    }
}
