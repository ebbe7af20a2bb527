package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.onosproject.trill.api.config.EditedConfig.tenant;
import static org.onosproject.trill.api.config.TenantEndpoint.tagged;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

/** What a port carries while tenants use it, and what it takes from {@code portDefaults}. */
class TenantPortsTest {
    private static final ConnectPoint ONE = Values.port("of:1/1");
    private static final ConnectPoint TWO = Values.port("of:1/2");
    private static final ObjectMapper JSON = TrillJson.mapper();

    private final EditedConfig config = new EditedConfig();

    private static Tenant read(String settings) {
        String text = "{'endpoints': [{'port': 'of:1/1', 'vlan': 10, " + settings + "}]}";
        return TenantReader.read("red", ConfigReaderTest.json(text).getBytes(UTF_8));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "null|10|0|false",
                "{}|10|0|false",
                "{'cost': 2, 'designatedVlan': 1}|10|0|false",
                "{'untagged': 0, 'labels': {}}|10|0|false",
                "{'vlans': ''}|10|0|false",
                "{'mode': 'auto'}|10|0|true",
                "{'mode': 'access'}|10|0|false",
                "{'vlans': '1'}|1,10|1|false",
                "{'untagged': 7}|7,10|7|false",
                "{'labels': {'7': '7.7'}, 'mode': 'hybrid'}|7,10|0|true"
            })
    void aTenantsPortHasOnlyTheVlansAndTheModeThatItsEntryNames(
            String entry, String vlans, int untagged, boolean mayBeTrunk) {
        config.configure("{'portDefaults': {'vlans': '1-20'}, 'ports': {'of:1/1': " + entry + "}}");
        config.put(tenant("red", tagged(ONE, 10)));

        PortConfig port = config.effective().port(ONE);
        assertThat(port.vlans()).hasToString(vlans);
        assertThat(port.vlans()).contains(port.designatedVlan());
        assertThat(port.untagged()).isEqualTo(untagged);
        assertThat(port.mayBeTrunk()).isEqualTo(mayBeTrunk);
        assertThat(port.endpoints()).containsOnlyKeys(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"disabled", "trunk", "p2p", "hybrid", "access"})
    void anUnlistedPortTakesAllDefaultsButTheVlansAndTheMode(String mode) {
        config.configure(
                "{'portDefaults': {'mode': '"
                        + mode
                        + "', 'labels': {'10': '7.7', '11': '7.8'}, 'untagged': 11, 'trusted': true}}");
        Label label = config.put(tenant("red", TenantEndpoint.untagged(ONE, 10)));

        assertThat(config.effective().port(ONE))
                .isEqualTo(
                        ImmutablePortConfig.builder()
                                .vlans(VlanSet.of(10))
                                .untagged(10)
                                .putLabels(10, label)
                                .putEndpoints(10, EditedConfig.ALLOCATED)
                                .trusted(true)
                                .trunking(false)
                                .build());
    }

    @Test
    void aTenantsPortPeersOnlyIfItsOwnEntrySaysSo() {
        String peering = "{'mode': 'hybrid', 'peering': true}";
        config.configure("{'portDefaults': " + peering + ", 'ports': {'of:1/2': " + peering + "}}");
        config.put(
                tenant("red", TenantEndpoint.untagged(ONE, 10), TenantEndpoint.untagged(TWO, 10)));

        assertThat(config.effective().port(ONE).peering()).isFalse();
        assertThat(config.effective().port(TWO).peering()).isTrue();
    }

    @Test
    void aListedPortTakesNothingFromTheDefaults() {
        config.configure(
                "{'portDefaults': {'mode': 'disabled', 'cost': 9}, 'ports': {'of:1/1': {}}}");
        assertThat(config.effective().port(ONE)).isEqualTo(PortConfig.defaults());
        assertThat(config.effective().port(TWO).cost()).isEqualTo(9);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'portDefaults': {'mode': 'disabled'}}|true",
                "{'portDefaults': {'mode': 'access', 'vlans': ''}}|false",
                "{'portDefaults': {'mode': 'access', 'vlans': []}}|false",
                "{'ports': {'of:1/1': {'mode': 'disabled'}}}|false"
            })
    void onlyAPortThatTheDefaultsDisableCanBeATrunk(String document, boolean mayBeTrunk) {
        config.configure(document);
        assertThat(config.effective().port(ONE).mayBeTrunk()).isEqualTo(mayBeTrunk);
    }

    @Test
    void theDefaultsGiveASingleTagRBridgeNoLabels() {
        assertThatThrownBy(
                        () ->
                                config.configure(
                                        "{'portDefaults': {'labels': {'1': '7.7'}}, 'rbridges': {'of:1': {'singleTag': true}}}"))
                .hasMessageStartingWith("portDefaults.labels")
                .hasMessageContaining("of:0000000000000001 is a single-tag RBridge");
    }

    @Test
    void anAllocatedLabelAvoidsTheVlansAndLabelsOfTheDefaults() {
        config.configure(
                "{'portDefaults': {'vlans': '1-100,4094', 'labels': {'1-100': '4093.0'}}}");
        assertThat(config.put(tenant("red"))).isEqualTo(Label.fine(4093, 100));
    }

    @Test
    void anEndpointsGuardsAreStoredAndReachItsPort() {
        config.put(
                read(
                        "'macs': ['02-00-00-00-00-0a', '0200.0000.000B'], 'maxStations': 0,"
                                + "'stormControl': {'broadcast': 0, 'unknownUnicast': '50'}"));

        assertThat(config.effective().port(ONE).endpoint(10))
                .isEqualTo(
                        ImmutableEndpointConfig.builder()
                                .labelAllocated(true)
                                .addMacs(MacAddress.valueOf("02:00:00:00:00:0a"))
                                .addMacs(MacAddress.valueOf("02:00:00:00:00:0b"))
                                .maxStations(0)
                                .stormControl(
                                        ImmutableStormControl.builder()
                                                .broadcast(0)
                                                .unknownUnicast(50)
                                                .build())
                                .build());
    }

    @Test
    void aTenantThatIsReadBackAndPutAgainChangesNothing() {
        config.put(read("'macs': ['02:00:00:00:00:02', '02:00:00:00:00:01', '02:00:00:00:00:03']"));
        Tenant readBack = Tenants.record(config.stored, "red").orElseThrow().request();
        assertThat(Tenants.put(config.stored, readBack)).isEqualTo(config.stored);
    }

    @Test
    void anEndpointWithoutGuardsIsWrittenWithoutTheirKeys() throws IOException {
        TenantEndpoint endpoint =
                read("'macs': [], 'stormControl': {}, 'maxStations': null").endpoints().get(0);
        assertThat(JSON.writeValueAsString(endpoint))
                .isEqualTo("{\"port\":\"of:0000000000000001/1\",\"vlan\":10,\"untagged\":false}");
        assertThat(JSON.writeValueAsString(StoredConfig.empty()))
                .isEqualTo("{\"version\":0,\"document\":\"{}\",\"tenants\":{}}");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "'macs': '02:00:00:00:00:01'|macs|expected a list",
                "'macs': ['01:00:5e:00:00:01']|macs[0]|unicast",
                "'macs': ['00:00:00:00:00:00']|macs[0]|not zero",
                "'macs': [null]|macs[0]|required",
                "'stormControl': 100|stormControl|expected an object",
                "'stormControl': {'broadcast': -1}|stormControl.broadcast|0 to 10000000",
                "'stormControl': {'multicast': 10000001}|stormControl.multicast|0 to 10000000",
                "'stormControl': {'unknownunicast': 1}|stormControl.unknownunicast|unknownUnicast",
                "'maxStations': 1.5|maxStations|whole number"
            })
    void aBadGuardIsNamed(String settings, String path, String cause) {
        assertThatThrownBy(() -> read(settings))
                .hasMessageStartingWith("endpoints[0]." + path)
                .hasMessageContaining(cause);
    }

    private static String macs(int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(number -> "'" + MacAddress.valueOf(number) + "'")
                .collect(Collectors.joining(",", "'macs': [", "]"));
    }

    @Test
    void anEndpointHasAtMost64Addresses() {
        assertThat(read(macs(64)).endpoints().get(0).macs()).hasSize(64);
        assertThatThrownBy(() -> read(macs(65))).hasMessageContaining("at most 64 addresses");
    }

    @Test
    void aProgramCannotGiveWhatTheReaderRefuses() {
        ImmutableTenantEndpoint endpoint = ImmutableTenantEndpoint.of(ONE, 10, false);
        StormControl negative = ImmutableStormControl.builder().multicast(-1).build();
        assertThatThrownBy(() -> endpoint.withMacs(Set.of(MacAddress.BROADCAST)))
                .hasMessageContaining("unicast");
        assertThatThrownBy(() -> endpoint.withMaxStations(-1)).hasMessageContaining("maxStations");
        assertThatThrownBy(() -> endpoint.withStormControl(negative))
                .hasMessageContaining("stormControl");
    }

    @Test
    void anEndpointKnowsWhetherItsLabelWasAllocated() {
        Tenant request = read("'untagged': false");
        config.put(request);
        PortConfig port = config.effective().port(ONE);
        assertThat(port.endpoint(10).labelAllocated()).isTrue();

        config.put(ImmutableTenant.copyOf(request).withLabel(port.label(10)));
        assertThat(config.effective().port(ONE).endpoint(10).labelAllocated()).isFalse();
    }
}
