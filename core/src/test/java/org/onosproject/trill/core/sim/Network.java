package org.onosproject.trill.core.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.Effects;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Punt;

/**
 * A campus with simulated switches, cables and LANs around it. Time passes only when a test lets
 * it, and every frame and update takes some.
 */
public final class Network {
    public static final long START = 1_700_000_000_000L;

    /**
     * Told the sender, the receiver, and whether the LAN changed the VLAN on the way, and the tags
     * on arrival.
     */
    public interface HelloObserver {
        void heard(SimPort from, SimPort to, boolean mapped, List<Tag> tags);
    }

    private final Map<DeviceId, SimSwitch> switches = new LinkedHashMap<>();
    private final List<SimPort> ports = new ArrayList<>();
    private final Scheduler scheduler;
    private final byte[] secret;

    /** This campus, and the others that share its time and may share its links. */
    private final List<Network> neighbourhood;

    private final Map<String, String> store = new HashMap<>();
    final Wiring wiring;

    private final Map<SimPort, String> names = new HashMap<>();

    private Campus campus;
    private List<IsisKey> keys = List.of();
    private boolean leaderless;

    public final ConfigEditor config;
    public final Inspector show = new Inspector(this);
    public final UpdateChannel updates;

    public final OamWalk oam;

    /** All that the campus has logged. */
    public final List<EventView> events = new ArrayList<>();

    /** Sees each Hello of ours as the controller takes it in. */
    public HelloObserver helloHeard = (from, to, mapped, tags) -> {};

    /** Long simulations need not keep the frames. */
    public boolean keepFrames = true;

    /** How many test frames the campus has sent. */
    public int testFrames;

    /** Its switches mean what they confirm, so they get no time to settle. */
    public Network() {
        this(ImmutableCampusConfig.builder().settleTime(Duration.ZERO).build());
    }

    public Network(CampusConfig config) {
        this(config, new Scheduler(), new ArrayList<>());
    }

    private Network(CampusConfig config, Scheduler scheduler, List<Network> neighbourhood) {
        this.scheduler = scheduler;
        this.neighbourhood = neighbourhood;
        secret = new byte[] {1, 2, 3, 4, 5, 6, 7, (byte) (8 + neighbourhood.size())};
        wiring = new Wiring(this, scheduler);
        updates = new UpdateChannel(this, scheduler);
        oam = new OamWalk(this, scheduler);
        this.config = new ConfigEditor(this, config);
        this.campus = new Campus(config, secret, Map.of(), now());
        neighbourhood.add(this);
    }

    /**
     * Another campus, with its own leader and secret. Running either runs both. Give their switches
     * different numbers.
     */
    public Network another() {
        return new Network(
                ImmutableCampusConfig.builder()
                        .settleTime(Duration.ZERO)
                        .profile(config.current().profile())
                        .build(),
                scheduler,
                neighbourhood);
    }

    List<Network> neighbourhood() {
        return neighbourhood;
    }

    /** A new port with a wire adapter, configured to peer. */
    public SimPort peer(int number, Segment segment, PortConfig.Mode mode) {
        SimPort port = plug(number, segment);
        port.adapter = true;
        config.port(port, old -> old.withMode(mode).withPeering(true));
        return port;
    }

    public void setKeys(IsisKey... stored) {
        keys = List.of(stored);
        campus.setKeys(keys, now());
    }

    /**
     * The leader dies, and none follows until {@link #replaceLeader}. The switches go on
     * forwarding.
     */
    public void loseLeader() {
        leaderless = true;
        switches.values()
                .forEach(
                        each -> {
                            each.connected = false;
                            each.connection++;
                        });
    }

    public long now() {
        return scheduler.now();
    }

    public Campus campus() {
        return campus;
    }

    public CampusViews views() {
        return campus.views(now());
    }

    public List<SimPort> ports() {
        return ports;
    }

    public Map<String, String> store() {
        return store;
    }

    public SimSwitch sw(int number) {
        return switches.computeIfAbsent(
                device(number),
                device -> {
                    SimSwitch added = new SimSwitch(device);
                    connect(added);
                    return added;
                });
    }

    /** A switch that connects only when the test says so. */
    public SimSwitch absent(int number) {
        return switches.computeIfAbsent(device(number), SimSwitch::new);
    }

    /** A LAN with a new port of each of these switches. */
    public List<SimPort> lan(int... members) {
        Segment lan = new Segment(false);
        return IntStream.of(members)
                .mapToObj(number -> plug(number, lan))
                .collect(toImmutableList());
    }

    /** A port with only stations behind it. */
    public SimPort edge(int number) {
        return lan(number).get(0);
    }

    public List<SimPort> cable(int a, int b) {
        Segment cable = new Segment(true);
        return List.of(plug(a, cable), plug(b, cable));
    }

    /** A cable whose other end is free. */
    public SimPort cableFrom(int number) {
        return plug(number, new Segment(true));
    }

    public SimPort plug(int number, Segment segment) {
        return plug(number, PortNumber.portNumber(sw(number).ports.size() + 1), segment);
    }

    public SimPort plug(int number, PortNumber port, Segment segment) {
        return plug(number, port, "eth" + port, segment);
    }

    /** A port with this number and name, and only stations behind it. */
    public SimPort tap(int number, int port, String name) {
        return plug(number, PortNumber.portNumber(port), name, newLan());
    }

    /** Another interface takes the port's number, with no event in between. */
    public void setName(SimPort port, String name) {
        names.put(port, name);
        if (port.owner.connected) {
            list(port.owner);
        }
    }

    private void list(SimSwitch each) {
        campus.portsListed(each.device, allPorts(each), portNames(each), now());
    }

    private Map<PortNumber, String> portNames(SimSwitch each) {
        return Maps.transformValues(each.ports, names::get);
    }

    private SimPort plug(int number, PortNumber port, String name, Segment segment) {
        SimSwitch owner = sw(number);
        SimPort added =
                new SimPort(
                        owner,
                        new ConnectPoint(owner.device, port),
                        MacAddress.valueOf(0x0200_0000_0000L + number * 256L + port.toLong()),
                        segment);
        owner.ports.put(port, added);
        ports.add(added);
        names.put(added, name);
        if (owner.connected) {
            list(owner);
        }
        setCarrier(added, true);
        return added;
    }

    public void setCarrier(SimPort port, boolean up) {
        port.up = up;
        if (port.owner.connected && up) {
            campus.portUp(port.id, port.mac, now());
        } else if (port.owner.connected) {
            campus.portDown(port.id, now());
        }
    }

    public void setMac(SimPort port, MacAddress mac) {
        port.mac = mac;
        setCarrier(port, true);
    }

    /** Moves a port to another segment with no loss of carrier, as when bridges are recabled. */
    public void move(SimPort port, Segment segment) {
        port.segment = segment;
    }

    public Segment newLan() {
        return new Segment(false);
    }

    public void speakTrill(int number) {
        sw(number).speaksTrill = true;
        connect(sw(number));
    }

    public void connect(SimSwitch each) {
        each.connection++;
        each.pending.clear();
        each.busy = false;
        each.connected = true;
        each.powered = true;
        each.standalone = false;
        Map<PortNumber, MacAddress> up = new HashMap<>();
        each.ports.values().stream()
                .filter(port -> port.up)
                .forEach(port -> up.put(port.id.port(), port.mac));
        campus.switchUp(each.device, each.speaksTrill, up, allPorts(each), portNames(each), now());
    }

    private static Map<PortNumber, MacAddress> allPorts(SimSwitch each) {
        return Maps.transformValues(each.ports, SimPort::mac);
    }

    /** Deletes a port from its switch. The other end of its cable keeps its carrier. */
    public void delete(SimPort port) {
        setCarrier(port, false);
        port.owner.ports.remove(port.id.port());
        list(port.owner);
    }

    /** The switch keeps its ports and rules, and connects as another device. */
    public void rename(SimSwitch each, int number) {
        if (each.connected) {
            disconnect(each);
        }
        switches.remove(each.device);
        each.device = device(number);
        each.ports
                .values()
                .forEach(port -> port.id = new ConnectPoint(each.device, port.id.port()));
        switches.put(each.device, each);
        connect(each);
    }

    public static DeviceId device(int number) {
        return DeviceId.deviceId(String.format("of:%016x", number));
    }

    /** It goes on forwarding. */
    public void disconnect(SimSwitch each) {
        each.connected = false;
        each.connection++;
        campus.switchDown(each.device, now());
    }

    /** It stops forwarding and loses its rules, but its neighbours keep their carrier. */
    public void kill(SimSwitch each) {
        each.powered = false;
        each.wipe();
        disconnect(each);
    }

    /** A switch that has lost the controller drops its rules, and bridges all its ports. */
    public void fallBackToLearning(SimSwitch each) {
        each.wipe();
        each.standalone = true;
    }

    /** A new leader starts from the store. The switches connect to it when the test says so. */
    public void replaceLeader() {
        loseLeader();
        leaderless = false;
        campus = new Campus(config.current(), secret, store, now());
        campus.setKeys(keys, now());
    }

    public void connectAll() {
        switches.values().stream()
                .filter(each -> each.powered && !each.connected)
                .forEach(this::connect);
    }

    /** A frame that the switch gives to the controller whole. */
    public void receive(SimPort port, EthernetFrame frame) {
        campus.received(ImmutablePunt.of(port.id, Punt.Reason.HANDLE, frame.toBytes()), now());
        flush();
    }

    /** A station speaks, and its switch sends a copy. */
    public void speak(SimPort port, MacAddress station, int vlan) {
        campus.received(
                ImmutablePunt.of(
                        port.id,
                        Punt.Reason.LEARN,
                        Frames.tagged(Frames.data(station, MacAddress.BROADCAST), vlan).toBytes()),
                now());
        flush();
    }

    public void run(long millis) {
        long end = now() + millis;
        while (now() < end) {
            step(end);
        }
    }

    /** Runs until the condition holds, and returns how long that took. */
    public long runUntil(BooleanSupplier condition) {
        long start = now();
        while (!condition.getAsBoolean()) {
            assertThat(now() - start)
                    .as(() -> "still waiting for " + views().status().waitingFor())
                    .isLessThan(300_000);
            step(Long.MAX_VALUE);
        }
        return now() - start;
    }

    public void converge() {
        flush();
        runUntil(
                () ->
                        switches.values().stream().allMatch(each -> each.pending.isEmpty())
                                && campus.waitingFor(now()).isEmpty());
        run(2 * Campus.TICK);
    }

    /** The controller stands still, and then goes on. */
    public void pause(long millis) {
        scheduler.skip(millis);
    }

    private void step(long limit) {
        List<Network> led =
                neighbourhood.stream().filter(each -> !each.leaderless).collect(toImmutableList());
        led.forEach(Network::flush);
        scheduler.advance(limit, time -> led.forEach(each -> each.campus.tick(time)));
        for (Network each : led) {
            each.switches.values().forEach(each.updates::startNext);
            each.flush();
        }
    }

    /** Passes on what the campus wants stored, installed and sent. */
    public void flush() {
        Effects effects = campus.flush(now());
        Stream.of(effects.records(), effects.hints())
                .forEach(
                        batch ->
                                batch.forEach(
                                        (key, value) ->
                                                store.compute(
                                                        key, (unused, old) -> value.orElse(null))));
        events.addAll(effects.events());
        effects.updates().forEach(update -> updates.send(switches.get(update.device()), update));
        effects.frames()
                .forEach(frame -> wiring.emit(switches.get(frame.port().deviceId()), frame));
    }
}
