package org.onosproject.trill.dataplane.p4;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.io.BaseEncoding;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.Mirrors;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.TrillFrame;
import org.onosproject.trill.dataplane.p4.bmv2.TableEntry;
import p4.v1.P4RuntimeOuterClass.CounterData;

/** Real BMv2 and the interpreter get the same entries and frames, and must agree to the byte. */
@Tag("slow")
class Bmv2AgreementTest {
    private static final int FRAMES = 40;
    private static final int SWITCHES = 2;

    @TempDir Path folder;

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 3, 4})
    void theSameFramesLeaveAndTheCountersAreEqual(int seed) throws Exception {
        assumeTrue(RealSwitch.isInstalled(), RealSwitch.PROGRAM + " is not on PATH");
        ComparedCampus campus = new ComparedCampus(seed, UnaryOperator.identity());
        ListMultimap<DeviceId, Map.Entry<Integer, byte[]>> arrivals = ArrayListMultimap.create();
        campus.p4.switches.forEach(
                (device, each) ->
                        each.observer =
                                (port, frame) -> arrivals.put(device, Map.entry(port, frame)));
        RandomFrames frames = new RandomFrames(campus, seed);
        for (RandomFrames.Kind kind : RandomFrames.Kind.values()) {
            frames.send(kind, FRAMES);
        }
        Random random = new Random(seed);
        ImmutableSetMultimap<DeviceId, Mirror> mirrors = Mirrors.any(campus.scene, random);

        for (DeviceId device : Iterables.limit(campus.plans.keySet(), SWITCHES)) {
            List<PlanEntry> plan = new ArrayList<>(campus.plans.get(device));
            plan.set(
                    0,
                    ImmutableSwitchSettings.copyOf((SwitchSettings) plan.get(0))
                            .withMirrors(mirrors.get(device)));
            P4Switch interpreted = new P4Switch(device);
            interpreted.install(plan);
            // A lease would run out by BMv2's own clock.
            byte[] lease = interpreted.encode(PacketOut.lease(device));
            arrivals.get(device).removeIf(arrival -> Arrays.equals(arrival.getValue(), lease));
            interpreted.bmv2.queues = seed % 2 == 0 ? 1 : 8;
            List<Map.Entry<Integer, byte[]>> inputs = new ArrayList<>(arrivals.get(device));
            for (Map.Entry<Integer, byte[]> arrival : arrivals.get(device)) {
                int port = arrival.getKey();
                inputs.add(Map.entry(port, damaged(arrival.getValue(), random)));
                Packet frame = Packet.parse(arrival.getValue());
                if (port != P4Program.CPU_PORT && frame.ethertype == TrillFrame.ETHERTYPE) {
                    inputs.add(Map.entry(port, withOtherOptions(frame, campus, random)));
                }
            }
            // No gate admits these, and they are more than the meter for samples passes.
            byte[] refused =
                    Packet.of(MacAddress.BROADCAST, MacAddress.valueOf(2), Packet.ARP)
                            .tag(0, 999)
                            .bytes();
            inputs.addAll(Collections.nCopies(12, Map.entry(1, refused)));
            compare(interpreted, inputs);
        }
    }

    private static byte[] withOtherOptions(Packet onTrunk, ComparedCampus campus, Random random) {
        TrillFrame frame = TrillFrame.read(onTrunk, campus.trees);
        frame.options.clear();
        frame.options.addAll(RandomOptions.any(campus.profile, random));
        onTrunk.payload =
                frame.asTrill(campus.profile, onTrunk.source, onTrunk.destination).payload;
        return onTrunk.bytes();
    }

    /** The frame cut short, or with a few bits of its headers changed. */
    private static byte[] damaged(byte[] frame, Random random) {
        if (random.nextInt(4) == 0) {
            return Arrays.copyOf(frame, 1 + random.nextInt(frame.length));
        }
        byte[] changed = frame.clone();
        for (int bits = 1 + random.nextInt(3); bits > 0; bits--) {
            int at = 12 + random.nextInt(random.nextBoolean() ? 16 : 48);
            changed[at] ^= (byte) (1 << random.nextInt(8));
        }
        return changed;
    }

    private void compare(P4Switch interpreted, List<Map.Entry<Integer, byte[]>> inputs)
            throws Exception {
        // It follows each frame, and so comes after that frame's packet-ins.
        byte[] loop =
                interpreted.encode(
                        ImmutablePacketOut.of(
                                new ConnectPoint(interpreted.device(), PortNumber.CONTROLLER),
                                "that was all of them".getBytes(UTF_8)));
        try (RealSwitch real = new RealSwitch(interpreted.bmv2.queues, folder.resolve("log"))) {
            real.connect();
            real.write(interpreted.entries.keySet(), interpreted.groups.values());
            // A switch with one queue loses the first frame that it loops.
            int first = interpreted.bmv2.receive(P4Program.CPU_PORT, loop).size();
            real.receive(P4Program.CPU_PORT, loop);
            for (int i = 0; i < first; i++) {
                real.packetIn();
            }
            for (Map.Entry<Integer, byte[]> input : inputs) {
                List<String> expected = new ArrayList<>();
                for (var output : interpreted.bmv2.receive(input.getKey(), input.getValue())) {
                    expected.add(text(output.port, output.frame));
                }
                byte[] end = interpreted.bmv2.receive(P4Program.CPU_PORT, loop).get(0).frame;

                List<String> found = new ArrayList<>();
                real.receive(input.getKey(), input.getValue())
                        .forEach(output -> found.add(text(output.getKey(), output.getValue())));
                real.receive(P4Program.CPU_PORT, loop);
                for (byte[] in = real.packetIn(); !Arrays.equals(in, end); in = real.packetIn()) {
                    found.add(text(P4Program.CPU_PORT, in));
                }
                assertThat(found)
                        .as(
                                "%s of %s",
                                text(input.getKey(), input.getValue()), interpreted.device())
                        .containsExactlyInAnyOrderElementsOf(expected);
            }
            compareCounters(interpreted, real);
        }
    }

    private static void compareCounters(P4Switch interpreted, RealSwitch real) {
        Map<FlowRule, TableEntry> counted =
                Maps.filterValues(interpreted.entries, TableEntry::hasCounter);
        assertThat(counted.values()).anyMatch(entry -> entry.frames() > 0);
        counted.forEach(
                (rule, entry) -> {
                    CounterData counter = real.counter(rule);
                    assertThat(List.of(counter.getPacketCount(), counter.getByteCount()))
                            .as("%s", rule)
                            .containsExactly(entry.frames(), entry.bytes());
                });
    }

    private static String text(int port, byte[] frame) {
        return BaseEncoding.base16().encode(frame) + " at port " + port;
    }
}
