package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableLagPort;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;

/**
 * Turns ports that were planned one by one into link aggregations. A bond's first member is its
 * designated forwarder, and its first member on each switch sends that switch's floods.
 */
public final class Bonds {
    private final List<List<ConnectPoint>> bonds = new ArrayList<>();
    private final Map<DeviceId, Nickname> nicknames = new HashMap<>();
    private final Map<PlanKey, EgressPort> egressPorts = new HashMap<>();
    private final Map<PlanKey, List<ConnectPoint>> behind = new HashMap<>();

    /** The members must have the same attachments. */
    public void add(List<ConnectPoint> members) {
        bonds.add(members);
    }

    /** The members of the port's bond, or only the port. */
    List<ConnectPoint> with(ConnectPoint port) {
        return of(port).orElse(List.of(port));
    }

    Optional<List<ConnectPoint>> of(ConnectPoint port) {
        return bonds.stream().filter(bond -> bond.contains(port)).findAny();
    }

    /** Every switch's plan must be read before one is rewritten. */
    void read(DeviceId device, List<PlanEntry> plan) {
        nicknames.put(device, ((SwitchSettings) plan.get(0)).nickname());
        for (PlanEntry entry : plan) {
            if (entry instanceof Station && ((Station) entry).egressPort().isPresent()) {
                EgressPort port = ((Station) entry).egressPort().get();
                egressPorts.put(entry.key(), port);
                behind.compute(
                        entry.key(),
                        (key, old) -> of(new ConnectPoint(device, port.port())).orElse(null));
            }
        }
    }

    List<PlanEntry> rewrite(DeviceId device, List<PlanEntry> plan) {
        Map<PlanKey, PlanEntry> entries = new LinkedHashMap<>();
        for (PlanEntry entry : plan) {
            entries.put(entry.key(), entry instanceof Flood ? flood(device, (Flood) entry) : entry);
            List<ConnectPoint> bond = behind.get(entry.key());
            if (bond != null) {
                Label label = ((Station) entry).label();
                MacAddress mac = ((Station) entry).mac();
                Aggregation aggregation =
                        aggregation(device, label, bond, egressPorts.get(entry.key()));
                entries.put(aggregation.key(), aggregation);
                entries.put(
                        entry.key(),
                        ImmutableStation.of(
                                        label, mac, aggregation.rbridges().get(0), Optional.empty())
                                .withLag(aggregation.lag())
                                .withMembers(aggregation.members()));
            }
        }
        return List.copyOf(entries.values());
    }

    private Aggregation aggregation(
            DeviceId device, Label label, List<ConnectPoint> bond, EgressPort like) {
        ImmutableAggregation.Builder aggregation =
                ImmutableAggregation.builder()
                        .label(label)
                        .lag(bonds.indexOf(bond))
                        .rbridges(rbridges(bond).collect(toImmutableList()))
                        .members(members(device, bond));
        members(device, bond)
                .forEach(
                        port ->
                                aggregation.addEgressPorts(
                                        ImmutableEgressPort.copyOf(like).withPort(port)));
        return aggregation.build();
    }

    private Flood flood(DeviceId device, Flood flood) {
        List<EgressPort> plain = new ArrayList<>();
        List<LagPort> aggregated = new ArrayList<>();
        for (EgressPort egress : flood.egressPorts()) {
            ConnectPoint port = new ConnectPoint(device, egress.port());
            List<ConnectPoint> bond = of(port).orElse(null);
            if (bond == null) {
                plain.add(egress);
                continue;
            }
            Set<PortNumber> members = members(device, bond);
            aggregated.add(
                    ImmutableLagPort.builder()
                            .egressPort(egress)
                            .members(members)
                            .local(members.iterator().next().equals(egress.port()))
                            .designated(bond.get(0).equals(port))
                            .peers(
                                    rbridges(bond)
                                            .filter(each -> !each.equals(nicknames.get(device)))
                                            .collect(toImmutableList()))
                            .build());
        }
        return ImmutableFlood.copyOf(flood).withEgressPorts(plain).withLagPorts(aggregated);
    }

    private Stream<Nickname> rbridges(List<ConnectPoint> bond) {
        return bond.stream().map(port -> nicknames.get(port.deviceId())).distinct();
    }

    private static Set<PortNumber> members(DeviceId device, List<ConnectPoint> bond) {
        return bond.stream()
                .filter(port -> port.deviceId().equals(device))
                .map(ConnectPoint::port)
                .collect(toImmutableSet());
    }
}
