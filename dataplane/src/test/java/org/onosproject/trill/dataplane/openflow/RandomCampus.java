package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.EndpointConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.StormControl;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutableDatapathFeatures;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.spi.ImmutableLimit;
import org.onosproject.trill.dataplane.spi.Limit;

/** A random campus whose labels are easily confused, random frames, and what must come of them. */
public final class RandomCampus {
    private static final List<Integer> VLANS = List.of(1, 10, 100, 4094);
    private static final List<Label> LABELS =
            Stream.of("100.0", "100.10", "10.100", "100.4095", "1.1", "0.0", "0.10", "4095.4095")
                    .map(Label::parse)
                    .collect(toImmutableList());
    private static final List<MacAddress> STATIONS =
            IntStream.range(0, 4)
                    .mapToObj(i -> MacAddress.valueOf(0x020000000001L + i))
                    .collect(toImmutableList());
    private static final MacAddress GROUP = MacAddress.valueOf("01:00:5E:01:02:03");
    public static final int CONFIGURED_ETHERTYPE = 0x8863;

    /** Some bridges read these as tags. The campus is configured to carry them, and must not. */
    public static final List<Integer> OTHER_TAGS = List.of(0x9100, 0x9200, 0x9300);

    /** The meters with this rate pass nothing. */
    public static final int EXHAUSTED = 50;

    private static final int AMPLE = 1000;
    public static final Set<Integer> CARRIED =
            Set.of(Packet.IPV4, Packet.IPV6, Packet.ARP, CONFIGURED_ETHERTYPE);

    public final SimulatedCampus campus = new SimulatedCampus();
    final Set<DeviceId> singleTag = new HashSet<>();
    public final List<ConnectPoint> edges = new ArrayList<>();

    private final Random random;
    private final Profile profile;
    private final Map<List<Object>, Endpoint> stations = new HashMap<>();
    private final Map<Label, Set<Endpoint>> listeners = new HashMap<>();

    /** Two campuses with the same first seed have the same switches, cables and trees. */
    public RandomCampus(long shapeSeed, long mappingSeed, Profile profile) {
        this.profile = profile;
        shape(new Random(shapeSeed * 0x9E3779B97F4A7C15L));
        random = new Random(mappingSeed * 0x9E3779B97F4A7C15L + 1);
        edges.stream().filter(port -> standsFor(port).equals(port)).forEach(this::map);
        campus.attachments.values().stream().filter(RandomCampus::isOpen).forEach(this::populate);
        listeners.forEach((label, receivers) -> campus.planner.putGroup(label, GROUP, receivers));
        campus.install();
        campus.switches
                .values()
                .forEach(each -> each.exhaustedMeters.addAll(each.metersWithRate(EXHAUSTED)));
    }

    /** Makes the first two switches foreign members of every label, which flood on another tree. */
    public RandomCampus withForeigners() {
        campus.switches.values().stream()
                .limit(2)
                .forEach(each -> campus.foreigners.nicknames.add(each.settings().nickname()));
        campus.foreigners.otherTrees.put(
                ImmutableTree.of(Tree.MAX, Nickname.of(1)), ImmutableList.of());
        campus.install();
        return this;
    }

    public static boolean isOpen(Attachment attachment) {
        return attachment.gate() == Attachment.Gate.OPEN;
    }

    public ConnectPoint anyEdge() {
        return pick(edges);
    }

    public Packet anyFrame() {
        MacAddress to =
                random.nextBoolean() ? pick(STATIONS) : pick(List.of(GROUP, MacAddress.BROADCAST));
        Packet frame =
                random.nextBoolean()
                        ? Packet.ip(
                                to,
                                pick(STATIONS),
                                pick(List.of(Packet.IPV4, Packet.IPV6)),
                                pick(List.of(Packet.TCP, Packet.UDP, 89)),
                                random.nextInt(1 << 16),
                                random.nextInt(1 << 16))
                        : Packet.of(
                                to,
                                pick(STATIONS),
                                pick(
                                        List.of(
                                                Packet.ARP,
                                                Packet.ARP,
                                                CONFIGURED_ETHERTYPE,
                                                0x893B,
                                                60)));
        for (int tags = pick(List.of(0, 0, 1, 1, 1, 1, 2, 2, 3, 4)); tags > 0; tags--) {
            frame.tag(
                    random.nextInt(4) > 0
                            ? Packet.C_TAG
                            : random.nextBoolean() ? Packet.S_TAG : pick(OTHER_TAGS),
                    random.nextInt(8),
                    random.nextInt(5) == 0 ? pick(List.of(0, 4095)) : pick(VLANS));
        }
        // A switch takes the first of the other tags for the Ethertype.
        return Packet.parse(frame.bytes());
    }

    /** The attachment that a frame on a link belongs to, by its first tag. */
    public Optional<Attachment> attachment(ConnectPoint port, Packet frame) {
        int vlan = frame.tags.isEmpty() ? 0 : frame.vlan(0);
        return campus.attachments.values().stream()
                .filter(a -> a.endpoint().port().equals(port))
                .filter(a -> vlan == 0 ? a.untagged() : a.endpoint().vlan() == vlan)
                .findAny();
    }

    boolean isKnown(Attachment sender, Packet frame) {
        return standsFor(sender.endpoint())
                .equals(stations.get(List.of(sender.label(), frame.source)));
    }

    /** A bond's first member stands for all of them. */
    public ConnectPoint standsFor(ConnectPoint port) {
        return campus.bonds.with(port).get(0);
    }

    private Endpoint standsFor(Endpoint at) {
        return Endpoint.of(standsFor(at.port()), at.vlan());
    }

    /** The limit that drops the frame, if it is flooded and one does. */
    Optional<String> stormLimit(Attachment sender, Packet frame) {
        ConnectPoint from = sender.endpoint().port();
        Endpoint known = stations.get(List.of(sender.label(), frame.destination));
        if (known != null
                && campus.planner.reaches(
                        from.deviceId(), known.port().deviceId(), sender.label())) {
            return Optional.empty();
        }
        StormControl.Traffic traffic =
                frame.destination.isBroadcast()
                        ? StormControl.Traffic.BROADCAST
                        : frame.destination.isMulticast()
                                ? StormControl.Traffic.MULTICAST
                                : StormControl.Traffic.UNKNOWN_UNICAST;
        boolean byEndpoint = sender.config().stormControl().limit(traffic).orElse(AMPLE) < AMPLE;
        boolean byPort = campus.port(from).stormControl().limit(traffic).orElse(AMPLE) < AMPLE;
        return Optional.of(
                        ImmutableLimit.of(
                                        Limit.Traffic.valueOf(traffic.name()),
                                        from.port(),
                                        byEndpoint ? sender.endpoint().vlan() : VlanSet.NO_VLAN)
                                .name())
                .filter(name -> byEndpoint || byPort);
    }

    boolean needsSlowPath(Packet frame, boolean warmCache) {
        return !CARRIED.contains(frame.ethertype) || frame.tags.size() > (warmCache ? 1 : 2);
    }

    /** What an ideal bridge with one broadcast domain for each label would deliver. */
    List<String> expected(Attachment sender, Packet frame) {
        Label label = sender.label();
        ConnectPoint from = sender.endpoint().port();
        Predicate<Endpoint> reached =
                at -> campus.planner.reaches(from.deviceId(), at.port().deviceId(), label);
        Endpoint known = stations.get(List.of(label, frame.destination));
        List<String> expected = new ArrayList<>();
        for (Attachment egressPort : campus.attachments.values()) {
            Endpoint at = egressPort.endpoint();
            boolean wanted =
                    (frame.destination.equals(GROUP) && listeners.containsKey(label))
                            ? listeners.get(label).contains(at)
                            : known == null || known.equals(at) || !reached.test(known);
            if (wanted
                    && isOpen(egressPort)
                    && egressPort.label().equals(label)
                    && at.equals(standsFor(at))
                    && !at.port().equals(standsFor(from))
                    && reached.test(at)) {
                Packet copy = frame.copy();
                copy.tags.clear();
                if (!egressPort.untagged()) {
                    copy.tag(frame.tags.isEmpty() ? 0 : frame.priority(0), at.vlan());
                }
                expected.add(Map.entry(at.port(), copy).toString());
            }
        }
        return expected;
    }

    private void shape(Random shape) {
        campus.planner.configure(
                ImmutableCampusConfig.builder()
                        .profile(profile)
                        .trees(1 + shape.nextInt(Tree.MAX))
                        .serialUnicast(shape.nextInt(3))
                        .addEthertypes(CONFIGURED_ETHERTYPE, 0x893B)
                        .addAllEthertypes(OTHER_TAGS)
                        .build());
        int[] nicknames =
                shape.ints(1, Nickname.MAX + 1).distinct().limit(2L + shape.nextInt(6)).toArray();
        for (int a = 0; a < nicknames.length; a++) {
            if (shape.nextInt(12) == 0) {
                singleTag.add(SimulatedCampus.device(a));
            }
            campus.addSwitch(nicknames[a], singleTag.contains(SimulatedCampus.device(a)));
            campus.prove(
                    a,
                    ImmutableDatapathFeatures.of(
                            Sets.union(CARRIED, Set.copyOf(OTHER_TAGS)), nicknames[a] % 2 == 0));
            edges.add(SimulatedCampus.port(a, 1));
            edges.add(SimulatedCampus.port(a, 2));
            int parent = shape.nextInt(Math.max(a, 1));
            for (int b = 0; b < a; b++) {
                if (b == parent || shape.nextInt(3) == 0) {
                    boolean hybrid = shape.nextInt(6) == 0;
                    campus.connect(a, b, hybrid);
                    if (hybrid) {
                        edges.add(SimulatedCampus.towards(a, b));
                    }
                }
            }
        }
        for (int bond = singleTag.isEmpty() ? shape.nextInt(4) : 0; bond > 0; bond--) {
            List<ConnectPoint> members = new ArrayList<>();
            for (int member = 1 + shape.nextInt(4); member > 0; member--) {
                members.add(
                        SimulatedCampus.port(shape.nextInt(nicknames.length), 10 * bond + member));
            }
            campus.bonds.add(members);
            edges.addAll(members);
        }
    }

    private void map(ConnectPoint port) {
        List<Label> unused = new ArrayList<>(LABELS);
        unused.removeIf(label -> !profile.allows(label));
        Collections.shuffle(unused, random);
        int untagged = pick(VLANS);
        Map<Integer, Integer> priorities = Map.of(random.nextInt(8), random.nextInt(8));
        for (int vlan : VLANS) {
            boolean fine = random.nextInt(3) > 0 && !singleTag.contains(port.deviceId());
            if (vlan == untagged || random.nextInt(3) > 0) {
                ImmutableAttachment attachment =
                        ImmutableAttachment.of(
                                        Endpoint.of(port, vlan),
                                        fine ? unused.remove(0) : Label.vlan(vlan),
                                        vlan == untagged,
                                        priorities,
                                        random.nextInt(10) > 0
                                                ? Attachment.Gate.OPEN
                                                : pick(List.of(Attachment.Gate.values())))
                                .withConfig(anyGuards());
                campus.bonds
                        .with(port)
                        .forEach(
                                member ->
                                        campus.attach(
                                                attachment.withEndpoint(
                                                        Endpoint.of(member, vlan))));
            }
        }
        List<Integer> metered = VLANS.subList(0, random.nextInt(VLANS.size() + 1));
        campus.changePort(
                port,
                plan ->
                        plan.withStormControl(anyLimits())
                                .withMeteredVlans(metered)
                                .withUntaggedVlan(
                                        metered.contains(untagged) ? untagged : VlanSet.NO_VLAN));
    }

    private EndpointConfig anyGuards() {
        return ImmutableEndpointConfig.builder()
                .macs(
                        random.nextInt(4) == 0
                                ? List.of(pick(STATIONS), pick(STATIONS), pick(STATIONS))
                                : List.of())
                .stormControl(anyLimits())
                .build();
    }

    private StormControl anyLimits() {
        List<Integer> rates = Arrays.asList(null, AMPLE, EXHAUSTED, 0);
        return random.nextInt(4) > 0
                ? StormControl.none()
                : ImmutableStormControl.builder()
                        .broadcast(pick(rates))
                        .multicast(pick(rates))
                        .unknownUnicast(pick(rates))
                        .build();
    }

    private void populate(Attachment attachment) {
        Endpoint at = attachment.endpoint();
        if (!at.equals(standsFor(at))) {
            return;
        }
        Label label = attachment.label();
        MacAddress station = pick(STATIONS);
        stations.put(List.of(label, station), attachment.endpoint());
        campus.planner.putStation(label, station, attachment.endpoint());
        if (random.nextInt(3) == 0) {
            for (ConnectPoint member : campus.bonds.with(at.port())) {
                listeners
                        .computeIfAbsent(label, key -> new HashSet<>())
                        .add(Endpoint.of(member, at.vlan()));
            }
        }
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
