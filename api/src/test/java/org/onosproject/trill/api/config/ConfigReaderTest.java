package org.onosproject.trill.api.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;

class ConfigReaderTest {
    private static final String PORT = "of:000000000000000a/3";
    private static final String EXAMPLE =
            "{'profile': 'draft', 'holdingTime': 9, 'rootChangeInhibition': 30,\n"
                    + "'rbridges': {'of:000000000000000a': {'nickname': 257, 'treeRootPriority': 40000}},\n"
                    + "'ports': {'@': {'mode': 'auto', 'vlans': '10,20-29', 'untagged': 10, 'drbPriority': 64,\n"
                    + "'labels': {'10': '100.70'}, 'priorityMap': {'5': 2}}},\n"
                    + "'stations': [{'port': '@', 'vlan': 10, 'mac': '02:00:00:00:00:0b'}],\n"
                    + "'appointments': [{'port': '@', 'vlans': '10'}]}";

    /** Tests write ' for " and @ for a port. */
    static String json(String text) {
        return text.replace('\'', '"').replace("@", PORT);
    }

    private static CampusConfig read(String text) {
        return ConfigReader.read(json(text).getBytes(UTF_8));
    }

    private static PortConfig port(String text) {
        return read("{'ports': {'@': " + text + "}}").port(Values.port(PORT));
    }

    private static List<BadField> refusal(String text) {
        return catchThrowableOfType(InvalidConfigException.class, () -> read(text)).fields();
    }

    @Test
    void anEmptyObjectGivesTheDefaults() {
        assertThat(read("{}")).isEqualTo(CampusConfig.defaults());
        assertThat(port("{}")).isEqualTo(PortConfig.defaults());
    }

    @Test
    void aBridgesOwnInterfaceIsNamedAsOnosNamesIt() throws IOException {
        ConnectPoint local = new ConnectPoint(Values.device("of:a"), PortNumber.LOCAL);
        String written = TrillJson.mapper().writeValueAsString(local);

        assertThat(read("{'ports': {'of:a/local': {}}}").ports()).containsOnlyKeys(local);
        assertThat(written).isEqualTo(json("'of:000000000000000a/LOCAL'"));
        assertThat(TrillJson.mapper().readValue(written, ConnectPoint.class)).isEqualTo(local);
    }

    @Test
    void readsEveryKey() {
        ConnectPoint port = Values.port(PORT);
        assertThat(
                        read(
                                "{'profile': 'rfc', 'holdingTime': 3, 'rootChangeInhibition': 0.5, 'handover': 'timers',"
                                        + "'probeInterval': '5.0E-02', 'fenceAfter': 7, 'trees': 6, 'serialUnicast': 2,"
                                        + "'ethertypes': ['0x88b5', 36864], 'snooping': false, 'stationAge': 11, 'maxStations': 5, 'stationMtu': 9000,"
                                        + "'rbridges': {'of:000000000000000a': {'nickname': 9, 'treeRootPriority': 1, 'ecn': false,"
                                        + "'flowId': true, 'drained': true}, 'device:b': {'singleTag': true}},"
                                        + "'ports': {'@': {'mode': 'hybrid', 'vlans': '5-6', 'untagged': 5, 'designatedVlan': 6,"
                                        + "'drbPriority': 127, 'labels': {'5': '0.0'}, 'priorityMap': {'7': 0}, 'cost': 4,"
                                        + "'multicastRouter': true, 'rootChangeInhibition': 2, 'maxStations': 0,"
                                        + "'trusted': true, 'peering': true, 'loopGuard': false, 'stormControl': {'broadcast': 0, 'multicast': 5, 'unknownUnicast': 10000000}}},"
                                        + "'portDefaults': {'cost': 3}, 'isisKey': 0, 'isisKeyRequired': false,"
                                        + "'appointments': [{'port': '@', 'vlans': 6, 'nickname': 77}],"
                                        + "'stations': [{'port': '@', 'vlan': 5, 'mac': '02:00:00:00:00:01'}]}"))
                .isEqualTo(
                        ImmutableCampusConfig.builder()
                                .profile(Profile.RFC)
                                .holdingTime(Duration.ofSeconds(3))
                                .rootChangeInhibition(Duration.ofMillis(500))
                                .handover(CampusConfig.Handover.TIMERS)
                                .probeInterval(Duration.ofMillis(50))
                                .fenceAfter(Duration.ofSeconds(7))
                                .trees(6)
                                .serialUnicast(2)
                                .addEthertypes(0x88B5, 0x9000)
                                .snooping(false)
                                .stationAge(Duration.ofSeconds(11))
                                .maxStations(5)
                                .stationMtu(9000)
                                .isisKey(OptionalInt.of(0))
                                .isisKeyRequired(false)
                                .putRbridges(
                                        port.deviceId(),
                                        ImmutableRBridgeConfig.builder()
                                                .nickname(Nickname.of(9))
                                                .treeRootPriority(1)
                                                .ecn(false)
                                                .flowId(true)
                                                .drained(true)
                                                .build())
                                .putRbridges(
                                        DeviceId.deviceId("device:b"),
                                        ImmutableRBridgeConfig.builder().singleTag(true).build())
                                .putPorts(
                                        port,
                                        ImmutablePortConfig.builder()
                                                .mode(PortConfig.Mode.HYBRID)
                                                .peering(true)
                                                .vlans(VlanSet.of(5, 6))
                                                .untagged(5)
                                                .designatedVlan(6)
                                                .drbPriority(127)
                                                .putLabels(5, Label.fine(0))
                                                .putPriorityMap(7, 0)
                                                .cost(4)
                                                .multicastRouter(true)
                                                .rootChangeInhibition(Duration.ofSeconds(2))
                                                .maxStations(0)
                                                .trusted(true)
                                                .loopGuard(false)
                                                .stormControl(
                                                        ImmutableStormControl.builder()
                                                                .broadcast(0)
                                                                .multicast(5)
                                                                .unknownUnicast(10_000_000)
                                                                .build())
                                                .build())
                                .addPortsWithOwnVlans(port)
                                .addPortsWithOwnMode(port)
                                .portDefaults(ImmutablePortConfig.builder().cost(3).build())
                                .addAppointments(
                                        ImmutableAppointment.of(
                                                port, VlanSet.of(6), Optional.of(Nickname.of(77))))
                                .addStations(
                                        ImmutableStaticStation.of(
                                                Endpoint.of(port, 5),
                                                MacAddress.valueOf("02:00:00:00:00:01")))
                                .build());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{'untagged': 10}|10|10",
                "{'labels': {'20-21': '1.1'}}|20-21|0",
                "{'untagged': 10, 'labels': {'20': '1.1'}}|10,20|10",
                "{'untagged': null}|1|0",
                "{'untagged': 0, 'vlans': '1-3'}|1-3|0",
                "{'vlans': '1-3'}|1-3|1",
                "{'vlans': [7, '100-500 , 600-800']}|7,100-500,600-800|0"
            })
    void vlansFollowFromWhatIsNamed(String text, String vlans, int untagged) {
        assertThat(port(text).vlans()).hasToString(vlans);
        assertThat(port(text).untagged()).isEqualTo(untagged);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'100.4095'", "'100.4095 - 101.1'", "413695", "100.4095"})
    void aRangeCountsUp(String target) {
        assertThat(port("{'labels': {'10-12': " + target + "}}").labels())
                .isEqualTo(
                        Map.of(
                                10,
                                Label.fine(100, 4095),
                                11,
                                Label.fine(101, 0),
                                12,
                                Label.fine(101, 1)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void encodingsAndLineEndsDoNotMatter(String charset) {
        for (String mark : List.of("", "\uFEFF")) {
            byte[] saved =
                    (mark + json(EXAMPLE).replace("\n", "\r\n")).getBytes(Charset.forName(charset));
            assertThat(ConfigReader.read(saved)).isEqualTo(read(EXAMPLE));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "'100.70'|100.70",
                "'vlans': '10'|'vlans': 10",
                "257|'0x101'",
                "40000|'40000'",
                "10,20-29|10 ,\u00A020 \u2013 29",
                "'@'|'OF:000000000000000A/3'",
                "'auto'|' Auto'",
                "'@'|'of:a/3'",
                "02:00:00:00:00:0b|0200.0000.000B",
                "02:00:00:00:00:0b|02-00-00-00-00-0B"
            })
    void otherSpellingsGiveTheSameResult(String clean, String typed) {
        assertThat(EXAMPLE).contains(clean);
        assertThat(read(EXAMPLE.replace(clean, typed))).isEqualTo(read(EXAMPLE));
    }

    @Test
    void aLabelThatHasBeenReadAsANumberIsRefused() throws IOException {
        JsonNode parsed =
                new ObjectMapper().readTree(json("{'ports': {'@': {'labels': {'10': 100.10}}}}"));
        assertThatThrownBy(() -> ConfigReader.read(parsed))
                .hasMessageContaining("write the label in quotes");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "[]||is an object",
                "{} {}||more text follows",
                "{'trees': 2,}||not JSON at line 1",
                "{'holdingTime': 1.5}|holdingTime|whole number from 1 to 65535",
                "{'holdingTime': 99999999999999999999999}|holdingTime|whole number",
                "{'rootChangeInhibition': 31}|rootChangeInhibition|0 to 30",
                "{'probeInterval': 0.04}|probeInterval|0.05 to",
                "{'trees': 7}|trees|1 to 6",
                "{'trees': [1]}|trees|single value",
                "{'trees': 1, 'trees': 2}|trees|duplicate key at line 1",
                "{'holding_time': 9}|holding_time|did you mean \"holdingTime\"",
                "{'colour': 9}|colour|expected one of profile,",
                "{'profile': 'darft'}|profile|did you mean \"draft\"",
                "{'ethertypes': [1500]}|ethertypes[0]|a length",
                "{'ethertypes': ['0x8847']}|ethertypes[0]|MPLS",
                "{'rbridges': {'of:001': {}}}|rbridges[of:001]|16 hexadecimal digits",
                "{'rbridges': {'d:a': {'nickname': 65472}}}|rbridges[d:a].nickname|1 to 65471",
                "{'rbridges': {'d:a': {'nickname': 5}, 'd:b': {'nickname': 5}}}|rbridges[d:b].nickname|d:a has it too",
                "{'rbridges': {'d:a': {}, 'D:A': {}}}|rbridges[D:A]|same as rbridges[d:a]",
                "{'isisKey': 65536}|isisKey|0 to 65535",
                "{'ports': {'@': {'peering': true}}}|ports[@].peering|needs the mode trunk, p2p or hybrid, and this one has the mode auto",
                "{'portDefaults': {'peering': true, 'mode': 'access'}}|portDefaults.peering|has the mode access",
                "{'ports': {'@': {'peering': true, 'edge': true}}}|ports[@].peering|\"edge\" is for one that leads to a host",
                "{'ports': {'@': {'peering': true, 'lag': 'a'}}}|ports[@].peering|\"lag\" is for one that leads to a host",
                "{'ports': {'@': {'peering': true, 'mode': 'hybrid', 'lag': 'a'}}}|ports[@].lag|leads to RBridges",
                "{'ports': []}|ports|expected an object",
                "{'ports': {'d:a/LOCAL': {}}}|ports[d:a/LOCAL]|only an OpenFlow switch",
                "{'ports': {'d:a/CONTROLLER': {}}}|ports[d:a/CONTROLLER]|a port number",
                "{'ports': {'@': {'vlans': '4095', 'untagged': 7}}}|ports[@].vlans|1 to 4094",
                "{'ports': {'@': {'vlans': 5, 'untagged': 6}}}|ports[@].untagged|VLAN 6 is not enabled",
                "{'ports': {'@': {'designatedVlan': 6}}}|ports[@].designatedVlan|VLAN 6 is not enabled",
                "{'ports': {'@': {'vlans': 5, 'labels': {'5-7': '1.1'}}}}|ports[@].labels[5-7]|VLAN 6-7 is not enabled",
                "{'ports': {'@': {'labels': {'5-7': '1.1', '9': '1.2'}}}}|ports[@].labels[9]|VLANs 6 and 9 both map to label 1.2",
                "{'ports': {'@': {'labels': {'5-7': '1.1', '6': '2.2'}}}}|ports[@].labels[6]|already mapped",
                "{'ports': {'@': {'labels': {'5-7': '1.1-1.9'}}}}|ports[@].labels[5-7]|from 1.1 to 1.3",
                "{'ports': {'@': {'labels': {'5-6': '4094.4095'}}}}|ports[@].labels[5-6]|does not allow label 4095.0",
                "{'ports': {'@': {'labels': {'5': 'vlan:6'}}}}|ports[@].labels[5]|24-bit",
                "{'ports': {'@': {'priorityMap': {'8': 1}}}}|ports[@].priorityMap[8]|0 to 7",
                "{'rbridges': {'d:a': {'singleTag': true}}, 'ports': {'d:a/1': {'labels': {'5': '1.1'}}}}|ports[d:a/1].labels|single-tag",
                "{'appointments': [{'port': '@'}]}|appointments[0].vlans|required",
                "{'stations': [{'port': '@', 'vlan': 2, 'mac': '02:00:00:00:00:01'}]}|stations[0].vlan|not enabled",
                "{'stations': [{'port': '@', 'vlan': 1, 'mac': 'ff:ff:ff:ff:ff:ff'}]}|stations[0].mac|unicast",
                "{'stations': [{'port': '@', 'vlan': 1, 'mac': '0200.0000.0001'}, {'port': 'd:a/1', 'vlan': 1, 'mac': '0200.0000.0001'}]}|stations[1].mac|duplicate station"
            })
    void refusesByName(String text, String path, String cause) {
        List<BadField> fields = refusal(text);
        assertThat(fields).hasSize(1);
        assertThat(fields.get(0).path()).isEqualTo(path == null ? "" : json(path));
        assertThat(fields.get(0).cause()).contains(cause);
    }

    @Test
    void listsEveryBadFieldWithItsValue() {
        assertThat(
                        refusal(
                                "{'trees': 0, 'snooping': 'maybe', 'trees': 3, 'ports': {'@': {'vlan': 5}}}"))
                .extracting(BadField::value)
                .containsExactlyInAnyOrder("0", "maybe", "3", "5");
    }

    @Test
    void refusesInputPastTheLimits() {
        assertThat(refusal("[".repeat(100_000)).get(0).cause()).contains("nested more than 8");
        assertThat(refusal("{}" + " ".repeat(Documents.MAX_BYTES)).get(0).cause())
                .contains("larger than");
        assertThat(refusal("{'stations': [" + "1,".repeat(5000) + "1]}"))
                .hasSize(ValidationErrors.MAX + 1);
        String ports =
                IntStream.range(0, 250)
                        .mapToObj(n -> "'d:a/" + n + "': {'labels': {'1-4094': '1.0'}}")
                        .collect(Collectors.joining(","));
        assertThat(refusal("{'ports': {" + ports + "}}").get(0).cause())
                .contains("more than 1000000");
    }
}
