package org.onosproject.trill.app;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.FakeSwitch;
import org.onosproject.trill.app.sim.Simulation;
import org.onosproject.trill.app.store.EventSection;

/** The event log, as the users of three nodes see it. */
class EventsTest {
    private static final ChangeRequest ALICE = ChangeRequest.by("alice");
    private static final ChangeRequest BOB = ChangeRequest.by("bob");
    private static final String PORT = TrillJson.text(FakeSwitch.PORT);

    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);
    private final FakeNode other = cluster.nodes.get(2);

    private void start() {
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(other);
    }

    private static Tenant tenant(String name, int vlan) {
        return ImmutableTenant.builder()
                .name(name)
                .addEndpoints(TenantEndpoint.tagged(FakeSwitch.PORT, vlan))
                .build();
    }

    private static List<Tenant> emptyTenants(String prefix, int count) {
        return IntStream.range(0, count)
                .<Tenant>mapToObj(i -> ImmutableTenant.builder().name(prefix + i).build())
                .collect(toImmutableList());
    }

    private long change(ChangeRequest by, UnaryOperator<Catalog> edit) {
        return time.await(other.catalog.change(by, edit)).version();
    }

    private long configure(ChangeRequest by, String document) {
        return change(by, catalog -> catalog.withDocument(document.replace('\'', '"')));
    }

    private static List<String> lines(FakeNode node, Predicate<EventView> wanted) {
        return node.trill.events().stream()
                .filter(wanted)
                .map(event -> event.object() + " " + event.action() + " " + event.login())
                .collect(toImmutableList());
    }

    private static Predicate<EventView> ofVersion(long version) {
        return event -> event.login() != null && Objects.equals(event.version(), version);
    }

    private List<String> did(long version) {
        return lines(other, ofVersion(version));
    }

    private List<String> said(long version) {
        return other.trill.events().stream()
                .filter(ofVersion(version))
                .map(event -> event.subject() + " " + event.message())
                .collect(toImmutableList());
    }

    private static List<String> problems(FakeNode node) {
        return lines(node, event -> event.kind() == EventView.Kind.PROBLEM);
    }

    private static void kill(FakeNode node) {
        node.threads.pause();
        node.messaging.cutOff = true;
    }

    /** Every node dies at once, and new ones start from what is stored. Their clocks are behind. */
    private FakeCluster fromStorage() {
        FakeCluster next = new FakeCluster();
        cluster.storage.maps.forEach(
                (map, values) ->
                        values.forEach(
                                (key, value) -> next.storage.overwrite(map, key, value.value())));
        return next;
    }

    private FakeCluster restarted() {
        FakeCluster next = fromStorage();
        next.elect(next.nodes.get(0));
        next.connect(next.nodes.get(1));
        next.converge(next.nodes.get(2));
        return next;
    }

    @Test
    void aTenantAndItsEndpointsAreNamed() {
        long added =
                change(
                        ChangeRequest.by("alice").withComment("ticket 7"),
                        catalog -> catalog.put(tenant("red", 10)));
        long changed = change(BOB, catalog -> catalog.put(tenant("red", 11)));
        long refused = change(BOB, catalog -> catalog.put(tenant("blue", 11)));
        long removed = change(ALICE, catalog -> catalog.remove("red"));

        assertThat(did(added))
                .containsExactly("tenant:red added alice", "endpoint:red@" + PORT + " added alice");
        assertThat(said(added))
                .endsWith("red at " + PORT + " was added by alice: vlan 10 (ticket 7)");
        assertThat(said(changed))
                .containsExactly(
                        "red was changed by bob",
                        "red at " + PORT + " was changed by bob: vlan from 10 to 11");
        assertThat(did(refused)).containsExactly("tenant:blue refused bob");
        assertThat(did(removed))
                .containsExactly(
                        "tenant:red removed alice", "endpoint:red@" + PORT + " removed alice");
    }

    @Test
    void aChangeOfTheDocumentNamesEachSettingPortAndSwitchInOneSpelling() {
        configure(
                ALICE,
                "{'trees': 1, 'stationAge': 60, 'ports': {'of:1/1': {'vlans': '10'}, 'of:1/2': {'edge': true}}}");
        long version =
                configure(
                        BOB,
                        "{'trees': 3, 'rbridges': {'of:1': {'name': 'leaf'}}, 'ports': {'leaf/1': {'vlans': '10-12'}, 'leaf/2': {'edge': true}}, 'appointments': [{'port': 'leaf/1', 'vlans': '11'}]}");

        assertThat(said(version))
                .containsExactlyInAnyOrder(
                        "trees was changed by bob: from 1 to 3",
                        "stationAge was changed by bob: from 60 to the default",
                        FakeSwitch.ID + " was changed by bob: name set to leaf",
                        PORT + " was changed by bob: vlans from 10 to 10-12",
                        PORT + " was changed by bob: added the appointment with vlans 11");
        assertThat(did(version))
                .contains(
                        "setting:trees changed bob",
                        "switch:" + FakeSwitch.ID + " changed bob",
                        "port:" + PORT + " changed bob");
    }

    @Test
    void operationsOnTheWholeCampusAreNamedWithWhatTheyChanged() {
        start();
        long first = configure(ALICE, "{'trees': 1}");
        String backup = other.trill.backup();
        configure(ALICE, "{'trees': 3}");

        assertThat(
                        did(
                                change(
                                        ChangeRequest.by("bob").withRollsBackTo(first),
                                        present -> other.catalog.rollBack(present, first))))
                .containsExactly("campus rolled-back bob", "setting:trees changed bob");
        configure(ALICE, "{'trees': 4}");
        assertThat(did(other.catalog.restore(BOB, backup, version -> {})))
                .containsExactly("campus restored bob", "setting:trees changed bob");
        assertThat(did(other.catalog.setRulesRemoved(BOB, true, version -> {})))
                .containsExactly("campus rules-removed bob");
        assertThat(did(other.catalog.setRulesRemoved(ALICE, false, version -> {})))
                .containsExactly("campus rules-restored alice");
    }

    @Test
    void anUnconfirmedChangeIsConfirmedOrExpires() {
        ChangeRequest trial = ChangeRequest.by("alice").withConfirmWithin(Duration.ofSeconds(30));
        long kept = configure(trial, "{'trees': 1}");
        assertThat(did(time.await(other.catalog.confirm(BOB, kept)).version()))
                .containsExactly("campus confirmed bob");
        long lost = configure(trial, "{'trees': 3}");
        time.run(31_000);

        assertThat(did(lost))
                .containsExactly("setting:trees changed alice", "campus unconfirmed alice");
        assertThat(said(lost + 1))
                .containsExactly(
                        "campus had version "
                                + lost
                                + " undone by timer (it was not confirmed in time)",
                        "trees was changed by timer: from 3 to 1 (it was not confirmed in time)");
    }

    @Test
    void forgettingASwitchNamesTheLoginButARefusalLogsNothing() {
        start();
        assertThatThrownBy(() -> other.trill.forgetSwitch(BOB, FakeSwitch.ID))
                .hasMessageContaining("is connected");
        cluster.disconnect();
        time.run(2000);
        other.trill.forgetSwitch(ALICE, FakeSwitch.ID);
        kill(other);

        assertThat(lines(master, event -> event.login() != null))
                .containsExactly("switch:" + FakeSwitch.ID + " forgotten alice");
    }

    @Test
    void anActionWhoseAnswerIsLostIsLoggedAsUnanswered() {
        start();
        leader.messaging.losesAnswers = true;
        assertThatThrownBy(() -> other.trill.dismissTrunk(BOB, FakeSwitch.PORT))
                .isInstanceOf(UnavailableException.class);

        assertThat(lines(master, event -> event.login() != null))
                .containsExactly("port:" + PORT + " unanswered bob");
    }

    @Test
    void usersTextStaysOneLineOfText() {
        long version =
                change(
                        ChangeRequest.by("eve\n12:00 admin"),
                        catalog -> catalog.put(tenant("<b>a@of:1 $s", 10)));

        assertThat(did(version)).startsWith("tenant:<b>a@of:1 $s added eve 12:00 admin");
        assertThat(other.trill.events())
                .allMatch(event -> event.message().lines().count() == 1)
                .allMatch(
                        event ->
                                EventObjects.tenantOf(event.object())
                                        .orElseThrow()
                                        .equals("<b>a@of:1 $s"));
    }

    @Test
    void aBatchOfTenThousandTenantsIsOneEvent() {
        long earlier = change(ALICE, catalog -> catalog.put(tenant("red", 10)));
        long batch =
                change(
                        BOB,
                        catalog ->
                                catalog.putAll(emptyTenants("t", 10_000), Set.of())
                                        .withDocument("{\"trees\": 1}"));

        assertThat(did(batch))
                .containsExactly("setting:trees changed bob", "campus changed-many bob");
        assertThat(said(batch).get(1)).contains("added 10000 tenants");
        assertThat(did(earlier)).hasSize(2);
    }

    @Test
    void theLogIsBoundedAndTenantsPushOutOnlyTenants() {
        long setting = configure(ALICE, "{'trees': 1}");
        for (int batch = 0; batch < 85; batch++) {
            List<Tenant> tenants = emptyTenants(batch + "-", 100);
            change(BOB, catalog -> catalog.putAll(tenants, Set.of()));
        }

        List<EventView> all = other.trill.events();
        assertThat(all).hasSize(1 + EventSection.TENANT_CHANGES.capacity);
        assertThat(did(setting)).containsExactly("setting:trees changed alice");
        assertThat(cluster.storage.maps.get("events"))
                .hasSizeLessThanOrEqualTo(1 + all.size() / 64);
        assertThat(restarted().nodes.get(2).trill.events())
                .filteredOn(event -> event.login() != null)
                .isEqualTo(all);
    }

    @Test
    void aLeaderThatIsKilledAtAnyCallOfTheLogLosesAndDoublesNoChange() {
        int calls = 0;
        for (boolean died = true; died; calls++) {
            died = new EventsTest().killedAtCall(calls);
        }
        assertThat(calls).isGreaterThan(3);
    }

    /** Gives false if the leader made too few calls to die. */
    private boolean killedAtCall(int number) {
        start();
        List<EventView> seen = other.trill.events();
        AtomicLong left = new AtomicLong(number);
        leader.beforeStorageCall =
                call -> {
                    if (left.get() < 0
                            || (call.startsWith("events ") && left.getAndDecrement() == 0)) {
                        kill(leader);
                        throw new StorageException.Timeout();
                    }
                };
        change(ALICE, catalog -> catalog.putAll(emptyTenants("a", 70), Set.of()));
        time.run(220);
        change(BOB, catalog -> catalog.put(tenant("red", 10)));
        time.run(220);
        kill(leader);
        cluster.elect(master);
        cluster.converge(other);
        time.run(1000);

        List<EventView> all = other.trill.events();
        assertThat(all).startsWith(seen.toArray(new EventView[0])).isEqualTo(master.trill.events());
        assertThat(lines(other, event -> event.login() != null))
                .hasSize(72)
                .doesNotHaveDuplicates();
        assertThat(lines(other, event -> event.kind() == EventView.Kind.TENANT))
                .contains("tenant:red installed null")
                .doesNotHaveDuplicates();
        return left.get() < 0;
    }

    @Test
    void aWriteWhoseOutcomeIsUnknownIsNotRepeated() {
        start();
        cluster.disconnect();
        time.run(2000);
        AtomicBoolean written = new AtomicBoolean();
        other.beforeStorageCall =
                call -> {
                    if (written.get()) {
                        throw new StorageException.Timeout();
                    }
                    written.set(call.equals("events replace head"));
                };
        other.trill.forgetSwitch(ALICE, FakeSwitch.ID);
        assertThat(written).isTrue();
        // Another node writes many batches meanwhile.
        leader.messaging.losesAnswers = true;
        for (int i = 0; i < 40; i++) {
            assertThatThrownBy(() -> master.trill.dismissTrunk(BOB, FakeSwitch.PORT))
                    .isInstanceOf(UnavailableException.class);
        }
        other.beforeStorageCall = call -> {};

        assertThat(lines(other, event -> "alice".equals(event.login()))).hasSize(1);
    }

    @Test
    void aRestartOfEveryNodeKeepsTheLogAndRepeatsNothing() {
        start();
        change(ALICE, catalog -> catalog.put(tenant("red", 10)));
        change(ALICE, catalog -> catalog.putAll(emptyTenants("t", 101), Set.of()));
        time.run(20_000);
        List<EventView> before = other.trill.events();
        assertThat(before)
                .extracting(EventView::action)
                .contains("installed", "omitted", "connected");
        long unlogged = configure(BOB, "{'trees': 1}");

        FakeCluster next = restarted();
        next.time.run(20_000);

        FakeNode node = next.nodes.get(2);
        assertThat(node.trill.events())
                .startsWith(before.toArray(new EventView[0]))
                .extracting(event -> Long.parseLong(event.id()))
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(lines(node, event -> event.version() != null)).doesNotHaveDuplicates();
        assertThat(lines(node, ofVersion(unlogged))).containsExactly("setting:trees changed bob");
    }

    @Test
    void aProblemIsRaisedAndClearedOnceWhoeverLeads() {
        start();
        cluster.disconnect();
        time.run(10_000);
        String lost = "switch:" + FakeSwitch.ID;
        assertThat(problems(other)).containsExactly(lost + " raised null");

        kill(leader);
        cluster.elect(other);
        time.run(40_000);
        assertThat(problems(other)).hasSize(1);
        cluster.connect(master);
        cluster.converge(other);
        time.run(2000);
        assertThat(problems(other)).containsExactly(lost + " raised null", lost + " cleared null");
    }

    @Test
    void aChangeOfLeaderRaisesNoProblem() {
        start();
        kill(leader);
        cluster.elect(other);
        time.run(40_000);

        assertThat(problems(other)).isEmpty();
    }

    @Test
    void aLeaderThatWasCutOffDoesNotLogThatItLostTheSwitches() {
        start();
        time.run(1000);
        leader.messaging.cutOff = true;
        leader.beforeStorageCall =
                call -> {
                    if (call.startsWith("events ")) {
                        throw new StorageException.Timeout();
                    }
                };
        time.run(7000);
        assertThat(leader.trill.rbridges())
                .allMatch(rbridge -> rbridge.state() != RBridgeView.State.UP);
        cluster.elect(other);
        cluster.converge(other);
        leader.messaging.cutOff = false;
        leader.beforeStorageCall = call -> {};
        time.run(10_000);

        assertThat(leader.trill.events())
                .extracting(EventView::action)
                .contains("connected")
                .doesNotContain("lost", "raised");
    }

    @Test
    void aDamagedPartCostsOnlyItsOwnEvents() {
        change(ALICE, catalog -> catalog.putAll(emptyTenants("a", 70), Set.of()));
        other.trill.events();
        change(BOB, catalog -> catalog.put(tenant("red", 10)));
        other.trill.events();
        cluster.storage.overwrite("events", "tenant_changes/0", new byte[] {2, 3});
        assertThat(lines(restarted().nodes.get(2), event -> event.login() != null))
                .hasSize(72 - 64);

        cluster.storage.overwrite("events", "head", new byte[0]);
        assertThat(lines(restarted().nodes.get(2), event -> event.login() != null)).hasSize(72);
    }

    @Test
    void aStreamThatStartsNowOnANewNodeRepeatsNoStoredEvent() {
        change(ALICE, catalog -> catalog.put(tenant("red", 10)));
        String last = Iterables.getLast(other.trill.events()).id();

        assertThat(fromStorage().nodes.get(0).catalog.streamPosition()).isEqualTo("1-" + last);
    }
}
