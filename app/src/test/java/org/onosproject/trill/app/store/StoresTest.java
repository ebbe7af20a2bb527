package org.onosproject.trill.app.store;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.NullNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.sim.FakeStorage;

class StoresTest {
    private final FakeStorage memory = new FakeStorage();
    private final Stores stores = memory.open();

    private static Map<String, Optional<String>> put(String key, Object value) {
        return Map.of(key, Optional.of(value.toString()));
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
    void aListingThatFailsWithAnErrorOfAtomixSaysThatTheStorageIsUnavailable() {
        Stores failing =
                memory.open(
                        call -> {
                            if (call.startsWith("records entrySet")) {
                                throw new IllegalStateException("no remote message handler");
                            }
                        });

        assertThatThrownBy(failing::claim)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("no remote message handler");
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
    void aClaimThatIsOvertakenStillFencesTheLeaderWhoGotInBetween() {
        List<RecordLog> between = new ArrayList<>();
        AtomicInteger reads = new AtomicInteger();
        RecordLog retried =
                memory.open(
                                call -> {
                                    if (call.startsWith("records entrySet")
                                            && reads.incrementAndGet() == 2) {
                                        between.add(stores.claim());
                                    }
                                })
                        .claim();
        assertThat(retried.term()).isGreaterThan(between.get(0).term());
        for (int i = 0; i < 2 * RecordLog.SLACK; i++) {
            retried.append(put("gate", i));
        }
        stores.claim().deleteObsolete();

        assertThatThrownBy(() -> between.get(0).append(put("gate", "stale")))
                .isInstanceOf(UnavailableException.class);
    }

    @Test
    void termsThatStoreNothingDoNotFillTheLog() {
        stores.claim().append(put("gate", "s1"));
        for (int term = 0; term < 2 * RecordLog.SLACK; term++) {
            stores.claim().deleteObsolete();
        }

        assertThat(memory.maps.get("records")).hasSizeLessThan(RecordLog.SLACK + 70);
        assertThat(stores.claim().records()).isEqualTo(Map.of("gate", "s1"));
    }

    @Test
    void aLogTakesNoWriteAfterOneWhoseOutcomeIsUnknown() {
        AtomicBoolean down = new AtomicBoolean();
        RecordLog log =
                memory.open(
                                call -> {
                                    if (down.getAndSet(false)) {
                                        throw new StorageException.Timeout();
                                    }
                                })
                        .claim();
        down.set(true);

        assertThatThrownBy(() -> log.append(put("gate", "s1")))
                .hasMessageContaining("did not answer");
        assertThatThrownBy(() -> log.append(put("other", "s2")))
                .isInstanceOf(UnavailableException.class);
    }

    static Stream<byte[]> damagedValues() {
        return Stream.of(
                new byte[0],
                new byte[] {1},
                new byte[] {1, 2, 3},
                new byte[] {9},
                Format.encode(List.of()),
                Format.encode(Map.of()),
                Format.encode(NullNode.getInstance()));
    }

    @ParameterizedTest
    @MethodSource("damagedValues")
    void aDamagedEntryCostsTheHintsUpToItButStopsTheRecords(byte[] damaged) {
        HintLog hints = stores.claimHints();
        hints.store(put("moved", "where it was"));
        hints.store(put("moved", "where it is"));
        hints.store(put("later", "kept"));
        memory.overwrite("hint-log", "3", damaged);
        assertThat(stores.claimHints().all()).isEqualTo(Map.of("later", "kept"));

        stores.claim().append(put("gate", "s1"));
        memory.overwrite("records", "2", damaged);
        assertThatThrownBy(stores::claim)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("the stored state");
    }

    @Test
    void hintsReachTheSuccessor() {
        HintLog hints = stores.claimHints();
        hints.store(Map.of("a", Optional.of("1"), "b", Optional.of("2")));
        hints.store(Map.of("a", Optional.empty()));

        assertThat(stores.claimHints().all()).isEqualTo(Map.of("b", "2"));
    }

    @Test
    void aLeaderThatWakesUpDeposedSpoilsNoHint() {
        HintLog old = stores.claimHints();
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

    @ParameterizedTest
    @ValueSource(strings = {"", "[]", "{", "{\"format\": 1}", "{\"format\": 1, \"config\": 3}"})
    void otherTextIsNotABackup(String text) {
        assertThatThrownBy(() -> Backup.parse(text))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageStartingWith("not a backup");
    }
}
