package org.onosproject.trill.app.leader;

import com.google.common.collect.Sets;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.onlab.packet.VlanId;
import org.onosproject.net.DefaultAnnotations;
import org.onosproject.net.Host;
import org.onosproject.net.HostId;
import org.onosproject.net.HostLocation;
import org.onosproject.net.SparseAnnotations;
import org.onosproject.net.host.DefaultHostDescription;
import org.onosproject.net.host.HostEvent;
import org.onosproject.net.host.HostListener;
import org.onosproject.net.host.HostProvider;
import org.onosproject.net.host.HostProviderRegistry;
import org.onosproject.net.host.HostProviderService;
import org.onosproject.net.host.HostService;
import org.onosproject.net.provider.ProviderId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.campus.AttachedStation;

/**
 * Publishes stations to ONOS's host service. It leaves every host of another provider alone. ONOS
 * knows a host by its address and VLAN, so of several tenants' stations that share both, one is
 * published. One thread at a time may publish.
 */
public final class HostPublisher implements HostProvider, HostListener, AutoCloseable {
    /**
     * Each host is a write to the cluster's storage, and one tenant's stations must not fill that.
     */
    static final int MAX_HOSTS = 10_000;

    static final int MAX_HOSTS_OF_A_PORT = 1024;
    private static final int MAX_ADDED_AT_ONCE = 100;

    private static final ProviderId ID = new ProviderId("trill", "org.onosproject.trill");

    private final HostProviderRegistry registry;
    private final HostService hosts;
    private final HostProviderService service;

    /** The hosts that are ours, or that we have left to another provider, with their stations. */
    private final Map<HostId, Optional<AttachedStation>> known = new ConcurrentHashMap<>();

    private HostPublisher(HostProviderRegistry registry, HostService hosts) {
        this.registry = registry;
        this.hosts = hosts;
        service = registry.register(this);
    }

    public static HostPublisher start(HostProviderRegistry registry, HostService hosts) {
        HostPublisher publisher = new HostPublisher(registry, hosts);
        hosts.addListener(publisher);
        return publisher;
    }

    /** Finds the hosts that earlier leaders have published. It blocks. */
    void takeOver() {
        known.clear();
        for (Host host : hosts.getHosts()) {
            if (host.providerId().equals(ID)) {
                known.put(host.id(), Optional.empty());
            }
        }
    }

    /** Brings the hosts closer to these stations. It blocks. */
    void publish(List<AttachedStation> stations, Map<Label, String> tenants) {
        Map<HostId, AttachedStation> wanted = new LinkedHashMap<>();
        for (AttachedStation station : stations) {
            HostId id = idOf(station);
            wanted.merge(id, station, (first, next) -> isPublished(id, next) ? next : first);
        }
        for (HostId id : Sets.difference(known.keySet(), wanted.keySet()).immutableCopy()) {
            if (!isAnothers(id)) {
                service.hostVanished(id);
            }
            known.remove(id);
        }
        wanted.values().stream()
                .filter(station -> !isPublished(idOf(station), station))
                .limit(MAX_ADDED_AT_ONCE)
                .forEach(station -> add(station, tenants.getOrDefault(station.label(), "")));
    }

    private boolean isPublished(HostId id, AttachedStation station) {
        return Optional.of(station).equals(known.get(id));
    }

    private boolean isAnothers(HostId id) {
        Host host = hosts.getHost(id);
        return host != null && !host.providerId().equals(ID);
    }

    private void add(AttachedStation station, String tenant) {
        HostId id = idOf(station);
        if (!isAnothers(id)) {
            Set<HostLocation> locations = new HashSet<>();
            station.ports().forEach(port -> locations.add(new HostLocation(port, 0)));
            SparseAnnotations annotations =
                    DefaultAnnotations.builder()
                            .set("label", station.label().toString())
                            .set("tenant", tenant)
                            .build();
            service.hostDetected(
                    id,
                    new DefaultHostDescription(
                            id.mac(), id.vlanId(), locations, new HashSet<>(), false, annotations),
                    false);
        }
        known.put(id, Optional.of(station));
    }

    private static HostId idOf(AttachedStation station) {
        return HostId.hostId(
                station.mac(),
                station.tag() == VlanSet.NO_VLAN
                        ? VlanId.NONE
                        : VlanId.vlanId((short) station.tag()));
    }

    /**
     * A host is published again if someone else removes it, or takes a location from ours. ONOS's
     * host provider does that when a port goes down.
     */
    @Override
    public void event(HostEvent event) {
        Host host = event.subject();
        int locations = host.providerId().equals(ID) ? host.locations().size() : Integer.MAX_VALUE;
        known.computeIfPresent(
                host.id(),
                (id, station) ->
                        station.filter(
                                each ->
                                        event.type() != HostEvent.Type.HOST_REMOVED
                                                && locations >= each.ports().size()));
    }

    @Override
    public ProviderId id() {
        return ID;
    }

    /** The campus sends no frames to stations, and ages them out by itself. */
    @Override
    public void triggerProbe(Host host) {}

    /** The hosts stay, as the switches' rules do. */
    @Override
    public void close() {
        hosts.removeListener(this);
        registry.unregister(this);
    }
}
