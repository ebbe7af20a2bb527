package org.onosproject.trill.core.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableAppointment;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.config.ImmutableRBridgeConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.RBridgeConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.Effects;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.Punt;

/**
 * A campus with simulated switches, cables and LANs around it. Time passes only when a test lets
 * it, and every frame and update takes some.
 */
public final class Network {
    public static final long START = 1_700_000_000_000L;

    private static final byte[] SECRET = {1, 2, 3, 4, 5, 6, 7, 8};

    /** Told the sender, the receiver, and whether the LAN changed the VLAN on the way. */
    public interface HelloObserver {
        void heard(SimPort from, SimPort to, boolean mapped);
    }

    private final Map<DeviceId, SimSwitch> switches = new LinkedHashMap<>();
    private final List<SimPort> ports = new ArrayList<>();
    private final TreeMap<Long, Deque<Runnable>> agenda = new TreeMap<>();
    private final Map<String, String> store = new HashMap<>();
    private final Wiring wiring = new Wiring(this);
    private ImmutableCampusConfig config;
    private Campus campus;
    private long now = START;
    private long nextTick = START;

    /** All that the campus has logged. */
    public final List<EventView> events = new ArrayList<>();

    /** How long a switch takes to apply an update. */
    public ToLongFunction<SimSwitch> updateDelay = each -> 5;

    /** How long its confirmation then takes. A negative time loses it. */
    public ToLongFunction<SimSwitch> confirmDelay = each -> 2;

    /** Runs whenever a switch has changed its rules. */
    public Runnable afterUpdate = () -> {};

    /** Sees each Hello of ours as the controller takes it in. */
    public HelloObserver helloHeard = (from, to, mapped) -> {};

    /**
     * Confirms each update when it is sent, not when it is applied: the fault that the design
     * avoids.
     */
    public boolean confirmOnHope;

    /** Long simulations need not keep the frames. */
    public boolean keepFrames = true;

    /** How many test frames the campus has sent. */
    public int testFrames;

    /** Its switches mean what they confirm, so they get no time to settle. */
    public Network() {
        this(ImmutableCampusConfig.builder().settleTime(Duration.ZERO).build());
    }

    public Network(CampusConfig config) {
        this.config = ImmutableCampusConfig.copyOf(config);
        this.campus = new Campus(config, SECRET, Map.of(), now);
    }

    public long now() {
        return now;
    }

    public Campus campus() {
        return campus;
    }

    public CampusViews views() {
        return campus.views(now);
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
        SimSwitch owner = sw(number);
        SimPort added =
                new SimPort(
                        owner,
                        new ConnectPoint(owner.device, port),
                        MacAddress.valueOf(0x0200_0000_0000L + number * 256L + port.toLong()),
                        segment);
        owner.ports.put(port, added);
        ports.add(added);
        if (owner.connected) {
            campus.portsListed(owner.device, allPorts(owner), now);
        }
        setCarrier(added, true);
        return added;
    }

    public void setCarrier(SimPort port, boolean up) {
        port.up = up;
        if (port.owner.connected && up) {
            campus.portUp(port.id, port.mac, now);
        } else if (port.owner.connected) {
            campus.portDown(port.id, now);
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
        Map<PortNumber, MacAddress> up = new HashMap<>();
        each.ports.values().stream()
                .filter(port -> port.up)
                .forEach(port -> up.put(port.id.port(), port.mac));
        campus.switchUp(each.device, each.speaksTrill, up, allPorts(each), now);
    }

    private static Map<PortNumber, MacAddress> allPorts(SimSwitch each) {
        return Maps.transformValues(each.ports, SimPort::mac);
    }

    /** Deletes a port from its switch. The other end of its cable keeps its carrier. */
    public void delete(SimPort port) {
        setCarrier(port, false);
        port.owner.ports.remove(port.id.port());
        campus.portsListed(port.owner.device, allPorts(port.owner), now);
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
        campus.switchDown(each.device, now);
    }

    /** It stops forwarding and loses its rules, but its neighbours keep their carrier. */
    public void kill(SimSwitch each) {
        each.powered = false;
        each.wipe();
        disconnect(each);
    }

    /** A new leader starts from the store. The switches connect to it when the test says so. */
    public void replaceLeader() {
        switches.values()
                .forEach(
                        each -> {
                            each.connected = false;
                            each.connection++;
                        });
        campus = new Campus(config, SECRET, store, now);
    }

    public void connectAll() {
        switches.values().stream()
                .filter(each -> each.powered && !each.connected)
                .forEach(this::connect);
    }

    public void configure(UnaryOperator<ImmutableCampusConfig> change) {
        config = change.apply(config);
        campus.configure(config, now);
    }

    public void configurePort(SimPort port, UnaryOperator<ImmutablePortConfig> change) {
        Map<ConnectPoint, PortConfig> all = new HashMap<>(config.ports());
        all.put(port.id, change.apply(ImmutablePortConfig.copyOf(config.port(port.id))));
        configure(old -> old.withPorts(all));
    }

    public void enable(String vlans, List<SimPort> where) {
        where.forEach(
                port ->
                        configurePort(
                                port,
                                old ->
                                        ImmutablePortConfig.builder()
                                                .mode(old.mode())
                                                .drbPriority(old.drbPriority())
                                                .vlans(VlanSet.parse(vlans))
                                                .build()));
    }

    public void configureRBridge(int number, UnaryOperator<ImmutableRBridgeConfig> change) {
        Map<DeviceId, RBridgeConfig> all = new HashMap<>(config.rbridges());
        all.put(
                sw(number).device,
                change.apply(ImmutableRBridgeConfig.copyOf(config.rbridge(sw(number).device))));
        configure(old -> old.withRbridges(all));
    }

    /** Makes this the operator's only appointment. */
    public void appoint(SimPort port, String vlans) {
        configure(
                old ->
                        old.withAppointments(
                                ImmutableAppointment.of(
                                        port.id, VlanSet.parse(vlans), Optional.empty())));
    }

    /** A frame that the switch gives to the controller whole. */
    public void receive(SimPort port, EthernetFrame frame) {
        campus.received(ImmutablePunt.of(port.id, Punt.Reason.HANDLE, frame.toBytes()), now);
        flush();
    }

    /** A station speaks, and its switch sends a copy. */
    public void speak(SimPort port, MacAddress station, int vlan) {
        campus.received(
                ImmutablePunt.of(
                        port.id,
                        Punt.Reason.LEARN,
                        Frames.tagged(Frames.data(station, MacAddress.BROADCAST), vlan).toBytes()),
                now);
        flush();
    }

    public void run(long millis) {
        long end = now + millis;
        while (now < end) {
            step(end);
        }
    }

    /** Runs until the condition holds, and returns how long that took. */
    public long runUntil(BooleanSupplier condition) {
        long start = now;
        while (!condition.getAsBoolean()) {
            assertThat(now - start)
                    .as(() -> "still waiting for " + views().status().waitingFor())
                    .isLessThan(300_000);
            step(Long.MAX_VALUE);
        }
        return now - start;
    }

    public void converge() {
        flush();
        runUntil(
                () ->
                        switches.values().stream().allMatch(each -> each.pending.isEmpty())
                                && campus.waitingFor(now).isEmpty());
        run(2 * Campus.TICK);
    }

    /** The controller stands still, and then goes on. */
    public void pause(long millis) {
        now += millis;
        nextTick = now;
    }

    private void step(long limit) {
        flush();
        now =
                Math.max(
                        now,
                        Math.min(
                                limit,
                                agenda.isEmpty()
                                        ? nextTick
                                        : Math.min(nextTick, agenda.firstKey())));
        if (now >= nextTick) {
            nextTick = now + Campus.TICK;
            campus.tick(now);
        }
        while (!agenda.isEmpty() && agenda.firstKey() <= now) {
            agenda.pollFirstEntry().getValue().forEach(Runnable::run);
        }
        switches.values().forEach(this::work);
        flush();
    }

    private void flush() {
        Effects effects = campus.flush(now);
        Stream.of(effects.records(), effects.hints())
                .forEach(
                        batch ->
                                batch.forEach(
                                        (key, value) ->
                                                store.compute(
                                                        key, (unused, old) -> value.orElse(null))));
        events.addAll(effects.events());
        for (PlanUpdate update : effects.updates()) {
            SimSwitch target = switches.get(update.device());
            if (target != null && target.connected) {
                target.pending.add(Map.entry(now, update));
                if (confirmOnHope) {
                    later(target, 0, () -> campus.confirmed(target.device, update.revision(), now));
                }
                work(target);
            }
        }
        effects.frames()
                .forEach(frame -> wiring.emit(switches.get(frame.port().deviceId()), frame));
    }

    private void work(SimSwitch each) {
        if (each.busy || each.frozen || each.pending.isEmpty()) {
            return;
        }
        each.busy = true;
        later(
                each,
                updateDelay.applyAsLong(each),
                () -> {
                    long revision = each.pending.getLast().getValue().revision();
                    while (!each.pending.isEmpty()) {
                        Map.Entry<Long, PlanUpdate> next = each.pending.remove();
                        each.apply(next.getValue(), next.getKey());
                        afterUpdate.run();
                    }
                    each.busy = false;
                    long delay = confirmDelay.applyAsLong(each);
                    if (delay >= 0) {
                        later(each, delay, () -> campus.confirmed(each.device, revision, now));
                    }
                });
    }

    /** Does nothing if the switch's connection has ended by then. */
    void later(SimSwitch each, long delay, Runnable action) {
        int connection = each.connection;
        agenda.computeIfAbsent(now + delay, time -> new ArrayDeque<>())
                .add(
                        () -> {
                            if (each.connection == connection && each.connected) {
                                action.run();
                            }
                        });
    }

    public LinkView link(SimPort port) {
        return Iterables.getOnlyElement(
                views().links(ImmutableQuery.builder().port(port.id).build()).items());
    }

    public PortView view(SimPort port) {
        return Iterables.getOnlyElement(
                views().ports(ImmutableQuery.builder().port(port.id).build()).items());
    }

    /** What the REST view of the port's link says of one VLAN. */
    public ForwarderView forwarder(SimPort port, int vlan) {
        return link(port).forwarders().stream()
                .filter(each -> each.vlans().contains(vlan))
                .findFirst()
                .orElseThrow();
    }

    public long counter(SimPort port, String name) {
        return view(port).counters().getOrDefault(name, 0L);
    }

    public List<String> problems() {
        return Lists.transform(views().status().problems(), Problem::code);
    }
}
