package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSetMultimap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.dataplane.openflow.Mirrors;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.RandomCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;

/** Mirrors and captures in P4 switches, held to the same rule as those in OpenFlow switches. */
@Tag("slow")
class P4MirrorTest {
    static IntStream seeds() {
        return IntStream.range(0, 6);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachTargetGetsJustWhatItsLinksCarryAndNothingElseChanges(int seed) {
        RandomCampus scene =
                new RandomCampus(seed, seed, seed % 2 == 0 ? Profile.DRAFT : Profile.RFC);
        if (seed % 3 == 0) {
            scene.withForeigners();
        }
        P4Campus plain = install(scene);
        ImmutableSetMultimap<DeviceId, Mirror> mirrors = Mirrors.any(scene, new Random(seed));
        scene.campus.planner.setMirrors(mirrors);
        P4Campus mirrored = install(scene);

        int copies = 0;
        for (int i = 0; i < 100; i++) {
            ConnectPoint from = scene.anyEdge();
            Packet frame = scene.anyFrame();
            // Open vSwitch takes an S-tag for the VLAN's tag, and a P4 switch does not.
            frame.tags.removeIf(tag -> tag >>> 16 == Packet.S_TAG);
            Walk before = plain.send(from, frame);
            Walk after = mirrored.send(from, frame);

            assertThat(Mirrors.forwarded(after))
                    .as("%s at %s", frame, from)
                    .containsExactlyInAnyOrderElementsOf(Mirrors.forwarded(before));
            List<String> expected =
                    Mirrors.expected(scene.campus, mirrors, Map.entry(from, frame), before);
            assertThat(Mirrors.copied(after))
                    .as("%s at %s, with %s", frame, from, mirrors)
                    .containsExactlyInAnyOrderElementsOf(expected);
            copies += expected.size();
        }
        assertThat(copies).isPositive();
    }

    private static P4Campus install(RandomCampus scene) {
        scene.campus.install();
        P4Campus campus = new P4Campus(scene.campus).install();
        campus.exhaust(RandomCampus.EXHAUSTED);
        return campus;
    }
}
