package org.onosproject.trill.core.sim;

import com.google.common.collect.MapDifference;
import com.google.common.collect.Maps;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.Station;

/** A switch that holds plan entries in place of rules, and takes its time over updates. */
public final class SimSwitch {
    DeviceId device;
    final Map<PortNumber, SimPort> ports = new LinkedHashMap<>();
    final Map<PlanKey, PlanEntry> installed = new HashMap<>();

    /** Updates not yet applied, each with the time when it was sent. */
    final Deque<Map.Entry<Long, PlanUpdate>> pending = new ArrayDeque<>();

    boolean speaksTrill;
    boolean connected;
    boolean powered = true;
    boolean busy;

    /** Counts connections, so that nothing sent on an old one arrives on a new one. */
    int connection;

    /** How many entries it has been told to add, replace or remove. */
    int rewrites;

    /** Frames to and from the controller are lost, though the switch seems connected. */
    public boolean mute;

    /** It has no rules, and floods every frame as a learning switch would. */
    boolean standalone;

    /** When the controller last let it punt address requests. */
    public long leasedAt;

    /** It takes no updates. */
    public boolean frozen;

    /** Like an Open vSwitch without its vlan-limit. */
    public boolean readsOneTag;

    /** The Ethertypes that its datapath encapsulates. */
    public IntPredicate encapsulates = ethertype -> true;

    public boolean decapsulates = true;
    public boolean routes = true;
    public boolean relabelsUnderTags = true;

    SimSwitch(DeviceId device) {
        this.device = device;
    }

    public DeviceId device() {
        return device;
    }

    public int rewrites() {
        return rewrites;
    }

    public Collection<PlanEntry> installed() {
        return installed.values();
    }

    public <T extends PlanEntry> Stream<T> installed(Class<T> type) {
        return installed.values().stream().filter(type::isInstance).map(type::cast);
    }

    void apply(PlanUpdate update, long sentAt) {
        Map<PlanKey, PlanEntry> before = new HashMap<>(installed);
        if (update.complete()) {
            installed.clear();
        }
        update.removed().forEach(installed::remove);
        update.put().forEach(entry -> installed.put(entry.key(), entry));
        MapDifference<PlanKey, PlanEntry> change = Maps.difference(before, installed);
        rewrites +=
                change.entriesDiffering().size()
                        + change.entriesOnlyOnLeft().size()
                        + change.entriesOnlyOnRight().size();
        for (SimPort port : ports.values()) {
            VlanSet passing = passing(port.id.port());
            passing.minus(port.open).forEach(vlan -> port.orderedOpenAt.put(vlan, sentAt));
            port.open = passing;
        }
    }

    void wipe() {
        installed.clear();
        ports.values().forEach(port -> port.open = VlanSet.NONE);
    }

    /** The VLANs in which native frames pass the port, in either direction. */
    private VlanSet passing(PortNumber port) {
        IntStream in =
                installed(Ingress.class)
                        .filter(each -> each.forwards() && each.port().equals(port))
                        .mapToInt(Ingress::vlan);
        Stream<EgressPort> egressPorts =
                Stream.concat(
                        Stream.concat(
                                installed(Flood.class)
                                        .flatMap(
                                                each -> each.egressPortsWith(any -> true).stream()),
                                installed(Aggregation.class)
                                        .flatMap(each -> each.egressPorts().stream())),
                        installed(Station.class).flatMap(each -> each.egressPort().stream()));
        return VlanSet.of(
                IntStream.concat(
                        in,
                        egressPorts
                                .filter(each -> each.port().equals(port))
                                .mapToInt(EgressPort::vlan)));
    }
}
