package org.onosproject.trill.core.campus;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Bytes;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.ImmutableEthernetFrame;
import org.onosproject.trill.core.plan.Punt;

/**
 * Finds the mirrors' targets whose links lead to another port of the campus, as that of a former
 * trunk does. Such a port would take the copies for its own stations' frames.
 *
 * <p>Each target broadcasts a probe with a token that only its link learns. Bridges pass it on, and
 * our switches give it to the controller.
 */
final class TargetProbes {
    /** How long a target is tested before it sends copies, in milliseconds of protocol time. */
    private static final long TEST_FOR = 500;

    private static final long INTERVAL_IN_TEST = 100;
    private static final long INTERVAL = 1000;
    private static final int SMALLEST_PAYLOAD = 46;

    private final Context context;
    private final HashFunction signature;
    private final Map<Port, Test> tests = new LinkedHashMap<>();

    TargetProbes(Context context, byte[] secret) {
        this.context = context;
        signature = Hashing.hmacSha256(secret);
    }

    /** Probes these ports, and forgets what it has found of any other. */
    void probe(Set<Port> targets) {
        tests.keySet().forEach(port -> port.guard().setTestedAsTarget(false));
        tests.keySet().retainAll(targets);
        for (Port port : targets) {
            Test test = tests.computeIfAbsent(port, Test::new);
            boolean testing = port.rbridge().time() < test.endsAt;
            port.guard().setTestedAsTarget(testing);
            if (context.now() >= test.nextProbe) {
                test.nextProbe = context.now() + (testing ? INTERVAL_IN_TEST : INTERVAL);
                context.send(
                        port.id(),
                        ImmutableEthernetFrame.of(
                                MacAddress.BROADCAST,
                                port.mac(),
                                List.of(),
                                ControlFrames.PROBE_ETHERTYPE,
                                Arrays.copyOf(test.token, SMALLEST_PAYLOAD)));
            }
        }
    }

    /** Returns whether the frame is one of these probes. */
    boolean receive(Punt punt) {
        for (Test test : tests.values()) {
            byte[] frame = punt.frame();
            // The first byte rules out all but broadcasts at no cost.
            if (frame.length > 0 && frame[0] == -1 && Bytes.indexOf(frame, test.token) >= 0) {
                test.heardAt = punt.port();
                return true;
            }
        }
        return false;
    }

    /** The finding stays until the target goes down or is a target no more. */
    Optional<String> whyUnsafe(Port target) {
        return Optional.ofNullable(tests.get(target))
                .map(test -> test.heardAt)
                .map(
                        port ->
                                "the target "
                                        + target
                                        + " leads to "
                                        + TrillJson.text(port)
                                        + ", where the copies would enter the campus");
    }

    private final class Test {
        final byte[] token;
        final long endsAt;
        long nextProbe;
        @Nullable ConnectPoint heardAt;

        Test(Port port) {
            token = signature.hashString("target " + port + " " + context.now(), UTF_8).asBytes();
            endsAt = port.rbridge().time() + TEST_FOR;
        }
    }
}
