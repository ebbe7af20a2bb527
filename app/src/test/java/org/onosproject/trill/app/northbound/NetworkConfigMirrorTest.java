package org.onosproject.trill.app.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Strings;
import com.google.common.reflect.Reflection;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.config.NetworkConfigRegistry;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.Proposal;
import org.onosproject.trill.onos.leader.CampusDocument;

/** Two leaders, one of which is paused or dies, between our store and ONOS's copy. */
class NetworkConfigMirrorTest {
    private static final ApplicationId APPLICATION = new DefaultApplicationId(7, "trill");
    private static final ObjectMapper JSON = new ObjectMapper();

    /** More calls than one reconciliation makes. */
    private static final int CALLS = 30;

    private final FakeStorage stores = new FakeStorage();
    private final ConfigStore store = stores.open().config();
    private final Node old = new Node();
    private final Node successor = new Node();
    private JsonNode copy;

    private final class Node {
        final ConfigStore view = stores.open(unused -> call()).config();
        final NetworkConfigMirror mirror = new NetworkConfigMirror(configs(), APPLICATION, view);
        JsonNode cached;
        int callsLeft = -1;
        Runnable interruption;

        private void call() {
            if (callsLeft-- == 0) {
                interruption.run();
            }
        }

        /** The interruption comes before that call, or else at the end. */
        void reconcile(int call, Runnable meanwhile) {
            callsLeft = call;
            interruption = meanwhile;
            mirror.reconcile();
            assertThat(call - callsLeft).isLessThan(CALLS);
            if (callsLeft >= 0) {
                meanwhile.run();
            }
        }

        private NetworkConfigRegistry configs() {
            Consumer<JsonNode> put =
                    document -> {
                        copy = document;
                        cached = null;
                    };
            return Reflection.newProxy(
                    NetworkConfigRegistry.class,
                    (proxy, method, arguments) -> {
                        call();
                        if (method.getName().equals("addConfig")) {
                            put.accept(Objects.requireNonNullElse(copy, JSON.createObjectNode()));
                        } else if (method.getName().equals("applyConfig")) {
                            put.accept((JsonNode) arguments[2]);
                        }
                        return wrap(cached == null ? copy : cached);
                    });
        }
    }

    private static CampusDocument wrap(JsonNode document) {
        if (document == null) {
            return null;
        }
        CampusDocument config = new CampusDocument();
        config.init(APPLICATION, CampusDocument.KEY, document, JSON, null);
        return config;
    }

    private static JsonNode document(int maxStations) {
        return JSON.createObjectNode().put("maxStations", maxStations);
    }

    private void put(int maxStations) {
        store.write(
                ChangeRequest.by("onos"),
                present ->
                        Proposal.edit(
                                present,
                                present.catalog().withDocument(document(maxStations).toString())));
    }

    private void putAndCopy(int... values) {
        for (int value : values) {
            put(value);
            successor.mirror.reconcile();
        }
    }

    private void assertSettlesOn(int maxStations) {
        for (int round = 0; round < 3; round++) {
            successor.mirror.reconcile();
        }
        assertThat(store.read().catalog().document()).isEqualTo(document(maxStations).toString());
        assertThat(copy).hasToString(document(maxStations).toString());
    }

    static IntStream calls() {
        return IntStream.range(0, CALLS);
    }

    @Test
    void anOperatorMayGoBackToAnEarlierDocument() {
        putAndCopy(1, 2);
        for (int value : new int[] {1, 2, 3, 1}) {
            copy = document(value);
            assertSettlesOn(value);
        }
    }

    @Test
    void aMistakeIsShownByEveryLeaderUntilTheNextWrite() {
        putAndCopy(1);
        copy = JSON.createObjectNode().put("tres", 3);
        for (Node node : new Node[] {old, successor}) {
            node.mirror.reconcile();
            assertThat(node.mirror.problem().orElseThrow().message()).contains("tres");
        }
        put(2);
        assertSettlesOn(2);
        assertThat(successor.mirror.problem()).isEmpty();
    }

    @Test
    void aDocumentThatOnosCannotStoreLeavesNoOldCopyToEdit() {
        putAndCopy(1);
        ObjectNode large = JSON.createObjectNode();
        IntStream.range(0, 10_000)
                .forEach(
                        number ->
                                large.withArray("ignoredApps")
                                        .add(Strings.repeat("a", 100) + number));
        store.write(
                ChangeRequest.by("onos"),
                present ->
                        Proposal.edit(present, present.catalog().withDocument(large.toString())));
        successor.mirror.reconcile();
        assertThat(copy.fieldNames()).toIterable().containsExactly("tooLarge");
        assertThat(successor.mirror.problem()).isEmpty();

        copy = ((ObjectNode) copy).deepCopy().put("trees", 3);
        successor.mirror.reconcile();
        assertThat(successor.mirror.problem().orElseThrow().message()).contains("tooLarge");
        assertThat(store.read().catalog().document()).isEqualTo(large.toString());

        put(2);
        assertSettlesOn(2);
    }

    @Test
    void aCacheThatLagsUndoesNoWrite() {
        putAndCopy(1, 2, 3);
        successor.cached = document(1);
        assertSettlesOn(3);
    }

    @Test
    void aDeletedCopyIsWrittenAgainThoughTheCacheLags() {
        putAndCopy(1, 2);
        successor.cached = document(1);
        copy = null;
        assertSettlesOn(2);
    }

    @ParameterizedTest
    @MethodSource("calls")
    void aLeaderThatIsPausedWhileCopyingUndoesNoWrite(int call) {
        putAndCopy(1);
        put(2);
        old.reconcile(call, () -> putAndCopy(2, 3, 4));
        put(5);
        assertSettlesOn(5);
    }

    @ParameterizedTest
    @MethodSource("calls")
    void aLeaderThatIsPausedWhileTakingAnEditUndoesNoWrite(int call) {
        putAndCopy(1);
        copy = document(2);
        old.reconcile(
                call,
                () -> {
                    assertSettlesOn(2);
                    putAndCopy(3, 1);
                });
        assertSettlesOn(1);
    }

    @ParameterizedTest
    @MethodSource("calls")
    void anEditThatADeadLeaderTookIsNotTakenAgain(int call) {
        putAndCopy(1);
        copy = document(2);
        try {
            old.reconcile(
                    call,
                    () -> {
                        throw new UnavailableException("dead");
                    });
        } catch (UnavailableException expected) {
            boolean taken = store.read().catalog().version() > 1;
            if (taken) {
                put(3);
            }
            assertSettlesOn(taken ? 3 : 2);
        }
    }
}
