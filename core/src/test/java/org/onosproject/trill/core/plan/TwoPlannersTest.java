package org.onosproject.trill.core.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.onosproject.trill.core.plan.PeeringCampus.GROUP;
import static org.onosproject.trill.core.plan.PeeringCampus.mac;
import static org.onosproject.trill.core.plan.Seeds.forEachSeed;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.PlainNetwork.Link;
import org.onosproject.trill.core.plan.PlainNetwork.Owner;
import org.onosproject.trill.core.plan.PlainNetwork.RBridge;

/**
 * Two campuses and some other RBridges share a random network. Each switch follows the plan of its
 * own campus, and the others do what the first campus expects of them.
 */
class TwoPlannersTest {
    private PlainNetwork network;
    private List<RBridge> reached;
    private PeeringCampus first;
    private PeeringCampus second;

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void floodsReachEachReceiverOnce(boolean bareLans) {
        forEachSeed(
                random -> {
                    start(random, bareLans);
                    forEachIngress((ingress, label) -> checkFloods(ingress, label, bareLans));
                });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void unicastArrivesOnEveryPath(boolean bareLans) {
        forEachSeed(
                random -> {
                    start(random, bareLans);
                    forEachIngress(this::checkUnicast);
                });
    }

    @Test
    void repairInTheSwitchNeverLoopsAndKeepsLabelsFromSingleTagRBridges() {
        forEachSeed(
                random -> {
                    start(random, false);
                    for (Link down : network.links) {
                        // Alternates answer one failure, and the loss of a whole LAN is several.
                        if (down.metrics.size() == 2) {
                            forEachIngress((ingress, label) -> sendUnicast(ingress, label, down));
                        }
                    }
                });
    }

    @Test
    void incrementalPlanEqualsRecomputedPlan() {
        forEachSeed(
                random -> {
                    start(random, true);
                    List<Link> cut = new ArrayList<>();
                    List<RBridge> gone = new ArrayList<>();
                    Map<DeviceId, Map<PlanKey, PlanEntry>> tables = new HashMap<>();
                    for (RBridge own : Iterables.filter(network.rbridges, first::owns)) {
                        tables.put(first.device(own), new HashMap<>(first.plan(own)));
                        first.planner.setConnected(first.device(own), true);
                    }
                    for (int round = 0; round < 10; round++) {
                        change(random, cut, gone);
                        for (List<PlanUpdate> updates = first.flush();
                                !updates.isEmpty();
                                updates = first.planner.flush()) {
                            updates.forEach(update -> apply(update, tables.get(update.device())));
                        }
                        assertThat(first.planner.rollingOut()).isFalse();
                        PeeringCampus fresh = new PeeringCampus(network, Owner.FIRST);
                        fresh.serialUnicast = first.serialUnicast;
                        fresh.flush();
                        for (RBridge own : Iterables.filter(network.rbridges, first::owns)) {
                            assertThat(first.plan(own)).isEqualTo(fresh.plan(own));
                            assertThat(tables.get(first.device(own))).isEqualTo(fresh.plan(own));
                        }
                    }
                });
    }

    private void start(Random random, boolean bareLans) {
        network = new PlainNetwork(random, bareLans);
        reached = new PlainRouting(network).reached;
        first = new PeeringCampus(network, Owner.FIRST);
        second = new PeeringCampus(network, Owner.SECOND);
        first.serialUnicast = random.nextInt(5);
        first.flush();
        second.flush();
    }

    private void change(Random random, List<Link> cut, List<RBridge> gone) {
        RBridge any = network.pick(network.rbridges);
        int kind = random.nextInt(8);
        if (kind < 2) {
            network.chooseLabels(any);
        } else if (kind == 2) {
            network.chooseTrees(any);
        } else if (kind == 3 && any.owner == Owner.OTHER) {
            any.overloaded = !any.overloaded;
        } else if (kind == 4 && !first.owns(any) && network.rbridges.indexOf(any) > 1) {
            network.rbridges.remove(any);
            gone.add(any);
            network.links.removeIf(link -> link.metrics.containsKey(any));
            cut.removeIf(link -> link.metrics.containsKey(any));
        } else if (kind > 5 && !gone.isEmpty()) {
            RBridge back = gone.remove(0);
            network.rbridges.add(back);
            network.connect(back, any);
        } else if (!cut.isEmpty() && random.nextBoolean()) {
            Link link = cut.remove(0);
            link.metrics.replaceAll((end, metric) -> 1 + random.nextInt(3));
            network.links.add(link);
        } else if (!network.links.isEmpty()) {
            cut.add(network.links.remove(random.nextInt(network.links.size())));
        }
    }

    private void apply(PlanUpdate update, Map<PlanKey, PlanEntry> table) {
        assertThat(table).as("an update for %s", update.device()).isNotNull();
        for (PlanEntry entry : update.put()) {
            assertThat(table.put(entry.key(), entry) instanceof ReversePath)
                    .as("replaced %s", entry)
                    .isFalse();
        }
        update.removed().forEach(table::remove);
        first.planner.confirmed(update.device(), update.revision());
    }

    private void forEachIngress(BiConsumer<RBridge, Label> check) {
        reached.forEach(
                ingress ->
                        ingress.labels.forEach(label -> check.accept(ingress, Label.parse(label))));
    }

    private void checkFloods(RBridge ingress, Label label, boolean bareLans) {
        boolean mayBeCut =
                bareLans
                        || (network.rfc
                                && label.isFine()
                                && reached.stream().anyMatch(each -> each.singleTag));
        boolean allOurs = members(label).stream().allMatch(each -> each.owner == ingress.owner);
        // A campus by itself sends a group only to its listeners.
        Optional<MacAddress> group = allOurs ? Optional.empty() : Optional.of(GROUP);
        Flood flood = campus(ingress).flood(ingress, label, group).orElseThrow();
        List<Multiset<RBridge>> results = new ArrayList<>();
        for (Tree tree : Iterables.concat(List.of(flood.tree()), flood.otherTrees().keySet())) {
            for (int name : ingress.nicknames.keySet()) {
                Flooding flooding = new Flooding(label, group, tree, Nickname.of(name));
                flooding.send(ingress, null, flood);
                results.add(flooding.delivered);
            }
        }
        if (!flood.serial().isEmpty()) {
            Multiset<RBridge> delivered = HashMultiset.create(List.of(ingress));
            for (SerialCopy copy : flood.serial()) {
                RBridge egress =
                        Iterables.find(
                                reached, each -> each.nicknames.containsKey(copy.egress().value()));
                delivered.add(egress, new Unicast(label, egress, null).send(copy.hop(), 0) ? 1 : 0);
            }
            results.add(delivered);
        }
        for (RBridge member : members(label)) {
            boolean reaches = reaches(ingress, member, label);
            assertThat(reaches || mayBeCut || ingress.overloaded || member.overloaded).isTrue();
            results.forEach(
                    delivered ->
                            assertThat(delivered.count(member))
                                    .as("%s from %s at %s", label, ingress, member)
                                    .isBetween(reaches ? 1 : 0, 1));
        }
    }

    private void checkUnicast(RBridge ingress, Label label) {
        List<RBridge> arrived = sendUnicast(ingress, label, null);
        for (RBridge member : members(label)) {
            if (ingress.owner != Owner.OTHER && reaches(ingress, member, label)) {
                assertThat(arrived).as("%s from %s", label, ingress).contains(member);
            }
        }
    }

    /** Sends to each station that a switch has an entry for, and returns where all flows arrive. */
    private List<RBridge> sendUnicast(RBridge ingress, Label label, Link down) {
        List<RBridge> arrived = new ArrayList<>();
        for (RBridge member : members(label)) {
            Optional<Station> station =
                    campus(ingress)
                            .entry(
                                    ingress,
                                    PlanKey.station(label, PeeringCampus.station(member)),
                                    Station.class);
            if (ingress.owner != Owner.OTHER && station.isPresent()) {
                assertThat(station.get().rbridge()).isEqualTo(PeeringCampus.nickname(member));
                assertThat(station.get().foreign()).isEqualTo(member.owner != ingress.owner);
                if (new Unicast(label, member, down).forward(ingress, null, 0)) {
                    arrived.add(member);
                }
            }
        }
        return arrived;
    }

    private List<RBridge> members(Label label) {
        List<RBridge> members = new ArrayList<>(reached);
        members.removeIf(each -> !each.labels.contains(label.toString()));
        return members;
    }

    /** Only a switch's own campus knows that it cannot send a frame back onto a LAN. */
    private boolean reaches(RBridge from, RBridge to, Label label) {
        return first.planner.reaches(first.device(from), first.device(to), label)
                && second.planner.reaches(second.device(from), second.device(to), label);
    }

    private PeeringCampus campus(RBridge rbridge) {
        return second.owns(rbridge) ? second : first;
    }

    private Link cross(PortNumber port, Label label) {
        Link link = Iterables.find(network.links, each -> each.number == port.toLong());
        if (network.rfc && label.isFine()) {
            assertThat(link.metrics.keySet()).as("sent %s", label).noneMatch(end -> end.singleTag);
        }
        return link;
    }

    /** One multi-destination frame. Only an RBridge of neither campus repeats it on a LAN. */
    private final class Flooding {
        final Multiset<RBridge> delivered = HashMultiset.create();
        private final Label label;
        private final Optional<MacAddress> group;
        private final Tree tree;
        private final Nickname ingress;

        Flooding(Label label, Optional<MacAddress> group, Tree tree, Nickname ingress) {
            this.label = label;
            this.group = group;
            this.tree = tree;
            this.ingress = ingress;
        }

        void send(RBridge at, Link in, Flood flood) {
            delivered.add(at, flood.served() && flood.label().equals(label) ? 1 : 0);
            for (PortNumber port : PeeringCampus.branches(flood, tree)) {
                if (port.toLong() < PeeringCampus.INNER_PORTS) {
                    Link out = cross(port, label);
                    if (out != in || (at.owner == Owner.OTHER && out.pseudonode == 0)) {
                        out.metrics.keySet().stream()
                                .filter(end -> end != at)
                                .forEach(end -> receive(end, out, mac(at, out)));
                    }
                }
            }
        }

        private void receive(RBridge at, Link in, MacAddress sender) {
            campus(at)
                    .entry(at, PlanKey.reversePath(tree.number(), ingress), ReversePath.class)
                    .filter(path -> path.tree().equals(tree) && path.port().toLong() == in.number)
                    .filter(path -> path.sender() == null || path.sender().equals(sender))
                    .flatMap(path -> campus(at).flood(at, label, group))
                    .ifPresent(flood -> send(at, in, flood));
        }
    }

    /** All the flows to one RBridge, perhaps while a link has no carrier. */
    private final class Unicast {
        private final Label label;
        private final RBridge egress;
        private final Link down;

        Unicast(Label label, RBridge egress, Link down) {
            this.label = label;
            this.egress = egress;
            this.down = down;
        }

        boolean forward(RBridge at, PortNumber in, int hops) {
            if (at == egress) {
                return true;
            }
            assertThat(hops).as("hops towards %s", egress).isLessThan(SwitchSettings.HOP_COUNT);
            assertThat(at.overloaded).as("%s is in transit", at).isFalse();
            Route route =
                    campus(at)
                            .entry(at, PlanKey.route(PeeringCampus.nickname(egress)), Route.class)
                            .orElseThrow();
            List<Hop> chosen = choose(route, in);
            boolean arrives = !chosen.isEmpty();
            for (Hop hop : chosen) {
                boolean hairpin =
                        hop.port().equals(in)
                                && at.owner != Owner.OTHER
                                && !route.uTurn().equals(Optional.of(hop));
                arrives &= !hairpin && send(hop, hops);
            }
            return arrives;
        }

        boolean send(Hop hop, int hops) {
            Link link = cross(hop.port(), label);
            RBridge next =
                    Iterables.find(
                            link.metrics.keySet(), end -> mac(end, link).equals(hop.neighbour()));
            return link != down && forward(next, hop.port(), hops + 1);
        }

        private List<Hop> choose(Route route, PortNumber in) {
            if (route.turns().containsKey(in)) {
                return List.of(route.turns().get(in));
            }
            List<Hop> up = new ArrayList<>(route.nextHops());
            up.removeIf(this::isDown);
            if (up.isEmpty()) {
                Stream.concat(route.alternates().stream(), route.uTurn().stream())
                        .filter(hop -> !isDown(hop))
                        .limit(1)
                        .forEach(up::add);
            }
            return up;
        }

        private boolean isDown(Hop hop) {
            return down != null && down.number == hop.port().toLong();
        }
    }
}
