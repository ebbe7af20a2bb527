package org.onosproject.trill.lab.runtime;

import io.atomix.core.Atomix;
import io.atomix.protocols.raft.partition.RaftPartitionGroup;
import java.io.File;
import java.util.concurrent.CountDownLatch;

/** The Atomix node that holds a lab cluster's stores, in the working directory. */
public final class StorageNode {
    private StorageNode() {}

    /** Takes the cluster's name, this node's ID and its port, and runs until it is killed. */
    public static void main(String[] arguments) throws InterruptedException {
        String member = arguments[1];
        Atomix.builder()
                .withClusterId(arguments[0])
                .withMemberId(member)
                .withHost("127.0.0.1")
                .withPort(Integer.parseInt(arguments[2]))
                .withManagementGroup(partitions("system", member))
                .withPartitionGroups(partitions("raft", member))
                .build()
                .start()
                .join();
        new CountDownLatch(1).await();
    }

    private static RaftPartitionGroup partitions(String name, String member) {
        return RaftPartitionGroup.builder(name)
                .withNumPartitions(1)
                .withMembers(member)
                .withDataDirectory(new File(name))
                .build();
    }
}
