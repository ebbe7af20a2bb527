package org.onosproject.trill.core.plan;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Trunk;

/** The planner's inputs, kept so that they can be changed at will and given to a new planner. */
final class Scene {
    ImmutableCampusConfig config = ImmutableCampusConfig.copyOf(CampusConfig.defaults());
    final Map<Integer, ImmutableNode> nodes = new TreeMap<>();
    final List<Trunk> trunks = new ArrayList<>();
    final Map<Endpoint, Attachment> attachments = new LinkedHashMap<>();
    final Table<Label, MacAddress, Endpoint> stations = HashBasedTable.create();
    final Table<Label, MacAddress, Set<Endpoint>> groups = HashBasedTable.create();

    /** It has been told of every change, as it was made. */
    final Planner planner = new Planner();

    boolean standard;
    private int lastPort = 10;

    Scene(int size) {
        for (int id = 1; id <= size; id++) {
            nodes.put(id, node(id));
        }
    }

    static Scene ring(int size) {
        Scene scene = new Scene(size);
        for (int id = 1; id <= size; id++) {
            scene.join(id, id % size + 1);
        }
        return scene;
    }

    static ImmutableNode node(int id) {
        return ImmutableNode.of(device(id), Nickname.of(100 + id), id, 0x8000, false, false);
    }

    static DeviceId device(int id) {
        return DeviceId.deviceId("of:" + id);
    }

    static Endpoint endpoint(int id, int port) {
        return Endpoint.of(new ConnectPoint(device(id), PortNumber.portNumber(port)), 10);
    }

    /** Every trunk port in a scene has a number of its own, and that number as its address. */
    Trunk join(int... ids) {
        return joinAt(1, ids);
    }

    Trunk joinAt(int cost, int... ids) {
        Map<ConnectPoint, MacAddress> ends = new LinkedHashMap<>();
        for (int id : ids) {
            lastPort++;
            ends.put(endpoint(id, lastPort).port(), MacAddress.valueOf(lastPort));
        }
        Trunk trunk = ImmutableTrunk.of(ends, cost);
        trunks.add(trunk);
        return trunk;
    }

    void change(int id, UnaryOperator<ImmutableNode> change) {
        nodes.put(id, change.apply(nodes.get(id)));
    }

    Endpoint attach(int id, int port, Label label) {
        return attach(endpoint(id, port), label, Attachment.Gate.OPEN);
    }

    Endpoint attach(Endpoint at, Label label, Attachment.Gate gate) {
        attachments.put(at, ImmutableAttachment.of(at, label, false, Map.of(), gate));
        planner.attach(attachments.get(at));
        return at;
    }

    void aggregate(Endpoint at, LagShare share) {
        attachments.computeIfPresent(
                at, (key, old) -> ImmutableAttachment.copyOf(old).withShare(share));
        Optional.ofNullable(attachments.get(at)).ifPresent(planner::attach);
    }

    void detach(Endpoint at) {
        attachments.remove(at);
        planner.detach(at);
    }

    void putStation(Label label, MacAddress mac, Endpoint at) {
        stations.put(label, mac, at);
        planner.putStation(label, mac, at);
    }

    void removeStation(Label label, MacAddress mac) {
        stations.remove(label, mac);
        planner.removeStation(label, mac);
    }

    void putGroup(Label label, MacAddress group, Set<Endpoint> receivers) {
        groups.put(label, group, receivers);
        planner.putGroup(label, group, receivers);
    }

    void removeGroup(Label label, MacAddress group) {
        groups.remove(label, group);
        planner.removeGroup(label, group);
    }

    List<DeviceId> devices() {
        return nodes.values().stream().map(Node::device).collect(toImmutableList());
    }

    List<PlanUpdate> flush() {
        planner.configure(config);
        planner.setTopology(ImmutableTopology.of(nodes.values(), trunks).withStandard(standard));
        return planner.flush();
    }

    /** A planner that has seen only the present state, and in another order. */
    Planner recomputed() {
        Planner fresh = new Planner();
        groups.cellSet()
                .forEach(c -> fresh.putGroup(c.getRowKey(), c.getColumnKey(), c.getValue()));
        stations.cellSet()
                .forEach(c -> fresh.putStation(c.getRowKey(), c.getColumnKey(), c.getValue()));
        ImmutableList.copyOf(attachments.values()).reverse().forEach(fresh::attach);
        fresh.setTopology(
                ImmutableTopology.of(
                                ImmutableList.copyOf(nodes.values()).reverse(),
                                Lists.reverse(trunks))
                        .withStandard(standard));
        fresh.configure(config);
        fresh.flush();
        return fresh;
    }

    <E extends PlanEntry> List<E> entries(int id, Class<E> kind) {
        return ImmutableList.copyOf(Iterables.filter(planner.entries(device(id)), kind));
    }

    Route route(int from, int to) {
        return (Route)
                planner.entry(device(from), PlanKey.route(nodes.get(to).nickname())).orElseThrow();
    }

    /** The switches that hops lead to. */
    List<Integer> across(Collection<Hop> hops) {
        List<Integer> ids = new ArrayList<>();
        for (Hop hop : hops) {
            for (Trunk trunk : trunks) {
                trunk.ends()
                        .forEach(
                                (end, mac) -> {
                                    if (mac.equals(hop.neighbour())) {
                                        ids.add(id(end.deviceId()));
                                    }
                                });
            }
        }
        return ids;
    }

    static int id(DeviceId device) {
        return Integer.parseInt(device.uri().getSchemeSpecificPart());
    }
}
