package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableSetMultimap;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.MirrorConfig;
import org.onosproject.trill.api.config.MirrorReader;
import org.onosproject.trill.api.config.MirrorSource;
import org.onosproject.trill.api.view.ImmutableMirrorView;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Punt;

/** Puts the mirrors that can work, and the captures, in the switches' plans. */
public final class Mirrors {
    private final Context context;
    private final MirrorPorts ports;
    private final PortNames names;
    private final Planner planner;
    private final Captures captures;
    private final TargetProbes probes;

    /**
     * The switches that have refused rules while they copied frames. A rule that makes copies goes
     * if one that takes them is refused, so trying again by ourselves would keep losing frames.
     */
    private final Set<DeviceId> refused = new HashSet<>();

    private Map<String, MirrorConfig> configured = Map.of();
    private ImmutableSetMultimap<DeviceId, Mirror> planned = ImmutableSetMultimap.of();

    Mirrors(
            Context context,
            MirrorPorts ports,
            PortNames names,
            Planner planner,
            UnconfirmedEntries unconfirmed,
            byte[] secret) {
        this.context = context;
        this.ports = ports;
        this.names = names;
        this.planner = planner;
        captures = new Captures(context, ports, unconfirmed);
        probes = new TargetProbes(context, secret);
    }

    public Captures captures() {
        return captures;
    }

    /** Call it before each flush of the planner, when the ports have been evaluated. */
    void plan() {
        if (!configured.equals(context.config().mirrors())) {
            configured = new TreeMap<>(context.config().mirrors());
            refused.clear();
        }
        refused.removeIf(device -> !ports.isConnected(device));
        planned.keySet().stream().filter(ports::lacksRules).forEach(refused::add);

        List<MirrorConfig> fit =
                configured.values().stream()
                        .filter(mirror -> whyUnfit(mirror).isEmpty())
                        .collect(toImmutableList());
        probes.probe(fit.stream().map(ports::target).collect(toImmutableSet()));

        ImmutableSetMultimap.Builder<DeviceId, Mirror> next = ImmutableSetMultimap.builder();
        for (MirrorConfig mirror : fit) {
            Port target = ports.target(mirror);
            if (probes.whyUnsafe(target).isEmpty() && !target.guard().isTestedAsTarget()) {
                ConnectPoint port = ports.find(mirror.source().port()).orElseThrow();
                next.put(port.deviceId(), ports.plan(mirror.source(), port, target.number()));
            }
        }
        planned = next.putAll(captures.plan().entrySet()).build();
        planner.setMirrors(planned);
    }

    /** Returns whether the frame is for a capture, or is a target's probe. */
    boolean receive(Punt punt) {
        if (punt.reason() != Punt.Reason.CAPTURE) {
            return probes.receive(punt);
        }
        captures.add(punt.port().deviceId(), punt.frame());
        return true;
    }

    /** Why the mirror will not work until something is changed. */
    private Optional<String> whyInactive(MirrorConfig mirror) {
        return whyUnfit(mirror).or(() -> probes.whyUnsafe(ports.target(mirror)));
    }

    private Optional<String> whyNotYet(MirrorConfig mirror) {
        return Optional.of(ports.target(mirror))
                .filter(target -> target.guard().isTestedAsTarget())
                .map(target -> target + Convergence.TESTED_AS_TARGET);
    }

    private Optional<String> whyUnfit(MirrorConfig mirror) {
        ConnectPoint port = ports.find(mirror.source().port()).orElse(null);
        ConnectPoint target = ports.find(mirror.to()).orElse(null);
        if (port == null || target == null) {
            return Optional.of(
                    ports.whyAbsent(port == null ? mirror.source().port() : mirror.to()));
        }
        if (refused.contains(port.deviceId())) {
            return Optional.of(
                    port.deviceId()
                            + " refused rules while it copied frames, so its mirrors are off until"
                            + " it reconnects or a mirror is changed");
        }
        return ports.whyNoSource(port, mirror.source().vlan())
                .or(() -> MirrorReader.whyApart(port, target))
                .or(() -> ports.whyNoTarget(target));
    }

    /**
     * The controller's own frames pass no rule, so it copies them itself. Gives the copies that
     * targets must send.
     */
    List<PacketOut> copiesOf(List<PacketOut> frames) {
        List<PacketOut> copies = new ArrayList<>();
        for (PacketOut frame : frames) {
            DeviceId device = frame.port().deviceId();
            for (PortNumber target : targetsOf(frame)) {
                if (target.equals(PortNumber.CONTROLLER)) {
                    captures.add(device, frame.frame());
                } else {
                    copies.add(
                            ImmutablePacketOut.copyOf(frame)
                                    .withPort(new ConnectPoint(device, target)));
                }
            }
        }
        return copies;
    }

    private Set<PortNumber> targetsOf(PacketOut frame) {
        Set<Mirror> ofSwitch = planned.get(frame.port().deviceId());
        return ofSwitch.isEmpty()
                ? Set.of()
                : ofSwitch.stream()
                        .filter(mirror -> mirror.port().equals(frame.port().port()))
                        .filter(mirror -> mirror.copies(MirrorSource.Direction.OUT))
                        .filter(mirror -> mirror.copiesVlan(firstVlan(frame)))
                        .map(Mirror::target)
                        .collect(toImmutableSet());
    }

    private static int firstVlan(PacketOut frame) {
        try {
            EthernetFrame parsed = EthernetFrame.parse(frame.frame());
            return parsed.tags().isEmpty() ? VlanSet.NO_VLAN : parsed.tags().get(0).vlan();
        } catch (MalformedFrameException e) {
            throw new IllegalStateException("the controller has made a malformed frame", e);
        }
    }

    public List<MirrorView> views() {
        return configured.entrySet().stream()
                .map(entry -> view(entry.getKey(), entry.getValue()))
                .collect(toImmutableList());
    }

    private MirrorView view(String name, MirrorConfig mirror) {
        MirrorSource source = mirror.source();
        Optional<ConnectPoint> port = ports.find(source.port());
        Optional<ConnectPoint> target = ports.find(mirror.to());
        Optional<String> cause = whyInactive(mirror).or(() -> whyNotYet(mirror));
        return ImmutableMirrorView.builder()
                .name(name)
                .port(port.orElse(source.port()))
                .portName(port.flatMap(names::name).orElse(null))
                .vlan(source.vlan() == VlanSet.NO_VLAN ? null : source.vlan())
                .to(target.orElse(mirror.to()))
                .toName(target.flatMap(names::name).orElse(null))
                .direction(source.direction())
                .active(cause.isEmpty())
                .cause(cause.orElse(null))
                .build();
    }

    List<Problem> problems() {
        List<Problem> found = new ArrayList<>();
        configured.forEach(
                (name, mirror) ->
                        whyInactive(mirror)
                                .map(why -> ProblemCode.MIRROR_INACTIVE.at("mirror " + name, why))
                                .ifPresent(found::add));
        return found;
    }
}
