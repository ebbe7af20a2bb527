package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import com.google.common.collect.TreeMultiset;
import com.google.common.io.BaseEncoding;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.RandomCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;
import org.onosproject.trill.dataplane.openflow.TrillFrame;

/**
 * One random campus, built once of OpenFlow switches and once of P4 switches. Each frame must come
 * to the same in both, apart from the choices that a hash makes.
 */
final class ComparedCampus {
    private static final int LLC_LENGTH = 60;

    final RandomCampus scene;
    final SimulatedCampus openFlow;
    final P4Campus p4;
    final Profile profile;
    final int outerVlan;
    final Map<DeviceId, List<PlanEntry>> plans = new LinkedHashMap<>();
    final Set<Tree> trees = new LinkedHashSet<>();

    /** The first word of each line on which the two have agreed. */
    final Set<String> agreed = new HashSet<>();

    private final int seed;
    private final Counts counts;
    private final Set<MacAddress> behindBonds = new HashSet<>();

    /** How much of two walks must be the same. */
    private enum Detail {
        EVERYTHING,
        /** They took different paths of equal cost. */
        NOT_THE_TRUNKS,
        /** They went to different RBridges of a bond. */
        NOT_THE_EGRESS
    }

    /** The fault replaces each entry of the P4 switches. With null, the entry is left out. */
    ComparedCampus(int seed, UnaryOperator<FlowRule> fault) {
        this.seed = seed;
        profile = seed % 2 == 0 ? Profile.RFC : Profile.DRAFT;
        scene = new RandomCampus(seed, seed, profile);
        if (seed % 3 == 0) {
            scene.withForeigners();
        }
        openFlow = scene.campus;
        p4 = new P4Campus(openFlow);
        counts = new Counts(openFlow);
        RandomPlanChanges changes = new RandomPlanChanges(new Random(seed * 0x9E3779B97F4A7C15L));
        outerVlan = changes.outerVlan;
        for (P4Switch each : p4.switches.values()) {
            List<PlanEntry> plan = changes.apply(each.device(), openFlow.entries(each.device()));
            plans.put(each.device(), plan);
            openFlow.switches.get(each.device()).install(plan);
            each.install(plan);
            each.keep(
                    each.entries.keySet().stream()
                            .map(fault)
                            .filter(Objects::nonNull)
                            .collect(toImmutableList()),
                    List.copyOf(each.groups.values()));
            counts.watch(each, plan);
            Iterables.filter(plan, ReversePath.class).forEach(path -> trees.add(path.tree()));
            for (Station station : Iterables.filter(plan, Station.class)) {
                if (station.lag() != null) {
                    behindBonds.add(station.mac());
                }
            }
        }
        p4.exhaust(RandomCampus.EXHAUSTED);
    }

    /**
     * A native frame. A P4 switch itself carries LLC, every Ethertype and stacked C-tags, which
     * OpenFlow leaves to the slow path. It also tells an S-tag from a C-tag, which Open vSwitch
     * cannot. So the OpenFlow campus gets a frame in its place that it must treat in that way.
     *
     * @return what came of it in the OpenFlow campus
     */
    Walk compare(ConnectPoint port, Packet frame) {
        Packet standIn = standIn(frame);
        Walk expected = openFlow.send(port, standIn);
        Walk walk = p4.send(port, frame);
        if (!Arrays.equals(standIn.bytes(), frame.bytes())) {
            expected.deliveries.forEach(each -> each.getValue().ethertype = frame.ethertype);
            for (Map.Entry<ConnectPoint, Packet> copy : expected.copies) {
                copy.getValue().labels.set(2, frame.ethertype << 12 | 0x140);
            }
            expected.punts.replaceAll(
                    punt ->
                            Arrays.equals(punt.frame(), standIn.bytes())
                                    ? ImmutablePunt.copyOf(punt).withFrame(frame.bytes())
                                    : punt);
        }
        compare(expected, walk, frame.destination, frame + " at " + port);
        return expected;
    }

    /** A lease lasts for one frame. */
    void setLeased(DeviceId device, boolean leased) {
        openFlow.switches.get(device).setLeased(leased);
        p4.setLeased(device, leased);
    }

    /** TRILL Data from the trunk's neighbour. */
    void compare(ConnectPoint trunk, TrillFrame frame) {
        Packet trill =
                frame.asTrill(
                        profile,
                        SimulatedCampus.mac(openFlow.cables.get(trunk)),
                        SimulatedCampus.mac(trunk));
        if (outerVlan != VlanSet.NO_VLAN) {
            trill.tag(frame.priority, outerVlan);
        }
        compare(
                openFlow.send(trunk, frame.asMpls()),
                p4.send(trunk, trill),
                frame.inner.destination,
                frame + " at " + trunk);
    }

    /** A frame that the controller gives to a switch's tables. */
    void compare(PacketOut packetOut) {
        Packet frame = Packet.parse(packetOut.frame());
        Walk expected = openFlow.send(packetOut);
        if (packetOut.inPort() != null && !packetOut.isRelease() && !expected.copies.isEmpty()) {
            // A single-tag RBridge passes a flood to switches that have no part in its label.
            // Only OpenFlow answers there.
            Label label = TrillFrame.read(expected.copies.get(0).getValue(), trees).label;
            expected.punts.removeIf(
                    punt ->
                            punt.reason() == Punt.Reason.OAM_ANSWER
                                    && openFlow.planner
                                            .entry(
                                                    punt.port().deviceId(),
                                                    PlanKey.flood(label, Optional.empty()))
                                            .isEmpty());
        }
        compare(
                expected,
                p4.send(packetOut),
                frame.destination,
                frame + " to " + packetOut.port() + " as from " + packetOut.inPort());
    }

    private static Packet standIn(Packet frame) {
        Packet standIn = frame.copy();
        long cTags = frame.tags.stream().takeWhile(tag -> tag >>> 16 == Packet.C_TAG).count();
        standIn.tags.subList((int) Math.min(cTags, 2), frame.tags.size()).clear();
        if (cTags < frame.tags.size()) {
            standIn.ethertype = RandomCampus.OTHER_TAGS.get(0);
        } else if (frame.ethertype == LLC_LENGTH || frame.ethertype == TrillFrame.LABEL_TAG) {
            standIn.ethertype = RandomCampus.CONFIGURED_ETHERTYPE;
        }
        return standIn;
    }

    private void compare(Walk expected, Walk walk, MacAddress destination, String frame) {
        String what = "seed " + seed + ", " + profile + ", " + frame;
        Detail detail =
                behindBonds.contains(destination) && !egresses(expected).equals(egresses(walk))
                        ? Detail.NOT_THE_EGRESS
                        : unicastTrunks(expected).equals(unicastTrunks(walk))
                                ? Detail.EVERYTHING
                                : Detail.NOT_THE_TRUNKS;
        Counts.Reading expectedCounts = counts.ofOpenFlow();
        Counts.Reading counted = counts.ofP4();
        Multiset<String> wanted = lines(expected, expectedCounts, detail);
        Multiset<String> found = lines(walk, counted, detail);
        if (!found.equals(wanted)) {
            throw new AssertionError(
                    String.format(
                            "%s%n  only OpenFlow: %s%n  only P4: %s%n  P4's drops so far: %s",
                            what,
                            Multisets.difference(wanted, found),
                            Multisets.difference(found, wanted),
                            Maps.transformValues(p4.switches, P4Switch::drops)));
        }
        found.forEach(line -> agreed.add(line.substring(0, line.indexOf(' '))));
        walk.copies.forEach(copy -> checkOuterHeader(copy.getKey(), copy.getValue(), what));

        // OpenFlow may also count a copy that it keeps from the port that the frame came in on.
        if (!counted.out.equals(expectedCounts.out)) {
            assertThat(expectedCounts.out.keySet()).as(what).containsAll(counted.out.keySet());
            assertThat(counted.out.values().stream().mapToInt(copies -> copies).sum())
                    .as("the copies counted of %s", what)
                    .isEqualTo(walk.deliveries.size());
        }
    }

    private Multiset<String> lines(Walk walk, Counts.Reading counted, Detail detail) {
        Multiset<String> lines = TreeMultiset.create();
        for (Map.Entry<ConnectPoint, Packet> delivery : walk.deliveries) {
            Packet frame = delivery.getValue();
            boolean hashed = behindBonds.contains(frame.destination);
            ConnectPoint port = hashed ? scene.standsFor(delivery.getKey()) : delivery.getKey();
            lines.add("delivery at " + port + " of " + frame);
        }
        walk.samples.forEach(sample -> lines.add("sample of " + sample));
        counted.tallies.forEach(tally -> lines.add("tally " + tally));
        walk.punts.forEach(punt -> line(punt, detail).ifPresent(lines::add));
        if (detail != Detail.NOT_THE_EGRESS) {
            // Only P4 counts an announcement beside its copy, and only OpenFlow counts a storm.
            if (!counted.dropped
                    && walk.punts.stream()
                            .noneMatch(
                                    punt ->
                                            punt.reason() == Punt.Reason.LEARN
                                                    || punt.reason()
                                                            == Punt.Reason.ADDRESS_REQUEST)) {
                counted.activity.forEach(station -> lines.add("activity " + station));
            }
            for (Map.Entry<ConnectPoint, Packet> copy : walk.copies) {
                TrillFrame frame = TrillFrame.read(copy.getValue(), trees);
                lines.add(frame + (frame.tree == null ? "" : " from " + copy.getKey()));
            }
        }
        return lines;
    }

    /** What the core reads of a punt. */
    private Optional<String> line(Punt punt, Detail detail) {
        Packet frame = Packet.parse(punt.frame());
        Object content;
        boolean beyondIngress = true;
        switch (punt.reason()) {
            case LEARN:
                beyondIngress = false;
                content =
                        List.of(
                                frame.destination,
                                frame.source,
                                scene.attachment(punt.port(), frame).map(Attachment::endpoint));
                break;
            case ADDRESS_REQUEST:
                beyondIngress = false;
                content =
                        List.of(
                                frame.destination,
                                frame.source,
                                scene.attachment(punt.port(), frame).map(Attachment::endpoint),
                                Arrays.toString(frame.payload));
                break;
            case LEARN_REMOTE:
                content = List.of(frame.destination, frame.source);
                break;
            case OAM_HOP:
                content = TrillFrame.read(frame, trees);
                break;
            case OAM_ANSWER:
                content = end(punt.frame());
                break;
            default:
                beyondIngress = frame.isEncapsulated() || frame.ethertype == TrillFrame.ETHERTYPE;
                content = beyondIngress ? end(punt.frame()) : frame;
        }
        if (!beyondIngress || detail == Detail.EVERYTHING) {
            return Optional.of(punt.reason() + " at " + punt.port() + " of " + content);
        }
        if (detail == Detail.NOT_THE_TRUNKS && punt.reason() != Punt.Reason.OAM_HOP) {
            return Optional.of(punt.reason() + " at " + punt.port().deviceId() + " of " + content);
        }
        return Optional.of(punt.reason() + " of " + content)
                .filter(
                        any ->
                                detail == Detail.NOT_THE_TRUNKS
                                        || punt.reason() == Punt.Reason.OAM_ANSWER);
    }

    private static String end(byte[] frame) {
        return BaseEncoding.base16()
                .encode(frame, frame.length - OamFrame.TOKEN_LENGTH, OamFrame.TOKEN_LENGTH);
    }

    private Set<Integer> egresses(Walk walk) {
        return walk.copies.stream()
                .map(copy -> TrillFrame.read(copy.getValue(), trees).egress)
                .collect(toImmutableSet());
    }

    private Set<List<Object>> unicastTrunks(Walk walk) {
        Set<List<Object>> trunks = new HashSet<>();
        for (Map.Entry<ConnectPoint, Packet> copy : walk.copies) {
            TrillFrame frame = TrillFrame.read(copy.getValue(), trees);
            if (frame.tree == null) {
                trunks.add(List.of(copy.getKey(), frame.egress));
            }
        }
        return trunks;
    }

    /** The MPLS encapsulation has neither outer addresses nor the label's own Ethertype. */
    private void checkOuterHeader(ConnectPoint from, Packet onTrunk, String what) {
        TrillFrame frame = TrillFrame.read(onTrunk, trees);
        Packet expected =
                frame.asTrill(
                        profile,
                        SimulatedCampus.mac(from),
                        SimulatedCampus.mac(openFlow.cables.get(from)));
        if (outerVlan != VlanSet.NO_VLAN) {
            expected.tag(frame.priority, outerVlan);
        }
        assertThat(onTrunk.toString()).as("%s on %s", what, from).isEqualTo(expected.toString());
    }
}
