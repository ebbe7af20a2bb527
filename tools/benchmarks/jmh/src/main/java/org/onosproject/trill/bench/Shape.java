package org.onosproject.trill.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jgrapht.Graph;
import org.jgrapht.generate.CompleteBipartiteGraphGenerator;
import org.jgrapht.generate.GraphGenerator;
import org.jgrapht.generate.RandomRegularGraphGenerator;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.SimpleGraph;
import org.jgrapht.util.SupplierUtil;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.core.route.ImmutableNode;
import org.onosproject.trill.core.route.ImmutableTopology;
import org.onosproject.trill.core.route.ImmutableTrunk;
import org.onosproject.trill.core.route.Node;
import org.onosproject.trill.core.route.Topology;
import org.onosproject.trill.core.route.Trunk;

/** The topologies that are measured. */
public enum Shape {
    /** Sixteen spines, each joined to every leaf. Only leaves have stations. */
    LEAF_SPINE,
    /** A random graph in which every RBridge has eight trunks. */
    REGULAR;

    private static final int SPINES = 16;
    private static final int DEGREE = 8;

    /** The RBridges that have stations are numbered from 0, and there are this many. */
    int edges(int rbridges) {
        return this == LEAF_SPINE ? rbridges - SPINES : rbridges;
    }

    Graph<Integer, DefaultEdge> graph(int rbridges) {
        Graph<Integer, DefaultEdge> graph =
                new SimpleGraph<>(SupplierUtil.createIntegerSupplier(), DefaultEdge::new, false);
        GraphGenerator<Integer, DefaultEdge, Integer> generator =
                this == LEAF_SPINE
                        ? new CompleteBipartiteGraphGenerator<>(edges(rbridges), SPINES)
                        : new RandomRegularGraphGenerator<>(rbridges, DEGREE, 1);
        generator.generateGraph(graph);
        return graph;
    }

    Topology topology(int rbridges) {
        Graph<Integer, DefaultEdge> graph = graph(rbridges);
        List<Node> nodes = new ArrayList<>();
        for (int id = 0; id < rbridges; id++) {
            nodes.add(ImmutableNode.of(device(id), Nickname.of(id + 1), id, 0x8000, false, false));
        }
        int[] ports = new int[rbridges];
        List<Trunk> trunks = new ArrayList<>();
        for (DefaultEdge edge : graph.edgeSet()) {
            Map<ConnectPoint, MacAddress> ends = new LinkedHashMap<>();
            for (int id : List.of(graph.getEdgeSource(edge), graph.getEdgeTarget(edge))) {
                int port = ++ports[id];
                ends.put(
                        new ConnectPoint(nodes.get(id).device(), PortNumber.portNumber(port)),
                        MacAddress.valueOf((long) id << Short.SIZE | port));
            }
            trunks.add(ImmutableTrunk.of(ends, 1));
        }
        return ImmutableTopology.of(nodes, trunks);
    }

    private static DeviceId device(int id) {
        return DeviceId.deviceId(String.format("of:%016x", id));
    }
}
