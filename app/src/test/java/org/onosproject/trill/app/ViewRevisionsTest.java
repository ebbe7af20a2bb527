package org.onosproject.trill.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.store.service.StorageException;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.api.view.ViewRevisions.Topic;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeNode;
import org.onosproject.trill.app.sim.Simulation;

/** What a node that does not lead tells a page which follows the views. */
class ViewRevisionsTest {
    private final FakeCluster cluster = new FakeCluster();
    private final Simulation time = cluster.time;
    private final FakeNode leader = cluster.nodes.get(0);
    private final FakeNode master = cluster.nodes.get(1);
    private final FakeNode node = cluster.nodes.get(2);
    private ViewRevisions known;
    private int notices;

    @BeforeEach
    void start() {
        cluster.elect(leader);
        cluster.connect(master);
        cluster.converge(node);
        time.run(30_000);
        known = time.await(node.trill.whenViewsChange(null, Duration.ZERO));
        assertThat(known.leader()).isEqualTo("onos-1");
    }

    /** The topics that are named in so many milliseconds. */
    private Set<Topic> follow(long millis) {
        Set<Topic> changed = new HashSet<>();
        long end = time.now() + millis;
        while (time.now() < end) {
            ViewRevisions next =
                    time.await(
                            node.trill.whenViewsChange(known, Duration.ofMillis(end - time.now())));
            notices += next.equals(known) ? 0 : 1;
            changed.addAll(next.changedSince(known));
            known = next;
        }
        return changed;
    }

    @Test
    void aCampusAtRestNamesNothingAndIsNotAskedWithoutAFollower() {
        assertThat(follow(60_000)).isEmpty();

        time.run(10_000);
        node.messaging.sent.clear();
        time.run(10_000);
        assertThat(node.messaging.sent).doesNotContain("trill-CallRequest");
    }

    @Test
    void aTenantNamesItsViews() {
        master.addTenant("red", 10);

        assertThat(follow(1000))
                .contains(
                        Topic.TENANTS,
                        Topic.LABELS,
                        Topic.PORTS,
                        Topic.LINKS,
                        Topic.CONFIG,
                        Topic.EVENTS);
    }

    @Test
    void aPageThatReadsOnlyWhatIsNamedEndsUpCurrent() {
        Map<Topic, Supplier<Object>> reads =
                Map.of(
                        Topic.STATUS,
                                () ->
                                        List.of(
                                                node.trill.status().waitingFor(),
                                                node.trill.status().problems()),
                        Topic.RBRIDGES, node.trill::rbridges,
                        Topic.PORTS,
                                () ->
                                        List.copyOf(
                                                Lists.transform(
                                                        node.trill.ports(Query.all()).items(),
                                                        port ->
                                                                port.role()
                                                                        + " "
                                                                        + port.forwarding())),
                        Topic.LINKS, () -> node.trill.links(Query.all()).items(),
                        Topic.LABELS, () -> node.trill.labels(Query.all()).items(),
                        Topic.TENANTS, () -> node.tenants.tenants(Query.all()).items(),
                        Topic.EVENTS, node.trill::events);
        Map<Topic, Object> page = new HashMap<>(Maps.transformValues(reads, Supplier::get));
        for (Runnable step :
                List.<Runnable>of(
                        () -> master.addTenant("red", 10),
                        () -> cluster.addPort(3),
                        cluster::disconnect,
                        () -> cluster.connect(leader),
                        node.trill::removeRules,
                        node.trill::restoreRules)) {
            Map<Topic, Object> before = Map.copyOf(page);
            step.run();
            for (int i = 0; i < 100; i++) {
                Sets.intersection(follow(500), reads.keySet())
                        .forEach(topic -> page.put(topic, reads.get(topic).get()));
            }
            assertThat(page)
                    .isNotEqualTo(before)
                    .isEqualTo(Map.copyOf(Maps.transformValues(reads, Supplier::get)));
        }
    }

    @Test
    void aProblemOutsideTheCoreNamesTheStatus() {
        cluster.neighbours.activate("org.onosproject.fwd");

        assertThat(follow(2000))
                .contains(Topic.STATUS, Topic.TENANTS, Topic.EVENTS)
                .doesNotContain(Topic.PORTS, Topic.CONFIG);
    }

    @Test
    void manyChangesShareANotice() {
        for (int i = 0; i < 20; i++) {
            int vlan = 10 + i;
            time.after(100L * i, () -> master.addTenant("t" + vlan, vlan));
        }
        follow(2000);

        assertThat(notices).isBetween(2, 5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"paused", "cut off", "without storage"})
    void aLeaderThatDoesNotAnswerIsLostUntilAnotherLeads(String fault) {
        if (fault.equals("paused")) {
            leader.threads.pause();
        }
        leader.messaging.cutOff = fault.equals("cut off");
        if (fault.equals("without storage")) {
            leader.beforeStorageCall =
                    call -> {
                        throw new StorageException.Timeout();
                    };
        }
        follow(4000);
        assertThat(known.leader()).isNull();

        master.addTenant("red", 10);
        assertThat(follow(3000)).containsOnly(Topic.CONFIG, Topic.EVENTS);
        cluster.elect(master);
        assertThat(follow(4000)).containsOnly(Topic.values());
        assertThat(known.leader()).isEqualTo("onos-2");
    }

    @Test
    void aFirstCallerIsNotToldOfALeaderThatDiedWhileNobodyFollowed() {
        time.run(10_000);
        leader.threads.pause();

        assertThat(time.await(node.trill.whenViewsChange(null, Duration.ZERO)).leader()).isNull();
    }
}
