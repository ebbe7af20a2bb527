package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.stream.Collectors.toMap;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.campus.TestResult.Verdict;
import org.onosproject.trill.core.link.ControlFrameHandler;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Probe;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.SwitchSettings;

/**
 * Sends test frames through the switches' rules, and tells the plan and the status what became of
 * them. A round costs one frame for each Ethertype of each switch and two more for the switch, and
 * up to three for each end of a trunk.
 */
final class ForwardingTests {
    /** The tests are chosen, run and judged in steps of this many milliseconds. */
    private static final long STEP = 500;

    /** A trunk's test that has passed and then loses a frame sends more this often. */
    private static final long REPEAT = 100;

    /**
     * The most tests that repeat like that. A slow control channel makes all tests overdue at once.
     */
    private static final int MAX_OVERDUE = 32;

    /** Every test is run in the same step, so that their verdicts can be compared. */
    private static final int STEPS_IN_ROUND = 6;

    /** A switch logs each frame that it refuses, so an optional test gets only these few tries. */
    private static final int OPTIONAL_TRIES = 3;

    /** After those tries it gets one in ten minutes, in case the frames were lost by chance. */
    private static final int STEPS_BETWEEN_TRIES = 1200;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final PlannerInput plannerInput;
    private final StateSerializer serializer;
    private final TestFrames frames;
    private final Map<ForwardingTest, TestResult> results = new LinkedHashMap<>();
    private final Map<ForwardingTest, TestResult> overdue = new LinkedHashMap<>();
    private List<ForwardingRecord> records = List.of();
    private ForwardingFaults faults;
    private long nextStep;
    private long nextRepeat;
    private long steps;

    ForwardingTests(
            Context context,
            RBridges rbridges,
            ControlFrameHandler controlFrames,
            Planner planner,
            PlannerInput plannerInput,
            StateSerializer serializer) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.plannerInput = plannerInput;
        this.serializer = serializer;
        frames = new TestFrames(context, rbridges, controlFrames);
        faults = new ForwardingFaults(rbridges, frames, List.of());
    }

    /** Restores an earlier leader's verdicts. They apply until new frames give other results. */
    void restore(List<ForwardingRecord> stored) {
        for (ForwardingRecord record : stored) {
            record.passing().forEach(test -> results.put(test, new TestResult(Verdict.PASSING)));
            record.failing().forEach(test -> results.put(test, new TestResult(Verdict.FAILING)));
        }
        publishVerdicts();
    }

    List<ForwardingRecord> records() {
        return records;
    }

    void tick() {
        boolean forgotten =
                records.stream().anyMatch(each -> rbridges.get(each.device()).isEmpty());
        if (context.now() >= nextStep || forgotten) {
            step();
        } else if (context.now() >= nextRepeat) {
            repeatOverdue();
        }
    }

    private void step() {
        nextStep = context.now() + STEP;
        nextRepeat = context.now() + REPEAT;
        steps++;
        Set<ForwardingTest> wanted = new LinkedHashSet<>();
        rbridges.all().forEach(rbridge -> addTests(rbridge, wanted));
        results.keySet().retainAll(wanted);
        overdue.clear();
        for (ForwardingTest test : wanted) {
            TestResult result =
                    results.computeIfAbsent(test, absent -> new TestResult(Verdict.UNKNOWN));
            if (test.crossesTrunk() && result.isOverdue() && overdue.size() < MAX_OVERDUE) {
                overdue.put(test, result);
            }
            run(test, result);
        }
        List<Problem> before = faults.problems();
        publishVerdicts();
        logChanges(before, faults.problems());
    }

    /**
     * Sends extra frames for overdue tests. A congested trunk drops test frames too, and could drop
     * all of the few that the steps send.
     */
    private void repeatOverdue() {
        nextRepeat = context.now() + REPEAT;
        overdue.values().removeIf(result -> !result.isOverdue());
        overdue.forEach(this::run);
    }

    private void addTests(RBridge rbridge, Set<ForwardingTest> tests) {
        DeviceId device = rbridge.device();
        if (hasTestRules(rbridge)) {
            for (int ethertype : SwitchSettings.allEthertypes(context.config().ethertypes())) {
                tests.add(own(Probe.Kind.ENCAPSULATION, device, ethertype));
            }
            tests.add(own(Probe.Kind.DECAPSULATION, device, 0));
            // Real TRILL has no MPLS label to change.
            if (!rbridge.speaksTrill()) {
                tests.add(own(Probe.Kind.RELABELLING, device, 0));
            }
        }
        for (Port port : rbridge.ports()) {
            List<Port> ends = port.trunk().isAdmitted() ? port.link().trunkEnds() : List.of();
            if (ends.size() < 2) {
                continue;
            }
            // On a LAN each end tests the next, so that the cost grows with the ends alone.
            RBridge peer = ends.get((ends.indexOf(port) + 1) % ends.size()).rbridge();
            long number = port.number().toLong();
            tests.add(ImmutableForwardingTest.of(Probe.Kind.MTU, device, number, peer.device()));
            if (hasTestRules(rbridge) && hasTestRules(peer)) {
                tests.add(
                        ImmutableForwardingTest.of(
                                Probe.Kind.TRUNK, device, number, peer.device()));
                if (routesDirectly(rbridge, peer)) {
                    tests.add(
                            ImmutableForwardingTest.of(Probe.Kind.ROUTE, device, 0, peer.device()));
                }
            }
        }
    }

    /**
     * A switch that reads only one tag is known not to forward, and that is reported as a separate
     * problem.
     */
    private static boolean hasTestRules(RBridge rbridge) {
        return !rbridge.readsOneTag();
    }

    private static ForwardingTest own(Probe.Kind kind, DeviceId device, long subject) {
        return ImmutableForwardingTest.of(kind, device, subject, device);
    }

    /**
     * Whether the route leads straight to the neighbour. If it crossed other switches, a lost frame
     * could be blamed on the wrong one.
     */
    private boolean routesDirectly(RBridge from, RBridge neighbour) {
        return planner.entry(from.device(), PlanKey.route(neighbour.nickname()))
                .filter(
                        route ->
                                ((Route) route)
                                        .nextHops().stream()
                                                .allMatch(hop -> leadsTo(hop, neighbour)))
                .isPresent();
    }

    private static boolean leadsTo(Hop hop, RBridge neighbour) {
        return neighbour.ports().stream().anyMatch(port -> port.mac().equals(hop.neighbour()));
    }

    private void run(ForwardingTest test, TestResult result) {
        RBridge sender = inService(test.sender());
        RBridge receiver = inService(test.receiver());
        if (sender == null || receiver == null) {
            result.interrupted();
            return;
        }
        result.updateVerdict(sender, receiver);
        if (!result.awaitsRules() && isDue(test, result)) {
            result.sent(sender, receiver);
            frames.send(test, sender, receiver);
        }
    }

    /**
     * The RBridge, if it can be tested. Three kinds cannot: one with no port up, as when an
     * administrator has removed the rules; one that has just been forgotten, although it is the end
     * of its trunks until the next flush; and one that lacks rules, which is reported as a separate
     * problem.
     */
    private @Nullable RBridge inService(DeviceId device) {
        return rbridges.get(device)
                .filter(each -> each.isSynchronized() && !each.lacksRules())
                .filter(each -> each.ports().stream().anyMatch(Port::isUp))
                .orElse(null);
    }

    private boolean isDue(ForwardingTest test, TestResult result) {
        if (test.isOptional() && result.verdict() != Verdict.PASSING) {
            return result.unanswered() < OPTIONAL_TRIES || steps % STEPS_BETWEEN_TRIES == 0;
        }
        return steps % STEPS_IN_ROUND == 0
                || result.verdict() == Verdict.UNKNOWN
                || result.isOverdue();
    }

    /**
     * Consumes the frame, and returns true, if a test is waiting for it. Any other frame, such as a
     * station's copy of a test frame, counts against its port's rate limit.
     *
     * @param inTrillData whether the frame came inside TRILL Data
     */
    boolean receive(RBridge receiver, EthernetFrame frame, boolean inTrillData) {
        Optional<TestResult> awaiting =
                frames.read(receiver, frame)
                        .filter(
                                test ->
                                        !receiver.speaksTrill()
                                                || inTrillData == test.endsEncapsulated())
                        .map(results::get)
                        .filter(result -> result.unanswered() > 0);
        awaiting.ifPresent(TestResult::arrived);
        return awaiting.isPresent();
    }

    private void publishVerdicts() {
        Map<DeviceId, ImmutableForwardingRecord.Builder> found = new LinkedHashMap<>();
        Set<ForwardingTest> failing = new HashSet<>();
        results.forEach(
                (test, result) -> {
                    if (test.isOptional() && result.verdict() == Verdict.PASSING) {
                        record(found, test).addPassing(test);
                    } else if (!test.isOptional() && result.verdict() == Verdict.FAILING) {
                        record(found, test).addFailing(test);
                        failing.add(test);
                    }
                });
        List<ForwardingRecord> next =
                found.values().stream()
                        .map(ImmutableForwardingRecord.Builder::build)
                        .collect(toImmutableList());
        if (!next.equals(records)) {
            records = next;
            serializer.forwarding(records);
            planner.setFeatures(
                    records.stream()
                            .collect(toMap(ForwardingRecord::device, ForwardingRecord::features)));
        }
        faults = new ForwardingFaults(rbridges, frames, failing);
        plannerInput.avoid(faults.avoided());
    }

    private static ImmutableForwardingRecord.Builder record(
            Map<DeviceId, ImmutableForwardingRecord.Builder> found, ForwardingTest test) {
        return found.computeIfAbsent(
                test.sender(), device -> ImmutableForwardingRecord.builder().device(device));
    }

    private void logChanges(List<Problem> before, List<Problem> after) {
        after.stream()
                .filter(problem -> !before.contains(problem))
                .forEach(problem -> log(problem, "test-failed", problem.message()));
        before.stream()
                .filter(problem -> !after.contains(problem))
                .forEach(problem -> log(problem, "test-passed", problem.code() + " has ended"));
    }

    private void log(Problem problem, String action, String message) {
        boolean ofSwitch = problem.code().equals(ProblemCode.NOT_FORWARDING.code());
        context.log(
                ofSwitch ? EventView.Kind.RBRIDGE : EventView.Kind.TRUNK,
                action,
                problem.subject(),
                message);
    }

    List<Problem> problems() {
        return faults.problems();
    }

    /** The Ethertypes that test frames have shown the switch to encapsulate. */
    SortedSet<String> carriedEthertypes(DeviceId device) {
        SortedSet<String> carried = new TreeSet<>();
        for (int ethertype : SwitchSettings.allEthertypes(context.config().ethertypes())) {
            TestResult result = results.get(own(Probe.Kind.ENCAPSULATION, device, ethertype));
            if (result != null && result.verdict() == Verdict.PASSING) {
                carried.add(TestFrames.text(ethertype));
            }
        }
        return carried;
    }
}
