package org.onosproject.trill.core.sim;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableInnerFrame;
import org.onosproject.trill.core.packet.OamFrame;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.packet.TestFrame;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;

/**
 * Carries OAM frames by the entries that the simulated switches hold, with the faults that a test
 * plants.
 */
public final class OamWalk {
    /**
     * The frames that each port loses on their way out, by the size of their IP packet and their
     * label.
     */
    public final Map<SimPort, BiPredicate<Integer, Label>> losses = new HashMap<>();

    /** These ports send each frame twice. */
    public final Set<SimPort> doubling = new HashSet<>();

    /** A switch sends all unicast out of this port, whatever its routes are. */
    public final Map<SimSwitch, SimPort> detours = new HashMap<>();

    /** These switches drop what arrives for them. */
    public final Set<SimSwitch> notDelivering = new HashSet<>();

    /** Every frame that the controller has sent. */
    public final List<byte[]> sent = new ArrayList<>();

    private final Network network;
    private final Scheduler scheduler;

    OamWalk(Network network, Scheduler scheduler) {
        this.network = network;
        this.scheduler = scheduler;
    }

    void emit(SimSwitch first, PacketOut packetOut) {
        sent.add(packetOut.frame());
        EthernetFrame frame = Frames.decode(() -> EthernetFrame.parse(packetOut.frame()));
        PortNumber inPort = packetOut.inPort();
        if (inPort != null) {
            first.installed(Ingress.class)
                    .filter(gate -> gate.forwards() && gate.port().equals(inPort))
                    .filter(
                            gate ->
                                    frame.tags().isEmpty()
                                            ? gate.untagged()
                                            : gate.vlan() == frame.tags().get(0).vlan())
                    .forEach(
                            gate -> new Copy(frame, gate.label()).ingress(first.ports.get(inPort)));
            return;
        }
        Copy copy = new Copy(TrillLinks.inner(frame), Label.vlan(TestFrame.VLAN));
        Nickname egress = Nickname.of(TrillLinks.data(frame).egress());
        SimPort out = first.ports.get(packetOut.port().port());
        if (out == null) {
            copy.route(first, packetOut.port(), egress, 0);
        } else if (farEnds(out).anyMatch(in -> TrillLinks.received(out, in, frame).isPresent())) {
            copy.cross(out, in -> copy.route(in.owner, in.id, egress, 1));
        }
    }

    private Stream<SimPort> farEnds(SimPort out) {
        return network.ports().stream().filter(in -> in != out && in.segment == out.segment);
    }

    private static <T> Optional<T> entry(SimSwitch at, PlanKey key, Class<T> type) {
        return Optional.ofNullable(at.installed.get(key)).map(type::cast);
    }

    private final class Copy {
        private final EthernetFrame frame;
        private final Label label;

        Copy(EthernetFrame frame, Label label) {
            this.frame = frame;
            this.label = label;
        }

        void ingress(SimPort port) {
            entry(port.owner, PlanKey.station(label, frame.destination()), Station.class)
                    .filter(station -> !station.flooded())
                    .ifPresentOrElse(
                            station -> route(port.owner, port.id, station.rbridge(), 0),
                            () -> flood(port));
        }

        /** Every switch reads the same hash, so that the eight values miss some paths. */
        void route(SimSwitch at, ConnectPoint arrival, Nickname egress, int hops) {
            if (entry(at, PlanKey.settings(), SwitchSettings.class)
                    .orElseThrow()
                    .nickname()
                    .equals(egress)) {
                answer(at, arrival);
            } else if (hops < SwitchSettings.HOP_COUNT) {
                List<Hop> choices =
                        entry(at, PlanKey.route(egress), Route.class).orElseThrow().nextHops();
                SimPort planned =
                        at.ports.get(
                                choices.get(
                                                (int) (frame.source().toLong() % OamFrame.SOURCES)
                                                        % choices.size())
                                        .port());
                cross(
                        detours.getOrDefault(at, planned),
                        in -> route(in.owner, in.id, egress, hops + 1));
            }
        }

        private void flood(SimPort arrival) {
            if (notDelivering.contains(arrival.owner)) {
                return;
            }
            Flood flood =
                    entry(arrival.owner, PlanKey.flood(label, Optional.empty()), Flood.class)
                            .orElseThrow();
            if (flood.served()) {
                answer(arrival.owner, arrival.id);
            }
            flood.branches().stream()
                    .map(arrival.owner.ports::get)
                    .filter(out -> out != arrival)
                    .forEach(out -> cross(out, this::flood));
        }

        void cross(SimPort out, Consumer<SimPort> onward) {
            if (losses.containsKey(out) && losses.get(out).test(frame.payload().length, label)) {
                return;
            }
            for (int copy = 0; copy < (doubling.contains(out) ? 2 : 1); copy++) {
                farEnds(out)
                        .forEach(
                                in -> {
                                    report(in.owner, in.id, Punt.Reason.OAM_HOP, 300);
                                    onward.accept(in);
                                });
            }
        }

        /** It overtakes the reports of the hops. */
        private void answer(SimSwitch at, ConnectPoint arrival) {
            if (!notDelivering.contains(at)) {
                report(at, arrival, Punt.Reason.OAM_ANSWER, 1);
            }
        }

        /** A P4 switch reports a frame from a trunk as TRILL Data. */
        private EthernetFrame asReported(SimSwitch at, ConnectPoint port) {
            boolean trunk =
                    at.installed(PortPlan.class)
                            .anyMatch(
                                    plan ->
                                            plan.port().equals(port.port())
                                                    && !plan.neighbours().isEmpty());
            if (!at.speaksTrill || !trunk) {
                return frame;
            }
            Profile profile = network.config.current().profile();
            byte[] inner =
                    ImmutableInnerFrame.of(label, Tag.ofTci(0), Frames.tagged(frame))
                            .toBytes(profile, 0);
            return TrillLinks.encapsulated(at, Frames.decode(() -> EthernetFrame.parse(inner)));
        }

        private void report(SimSwitch at, ConnectPoint port, Punt.Reason reason, long delay) {
            if (at.connected) {
                byte[] bytes = asReported(at, port).toBytes();
                scheduler.later(
                        at,
                        delay,
                        () ->
                                network.campus()
                                        .received(
                                                ImmutablePunt.of(port, reason, bytes),
                                                network.now()));
            }
        }
    }
}
