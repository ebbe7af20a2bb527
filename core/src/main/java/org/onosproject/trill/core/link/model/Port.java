package org.onosproject.trill.core.link.model;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableTag;
import org.onosproject.trill.core.packet.Tag;

/** A port of one of our RBridges, with the state of each protocol on it. */
public final class Port {
    public static final Comparator<Port> ORDER = comparing(Port::id, Endpoint.PORT_ORDER);

    private final RBridge rbridge;
    private final ConnectPoint id;
    private final int portId;
    private final InhibitionTimers timers;
    private final VlanForwardingState gates;
    private final TrunkEnd trunk;
    private final PeeringEnd peering = new PeeringEnd(this);
    private final ForeignForwarders foreignForwarders;
    private final Complaint authenticationFailure;
    private final NeighborTable neighbors = new NeighborTable();
    private final VlanMappingTable vlanMappings = new VlanMappingTable();
    private final DrbState drbState = new DrbState();
    private final PortLiveness liveness = new PortLiveness();
    private final ControlPlanePolicer policer = new ControlPlanePolicer(this);
    private final GuardState guard;
    private final LagMember member = new LagMember(this);
    private final LacpState lacp;
    private final HelloSchedule helloSchedule = new HelloSchedule();
    private final Map<Port, Adjacency> hears = new LinkedHashMap<>();
    private final Map<Port, Adjacency> heardBy = new LinkedHashMap<>();
    private final Map<String, Long> counters = new TreeMap<>();
    private MacAddress mac;
    private PortConfig config;
    private Link link;
    private boolean up;
    private int carrierCount;
    private @Nullable PendingAck installation;
    private @Nullable PendingAck removal;
    private @Nullable String rootBridge;
    private boolean hasStations;

    public Port(RBridge rbridge, PortNumber number, int portId, MacAddress mac, PortConfig config) {
        this.rbridge = rbridge;
        this.id = new ConnectPoint(rbridge.device(), PortNumber.portNumber(number.toLong()));
        this.portId = portId;
        this.mac = mac;
        this.config = config;
        this.timers = new InhibitionTimers(rbridge::time);
        this.guard = new GuardState(rbridge::time);
        this.lacp = new LacpState(rbridge::time);
        this.gates = new VlanForwardingState(this);
        this.trunk = new TrunkEnd(this);
        this.foreignForwarders = new ForeignForwarders(rbridge::time);
        this.authenticationFailure = rbridge.newComplaint();
        this.link = new Link(List.of(this));
    }

    public RBridge rbridge() {
        return rbridge;
    }

    public ConnectPoint id() {
        return id;
    }

    public PortNumber number() {
        return id.port();
    }

    /** The ID in its Hellos, which no other port of its RBridge has. */
    public int portId() {
        return portId;
    }

    public MacAddress mac() {
        return mac;
    }

    public PortConfig config() {
        return config;
    }

    /**
     * Applies new settings. A gate that would now lead to another label shuts first, under its old
     * settings.
     */
    public void reconfigure(PortConfig next) {
        IntPredicate kept =
                vlan -> next.vlans().contains(vlan) && next.label(vlan).equals(config.label(vlan));
        gates.setOpen(gates.open().filter(kept));
        guard.setAgreed(guard.agreed().filter(kept));
        neighbors.limitGrantTo(next.vlans());
        if (!next.mayBeTrunk()) {
            trunk.setCable(null, false);
        }
        boolean hadRules = needsRules();
        config = next;
        if (isDisabled()) {
            neighbors.clear();
            foreignForwarders.clear();
        }
        if (!hadRules && needsRules()) {
            installation = rbridge.pendingAck();
        }
        helloSchedule.trigger();
    }

    public Link link() {
        return link;
    }

    public void setLink(Link next) {
        link = next;
    }

    public VlanForwardingState gates() {
        return gates;
    }

    public TrunkEnd trunk() {
        return trunk;
    }

    public PeeringEnd peering() {
        return peering;
    }

    /** Whether routes and trees may use it, to reach our RBridges or foreign ones. */
    public boolean carriesTrill() {
        return trunk.isAdmitted() || peering.isAdmitted();
    }

    /**
     * An LSP can take labels out of service everywhere, so access ports and guarded links exchange
     * none.
     */
    public boolean exchangesLsps() {
        return up && config.mode() != PortConfig.Mode.ACCESS && !link.isGuarded();
    }

    public ForeignForwarders foreignForwarders() {
        return foreignForwarders;
    }

    public Complaint authenticationFailure() {
        return authenticationFailure;
    }

    public NeighborTable externalNeighbors() {
        return neighbors;
    }

    public InhibitionTimers timers() {
        return timers;
    }

    public VlanMappingTable vlanMappings() {
        return vlanMappings;
    }

    public DrbState drbState() {
        return drbState;
    }

    public PortLiveness liveness() {
        return liveness;
    }

    public GuardState guard() {
        return guard;
    }

    public LagMember member() {
        return member;
    }

    public LacpState lacp() {
        return lacp;
    }

    /**
     * The timers for a port or a VLAN that is new to its link. With an edge port's settings,
     * nothing waits for them.
     */
    public InhibitionTimers admissionTimers(PortConfig settings) {
        return settings.edge() ? guard.waived() : timers;
    }

    public ControlPlanePolicer policer() {
        return policer;
    }

    public HelloSchedule helloSchedule() {
        return helloSchedule;
    }

    public boolean isUp() {
        return up;
    }

    /**
     * Resets the port when its carrier returns, because it may now be on another link (inhibition
     * rule 1).
     */
    public void comeUp(MacAddress address) {
        up = true;
        carrierCount++;
        mac = address;
        installation = rbridge.pendingAck();
        rootBridge = null;
        hasStations = false;
        neighbors.clear();
        peering.test(Set.of());
        trunk.setCable(null, false);
        drbState.reset();
        timers.clear();
        guard.reset();
        lacp.reset();
        helloSchedule.trigger();
    }

    /** How often the carrier has come up. Each time, the port may lead somewhere else. */
    public int carrierCount() {
        return carrierCount;
    }

    public void goDown() {
        if (up && member.lag().isPresent()) {
            removal = rbridge.pendingAck();
        }
        up = false;
        installation = null;
    }

    /**
     * Marks the port as up without a reset, because it was already working under an earlier leader.
     */
    public void resume() {
        up = true;
    }

    /**
     * Whether the port is up, and its switch has the rules that send its control frames to the
     * controller.
     */
    public boolean canHear() {
        return isInstalled()
                || (opensAtOnce() && needsRules() && requireNonNull(installation).isAcknowledged());
    }

    /**
     * Whether the switch has had the port's rules for the settle time. A port that opens at once
     * uses that time to send its first Hello, and so finds a patch cable before it forwards.
     */
    public boolean isInstalled() {
        return needsRules() && installation == null;
    }

    /** Whether its settings let it open without listening for a Holding Time. */
    public boolean opensAtOnce() {
        return config.edge() || config.lag() != null;
    }

    /** Whether it has just come up, and its gates are expected to open in a moment. */
    public boolean isOpening() {
        return opensAtOnce()
                && facesStations()
                && gates.open().isEmpty()
                && (installation != null || member.isJoining());
    }

    /**
     * A switch that has lost the controller cannot report that a carrier has returned. And a bond
     * uses a member the moment that it returns, which may be before its switch has removed the
     * member's rules.
     */
    public boolean mayHaveCarrier() {
        return up
                || liveness.hasEchoedWhileDown()
                || (removal != null && !removal.isAcknowledged() && rbridge.isSynchronized());
    }

    public boolean isForwarding() {
        return up && !gates.open().isEmpty();
    }

    /** A port that is disabled, and cannot become a trunk, gets no rules and sends nothing. */
    public boolean needsRules() {
        return up && (config.mode() != PortConfig.Mode.DISABLED || config.mayBeTrunk());
    }

    /** Whether it takes no part in its link, other than to look for a cable. */
    public boolean isDisabled() {
        return config.mode() == PortConfig.Mode.DISABLED && !trunk.isCable();
    }

    /** Whether a cable probe that it sends or receives can be believed. */
    public boolean mayBeTrunk() {
        return config.mayBeTrunk() && !guard.isOnTenantLan();
    }

    /** Whether tenants' stations can send to the port, and are not trusted. */
    boolean needsGuard() {
        return isUntrusted(config) || guard.isOnTenantLan();
    }

    /** The stations of a hybrid port can forge TRILL Data, so they are trusted in any case. */
    public static boolean isUntrusted(PortConfig port) {
        return !port.endpoints().isEmpty()
                && !port.trusted()
                && port.mode() != PortConfig.Mode.HYBRID;
    }

    /**
     * The VLAN if it is a tenant's, and so has limits of its own. All others share those of no
     * VLAN.
     */
    public static int limitScope(PortConfig port, int vlan) {
        return port.endpoints().containsKey(vlan) ? vlan : VlanSet.NO_VLAN;
    }

    /** The VLANs for which it may be Appointed Forwarder. */
    public VlanSet servableVlans() {
        return config.vlans().minus(guard.mismatched());
    }

    /** Returns true if the switch has just confirmed the port's rules. */
    public boolean collectInstallation() {
        if (installation == null || !installation.isConfirmed()) {
            return false;
        }
        installation = null;
        helloSchedule.trigger();
        return true;
    }

    /** Whether it is still waiting, on a link that is new to it, to hear who else is there. */
    public boolean isListening() {
        return installation != null || timers.isRunning(ForwarderView.Timer.DRB);
    }

    public boolean isSuspended() {
        return drbState.isSuspended();
    }

    /** Whether its mode and its cable let it offer end-station service. */
    public boolean facesStations() {
        PortConfig.Mode mode = config.mode();
        return mode != PortConfig.Mode.TRUNK
                && mode != PortConfig.Mode.P2P
                && mode != PortConfig.Mode.DISABLED
                && trunk.cablePeer() == null;
    }

    /** Whether the port may have an open gate although we cannot hear it. */
    public boolean mayForwardUnheard() {
        return !canHear() && !gates.mayBeOpen().isEmpty();
    }

    public Optional<String> rootBridge() {
        return Optional.ofNullable(rootBridge);
    }

    public void setRootBridge(@Nullable String root) {
        rootBridge = root;
    }

    /** Whether the port has shared its link with another RBridge port since its carrier came up. */
    public boolean wasSharedLink() {
        return drbState.wasSharedLink();
    }

    /** Whether a station has been learned here since the carrier came up. */
    public boolean hasStations() {
        return hasStations;
    }

    public void stationLearned() {
        hasStations = true;
    }

    public Candidate candidate() {
        return ImmutableCandidate.of(config.drbPriority(), mac, portId, rbridge.systemId().value());
    }

    /** The VLAN that a frame from the link belongs to, enabled or not; or no VLAN. */
    public int vlanOf(EthernetFrame frame) {
        int tagged = frame.tags().isEmpty() ? VlanSet.NO_VLAN : frame.tags().get(0).vlan();
        return tagged == VlanSet.NO_VLAN ? config.untagged() : tagged;
    }

    /** The frame's VLAN if that is enabled, and otherwise no VLAN. */
    public int enabledVlanOf(EthernetFrame frame) {
        int vlan = vlanOf(frame);
        return config.vlans().contains(vlan) ? vlan : VlanSet.NO_VLAN;
    }

    /** The tags with which a frame of the VLAN goes onto the link. */
    public List<Tag> tagsFor(int vlan, int priority) {
        return vlan == config.untagged()
                ? List.of()
                : List.of(ImmutableTag.of(priority, false, vlan));
    }

    /** The link's Designated VLAN if the port has it; otherwise the one that it would choose. */
    public int designatedVlan() {
        return config.vlans().contains(link.designatedVlan())
                ? link.designatedVlan()
                : config.designatedVlan();
    }

    public Collection<Adjacency> hears() {
        return hears.values();
    }

    public Collection<Adjacency> heardBy() {
        return heardBy.values();
    }

    public Optional<Adjacency> adjacencyTo(Port sender) {
        return Optional.ofNullable(hears.get(sender));
    }

    Adjacency startHearing(Port sender) {
        Adjacency adjacency = new Adjacency(this, sender);
        hears.put(sender, adjacency);
        sender.heardBy.put(this, adjacency);
        return adjacency;
    }

    void stopHearing(Port sender) {
        hears.remove(sender);
        sender.heardBy.remove(this);
    }

    /** One direction is enough to show that two ports share a link. */
    public Set<Port> neighbours() {
        return Sets.union(hears.keySet(), heardBy.keySet());
    }

    /** Whether the other port is presumed to be this one, under its switch's new device ID. */
    public boolean isSucceededBy(Port next) {
        return rbridge.successor() == next.rbridge && mac.equals(next.mac);
    }

    void count(String outcome, long frames) {
        counters.merge(outcome, frames, Long::sum);
    }

    public Map<String, Long> counters() {
        return Collections.unmodifiableMap(counters);
    }

    @Override
    public String toString() {
        return TrillJson.text(id);
    }
}
