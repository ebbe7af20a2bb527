package org.onosproject.trill.bench;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.ImmutableAttachment;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.core.plan.Planner;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Topology;

/** A planner that has been told of a campus, with switches that confirm every update at once. */
final class Workload {
    static final int RBRIDGES_PER_LABEL = 4;
    private static final int STATIONS_PER_LABEL = 10;
    private static final int FIRST_EDGE_PORT = 2000;
    private static final int EDGE_PORTS = 48;

    final Planner planner = new Planner();
    final Topology topology;

    /** Each label's attachments in turn. */
    final List<Attachment> attachments = new ArrayList<>();

    private final Random random = new Random(1);
    private final List<List<ConnectPoint>> ports = new ArrayList<>();
    private final int[] used;

    Workload(Shape shape, int rbridges, int labels) {
        this(shape, rbridges, labels, (at, mac) -> {});
    }

    /** It keeps no list of the stations, which would count as the heap of a plan. */
    Workload(Shape shape, int rbridges, int labels, BiConsumer<Attachment, MacAddress> onStation) {
        topology = shape.topology(rbridges);
        used = new int[shape.edges(rbridges)];
        planner.setTopology(topology);
        for (Node node : topology.nodes()) {
            planner.setConnected(node.device(), true);
            ports.add(
                    IntStream.range(FIRST_EDGE_PORT, FIRST_EDGE_PORT + EDGE_PORTS)
                            .mapToObj(
                                    port ->
                                            new ConnectPoint(
                                                    node.device(), PortNumber.portNumber(port)))
                            .collect(toImmutableList()));
        }
        for (int number = 0; number < labels; number++) {
            Label label = Label.fine(Label.fine(1, 0).value() + number);
            int first = attachments.size();
            for (int i = 0; i < RBRIDGES_PER_LABEL; i++) {
                attachments.add(
                        ImmutableAttachment.of(
                                freeEndpoint(), label, false, Map.of(), Attachment.Gate.OPEN));
                planner.attach(attachments.get(first + i));
            }
            for (int i = 0; i < STATIONS_PER_LABEL; i++) {
                Attachment at = attachments.get(first + i % RBRIDGES_PER_LABEL);
                MacAddress mac = anyAddress();
                planner.putStation(label, mac, at.endpoint());
                onStation.accept(at, mac);
            }
        }
    }

    /** A VLAN that no label uses, on a random RBridge. */
    Endpoint freeEndpoint() {
        int id = random.nextInt(used.length);
        int count = used[id]++;
        return Endpoint.of(ports.get(id).get(count % EDGE_PORTS), 1 + count / EDGE_PORTS);
    }

    MacAddress anyAddress() {
        return MacAddress.valueOf(0x020000000000L | random.nextLong() >>> 24);
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Flushes every wave, and returns how many entries changed. */
    int replan() {
        int changes = 0;
        do {
            for (PlanUpdate update : planner.flush()) {
                changes += update.put().size() + update.removed().size();
                planner.confirmed(update.device(), update.revision());
            }
        } while (planner.rollingOut());
        checkState(changes > 0, "the event changed no entry");
        return changes;
    }

    /** The same, but the switches confirm one at a time, and each confirmation has its flush. */
    int settle() {
        int changes = 0;
        Deque<PlanUpdate> unconfirmed = new ArrayDeque<>(planner.flush());
        while (!unconfirmed.isEmpty()) {
            PlanUpdate update = unconfirmed.remove();
            changes += update.put().size() + update.removed().size();
            planner.confirmed(update.device(), update.revision());
            unconfirmed.addAll(planner.flush());
        }
        checkState(!planner.rollingOut(), "the roll-out has not ended");
        return changes;
    }
}
