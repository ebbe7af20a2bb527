package org.onosproject.trill.onos.store;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;

class StoresTest {
    private final MemoryStores memory = new MemoryStores();
    private final Stores stores = memory.open();

    private static Map<String, Optional<String>> put(String key, Object value) {
        return Map.of(key, Optional.of(value.toString()));
    }

    private static UnaryOperator<StoredConfig> document(String text) {
        return present -> ImmutableStoredConfig.copyOf(present).withDocument(text);
    }

    @Test
    void aDeposedLeaderStoresNothing() {
        RecordLog old = stores.claim();
        old.append(put("gate", "s1"));
        RecordLog next = memory.open().claim();

        assertThatThrownBy(() -> old.append(put("gate", "stale")))
                .isInstanceOf(UnavailableException.class);
        assertThat(next.term()).isGreaterThan(old.term()).isEqualTo(stores.currentTerm());
        assertThat(stores.claim().records()).isEqualTo(Map.of("gate", "s1"));
    }

    @Test
    void compactionBoundsTheLogAndKeepsTheRecordsAndTheFence() {
        RecordLog sleeper = stores.claim();
        Map<String, String> expected = new HashMap<>();
        Random random = new Random(1);
        for (int term = 0; term < 3; term++) {
            RecordLog log = stores.claim();
            assertThat(log.records()).isEqualTo(expected);
            for (int i = 0; i < 2 * RecordLog.SLACK; i++) {
                String key = "key" + random.nextInt(40);
                Optional<String> value =
                        Optional.of("value" + i).filter(any -> random.nextBoolean());
                expected.compute(key, (same, old) -> value.orElse(null));
                log.append(Map.of(key, value));
            }
            if (term > 0) {
                log.deleteObsolete();
            }
        }

        assertThat(memory.maps.get("records")).hasSizeLessThan(RecordLog.SLACK + 10);
        assertThatThrownBy(() -> sleeper.append(put("gate", "stale")))
                .isInstanceOf(UnavailableException.class);
        assertThat(stores.claim().records()).isEqualTo(expected);
    }

    @Test
    void aWriterThatIsOvertakenTriesAgainOnWhatTheOtherWrote() {
        AtomicBoolean overtaken = new AtomicBoolean();
        StoredConfig result =
                stores.config()
                        .change(
                                present -> {
                                    if (!overtaken.getAndSet(true)) {
                                        memory.open().config().change(document("{\"trees\":1}"));
                                    }
                                    return document(
                                                    present.document()
                                                            .replace("}", ", \"snooping\": false}")
                                                            .replace("{,", "{"))
                                            .apply(present);
                                });

        assertThat(result.document()).isEqualTo("{\"trees\":1, \"snooping\": false}");
        assertThat(result.version()).isEqualTo(2);
    }

    @Test
    void anInvalidOrUnchangedDocumentKeepsTheVersion() {
        StoredConfig stored = stores.config().change(document("{\"trees\":1}"));

        assertThatThrownBy(() -> stores.config().change(document("{\"tres\":1}")))
                .isInstanceOf(InvalidConfigException.class);
        assertThat(stores.config().change(document("{\"trees\":1}"))).isEqualTo(stored);
    }

    @Test
    void hintsReachTheSuccessor() {
        Hints hints = stores.claimHints();
        hints.store(Map.of("a", Optional.of("1"), "b", Optional.of("2")));
        hints.store(Map.of("a", Optional.empty()));

        assertThat(stores.claimHints().all()).isEqualTo(Map.of("b", "2"));
    }

    @Test
    void aLeaderThatWakesUpDeposedSpoilsNoHint() {
        Hints old = stores.claimHints();
        stores.claimHints().store(Map.of("station", Optional.of("where it is")));

        assertThatThrownBy(() -> old.store(Map.of("station", Optional.of("where it was"))))
                .isInstanceOf(UnavailableException.class);
        assertThat(stores.claimHints().all()).isEqualTo(Map.of("station", "where it is"));
    }

    @Test
    void hintsOfAnyNumberAndLengthFitInTheStorage() {
        Random random = new Random(1);
        Map<String, Optional<String>> changes = new HashMap<>();
        for (int i = 0; i < 5000; i++) {
            String hint = random.ints(100).mapToObj(Integer::toHexString).collect(joining());
            changes.put("groups/" + i, Optional.of(hint));
        }
        changes.put("too long", Optional.of("x".repeat(RecordLog.TEXT_PER_ENTRY + 1)));
        stores.claimHints().store(changes);

        assertThat(memory.maps.get("hint-log").values())
                .allMatch(entry -> entry.value().length < 1 << 20);
        assertThat(stores.claimHints().all()).hasSize(5000).doesNotContainKey("too long");
    }

    @Test
    void aLaterFormatIsRefusedWithTheRemedy() {
        stores.config().change(document("{\"trees\":1}"));
        memory.maps.get("config").get("settings").value()[0]++;

        assertThatThrownBy(() -> stores.config().read())
                .hasMessageContaining("format 2")
                .hasMessageContaining("Install");
        assertThatThrownBy(() -> Backup.parse("{\"format\": 2}")).hasMessageContaining("format 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[]", "{", "{\"format\": 1}", "{\"format\": 1, \"config\": 3}"})
    void otherTextIsNotABackup(String text) {
        assertThatThrownBy(() -> Backup.parse(text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith("not a backup");
    }
}
