package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkState;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.DatapathFeatures;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Trunk;

/** Simulated switches and cables, programmed by the real planner and the real pipeline. */
public final class SimulatedCampus {
    public final Planner planner = new Planner();
    public final Bonds bonds = new Bonds();
    public final Foreigners foreigners = new Foreigners();
    public final Map<DeviceId, SimulatedSwitch> switches = new LinkedHashMap<>();

    /** The far end of each trunk port. */
    public final Map<ConnectPoint, ConnectPoint> cables = new LinkedHashMap<>();

    public final Map<Endpoint, Attachment> attachments = new LinkedHashMap<>();
    private final Map<ConnectPoint, ImmutablePortPlan> ports = new LinkedHashMap<>();
    private final Map<DeviceId, DatapathFeatures> features = new LinkedHashMap<>();
    private final List<Node> nodes = new ArrayList<>();
    private final List<Trunk> trunks = new ArrayList<>();

    /** All that came of one frame. */
    public static final class Walk {
        /** The port and the bytes of each native frame that left the campus. */
        public final List<Map.Entry<ConnectPoint, Packet>> deliveries = new ArrayList<>();

        /** The sending port and the bytes of each copy on a trunk. */
        public final List<Map.Entry<ConnectPoint, Packet>> copies = new ArrayList<>();

        /** The trunk ports whose copy led to no delivery. */
        final List<ConnectPoint> wasted = new ArrayList<>();

        public final List<Punt> punts = new ArrayList<>();

        /** The samples of frames that no gate admitted. */
        public final List<Endpoint> samples = new ArrayList<>();

        public List<ConnectPoint> receivers() {
            return Lists.transform(deliveries, Map.Entry::getKey);
        }

        public List<ConnectPoint> trunks() {
            return Lists.transform(copies, Map.Entry::getKey);
        }

        public Packet delivered() {
            return Iterables.getOnlyElement(deliveries).getValue();
        }
    }

    public static DeviceId device(int index) {
        return DeviceId.deviceId(String.format("of:%016x", index + 1));
    }

    public static ConnectPoint port(int index, int number) {
        return new ConnectPoint(device(index), PortNumber.portNumber(number));
    }

    /** The port of one switch that leads to another. */
    public static ConnectPoint towards(int from, int to) {
        return port(from, 100 + to);
    }

    public static MacAddress mac(ConnectPoint port) {
        long device = Long.parseLong(port.deviceId().uri().getSchemeSpecificPart(), 16);
        return MacAddress.valueOf(0x06L << 40 | device << 16 | port.port().toLong());
    }

    public void addSwitch(int nickname, boolean singleTag) {
        DeviceId device = device(nodes.size());
        nodes.add(ImmutableNode.of(device, Nickname.of(nickname), nickname, 1, singleTag, false));
        switches.put(device, new SimulatedSwitch(device));
    }

    /** Until this is called, a switch is held to all that Linux's datapath requires. */
    void prove(int index, DatapathFeatures shown) {
        features.put(device(index), shown);
        planner.setFeatures(features);
    }

    /** With stations on the cable, both its ends are hybrid ports. */
    public void connect(int a, int b, boolean stations) {
        ConnectPoint one = towards(Math.min(a, b), Math.max(a, b));
        ConnectPoint other = towards(Math.max(a, b), Math.min(a, b));
        trunks.add(ImmutableTrunk.of(ImmutableMap.of(one, mac(one), other, mac(other)), 1));
        cables.put(one, other);
        cables.put(other, one);
        plan(one, stations);
        plan(other, stations);
    }

    public void attach(Attachment attachment) {
        attachments.put(attachment.endpoint(), attachment);
        plan(attachment.endpoint().port(), true);
        planner.attach(attachment);
    }

    public Endpoint attach(ConnectPoint port, int vlan, boolean untagged, Label label) {
        Endpoint endpoint = Endpoint.of(port, vlan);
        attach(ImmutableAttachment.of(endpoint, label, untagged, Map.of(), Attachment.Gate.OPEN));
        return endpoint;
    }

    /** Call it after the port's last attachment. */
    public void changePort(ConnectPoint port, UnaryOperator<ImmutablePortPlan> change) {
        planner.putPort(port.deviceId(), ports.compute(port, (same, plan) -> change.apply(plan)));
    }

    public PortPlan port(ConnectPoint port) {
        return ports.get(port);
    }

    public void install() {
        planner.setTopology(ImmutableTopology.of(nodes, trunks));
        planner.flush();
        switches.keySet().forEach(device -> bonds.read(device, planner.entries(device)));
        switches.forEach((device, simulated) -> simulated.install(entries(device)));
    }

    public List<PlanEntry> entries(DeviceId device) {
        return foreigners.rewrite(bonds.rewrite(device, planner.entries(device)));
    }

    public SimulatedSwitch at(int index) {
        return switches.get(device(index));
    }

    public Walk send(ConnectPoint port, Packet packet) {
        Walk walk = new Walk();
        follow(port, packet, walk, new ArrayList<>());
        return walk;
    }

    /** The frame must be for the switch's tables. */
    public Walk send(PacketOut frame) {
        DeviceId device = frame.port().deviceId();
        OutboundPacket packetOut = SimulatedSwitch.PIPELINE.emit(frame);
        List<Instruction> actions = packetOut.treatment().allInstructions();
        assertThat(Iterables.getLast(actions))
                .isEqualTo(Instructions.createOutput(PortNumber.TABLE));
        switches.get(device).packetOutActions = actions.subList(0, actions.size() - 1);
        byte[] bytes = new byte[packetOut.data().remaining()];
        packetOut.data().get(bytes);
        PortNumber in = Objects.requireNonNullElse(packetOut.inPort(), PortNumber.CONTROLLER);
        return send(new ConnectPoint(device, in), Packet.parse(bytes));
    }

    private void follow(ConnectPoint in, Packet packet, Walk walk, List<ConnectPoint> path) {
        checkState(!path.contains(in), "the frame loops: %s", path);
        path.add(in);
        for (SimulatedSwitch.Output output :
                switches.get(in.deviceId()).receive(in.port(), packet)) {
            ConnectPoint out = new ConnectPoint(in.deviceId(), output.port);
            if (output.port.equals(PortNumber.CONTROLLER)) {
                ByteBuffer frame = ByteBuffer.wrap(output.packet.bytes());
                InboundPacket packetIn =
                        new DefaultInboundPacket(in, null, frame, Optional.of(output.cookie));
                SimulatedSwitch.PIPELINE.receive(packetIn).ifPresent(walk.punts::add);
                SimulatedSwitch.PIPELINE.sample(packetIn).ifPresent(walk.samples::add);
            } else if (cables.containsKey(out) && output.packet.isEncapsulated()) {
                walk.copies.add(Map.entry(out, output.packet));
                int before = walk.deliveries.size();
                follow(cables.get(out), output.packet, walk, path);
                if (walk.deliveries.size() == before) {
                    walk.wasted.add(out);
                }
            } else {
                walk.deliveries.add(Map.entry(out, output.packet));
            }
        }
        path.remove(in);
    }

    private void plan(ConnectPoint port, boolean stations) {
        ImmutablePortPlan.Builder plan =
                ImmutablePortPlan.builder()
                        .port(port.port())
                        .mac(mac(port))
                        .outerVlan(VlanSet.NO_VLAN)
                        .stations(stations);
        if (cables.containsKey(port)) {
            plan.addNeighbours(mac(cables.get(port)));
        }
        ports.put(port, plan.build());
        planner.putPort(port.deviceId(), plan.build());
    }
}
