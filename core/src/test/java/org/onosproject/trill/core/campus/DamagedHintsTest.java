package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.Maps;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.packet.ImmutableAppointedRange;
import org.onosproject.trill.core.packet.ImmutableLsp;
import org.onosproject.trill.core.packet.Interest;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.sim.Frames;
import org.onosproject.trill.core.sim.Igmp;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;

/** A new leader starts from a store in which one value is damaged. */
class DamagedHintsTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final List<String> HINTS = List.of("station/", "groups/", "foreign/", "lsp/");
    private static final List<String> BAD_VALUES =
            List.of(
                    "null",
                    "-1",
                    "0",
                    "4095",
                    "65536",
                    "281474976710656",
                    "1e40",
                    "true",
                    "\"\"",
                    "\"x\"",
                    "\"of:0000000000000009/1\"",
                    "\"FF:FF:FF:FF:FF:FF\"",
                    "[]",
                    "[null]",
                    "{}",
                    "{\"x\": []}",
                    "{\"ff05::1\": []}");
    private static final Network NET = new Network();
    private static Map<String, String> sound;

    @BeforeAll
    static void storeEveryKindOfHint() {
        SimPort left = NET.edge(1);
        SimPort right = NET.edge(2);
        SimPort guest = NET.edge(2);
        NET.cable(1, 2);
        NET.converge();
        NET.receive(
                guest,
                Frames.of(
                        Frames.foreignHello()
                                .priority(100)
                                .holdingTime(600)
                                .addAppointments(ImmutableAppointedRange.of(Nickname.of(2), 1, 1))
                                .build()));
        Lsp lsp =
                ImmutableLsp.builder()
                        .systemId(Frames.FOREIGN_ID)
                        .sequence(5)
                        .lifetime(1200)
                        .addAllInterests(Interest.ranges(List.of(Label.vlan(100)), false, false))
                        .build();
        NET.receive(guest, Frames.of(lsp));
        NET.receive(left, Igmp.query("10.0.0.1"));
        NET.receive(right, Igmp.report("239.1.1.1"));
        NET.speak(left, Frames.station(1), 1);
        NET.run(2000);
        sound = new TreeMap<>(NET.store());
        assertThat(HINTS).allMatch(prefix -> !keys(prefix).isEmpty());
    }

    private static List<String> keys(String prefix) {
        return sound.keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .collect(toImmutableList());
    }

    /** Starts a leader on the store with this one value replaced, and lets it work for a while. */
    private static List<EventView> succeed(String key, String text) {
        NET.store().clear();
        NET.store().putAll(sound);
        NET.store().put(key, text);
        NET.events.clear();
        NET.replaceLeader();
        NET.connectAll();
        NET.run(400);
        return NET.events.stream()
                .filter(event -> event.kind() == EventView.Kind.LEADER)
                .collect(toImmutableList());
    }

    private static void assertDiscardedAlone(String key, List<EventView> events) {
        assertThat(events).map(EventView::subject).containsExactly(key);
        assertThat(NET.store()).doesNotContainKey(key);
        HINTS.stream()
                .flatMap(prefix -> keys(prefix).stream())
                .filter(other -> !other.equals(key))
                .forEach(other -> assertThat(NET.store()).containsEntry(other, sound.get(other)));
    }

    @Test
    void soundHintsAreKeptInSilence() {
        String key = keys("station/").get(0);
        assertThat(succeed(key, sound.get(key))).isEmpty();
        HINTS.forEach(
                prefix ->
                        assertThat(NET.store()).containsKeys(keys(prefix).toArray(String[]::new)));
    }

    /** The keys and the property names are stored format 1, so no renaming may change them. */
    @Test
    void theStoredNamesAreThoseOfFormat1() throws IOException {
        Map<String, Set<String>> names = new TreeMap<>();
        for (Map.Entry<String, String> value : sound.entrySet()) {
            List<String> fields = new ArrayList<>();
            addFields(JSON.readTree(value.getValue()), "", fields);
            fields.forEach(
                    field ->
                            names.computeIfAbsent(
                                            value.getKey().split("/", -1)[0],
                                            kind -> new TreeSet<>())
                                    .add(field.substring(field.lastIndexOf('/') + 1)));
        }
        assertThat(Maps.transformValues(names, each -> String.join(" ", each)))
                .isEqualTo(
                        Map.ofEntries(
                                Map.entry(
                                        "rbridge",
                                        "device formerNames nickname speaksTrill systemId"),
                                Map.entry(
                                        "port",
                                        "accepts adapter admitted appointed bridgeListening cablePeer foreignInhibited hears joins looped mac mapped mayBeOpen open overdue port sharedMedium silent timers up vlan"),
                                Map.entry("name", "deleted name port"),
                                Map.entry("trunk", "cable ends"),
                                Map.entry("served", "lan port"),
                                Map.entry(
                                        "forwarding",
                                        "device failing kind passing receiver sender subject"),
                                Map.entry(
                                        "foreign",
                                        "appointer bypassesPseudonode candidate circuitId designatedVlan enabledVlans extendedFlooding foreigners granted helloReduction holdingTime mac nickname onDesignatedVlan port portId priority seesMapping system twoWay"),
                                Map.entry("station", "at label mac port vlan"),
                                Map.entry(
                                        "groups",
                                        "239.1.1.1 ipv6 label listeners port pruning routers scope unheard vlan"),
                                Map.entry("lsp", "at neighbour pdu port"),
                                Map.entry(
                                        "singletag",
                                        "fragment labels lifetime neighbour port sequence systemId vlans")));
    }

    @Test
    void manyDamagedHintsAreAllErasedButNotAllNamed() {
        NET.store().clear();
        NET.store().putAll(sound);
        IntStream.range(0, 130).forEach(number -> NET.store().put("station/" + number, "null"));
        NET.replaceLeader();
        NET.events.clear();
        NET.run(1);

        assertThat(NET.events)
                .hasSize(101)
                .last()
                .extracting(EventView::message)
                .isEqualTo("30 more stored hints were skipped and erased");
        assertThat(NET.store().keySet()).isEqualTo(sound.keySet());
    }

    @Test
    void textThatIsNoHintIsDiscarded() {
        for (String prefix : HINTS) {
            String key = keys(prefix).get(0);
            String good = sound.get(key);
            for (String text :
                    List.of(
                            "",
                            "null",
                            "{}",
                            "[]",
                            "7",
                            good.substring(0, good.length() - 1),
                            good + "}")) {
                assertDiscardedAlone(key, succeed(key, text));
            }
            assertDiscardedAlone(prefix + "elsewhere", succeed(prefix + "elsewhere", good));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "station/|/at/vlan|4095",
                "station/|/at/vlan|7",
                "station/|/at/port|\"of:0000000000000009/1\"",
                "groups/|/listeners|{\"x\": []}",
                "groups/|/listeners|{\"10.0.0.1\": []}",
                "groups/|/listeners|{\"ff05::1\": []}",
                "groups/|/routers/0/vlan|-1",
                "groups/|/routers/0/port|\"of:0000000000000001/77\"",
                "groups/|/pruning|null",
                "foreign/|/foreigners|[]",
                "foreign/|/foreigners/0/candidate/system|-1",
                "foreign/|/foreigners/0/candidate/priority|128",
                "foreign/|/foreigners/0/candidate/portId|65536",
                "foreign/|/foreigners/0/designatedVlan|4096",
                "foreign/|/foreigners/0/holdingTime|65536",
                "foreign/|/appointer/system|-1",
                "lsp/|/pdu|\"gxs=\""
            })
    void aBadFieldDiscardsItsHint(String prefix, String field, String value) throws IOException {
        String key = keys(prefix).get(0);
        assertDiscardedAlone(key, succeed(key, replace(sound.get(key), field, value)));
    }

    @Test
    void neighboursOfAPortThatDoesNotExistAreDiscarded() throws IOException {
        String port = "of:0000000000000009/1";
        String text = replace(sound.get(keys("foreign/").get(0)), "/port", '"' + port + '"');
        assertDiscardedAlone("foreign/" + port, succeed("foreign/" + port, text));
    }

    /** A mutation may leave a hint that is still sound, and then it draws no event. */
    @Test
    void noMutationStopsTheLeader() throws IOException {
        Random random = new Random(1);
        int discarded = 0;
        for (int round = 0; round < 400; round++) {
            String key = pick(keys(pick(HINTS, random)), random);
            String text = mutate(sound.get(key), random);
            try {
                List<EventView> events = succeed(key, text);
                assertThat(NET.views().status().rbridges()).isEqualTo(2);
                if (!events.isEmpty()) {
                    assertDiscardedAlone(key, events);
                    discarded++;
                }
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(key + " = " + text, e);
            }
        }
        assertThat(discarded).isBetween(200, 399);
    }

    @Test
    void aDamagedRecordIsRefusedWithItsKey() throws IOException {
        for (String prefix : List.of("rbridge/", "port/", "trunk/", "forwarding/")) {
            assertRefused(keys(prefix).get(0), "null");
            assertRefused(keys(prefix).get(0), "{\"x\": 1");
        }
        for (List<String> damage :
                List.of(
                        List.of("rbridge/", "/systemId", "-1"),
                        List.of("port/", "/portId", "65536"),
                        List.of("trunk/", "/ends", "[]"))) {
            String key = keys(damage.get(0)).get(0);
            assertRefused(key, replace(sound.get(key), damage.get(1), damage.get(2)));
        }
    }

    private static void assertRefused(String key, String text) {
        assertThatThrownBy(() -> succeed(key, text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("the stored record " + key);
    }

    private static String mutate(String text, Random random) throws IOException {
        if (random.nextInt(4) == 0) {
            StringBuilder damaged = new StringBuilder(text);
            damaged.setCharAt(random.nextInt(text.length()), (char) (' ' + random.nextInt(95)));
            return damaged.toString();
        }
        List<String> fields = new ArrayList<>();
        addFields(JSON.readTree(text), "", fields);
        return replace(
                text,
                pick(fields, random),
                random.nextInt(5) == 0 ? null : pick(BAD_VALUES, random));
    }

    private static void addFields(JsonNode node, String at, List<String> fields) {
        node.fields()
                .forEachRemaining(
                        field -> {
                            fields.add(at + "/" + field.getKey());
                            addFields(field.getValue(), at + "/" + field.getKey(), fields);
                        });
        for (int i = 0; node.isArray() && i < node.size(); i++) {
            addFields(node.get(i), at + "/" + i, fields);
        }
    }

    /** A null value removes the field. */
    private static String replace(String text, String field, String value) throws IOException {
        JsonNode root = JSON.readTree(text);
        JsonPointer pointer = JsonPointer.compile(field);
        ObjectNode parent = (ObjectNode) root.at(pointer.head());
        String name = pointer.last().getMatchingProperty();
        if (value == null) {
            parent.remove(name);
        } else {
            parent.set(name, JSON.readTree(value));
        }
        return root.toString();
    }

    private static <T> T pick(List<T> items, Random random) {
        return items.get(random.nextInt(items.size()));
    }
}
