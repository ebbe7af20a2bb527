package org.onosproject.trill.dataplane.openflow;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.DatapathFeatures;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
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
final class SimulatedCampus {
    final Planner planner = new Planner();
    final Bonds bonds = new Bonds();
    final Foreigners foreigners = new Foreigners();
    final Map<DeviceId, SimulatedSwitch> switches = new LinkedHashMap<>();

    /** The far end of each trunk port. */
    final Map<ConnectPoint, ConnectPoint> cables = new LinkedHashMap<>();

    final Map<Endpoint, Attachment> attachments = new LinkedHashMap<>();
    private final Map<ConnectPoint, ImmutablePortPlan> ports = new LinkedHashMap<>();
    private final Map<DeviceId, DatapathFeatures> features = new LinkedHashMap<>();
    private final List<Node> nodes = new ArrayList<>();
    private final List<Trunk> trunks = new ArrayList<>();

    /** All that came of one frame. */
    static final class Walk {
        /** The port and the bytes of each native frame that left the campus. */
        final List<Map.Entry<ConnectPoint, Packet>> deliveries = new ArrayList<>();

        /** The sending port and the bytes of each copy on a trunk. */
        final List<Map.Entry<ConnectPoint, Packet>> copies = new ArrayList<>();

        /** The trunk ports whose copy led to no delivery. */
        final List<ConnectPoint> wasted = new ArrayList<>();

        final List<Punt> punts = new ArrayList<>();

        List<ConnectPoint> receivers() {
            return Lists.transform(deliveries, Map.Entry::getKey);
        }

        List<ConnectPoint> trunks() {
            return Lists.transform(copies, Map.Entry::getKey);
        }

        Packet delivered() {
            return Iterables.getOnlyElement(deliveries).getValue();
        }
    }

    static DeviceId device(int index) {
        return DeviceId.deviceId(String.format("of:%016x", index + 1));
    }

    static ConnectPoint port(int index, int number) {
        return new ConnectPoint(device(index), PortNumber.portNumber(number));
    }

    /** The port of one switch that leads to another. */
    static ConnectPoint towards(int from, int to) {
        return port(from, 100 + to);
    }

    static MacAddress mac(ConnectPoint port) {
        long device = Long.parseLong(port.deviceId().uri().getSchemeSpecificPart(), 16);
        return MacAddress.valueOf(0x06L << 40 | device << 16 | port.port().toLong());
    }

    void addSwitch(int nickname, boolean singleTag) {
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
    void connect(int a, int b, boolean stations) {
        ConnectPoint one = towards(Math.min(a, b), Math.max(a, b));
        ConnectPoint other = towards(Math.max(a, b), Math.min(a, b));
        trunks.add(ImmutableTrunk.of(ImmutableMap.of(one, mac(one), other, mac(other)), 1));
        cables.put(one, other);
        cables.put(other, one);
        plan(one, stations);
        plan(other, stations);
    }

    void attach(Attachment attachment) {
        attachments.put(attachment.endpoint(), attachment);
        plan(attachment.endpoint().port(), true);
        planner.attach(attachment);
    }

    Endpoint attach(ConnectPoint port, int vlan, boolean untagged, Label label) {
        Endpoint endpoint = Endpoint.of(port, vlan);
        attach(ImmutableAttachment.of(endpoint, label, untagged, Map.of(), Attachment.Gate.OPEN));
        return endpoint;
    }

    /** Call it after the port's last attachment. */
    void changePort(ConnectPoint port, UnaryOperator<ImmutablePortPlan> change) {
        planner.putPort(port.deviceId(), ports.compute(port, (same, plan) -> change.apply(plan)));
    }

    PortPlan port(ConnectPoint port) {
        return ports.get(port);
    }

    void install() {
        planner.setTopology(ImmutableTopology.of(nodes, trunks));
        planner.flush();
        switches.keySet().forEach(device -> bonds.read(device, planner.entries(device)));
        switches.forEach((device, simulated) -> simulated.install(entries(device)));
    }

    List<PlanEntry> entries(DeviceId device) {
        return foreigners.rewrite(bonds.rewrite(device, planner.entries(device)));
    }

    SimulatedSwitch at(int index) {
        return switches.get(device(index));
    }

    Walk send(ConnectPoint port, Packet packet) {
        Walk walk = new Walk();
        follow(port, packet, walk, new ArrayList<>());
        return walk;
    }

    private void follow(ConnectPoint in, Packet packet, Walk walk, List<ConnectPoint> path) {
        checkState(!path.contains(in), "the frame loops: %s", path);
        path.add(in);
        for (SimulatedSwitch.Output output :
                switches.get(in.deviceId()).receive(in.port(), packet)) {
            ConnectPoint out = new ConnectPoint(in.deviceId(), output.port);
            if (output.port.equals(PortNumber.CONTROLLER)) {
                ByteBuffer frame = ByteBuffer.wrap(output.packet.bytes());
                SimulatedSwitch.PIPELINE
                        .receive(
                                new DefaultInboundPacket(
                                        in, null, frame, Optional.of(output.cookie)))
                        .ifPresent(walk.punts::add);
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
