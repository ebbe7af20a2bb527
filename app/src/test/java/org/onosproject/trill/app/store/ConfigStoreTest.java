package org.onosproject.trill.app.store;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.app.sim.FakeStorage;

/** Several nodes' stores on one storage. */
class ConfigStoreTest {
    private static final ChangeRequest ADMIN = ChangeRequest.by("onos");
    private static final ChangeRequest RISKY =
            ChangeRequest.by("karaf").withConfirmWithin(Duration.ofSeconds(60));

    private final FakeStorage memory = new FakeStorage();
    private final List<String> calls = new ArrayList<>();
    private final ConfigStore store = memory.open(calls::add).config();
    private final ConfigStore other = memory.open().config();

    private static Tenant tenant(String name, int number) {
        return ImmutableTenant.builder()
                .name(name)
                .addEndpoints(
                        TenantEndpoint.tagged(
                                Values.port("of:" + (1 + number / 4000) + "/1"), 1 + number % 4000))
                .build();
    }

    private static List<Tenant> many(String prefix, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> tenant(prefix + i, i))
                .collect(toImmutableList());
    }

    private static DesiredState write(
            ConfigStore through, ChangeRequest request, UnaryOperator<Catalog> edit) {
        return through.write(
                request, present -> Proposal.edit(present, edit.apply(present.catalog())));
    }

    private static DesiredState write(ConfigStore through, UnaryOperator<Catalog> edit) {
        return write(through, ADMIN, edit);
    }

    private static UnaryOperator<Catalog> trees(int trees) {
        return catalog -> catalog.withDocument("{\"trees\":" + trees + "}");
    }

    private StoredConfig readAnew() {
        return memory.open().config().read().catalog().stored();
    }

    @Test
    void oneMoreTenantCostsOneReadAndOneSmallWrite() {
        write(store, catalog -> catalog.putAll(many("t", 10_000), Set.of()));
        calls.clear();

        write(store, catalog -> catalog.put(tenant("red", 10_000)));

        assertThat(calls).containsExactly("config-log get 2", "config-log putIfAbsent 2");
        assertThat(memory.maps.get("config-log").get("2").value()).hasSizeLessThan(1000);
        assertThat(other.read().catalog().stored()).isEqualTo(store.read().catalog().stored());
    }

    @Test
    void aReadHasEveryAcknowledgedWriteAlthoughAStorageNodeLags() {
        other.read();
        memory.answerReadsFromTheStateOfNow();
        write(store, trees(1));
        DesiredState large = write(store, catalog -> catalog.putAll(many("t", 500), Set.of()));

        assertThat(other.read().catalog().stored()).isEqualTo(large.catalog().stored());
    }

    @Test
    void aReadEndsAlthoughAnotherNodeWritesWithoutAPause() {
        AtomicInteger writes = new AtomicInteger();
        ConfigStore reader =
                memory.open(
                                call -> {
                                    if (call.startsWith("config-log removeVersion")
                                            && writes.get() < 100) {
                                        write(other, trees(1 + writes.incrementAndGet() % 2));
                                    }
                                })
                        .config();

        assertThat(reader.read().version()).isBetween(1L, 10L);
    }

    @Test
    void aWriteThatOnlyALaggingStorageNodeMakesSeemUnchangedIsStored() {
        DesiredState first = write(store, trees(1));
        memory.answerReadsFromTheStateOfNow();
        write(other, trees(2));

        write(store, trees(1));

        assertThat(readAnew().version()).isEqualTo(3);
        assertThat(readAnew().document()).isEqualTo(first.catalog().stored().document());
    }

    @Test
    void aWriteIsNotRefusedForWhatALaggingStorageNodeLacks() {
        store.read();
        memory.answerReadsFromTheStateOfNow();
        write(other, catalog -> catalog.put(tenant("red", 1)));

        DesiredState stored =
                write(
                        store,
                        catalog -> {
                            if (!catalog.tenants().containsKey("red")) {
                                throw new IllegalArgumentException("there is no tenant red");
                            }
                            return catalog.put(tenant("red", 2));
                        });

        assertThat(stored.version()).isEqualTo(2);
    }

    @Test
    void anInvalidOrUnchangedDocumentKeepsTheVersion() {
        DesiredState stored = write(store, trees(1));

        assertThatThrownBy(() -> write(store, catalog -> catalog.withDocument("{\"tres\":1}")))
                .isInstanceOf(InvalidConfigException.class);
        assertThat(write(store, trees(1))).isSameAs(stored);
    }

    @Test
    void aSlowWriterIsOvertakenOnceAndThenHasItsTurn() {
        List<CompletableFuture<DesiredState>> rivals = new ArrayList<>();
        List<Long> seen = new ArrayList<>();
        DesiredState stored =
                write(
                        store,
                        catalog -> {
                            seen.add(catalog.version());
                            if (rivals.isEmpty()) {
                                rivals.add(
                                        other.submit(
                                                ADMIN,
                                                present ->
                                                        Proposal.edit(
                                                                present,
                                                                present.catalog()
                                                                        .put(tenant("blue", 1)))));
                                memory.time.run(1);
                            } else {
                                assertThat(
                                                Format.decode(
                                                                memory.maps
                                                                        .get("config-log")
                                                                        .get("2")
                                                                        .value(),
                                                                ChangeEntry.class)
                                                        .reservedFor())
                                        .isPositive();
                            }
                            return catalog.put(tenant("red", 2));
                        });

        assertThat(seen).containsExactly(0L, 1L);
        assertThat(stored.catalog().tenants()).containsOnlyKeys("red", "blue");
    }

    @Test
    void aWriterWaitsForAReservationButNotForEver() {
        store.read();
        memory.overwrite(
                "config-log",
                "1",
                Format.encode(
                        ImmutableChangeEntry.builder()
                                .version(1)
                                .id("dead")
                                .reservedFor(1000)
                                .build()));
        long started = memory.time.now();

        assertThat(write(store, trees(1)).version()).isEqualTo(1);
        assertThat(memory.time.now() - started).isBetween(1000L, 1100L);
    }

    @Test
    void writersAreServedInTurnAndPastTheBoundRefusedAtOnce() {
        List<CompletableFuture<DesiredState>> writes = new ArrayList<>();
        for (Tenant tenant : many("t", CatalogService.MAX_WAITING_CHANGES + 1)) {
            writes.add(
                    store.submit(
                            ADMIN,
                            present -> Proposal.edit(present, present.catalog().put(tenant))));
        }

        assertThatThrownBy(() -> writes.remove(writes.size() - 1).getNow(null))
                .hasCauseInstanceOf(BusyException.class);
        assertThat(writes)
                .extracting(each -> memory.time.await(each).version())
                .isSorted()
                .endsWith((long) CatalogService.MAX_WAITING_CHANGES);
    }

    @Test
    void aLargeChangeThatIsInterruptedLeavesNothing() {
        write(store, trees(1));
        Random random = new Random(1);
        List<Tenant> bulky =
                many("t", 8000).stream()
                        .map(
                                each ->
                                        ImmutableTenant.copyOf(each)
                                                .withMetadata(
                                                        Map.of(
                                                                "id",
                                                                new BigInteger(1000, random)
                                                                        .toString(16))))
                        .collect(toImmutableList());
        for (String fatal : List.of("config-parts put .*/1", "config-log putIfAbsent 2")) {
            ConfigStore dying =
                    memory.open(
                                    call -> {
                                        if (call.matches(fatal)) {
                                            throw new StorageException.Timeout();
                                        }
                                    })
                            .config();
            assertThatThrownBy(() -> write(dying, catalog -> catalog.putAll(bulky, Set.of())))
                    .isInstanceOf(UnavailableException.class);
            assertThat(readAnew().tenants()).isEmpty();
        }

        write(store, catalog -> catalog.putAll(bulky, Set.of()));
        memory.time.run(1);

        assertThat(readAnew().tenants()).hasSize(8000);
        assertThat(memory.maps.get("config-parts").keySet())
                .as("the change and the snapshot, in two parts each")
                .hasSize(4);
        assertThat(memory.maps.get("config-parts").values())
                .allMatch(part -> part.value().length <= Format.MAX_BYTES);
    }

    @Test
    void aNodeThatHasSleptThroughAWholeRingLosesNoWrite() {
        write(other, catalog -> catalog.put(tenant("red", 0)));
        for (int i = 0; i < ChangeLog.SLOTS + 10; i++) {
            write(store, trees(1 + i % 2));
        }
        write(store, catalog -> catalog.put(tenant("blue", 1)));

        DesiredState stored = write(other, catalog -> catalog.put(tenant("green", 2)));

        assertThat(stored.version()).isEqualTo(ChangeLog.SLOTS + 13);
        assertThat(readAnew().tenants()).containsOnlyKeys("red", "blue", "green");
        assertThat(other.history(stored).changes(null)).hasSize(ChangeLog.SLOTS);
        assertThatThrownBy(() -> other.history(stored).valuesAt(1, stored.version()))
                .isInstanceOf(VersionGoneException.class);
    }

    @Test
    void aMissingChangeIsReportedAndNotSkipped() {
        List.of(1, 2, 3).forEach(trees -> write(store, trees(trees)));
        memory.maps.get("config-log").remove("2");

        assertThatThrownBy(this::readAnew)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("damaged");
    }

    @Test
    void aLaterFormatIsRefusedWithTheRemedy() {
        write(store, trees(1));
        byte[] later = memory.maps.get("config").get("settings").value().clone();
        later[0]++;
        memory.overwrite("config", "settings", later);

        assertThatThrownBy(this::readAnew)
                .hasMessageContaining("format 3")
                .hasMessageContaining("Install");
        assertThatThrownBy(() -> Backup.parse("{\"format\": 3}")).hasMessageContaining("format 3");
    }

    @Test
    void anyNodeUndoesAnUnconfirmedChangeOnceAndLeavesTheOthers() {
        write(store, catalog -> catalog.put(tenant("red", 0)));
        write(store, RISKY, catalog -> trees(1).apply(catalog.remove("red")));
        write(store, catalog -> catalog.put(tenant("blue", 1)));
        store.close();
        other.start();
        memory.open().config().start();

        memory.time.run(59_000);
        assertThat(other.read().version()).isEqualTo(3);
        memory.time.run(2000);

        DesiredState undone = other.read();
        assertThat(undone.version()).isEqualTo(4);
        assertThat(undone.catalog().document()).isEqualTo("{}");
        assertThat(undone.catalog().tenants()).containsOnlyKeys("red", "blue");
        assertThat(undone.catalog().stored().vacated()).isEmpty();
        assertThat(other.history(undone).change(4).summary())
                .isEqualTo("undid version 2; changed the configuration; added tenant red");
    }

    @Test
    void aConfirmedChangeStays() {
        store.start();
        write(store, RISKY, trees(1));
        other.write(ADMIN, present -> Proposal.confirm(present, 1));
        memory.time.run(61_000);

        assertThat(store.read().catalog().settings().trees()).isEqualTo(1);
        assertThatThrownBy(() -> other.write(ADMIN, present -> Proposal.confirm(present, 1)))
                .isInstanceOf(ConflictException.class);
    }

    @Test
    void nothingMayStandInTheWayOfAnUndo() {
        write(store, catalog -> catalog.put(tenant("red", 0)));
        write(store, RISKY, catalog -> catalog.remove("red"));

        assertThatThrownBy(() -> write(other, catalog -> catalog.put(tenant("red", 5))))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("version 2 by karaf is not confirmed yet");
        assertThatThrownBy(() -> write(other, catalog -> catalog.put(tenant("blue", 0))))
                .isInstanceOf(ConflictException.class)
                .hasMessageContaining("has this endpoint");
    }
}
