package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;

/** The whole configuration of a campus, with the default of every key. */
@Value.Immutable
public abstract class CampusConfig {
    /**
     * The configuration in which every key has its default, so that every port is in VLAN 1,
     * untagged.
     */
    public static CampusConfig defaults() {
        return ImmutableCampusConfig.builder().build();
    }

    /** What a handover between two of our own RBridges waits for. */
    public enum Handover {
        /** The handover waits until the old forwarder's switch confirms that it blocks the VLAN. */
        CONFIRMED,
        /** The handover waits for that confirmation, and also for the draft's inhibition timers. */
        TIMERS
    }

    @Value.Default
    public Profile profile() {
        return Profile.DRAFT;
    }

    /** The Holding Time of Hellos, which carry it in whole seconds. */
    @Value.Default
    public Duration holdingTime() {
        return Duration.ofSeconds(9);
    }

    @Value.Default
    public Duration rootChangeInhibition() {
        return Duration.ofSeconds(30);
    }

    @Value.Default
    public Handover handover() {
        return Handover.CONFIRMED;
    }

    /**
     * How long the leader waits after a switch's confirmation before it relies on it. Open vSwitch
     * acknowledges a rule before it has purged its datapath cache, and frames that the old rules
     * admitted may still be in flight.
     */
    @Value.Default
    public Duration settleTime() {
        return Duration.ofMillis(100);
    }

    /** How often each trunk and each control channel is probed. */
    @Value.Default
    public Duration probeInterval() {
        return Duration.ofMillis(200);
    }

    /** How long a switch that has lost the controller, but still forwards, keeps its trunks. */
    @Value.Default
    public Duration fenceAfter() {
        return Duration.ofSeconds(30);
    }

    /** The number of distribution trees. */
    @Value.Default
    public int trees() {
        return 2;
    }

    /**
     * A label with at most this many other RBridges is flooded by serial unicast. 0 turns serial
     * unicast off.
     */
    @Value.Default
    public int serialUnicast() {
        return 0;
    }

    /**
     * Further Ethertypes that an OpenFlow switch encapsulates without the controller, in addition
     * to the usual ones.
     */
    public abstract ImmutableSet<Integer> ethertypes();

    /** Whether IGMP and MLD prune multicast. */
    @Value.Default
    public boolean snooping() {
        return true;
    }

    /**
     * How long a listener, router or querier is remembered: RFC 3376's Group Membership Interval.
     */
    @Value.Default
    public Duration membershipTime() {
        return Duration.ofSeconds(260);
    }

    /** The labels with ARP suppression (RFC 8302), besides those of the tenants that ask for it. */
    @Value.Default
    public ImmutableSet<Label> arpSuppression() {
        return ImmutableSet.of();
    }

    /** How long a silent station is remembered. */
    @Value.Default
    public Duration stationAge() {
        return Duration.ofMinutes(5);
    }

    /** How many stations a port may learn, unless the port says otherwise. */
    @Value.Default
    public int maxStations() {
        return 8192;
    }

    /**
     * How many flow rules one switch may be given. Past it, no further endpoint opens and no
     * further station is learned.
     */
    @Value.Default
    public int maxRules() {
        return 100_000;
    }

    /** The largest payload that stations send. Trunks are tested for room to carry it. */
    @Value.Default
    public int stationMtu() {
        return 1500;
    }

    /** The ID of the stored key that signs IS-IS PDUs. If it is absent, none is authenticated. */
    @Value.Default
    public OptionalInt isisKey() {
        return OptionalInt.empty();
    }

    /**
     * Whether a PDU must pass authentication while {@link #isisKey} is set. False is RFC 5310's
     * transition mode, which signs and does not verify.
     */
    @Value.Default
    public boolean isisKeyRequired() {
        return true;
    }

    /** The device IDs and patterns of the campus's switches, or null for every switch of ONOS. */
    @Value.Default
    public @Nullable ImmutableSet<DeviceId> switches() {
        return null;
    }

    /** The applications of ONOS that are not reported when the campus's rules shadow theirs. */
    @Value.Default
    public ImmutableSet<String> ignoredApps() {
        return ImmutableSet.of();
    }

    /** Whether stations are published to ONOS's host service. */
    @Value.Default
    public boolean publishHosts() {
        return true;
    }

    public abstract ImmutableMap<DeviceId, RBridgeConfig> rbridges();

    /** In an effective configuration, every key is a device ID with a port's number. */
    public abstract ImmutableMap<ConnectPoint, PortConfig> ports();

    /** The settings of the ports that {@link #ports} does not list. */
    @Value.Default
    public PortConfig portDefaults() {
        return PortConfig.defaults();
    }

    /** The ports whose own entries in the document name their VLANs. */
    @Value.Default
    public ImmutableSet<ConnectPoint> portsWithOwnVlans() {
        return ImmutableSet.of();
    }

    /** The ports whose own entries in the document name their mode. */
    @Value.Default
    public ImmutableSet<ConnectPoint> portsWithOwnMode() {
        return ImmutableSet.of();
    }

    /**
     * The VLANs that are shut on each port because a tenant has left them. They are already missing
     * from the port's settings, and a port that has no other VLAN is disabled.
     */
    @Value.Default
    public ImmutableMap<ConnectPoint, VlanSet> vacated() {
        return ImmutableMap.of();
    }

    public abstract ImmutableList<Appointment> appointments();

    public abstract ImmutableList<StaticStation> stations();

    /** The mirrors, by name. Their switches are given by ID. */
    @Value.Default
    public ImmutableMap<String, MirrorConfig> mirrors() {
        return ImmutableMap.of();
    }

    /**
     * An effective configuration has this if it gives any port by name, range or pattern. A {@link
     * PortBinder} finds the settings of such ports.
     */
    @Value.Default
    public @Nullable PortSources sources() {
        return null;
    }

    /** Every number, name, range and pattern that gives settings to ports. */
    public Set<ConnectPoint> selectors() {
        PortSources unbound = sources();
        return unbound != null ? unbound.selectors() : ports().keySet();
    }

    public RBridgeConfig rbridge(DeviceId device) {
        return rbridges().getOrDefault(device, RBridgeConfig.defaults());
    }

    public PortConfig port(ConnectPoint port) {
        return ports().getOrDefault(port, portDefaults());
    }

    /** Whether any port, present or still to come, is an edge port or has a {@code lag}. */
    public boolean hasPortsThatOpenAtOnce() {
        PortSources unbound = sources();
        return (unbound != null && unbound.document().hasPortsThatOpenAtOnce())
                || Stream.concat(ports().values().stream(), Stream.of(portDefaults()))
                        .anyMatch(port -> port.edge() || port.lag() != null);
    }

    /** Whether any port is configured to exchange TRILL Data with foreign RBridges. */
    public boolean hasPeering() {
        PortSources unbound = sources();
        return (unbound != null && unbound.document().hasPeering())
                || Stream.concat(ports().values().stream(), Stream.of(portDefaults()))
                        .anyMatch(PortConfig::peering);
    }

    /**
     * The switches on which some port has other settings than in another configuration. The result
     * is empty if more than ports differ.
     */
    public Optional<Set<DeviceId>> switchesChangedSince(CampusConfig other) {
        if (!withoutPorts().equals(other.withoutPorts())) {
            return Optional.empty();
        }
        return Optional.of(
                Stream.of(
                                differing(ports(), other.ports()),
                                differing(vacated(), other.vacated()),
                                Sets.symmetricDifference(
                                        portsWithOwnVlans(), other.portsWithOwnVlans()),
                                Sets.symmetricDifference(
                                        portsWithOwnMode(), other.portsWithOwnMode()))
                        .flatMap(Set::stream)
                        .map(ConnectPoint::deviceId)
                        .collect(toImmutableSet()));
    }

    private static Set<ConnectPoint> differing(
            Map<ConnectPoint, ?> one, Map<ConnectPoint, ?> other) {
        return Sets.filter(
                Sets.union(one.keySet(), other.keySet()),
                port -> !Objects.equals(one.get(port), other.get(port)));
    }

    private CampusConfig withoutPorts() {
        return ImmutableCampusConfig.copyOf(this)
                .withPorts(Map.of())
                .withVacated(ImmutableMap.of())
                .withPortsWithOwnVlans(ImmutableSet.of())
                .withPortsWithOwnMode(ImmutableSet.of())
                .withSources(null);
    }
}
