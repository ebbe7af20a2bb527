package org.onosproject.trill.app.sim;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DefaultHost;
import org.onosproject.net.Host;
import org.onosproject.net.HostId;
import org.onosproject.net.host.HostDescription;
import org.onosproject.net.host.HostEvent;
import org.onosproject.net.host.HostListener;
import org.onosproject.net.host.HostProviderService;
import org.onosproject.net.neighbour.NeighbourHandlerRegistration;
import org.onosproject.net.packet.PacketRequest;
import org.onosproject.net.provider.ProviderId;

/** What the rest of ONOS keeps for the whole cluster: applications, their requests, and hosts. */
public final class FakeNeighbours {
    public final Map<HostId, Host> hosts = new HashMap<>();
    public final List<PacketRequest> requests = new ArrayList<>();

    private final List<ApplicationId> active = new ArrayList<>();
    private final List<HostListener> listeners = new ArrayList<>();

    public ApplicationId activate(String name) {
        active.add(new DefaultApplicationId(100 + active.size(), name));
        return Iterables.getLast(active);
    }

    ApplicationId withId(short id) {
        return Iterables.find(active, each -> each.id() == id, null);
    }

    // The application service.

    public ApplicationId getId(String name) {
        return Iterables.find(active, each -> each.name().equals(name), null);
    }

    public org.onosproject.app.ApplicationState getState(ApplicationId id) {
        return org.onosproject.app.ApplicationState.ACTIVE;
    }

    public Map<ConnectPoint, Collection<NeighbourHandlerRegistration>> getHandlerRegistrations() {
        return Map.of();
    }

    // The host service.

    public void addListener(org.onosproject.event.EventListener<?> listener) {
        listeners.add((HostListener) listener);
    }

    public Iterable<Host> getHosts() {
        return List.copyOf(hosts.values());
    }

    public Host getHost(HostId id) {
        return hosts.get(id);
    }

    public HostProviderService register(org.onosproject.net.provider.Provider provider) {
        return Fakes.of(HostProviderService.class, new Provided(provider.id()));
    }

    public void unregister(org.onosproject.net.provider.Provider provider) {}

    public void removeHost(HostId id) {
        Optional.ofNullable(hosts.remove(id))
                .ifPresent(
                        host ->
                                listeners.forEach(
                                        each ->
                                                each.event(
                                                        new HostEvent(
                                                                HostEvent.Type.HOST_REMOVED,
                                                                host))));
    }

    /** Like ONOS, it lets a provider change and remove the hosts of others. */
    public final class Provided {
        private final ProviderId provider;

        Provided(ProviderId provider) {
            this.provider = provider;
        }

        public void hostDetected(HostId id, HostDescription host, boolean replaceIps) {
            hosts.put(
                    id,
                    new DefaultHost(
                            provider,
                            id,
                            id.mac(),
                            id.vlanId(),
                            host.locations(),
                            Set.of(),
                            false,
                            host.annotations()));
        }

        public void hostVanished(HostId id) {
            removeHost(id);
        }
    }
}
