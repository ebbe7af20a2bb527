package org.onosproject.trill.core.sim;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.EndpointConfig;
import org.onosproject.trill.api.config.ImmutableAppointment;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.config.ImmutablePortConfig;
import org.onosproject.trill.api.config.ImmutableRBridgeConfig;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.RBridgeConfig;

/** Changes the configuration of a simulated campus, as an operator would. */
public final class ConfigEditor {
    private final Network network;
    private ImmutableCampusConfig config;

    ConfigEditor(Network network, CampusConfig config) {
        this.network = network;
        this.config = ImmutableCampusConfig.copyOf(config);
    }

    CampusConfig current() {
        return config;
    }

    public void change(UnaryOperator<ImmutableCampusConfig> change) {
        config = change.apply(config);
        network.campus().configure(config, network.now());
    }

    public void port(SimPort port, UnaryOperator<ImmutablePortConfig> change) {
        Map<ConnectPoint, PortConfig> all = new HashMap<>(config.ports());
        all.put(port.id, change.apply(ImmutablePortConfig.copyOf(config.port(port.id))));
        change(old -> old.withPorts(all));
    }

    public void enable(String vlans, List<SimPort> where) {
        where.forEach(
                port ->
                        port(
                                port,
                                old ->
                                        ImmutablePortConfig.builder()
                                                .mode(old.mode())
                                                .drbPriority(old.drbPriority())
                                                .vlans(VlanSet.parse(vlans))
                                                .build()));
    }

    /** Gives a tagged VLAN of each port to a tenant, as the effective configuration would. */
    public void tenant(Label label, int vlan, SimPort... where) {
        for (SimPort port : where) {
            port(port, old -> withTenant(old, label, vlan));
        }
    }

    public void untaggedTenant(Label label, int vlan, SimPort... where) {
        for (SimPort port : where) {
            port(port, old -> withTenant(old, label, vlan).withUntagged(vlan));
        }
    }

    private static ImmutablePortConfig withTenant(ImmutablePortConfig old, Label label, int vlan) {
        Map<Integer, Label> labels = new TreeMap<>(old.labels());
        labels.put(vlan, label);
        VlanSet vlans = VlanSet.copyOf(labels.keySet());
        return old.withVlans(vlans)
                .withUntagged(old.endpoints().isEmpty() ? VlanSet.NO_VLAN : old.untagged())
                .withDesignatedVlan(vlans.first())
                .withLabels(labels)
                .withEndpoints(Maps.toMap(vlans, old::endpoint))
                .withTrunking(false);
    }

    public void endpoint(SimPort port, int vlan, EndpointConfig settings) {
        port(
                port,
                old ->
                        old.withEndpoints(
                                ImmutableMap.copyOf(
                                        Maps.transformEntries(
                                                old.endpoints(),
                                                (id, present) ->
                                                        id == vlan ? settings : present))));
    }

    public void rbridge(int number, UnaryOperator<ImmutableRBridgeConfig> change) {
        Map<DeviceId, RBridgeConfig> all = new HashMap<>(config.rbridges());
        all.put(
                network.sw(number).device,
                change.apply(
                        ImmutableRBridgeConfig.copyOf(config.rbridge(network.sw(number).device))));
        change(old -> old.withRbridges(all));
    }

    /** Makes this the operator's only appointment. */
    public void appoint(SimPort port, String vlans) {
        change(
                old ->
                        old.withAppointments(
                                ImmutableAppointment.of(
                                        port.id, VlanSet.parse(vlans), Optional.empty())));
    }
}
