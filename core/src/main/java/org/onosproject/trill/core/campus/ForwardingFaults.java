package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.Probe;

/**
 * Finds which switch or trunk is at fault for the tests that fail. It looks at a switch's own tests
 * first, then at those of a trunk, and last at those of a route, because a route's frames depend on
 * the others.
 */
final class ForwardingFaults {
    private final RBridges rbridges;
    private final TestFrames frames;
    private final Map<DeviceId, Problem> ofSwitches = new LinkedHashMap<>();
    private final Set<Problem> ofTrunks = new LinkedHashSet<>();
    private final Set<ConnectPoint> avoided = new HashSet<>();

    ForwardingFaults(RBridges rbridges, TestFrames frames, Collection<ForwardingTest> failing) {
        this.rbridges = rbridges;
        this.frames = frames;
        List<ForwardingTest> sorted =
                failing.stream().sorted(comparing(Object::toString)).collect(toImmutableList());
        of(sorted, Probe.Kind.ENCAPSULATION)
                .collect(
                        Collectors.groupingBy(
                                ForwardingTest::sender, LinkedHashMap::new, Collectors.toList()))
                .forEach(
                        (device, tests) ->
                                blame(device, "are not encapsulated" + ethertypes(tests)));
        of(sorted, Probe.Kind.DECAPSULATION)
                .forEach(test -> blame(test.sender(), "are not decapsulated"));
        Set<List<DeviceId>> cut = new HashSet<>();
        of(sorted, Probe.Kind.TRUNK)
                .forEach(
                        test -> {
                            cut.add(List.of(test.sender(), test.receiver()));
                            if (!ofSwitches.containsKey(test.receiver())) {
                                blameTrunk(test, ProblemCode.TRUNK_NOT_FORWARDING);
                            }
                        });
        of(sorted, Probe.Kind.ROUTE)
                .filter(test -> !cut.contains(List.of(test.sender(), test.receiver())))
                .forEach(test -> blame(test.sender(), "are not routed to " + test.receiver()));
        of(sorted, Probe.Kind.MTU).forEach(test -> blameTrunk(test, ProblemCode.TRUNK_MTU));
    }

    private static Stream<ForwardingTest> of(List<ForwardingTest> tests, Probe.Kind kind) {
        return tests.stream().filter(test -> test.kind() == kind);
    }

    private static String ethertypes(List<ForwardingTest> tests) {
        return tests.stream()
                .map(test -> TestFrames.text(test.subject()))
                .sorted()
                .collect(Collectors.joining(", ", " (Ethertype ", ")"));
    }

    private void blame(DeviceId device, String symptom) {
        ofSwitches.putIfAbsent(
                device,
                ProblemCode.NOT_FORWARDING.at(
                        device, "the switch holds our rules, but test frames " + symptom));
        rbridges.get(device).stream()
                .flatMap(rbridge -> rbridge.ports().stream())
                .filter(Port::carriesTrill)
                .forEach(port -> avoided.add(port.id()));
    }

    /** A cable that fails both ways is named once. */
    private void blameTrunk(ForwardingTest test, ProblemCode code) {
        Port sender = rbridges.port(TestFrames.port(test)).orElse(null);
        if (sender != null) {
            ofTrunks.add(
                    code.at(
                            sender.trunk().isCable() ? sender.link() : sender,
                            describe(code, sender)));
            avoided.add(sender.id());
        }
    }

    private String describe(ProblemCode code, Port end) {
        String symptom =
                code == ProblemCode.TRUNK_MTU
                        ? " loses full-sized frames: it needs an MTU of " + frames.neededMtu(end)
                        : " passes probes, but loses encapsulated test frames";
        return Phrases.trunk(end.link()) + symptom + ". Routes prefer other trunks";
    }

    /** The trunk ports that routes and trees should use only as a last resort. */
    Set<ConnectPoint> avoided() {
        return Collections.unmodifiableSet(avoided);
    }

    List<Problem> problems() {
        return ImmutableList.copyOf(Iterables.concat(ofSwitches.values(), ofTrunks));
    }
}
