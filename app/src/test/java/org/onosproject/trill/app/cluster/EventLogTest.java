package org.onosproject.trill.app.cluster;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.trill.api.TrillEvent;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.store.EventSection;

/** What stations can provoke, against the bounds of the log. */
class EventLogTest {
    private final FakeStorage storage = new FakeStorage();
    private final List<EventView> delivered = new ArrayList<>();
    private final EventLog log = open();

    private EventLog open() {
        EventLog opened =
                new EventLog(
                        Reflection.newProxy(
                                EventDeliveryService.class,
                                (proxy, method, arguments) -> {
                                    if (method.getName().equals("post")) {
                                        delivered.add(((TrillEvent) arguments[0]).subject());
                                    }
                                    return null;
                                }),
                        storage.open(),
                        storage.time.newThreads());
        opened.start();
        storage.time.await(opened.flush());
        return opened;
    }

    private void publish(EventView.Kind kind, String subject, String action) {
        log.publish(
                List.of(
                        ImmutableEventView.builder()
                                .time(1)
                                .kind(kind)
                                .subject(subject)
                                .action(action)
                                .message("is " + action)
                                .build()));
    }

    private List<EventView> all() {
        return log.read(completedFuture(null));
    }

    private void report(long term, List<Problem> problems) {
        log.report(new ProblemReport(term, 1, 0, problems, key -> true), true);
        storage.time.await(log.flush());
    }

    private static List<Problem> flapping(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(
                        i ->
                                ProblemCode.MAC_FLAPPING.at(
                                        MacAddress.valueOf(i) + " in 1.1", "it moves"))
                .collect(toImmutableList());
    }

    @Test
    void aPortThatFlapsIsLimitedAndItsLastStateIsLogged() {
        for (int i = 0; i < 500; i++) {
            publish(EventView.Kind.PORT, "of:1/1 VLAN 5", "up");
            publish(EventView.Kind.PORT, "of:1/1", "down");
        }
        publish(EventView.Kind.PORT, "of:1/2", "down");
        storage.time.run(PendingEvents.WINDOW + 2000);

        assertThat(all())
                .hasSize(PendingEvents.PER_SOURCE + 2)
                .extracting(EventView::object)
                .containsOnly("port:of:1/1", "port:of:1/2");
        assertThat(Iterables.getLast(all()).message()).startsWith("is down").endsWith(": 939)");
    }

    @Test
    void noFloodOfPortsStationsOrTheirProblemsPushesOutAnotherSection() {
        storage.time.await(
                log.record(
                        EventView.Kind.CAPTURE,
                        "captured",
                        "port:of:1/1",
                        "alice",
                        "had frames captured by alice"));
        publish(EventView.Kind.TRUNK, "of:1/9", "down");
        List<EventView> kept = all();
        for (int round = 0; round < 30; round++) {
            for (int i = 0; i < 100; i++) {
                publish(EventView.Kind.PORT, "of:1/" + i, "down");
                publish(EventView.Kind.MOVE, MacAddress.valueOf(i) + " in 1." + i, "moved");
            }
            report(0, flapping(100 * round, 100 * round + 100));
        }

        assertThat(all())
                .startsWith(kept.get(0), kept.get(1))
                .hasSize(2 + EventSection.PORTS.capacity + EventSection.STATIONS.capacity)
                .isEqualTo(open().read(completedFuture(null)));
    }

    @Test
    void inventedAddressesAreOneSource() {
        IntStream.range(0, 500)
                .forEach(
                        i ->
                                publish(
                                        EventView.Kind.MOVE,
                                        MacAddress.valueOf(i) + " in 1.1",
                                        "moved"));

        assertThat(all())
                .hasSize(PendingEvents.PER_SOURCE)
                .first()
                .extracting(EventView::object)
                .isEqualTo("station:00:00:00:00:00:00@1.1");
    }

    @Test
    void manyProblemsOfOneCodeNeitherHideNorClearAnother() {
        List<Problem> trunk = List.of(ProblemCode.TRUNK_DOWN.at("of:1/9", "it is down"));
        report(0, flapping(500, 501));
        report(0, ImmutableList.copyOf(Iterables.concat(flapping(0, 1000), trunk)));

        assertThat(all())
                .hasSize(101)
                .allMatch(event -> event.action().equals("raised"))
                .anyMatch(event -> event.object().equals("port:of:1/9"));
    }

    @Test
    void aDeposedLeadersProblemsAreNotLogged() {
        long term = storage.open().claim().term();
        storage.open().claim();
        report(term, flapping(0, 1));

        assertThat(all()).isEmpty();
    }

    @Test
    void listenersGetEachNewEventOnceAndNoneFromBeforeTheNodeStarted() {
        publish(EventView.Kind.TRUNK, "of:1/9", "down");
        List<EventView> stored = all();
        open();

        assertThat(delivered).hasSize(1).isEqualTo(stored);
    }
}
