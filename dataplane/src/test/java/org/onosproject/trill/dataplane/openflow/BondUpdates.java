package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableLagPort;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.reconcile.FakeSwitch;
import org.onosproject.trill.dataplane.reconcile.Installer;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Target;

/**
 * The real installer changes one switch's aggregations at random. After each single rule, frames
 * from every origin walk through what the switch holds.
 */
public abstract class BondUpdates {
    protected static final MacAddress PORT_ADDRESS = MacAddress.valueOf(9);
    protected static final MacAddress NEIGHBOUR = MacAddress.valueOf(8);
    static final int UPDATES = 40;
    private static final Label LABEL = Label.vlan(10);
    private static final Nickname OWN = Nickname.of(1);
    private static final List<Nickname> OTHERS = List.of(Nickname.of(2), Nickname.of(3));
    private static final Tree TREE = ImmutableTree.of(1, OWN);
    private static final PortNumber TRUNK = PortNumber.portNumber(9);
    private static final PortNumber HYBRID = PortNumber.portNumber(4);
    private static final List<PortNumber> PORTS =
            Lists.transform(List.of(1L, 2L, 3L, 4L), PortNumber::portNumber);
    private static final MacAddress GROUP = MacAddress.valueOf("01:00:5E:01:02:03");
    private static final MacAddress SENDER = MacAddress.valueOf("02:00:00:00:00:01");
    private static final MacAddress SERVER = MacAddress.valueOf("02:00:00:00:00:02");

    private final Random random = new Random(1);
    final FakeSwitch fake = new FakeSwitch();
    private Target target;
    private Installer installer;
    long revision;
    int steps;

    protected abstract Pipeline pipeline();

    /** The switch, which is given its first plan before the installer starts. */
    protected abstract Target target(List<PlanEntry> plan);

    /** Makes the switch hold what the installer has written so far. */
    protected abstract void load(FakeSwitch written);

    /** The ports by which a frame leaves, but for the controller's. */
    protected abstract List<PortNumber> outputs(PortNumber in, Packet frame);

    /** The frame in the form that the switch's trunks carry. */
    protected abstract Packet onTrunk(TrillFrame frame);

    /** The label's own flood, which a plan has beside that of a group. */
    protected abstract Flood ofWholeLabel(Flood ofGroup);

    /** Of the ports that both entries send a frame to, those that get it at every step. */
    protected abstract Predicate<PortNumber> keepsFrames(Flood was, Flood is);

    @ParameterizedTest
    @CsvSource({
        "false, false, false",
        "true, false, false",
        "false, true, false",
        "false, false, true",
        "true, true, true"
    })
    protected void aPortGetsAFloodOnlyIfTheOldEntryOrTheNewOneSendsIt(
            boolean pruned, boolean refusals, boolean newMaster) {
        Optional<MacAddress> group = Optional.of(GROUP).filter(any -> pruned);
        Supplier<Flood> anyFlood = () -> anyFlood().withGroup(group);
        Function<Flood, List<PlanEntry>> rest =
                entry -> pruned ? List.of(ofWholeLabel(entry)) : List.of();
        Flood old = anyFlood.get();
        start(old, rest.apply(old));
        while (revision < UPDATES) {
            Flood was = old;
            Flood is = anyFlood.get();
            old = is;
            fake.onChange = () -> checkFloods(was, is, !refusals && !newMaster);
            if (newMaster) {
                installer = newInstaller();
                FakeSwitch.review(installer, fake.entries());
            }
            Set<Object> refused = new HashSet<>();
            fake.refuses =
                    rule ->
                            refusals
                                    && (refused.contains(rule)
                                            || (random.nextInt(6) == 0 && refused.add(rule)));
            update(is, rest.apply(is));
            runUntilConfirmed();
            checkFloods(is, is, !refusals);

            fake.refuses = rule -> false;
            runUntilIdle();
            checkFloods(is, is, true);
        }
        assertThat(steps).isGreaterThan(5 * UPDATES);
    }

    @Test
    protected void unicastLeavesOnceAtEveryStepOfAChangeOfItsAggregation() {
        List<PlanEntry> rest =
                List.of(
                        flood(),
                        ImmutableStation.of(LABEL, SERVER, OWN, Optional.empty()).withLag(7L),
                        ImmutableStation.of(LABEL, SENDER, OWN, Optional.of(egress(PORTS.get(0)))));
        Aggregation old = anyAggregation();
        start(old, rest);
        while (revision < UPDATES) {
            Aggregation was = old;
            Aggregation is = anyAggregation();
            old = is;
            fake.onChange = () -> checkUnicast(was, is);
            update(is, rest);
            runUntilIdle();
            checkUnicast(is, is);
        }
        assertThat(steps).isGreaterThan(3 * UPDATES);
    }

    /** With {@code whole}, a port that both entries send to must get the frame. */
    void checkFloods(Flood was, Flood is, boolean whole) {
        steps++;
        load(fake);
        Predicate<PortNumber> kept = whole ? keepsFrames(was, is) : port -> false;
        Packet frame = Packet.of(GROUP, SENDER, Packet.IPV4);
        for (PortNumber port : PORTS) {
            check(
                    port,
                    frame.copy().tag(0, 10),
                    Sets.difference(numbers(was.egressPortsFrom(port)), Set.of(port)),
                    Sets.difference(numbers(is.egressPortsFrom(port)), Set.of(port)),
                    kept);
        }
        for (Nickname ingress : OTHERS) {
            Set<PortNumber> before = numbers(was.egressPortsFrom(ingress));
            Set<PortNumber> after = numbers(is.egressPortsFrom(ingress));
            check(TRUNK, onTrunk(new TrillFrame(TREE, ingress, LABEL, frame)), before, after, kept);
            // A hairpin may be missing for a moment.
            check(
                    HYBRID,
                    onTrunk(new TrillFrame(OWN, ingress, LABEL, frame)),
                    before,
                    after,
                    kept.and(port -> was.equals(is)));
        }
    }

    private void check(
            PortNumber in,
            Packet frame,
            Set<PortNumber> was,
            Set<PortNumber> is,
            Predicate<PortNumber> kept) {
        assertThat(outputs(in, frame))
                .as("update %s, %s from port %s", revision, frame, in)
                .doesNotHaveDuplicates()
                .allMatch(Sets.union(was, is)::contains)
                .containsAll(Sets.filter(Sets.intersection(was, is), kept::test));
    }

    private void checkUnicast(Aggregation was, Aggregation is) {
        steps++;
        load(fake);
        Set<PortNumber> ways = Sets.newHashSet(TRUNK);
        ways.addAll(numbers(was.egressPorts()));
        ways.addAll(numbers(is.egressPorts()));
        for (MacAddress source : List.of(SENDER, MacAddress.valueOf("02:00:00:00:00:03"))) {
            Packet frame =
                    Packet.ip(SERVER, source, Packet.IPV4, Packet.TCP, random.nextInt(64), 80);
            assertThat(outputs(PORTS.get(0), frame.copy().tag(0, 10))).singleElement().isIn(ways);
            if (!was.egressPorts().isEmpty() && !is.egressPorts().isEmpty()) {
                assertThat(
                                outputs(
                                        TRUNK,
                                        onTrunk(new TrillFrame(OWN, OTHERS.get(0), LABEL, frame))))
                        .singleElement()
                        .isIn(ways)
                        .isNotEqualTo(TRUNK);
            }
            for (PortNumber member : Sets.intersection(was.members(), is.members())) {
                assertThat(outputs(member, frame.copy().tag(0, 10))).isEmpty();
            }
        }
    }

    private static Set<PortNumber> numbers(List<EgressPort> ports) {
        return Set.copyOf(Lists.transform(ports, EgressPort::port));
    }

    private static EgressPort egress(PortNumber port) {
        return ImmutableEgressPort.of(port, 10, port.toLong() % 2 == 0);
    }

    static ImmutableFlood flood() {
        return ImmutableFlood.of(
                LABEL, Optional.empty(), TREE, List.of(), List.of(), true, List.of());
    }

    ImmutableFlood anyFlood() {
        List<EgressPort> plain = new ArrayList<>();
        List<LagPort> members = new ArrayList<>();
        boolean bonds = random.nextInt(5) > 0;
        for (PortNumber port : PORTS) {
            if (bonds && random.nextBoolean()) {
                members.add(
                        ImmutableLagPort.builder()
                                .egressPort(egress(port))
                                .addMembers(port)
                                .addAllMembers(someOf(PORTS))
                                .local(random.nextInt(4) > 0)
                                .designated(random.nextInt(4) > 0)
                                .peers(someOf(OTHERS))
                                .build());
            } else if (random.nextBoolean()) {
                plain.add(egress(port));
            }
        }
        return flood().withEgressPorts(plain).withLagPorts(members);
    }

    private Aggregation anyAggregation() {
        List<PortNumber> members = someOf(PORTS.subList(1, PORTS.size()));
        List<PortNumber> senders = random.nextBoolean() ? members : someOf(members);
        List<Nickname> rbridges = someOf(OTHERS);
        if (!senders.isEmpty() && random.nextBoolean()) {
            rbridges.add(OWN);
        }
        Collections.shuffle(rbridges, random);
        return ImmutableAggregation.builder()
                .label(LABEL)
                .lag(7)
                .rbridges(rbridges.isEmpty() ? OTHERS : rbridges)
                .egressPorts(Lists.transform(senders, BondUpdates::egress))
                .members(members)
                .build();
    }

    private <T> List<T> someOf(List<T> all) {
        List<T> some = new ArrayList<>(all);
        some.removeIf(any -> random.nextBoolean());
        return some;
    }

    private Installer newInstaller() {
        return new Installer(
                target.application(),
                target.device(),
                pipeline(),
                fake,
                fake.groupTable,
                fake.meterTable,
                fake);
    }

    void start(PlanEntry changing, List<PlanEntry> rest) {
        target = target(plan(changing, rest));
        installer = newInstaller();
        update(changing, rest);
        runUntilIdle();
    }

    void update(PlanEntry changing, List<PlanEntry> rest) {
        installer.update(
                ImmutablePlanUpdate.of(
                        target.device(), ++revision, true, plan(changing, rest), List.of()));
    }

    private static List<PlanEntry> plan(PlanEntry changing, List<PlanEntry> rest) {
        List<PlanEntry> plan = new ArrayList<>();
        plan.add(
                ImmutableSwitchSettings.builder()
                        .nickname(OWN)
                        .profile(Profile.DRAFT)
                        .singleTag(false)
                        .ecn(false)
                        .flowId(false)
                        .snooping(false)
                        .addHybridPorts(HYBRID)
                        .build());
        ImmutablePortPlan trunk =
                ImmutablePortPlan.builder()
                        .port(TRUNK)
                        .mac(PORT_ADDRESS)
                        .addNeighbours(NEIGHBOUR)
                        .outerVlan(0)
                        .stations(false)
                        .build();
        plan.add(trunk);
        for (PortNumber port : PORTS) {
            ImmutablePortPlan edge = trunk.withPort(port).withStations(true);
            plan.add(port.equals(HYBRID) ? edge : edge.withNeighbours());
            plan.add(ImmutableIngress.of(port, 10, false, LABEL, Map.of(), true));
        }
        for (Nickname other : OTHERS) {
            plan.add(ImmutableReversePath.of(TREE, other, TRUNK));
            plan.add(
                    ImmutableRoute.of(
                            other, List.of(ImmutableHop.of(TRUNK, NEIGHBOUR)), List.of()));
        }
        plan.addAll(rest);
        plan.add(changing);
        return plan;
    }

    private void runUntilConfirmed() {
        for (long end = fake.now + 60_000; installer.confirmed() < revision; step()) {
            assertThat(fake.now).as("update %s is confirmed", revision).isLessThan(end);
        }
    }

    void runUntilIdle() {
        runUntilConfirmed();
        for (long end = fake.now + 60_000;
                installer.view().pending() + installer.view().failed() > 0
                        || !fake.unanswered.isEmpty();
                step()) {
            assertThat(fake.now).as("update %s is installed", revision).isLessThan(end);
        }
    }

    private void step() {
        if (!fake.slowWork.isEmpty()) {
            fake.slowWork.remove().run();
        } else if (!fake.unanswered.isEmpty()) {
            fake.unanswered.remove().run();
        }
        fake.now += 50;
        installer.pump();
    }
}
