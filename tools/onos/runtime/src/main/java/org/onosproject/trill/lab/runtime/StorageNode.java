package org.onosproject.trill.lab.runtime;

import io.atomix.cluster.Node;
import io.atomix.cluster.discovery.BootstrapDiscoveryProvider;
import io.atomix.core.Atomix;
import io.atomix.protocols.raft.partition.RaftPartitionGroup;
import io.atomix.storage.StorageLevel;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;

/**
 * An Atomix node that holds a lab cluster's stores, in the working directory. As in the settings
 * that ONOS's own tools generate, the stores have one Raft partition for each node. Every node is a
 * member of every partition.
 */
public final class StorageNode {
    private static final String HOST = "127.0.0.1";

    private StorageNode() {}

    /**
     * Takes the cluster's name, this node's ID and port, and then the ID and port of each other
     * node. It runs until it is killed.
     */
    public static void main(String[] arguments)
            throws InterruptedException, IOException, ReflectiveOperationException {
        List<Node> nodes = new ArrayList<>();
        for (int i = 1; i < arguments.length; i += 2) {
            int port = Integer.parseInt(arguments[i + 1]);
            nodes.add(Node.builder().withId(arguments[i]).withHost(HOST).withPort(port).build());
        }
        Atomix atomix =
                Atomix.builder()
                        .withClusterId(arguments[0])
                        .withMemberId(arguments[1])
                        .withAddress(nodes.get(0).address())
                        .withMembershipProvider(
                                BootstrapDiscoveryProvider.builder().withNodes(nodes).build())
                        .withManagementGroup(partitions("system", 1, nodes))
                        .withPartitionGroups(partitions("raft", nodes.size(), nodes))
                        .build();
        atomix.start().join();
        if (nodes.size() > 1) {
            RaftReport.keepWriting(atomix.getPartitionService());
        }
        new CountDownLatch(1).await();
    }

    private static RaftPartitionGroup partitions(String name, int count, List<Node> nodes) {
        return RaftPartitionGroup.builder(name)
                .withNumPartitions(count)
                .withPartitionSize(nodes.size())
                .withMembers(
                        nodes.stream().map(node -> node.id().id()).collect(Collectors.toList()))
                .withStorageLevel(StorageLevel.DISK)
                .withDataDirectory(new File(name))
                .build();
    }
}
