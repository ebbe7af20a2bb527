package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.link.trunk.KnownTrunks;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.plan.Reading;
import org.onosproject.trill.core.plan.Tally;

/**
 * What the counters need to know of the campus. Each call is cheap, and leaves sorting to others.
 */
public final class CountedPorts {
    private final RBridges rbridges;
    private final PortInventory inventory;
    private final PortNames names;
    private final NamedViews queries;
    private final KnownTrunks knownTrunks;
    private final ForwardingStateController forwardingState;
    private final Planner planner;
    private final SlowPathCounts slowPath;

    CountedPorts(
            RBridges rbridges,
            PortInventory inventory,
            PortNames names,
            NamedViews queries,
            KnownTrunks knownTrunks,
            ForwardingStateController forwardingState,
            Planner planner,
            SlowPathCounts slowPath) {
        this.rbridges = rbridges;
        this.inventory = inventory;
        this.names = names;
        this.queries = queries;
        this.knownTrunks = knownTrunks;
        this.forwardingState = forwardingState;
        this.planner = planner;
        this.slowPath = slowPath;
    }

    /** The ports, up or down, that match the query. */
    public List<NamedPort> ports(Query query) {
        Query resolved = queries.resolve(query);
        return Stream.concat(
                        rbridges.ports().filter(Port::isUp).map(Port::id),
                        inventory.down().keySet().stream())
                .filter(resolved::passes)
                .distinct()
                .map(this::named)
                .collect(toImmutableList());
    }

    /** The ends of each trunk, up or down, of which an end matches the query. */
    public List<List<NamedPort>> trunks(Query query) {
        Query resolved = queries.resolve(query);
        return Stream.concat(
                        rbridges.upLinks().stream()
                                .map(link -> Lists.transform(link.trunkEnds(), Port::id)),
                        knownTrunks.down().stream())
                .filter(ends -> ends.size() > 1 && ends.stream().anyMatch(resolved::passes))
                .<List<NamedPort>>map(
                        ends -> ends.stream().map(this::named).collect(toImmutableList()))
                .collect(toImmutableList());
    }

    public NamedPort named(ConnectPoint port) {
        return ImmutableNamedPort.of(port, names.name(port).orElse(null));
    }

    /** The ports between which TRILL Data crosses now. */
    public Set<ConnectPoint> trunkEnds() {
        return rbridges.ports().filter(Port::carriesTrill).map(Port::id).collect(toImmutableSet());
    }

    /** Whether routes or trees have further steps to take. */
    public boolean isRollingOut() {
        return planner.rollingOut();
    }

    /** What the controller has sent and dropped since the last call, by switch. */
    public Map<DeviceId, List<Reading>> takeSlowPathCounts(long interval) {
        return slowPath.take(interval);
    }

    /** The VLAN is as a {@link Tally} has it. */
    public Refusal explain(Endpoint at) {
        ImmutableRefusal.Builder refusal = ImmutableRefusal.builder();
        Port port = rbridges.port(at.port()).orElse(null);
        if (port == null) {
            return refusal.reason(DropReason.NO_GATE)
                    .vlan(Math.max(VlanSet.NO_VLAN, at.vlan()))
                    .build();
        }
        if (!port.facesStations()) {
            return refusal.reason(
                            port.isDisabled()
                                    ? DropReason.PORT_DISABLED
                                    : DropReason.NATIVE_ON_TRUNK)
                    .vlan(VlanSet.NO_VLAN)
                    .build();
        }
        PortConfig config = port.config();
        int vlan = at.vlan() == VlanSet.NO_VLAN ? config.untagged() : at.vlan();
        refusal.vlan(Math.max(VlanSet.NO_VLAN, vlan))
                .onlyLabel(
                        config.vlans().size() == 1 ? config.label(config.vlans().first()) : null);
        if (config.vlans().contains(vlan)) {
            return whyShut(port, vlan, refusal.label(config.label(vlan))).build();
        }
        if (vlan == Tally.SAMPLED_VLAN) {
            return refusal.reason(DropReason.NO_GATE).build();
        }
        return refusal.reason(
                        vlan == VlanSet.NO_VLAN
                                ? DropReason.UNTAGGED_NOT_ENABLED
                                : DropReason.VLAN_NOT_ENABLED)
                .build();
    }

    private ImmutableRefusal.Builder whyShut(
            Port port, int vlan, ImmutableRefusal.Builder refusal) {
        if (port.gates().open().contains(vlan)) {
            return port.rbridge().lacksRules()
                    ? refusal.reason(DropReason.GATE_SHUT).cause("its switch has refused rules")
                    : refusal.reason(DropReason.GATE_WAITING).cause("it has opened since");
        }
        if (!port.gates().appointed().contains(vlan)) {
            return whyNotAppointed(port, vlan, refusal);
        }
        for (BlockReason block : forwardingState.blockReasons(port)) {
            if (block.vlans().contains(vlan)) {
                return refusal.reason(
                                Convergence.isSteadyState(port, block)
                                        ? DropReason.GATE_SHUT
                                        : DropReason.GATE_WAITING)
                        .cause(block.reason());
            }
        }
        return refusal.reason(DropReason.GATE_WAITING).cause("it is about to open");
    }

    private ImmutableRefusal.Builder whyNotAppointed(
            Port port, int vlan, ImmutableRefusal.Builder refusal) {
        if (port.guard().mismatched().contains(vlan)) {
            return refusal.reason(DropReason.GATE_SHUT)
                    .cause("another port has the LAN in another label");
        }
        Link link = port.link();
        Optional<PortVlan> forwarder = link.forwarder(port, vlan);
        if (forwarder.isPresent()) {
            return refusal.reason(DropReason.STANDBY).cause(forwarder.get().port().toString());
        }
        if (GateWaits.isLeftToForeign(link, vlan)) {
            return refusal.reason(DropReason.STANDBY).cause("a foreign RBridge");
        }
        if (!port.isUp() || port.isListening()) {
            return refusal.reason(DropReason.GATE_WAITING)
                    .cause(
                            port.isUp()
                                    ? "the port is listening for other RBridges"
                                    : "the port is down");
        }
        return refusal.reason(DropReason.GATE_SHUT)
                .cause("no port of its link is appointed for the VLAN");
    }
}
