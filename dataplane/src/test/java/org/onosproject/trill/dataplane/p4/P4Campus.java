package org.onosproject.trill.dataplane.p4;

import static com.google.common.base.Preconditions.checkState;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;
import org.onosproject.trill.dataplane.openflow.TrillFrame;
import org.onosproject.trill.dataplane.p4.bmv2.SimpleSwitch;
import org.onosproject.trill.dataplane.p4.bmv2.TableEntry;

/** P4 switches with the plans and the cables of a simulated campus. */
final class P4Campus {
    private static final long SECOND = 1_000_000;

    final Map<DeviceId, P4Switch> switches = new LinkedHashMap<>();

    /** The microseconds between two frames. A second fills every meter. */
    long interval = SECOND;

    private final SimulatedCampus planned;

    P4Campus(SimulatedCampus planned) {
        this.planned = planned;
        planned.switches.keySet().forEach(device -> switches.put(device, new P4Switch(device)));
    }

    /** The other campus must have been installed. */
    P4Campus install() {
        switches.forEach((device, each) -> each.install(planned.entries(device)));
        return this;
    }

    P4Switch at(int index) {
        return switches.get(SimulatedCampus.device(index));
    }

    /** Makes the meters with this rate pass nothing. */
    void exhaust(int rate) {
        switches.values().stream()
                .flatMap(each -> each.entries.values().stream())
                .filter(entry -> entry.rate() == rate)
                .forEach(TableEntry::exhaust);
    }

    Walk send(ConnectPoint port, Packet frame) {
        return walk(port.deviceId(), first -> first.receive(port.port(), frame.bytes()));
    }

    Walk send(PacketOut packetOut) {
        return walk(packetOut.port().deviceId(), first -> first.send(packetOut));
    }

    /** Gives the switch a lease, or lets its lease run out. */
    void setLeased(DeviceId device, boolean leased) {
        if (leased) {
            Walk walk = send(PacketOut.lease(device));
            checkState(walk.punts.isEmpty() && walk.deliveries.isEmpty(), "the lease is a frame");
        } else {
            switches.values().forEach(each -> each.bmv2.micros += PacketOut.LEASE_SECONDS * SECOND);
        }
    }

    private Walk walk(DeviceId device, Function<P4Switch, List<SimpleSwitch.Output>> start) {
        switches.values().forEach(each -> each.bmv2.micros += interval);
        Walk walk = new Walk();
        P4Switch first = switches.get(device);
        follow(first, start.apply(first), walk, new ArrayList<>());
        return walk;
    }

    private void follow(
            P4Switch from, List<SimpleSwitch.Output> outputs, Walk walk, List<ConnectPoint> path) {
        for (SimpleSwitch.Output output : outputs) {
            InboundPacket packetIn = from.packetIn(output).orElse(null);
            if (packetIn != null) {
                P4Switch.PIPELINE.receive(packetIn).ifPresent(walk.punts::add);
                P4Switch.PIPELINE.sample(packetIn).ifPresent(walk.samples::add);
                continue;
            }
            ConnectPoint out = new ConnectPoint(from.device(), PortNumber.portNumber(output.port));
            ConnectPoint far = planned.cables.get(out);
            Packet frame = Packet.parse(output.frame);
            if (far == null || frame.ethertype != TrillFrame.ETHERTYPE) {
                walk.deliveries.add(Map.entry(out, frame));
                continue;
            }
            walk.copies.add(Map.entry(out, frame));
            checkState(!path.contains(far), "the frame loops: %s", path);
            path.add(far);
            P4Switch next = switches.get(far.deviceId());
            follow(next, next.receive(far.port(), output.frame), walk, path);
            path.remove(far);
        }
    }
}
