package org.onosproject.trill.core.campus;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.LinkedHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.EndpointConfig;
import org.onosproject.trill.api.config.ImmutableEndpointConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.model.TokenBucket;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.Planner;

/**
 * Decides which gates give their address requests to the controller, and renews the leases by which
 * their switches do so. Any other gate floods them in its switch.
 */
final class SuppressedGates {
    /** Below the slow path's meter, so that a busy gate is paused before it loses requests. */
    static final int REQUESTS_PER_SECOND = 200;

    private static final int BURST = 80;

    static final long PAUSE = 30_000;

    private static final long RENEWAL = 1000L * PacketOut.LEASE_SECONDS / 4;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final Consumer<PacketOut> frames;
    private final Consumer<Port> markDirty;
    private final Multiset<Label> labels = LinkedHashMultiset.create();
    private final Multiset<DeviceId> switches = LinkedHashMultiset.create();
    private final Set<Label> opened = new HashSet<>();
    private final Set<Label> withForeignMembers = new HashSet<>();
    private final Map<Endpoint, Long> pausedUntil = new HashMap<>();
    private final Map<Port, Map<Integer, Budgets>> budgets = new WeakHashMap<>();
    private long revision;
    private long renewedAt;

    SuppressedGates(
            Context context,
            RBridges rbridges,
            Planner planner,
            Consumer<PacketOut> frames,
            Consumer<Port> markDirty) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.frames = frames;
        this.markDirty = markDirty;
    }

    /** All that {@link #settings} depends on, besides the port's configuration. */
    Object inputs() {
        return List.of(revision, context.config().arpSuppression());
    }

    /** The endpoint's settings, which say whether it suppresses at present. */
    EndpointConfig settings(Port port, int vlan) {
        EndpointConfig given = port.config().endpoint(vlan);
        Label label = port.config().label(vlan);
        if (!isConfigured(given, label)) {
            return given;
        }
        if (!planner.foreignMembers(label).isEmpty()) {
            withForeignMembers.add(label);
        }
        return ImmutableEndpointConfig.copyOf(given)
                .withArpSuppression(
                        !withForeignMembers.contains(label)
                                && !pausedUntil.containsKey(scope(port, vlan)));
    }

    private boolean isConfigured(EndpointConfig given, Label label) {
        return given.arpSuppression() || context.config().arpSuppression().contains(label);
    }

    boolean isConfigured(Attachment gate) {
        Endpoint at = gate.endpoint();
        return isConfigured(context.config().port(at.port()).endpoint(at.vlan()), gate.label());
    }

    void changed(@Nullable Attachment before, @Nullable Attachment after) {
        boolean first = after != null && suppresses(after) && !labels.contains(after.label());
        if (before != null && suppresses(before)) {
            labels.remove(before.label());
            switches.remove(before.endpoint().port().deviceId());
        }
        if (after == null || after.gate() != Attachment.Gate.OPEN) {
            return;
        }
        if (suppresses(after)) {
            labels.add(after.label());
            switches.add(after.endpoint().port().deviceId());
        }
        boolean wasOpen =
                before != null
                        && before.gate() == Attachment.Gate.OPEN
                        && before.label().equals(after.label());
        if (first || (!wasOpen && labels.contains(after.label()))) {
            opened.add(after.label());
        }
    }

    static boolean suppresses(Attachment gate) {
        return gate.gate() == Attachment.Gate.OPEN && gate.config().arpSuppression();
    }

    /** The labels in which some gate suppresses. */
    Set<Label> labels() {
        return labels.elementSet();
    }

    /** Those that have begun to suppress since the last call, or in which a gate has opened. */
    List<Label> takeOpened() {
        List<Label> taken = List.copyOf(opened);
        opened.clear();
        return taken;
    }

    /** Charges a request to its gate, which is paused if it sends too many. */
    void requested(Port port, int vlan) {
        if (!budgets(port, vlan).requests.take(context.now())) {
            pause(port, vlan);
        }
    }

    /** Charges a query to the gate that will carry its answer. Returns false if none may go. */
    boolean mayQuery(Port port, int vlan) {
        return budgets(port, vlan).queries.take(context.now());
    }

    /** Leaves the requests of a tenant's endpoint, or of the port's other VLANs, to the switch. */
    void pause(Port port, int vlan) {
        Endpoint scope = scope(port, vlan);
        if (pausedUntil.putIfAbsent(scope, context.now() + PAUSE) == null) {
            context.log(
                    EventView.Kind.LIMIT,
                    "suppression-paused",
                    context.subject(port.id(), scope.vlan()),
                    "sends more than the controller takes, so its switch floods its address requests for "
                            + PAUSE / 1000
                            + " s");
            replan(port.id());
        }
    }

    boolean isPaused(Endpoint at) {
        return rbridges.port(at.port())
                .filter(port -> pausedUntil.containsKey(scope(port, at.vlan())))
                .isPresent();
    }

    void tick() {
        if (context.now() - renewedAt < RENEWAL) {
            return;
        }
        renewedAt = context.now();
        // A switch whose frames do not reach the leader must not go on sending it requests.
        switches.elementSet().stream()
                .filter(device -> rbridges.get(device).filter(RBridge::isResponsive).isPresent())
                .forEach(device -> frames.accept(PacketOut.lease(device)));
        for (Endpoint scope : List.copyOf(pausedUntil.keySet())) {
            if (requireNonNull(pausedUntil.get(scope)) <= context.now()) {
                pausedUntil.remove(scope);
                replan(scope.port());
            }
        }
        followForeignMembers();
    }

    private void followForeignMembers() {
        for (Label label : List.copyOf(Sets.union(labels(), withForeignMembers))) {
            boolean changed =
                    planner.foreignMembers(label).isEmpty()
                            ? withForeignMembers.remove(label)
                            : withForeignMembers.add(label);
            if (changed) {
                planner.attachments(label).forEach(gate -> replan(gate.endpoint().port()));
            }
        }
    }

    private void replan(ConnectPoint port) {
        revision++;
        rbridges.port(port).ifPresent(markDirty);
    }

    private static Endpoint scope(Port port, int vlan) {
        return Endpoint.of(port.id(), Port.limitScope(port.config(), vlan));
    }

    private Budgets budgets(Port port, int vlan) {
        return budgets.computeIfAbsent(port, key -> new HashMap<>())
                .computeIfAbsent(Port.limitScope(port.config(), vlan), key -> new Budgets());
    }

    private static final class Budgets {
        final TokenBucket requests = new TokenBucket(REQUESTS_PER_SECOND, BURST);
        final TokenBucket queries = new TokenBucket(REQUESTS_PER_SECOND, BURST);
    }
}
