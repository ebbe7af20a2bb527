package org.onosproject.trill.lab.runtime;

import io.atomix.primitive.partition.Partition;
import io.atomix.primitive.partition.PartitionGroup;
import io.atomix.primitive.partition.PartitionService;
import io.atomix.protocols.raft.impl.RaftContext;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Tells the lab what a storage node is in each Raft partition. The file {@code raft.txt} has a line
 * for each: the name, the node's role, its term and its commit index.
 */
final class RaftReport {
    private static final long INTERVAL = 100;

    private RaftReport() {}

    /** Never returns. The service must have started. */
    static void keepWriting(PartitionService service)
            throws InterruptedException, IOException, ReflectiveOperationException {
        List<RaftContext> servers = new ArrayList<>();
        List<PartitionGroup> groups = new ArrayList<>(service.getPartitionGroups());
        groups.add(service.getSystemPartitionGroup());
        for (PartitionGroup group : groups) {
            for (Partition partition : group.getPartitions()) {
                // Atomix publishes only what its client has heard, not what its server knows.
                Object server = field(field(partition, "server"), "server");
                servers.add((RaftContext) field(server, "context"));
            }
        }
        while (true) {
            StringBuilder report = new StringBuilder();
            for (RaftContext server : servers) {
                report.append(
                        String.format(
                                "%s %s %d %d%n",
                                server.getName(),
                                server.getRole(),
                                server.getTerm(),
                                server.getCommitIndex()));
            }
            Path whole = Files.writeString(Path.of("raft.new"), report);
            Files.move(whole, Path.of("raft.txt"), StandardCopyOption.ATOMIC_MOVE);
            Thread.sleep(INTERVAL);
        }
    }

    private static Object field(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(owner);
    }
}
