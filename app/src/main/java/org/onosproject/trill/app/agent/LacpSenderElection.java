package org.onosproject.trill.app.agent;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.app.cluster.Heartbeats;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Decides which node sends a switch's LACPDUs, far sooner than ONOS elects a master. Of the nodes
 * that are heard and reach the switch, it is the latest master, or else the standby with the lowest
 * ID. Two nodes may both send for a moment, which does no harm.
 *
 * <p>A node that has been paused or cut off must not send. Its frames may be out of date. If it
 * still takes itself for the master, the switch would also answer with an error, upon which ONOS
 * takes the role back from the true master.
 */
public final class LacpSenderElection implements AutoCloseable {
    private static final long HEARTBEAT_INTERVAL = 200;

    /** A node that is not heard for so long is passed over. */
    private static final long SILENCE = 800;

    /** It is shorter than the time for which ONOS lets a node that is cut off keep its roles. */
    private static final long STORAGE_ANSWER_LASTS = 2000;

    /** The longest that a node stays silent after its return, while it hears what it has missed. */
    private static final long MAX_CATCH_UP = 2500;

    private final NodeId node;
    private final Threads threads;
    private final Heartbeats heartbeats;
    private final IntSupplier clusterSize;
    private final TaskQueue storageQueue;
    private final Runnable askStorageSoon;
    private final Map<NodeId, Heard> others = new ConcurrentHashMap<>();
    private volatile long storageAnswerLastsUntil;
    private long nextStorageCall;
    private long nextHeartbeat;
    private long lastInTouch;
    private long silentUntil;

    /**
     * @param askStorage returns only if the cluster's storage has answered
     */
    public LacpSenderElection(
            NodeId node,
            Threads threads,
            Heartbeats heartbeats,
            IntSupplier clusterSize,
            Runnable askStorage) {
        this.node = node;
        this.threads = threads;
        this.heartbeats = heartbeats;
        this.clusterSize = clusterSize;
        lastInTouch = threads.now();
        storageQueue = threads.queue(Threads.Pool.IO);
        askStorageSoon =
                storageQueue.coalescing(
                        () -> {
                            askStorage.run();
                            storageAnswerLastsUntil = threads.now() + STORAGE_ANSWER_LASTS;
                        });
        heartbeats.listen(
                (sender, switches) -> {
                    if (!sender.equals(node)) {
                        others.put(sender, new Heard(sender, threads.now(), switches));
                    }
                });
    }

    /**
     * Whether this node may send at all. Call it several times a second, or it sees a pause.
     *
     * @param heartbeatsDue nodes send heartbeats only while they hold LACPDUs
     */
    boolean isUpToDate(boolean heartbeatsDue) {
        int size = clusterSize.getAsInt();
        long now = threads.now();
        if (heartbeatsDue && 2 * (heard().count() + 1) <= size && !storageAnswers(now)) {
            return false;
        }
        long away = now - lastInTouch;
        lastInTouch = now;
        if (size > 1 && away > SILENCE) {
            silentUntil = Math.max(silentUntil, now + Math.min(away / 2, MAX_CATCH_UP));
        }
        return now >= silentUntil;
    }

    /** Only the storage can tell a node that is cut off from the last one that is running. */
    private boolean storageAnswers(long now) {
        if (now >= nextStorageCall) {
            nextStorageCall = now + HEARTBEAT_INTERVAL;
            askStorageSoon.run();
        }
        return now < storageAnswerLastsUntil;
    }

    /** Tells the others, when that is due, to which switches this node can send. */
    void offer(Map<DeviceId, Long> switches) {
        if (threads.now() >= nextHeartbeat) {
            nextHeartbeat = threads.now() + HEARTBEAT_INTERVAL;
            heartbeats.sendToAll(switches);
        }
    }

    /**
     * @param term this node's as the switch's master, or {@link Heartbeats#STANDBY}
     */
    boolean wins(DeviceId device, long term) {
        return heard().noneMatch(
                        other -> {
                            Long theirs = other.switches.get(device);
                            return theirs != null
                                    && (theirs > term
                                            || (theirs == term && other.node.compareTo(node) < 0));
                        });
    }

    private Stream<Heard> heard() {
        long now = threads.now();
        return others.values().stream().filter(other -> now - other.at < SILENCE);
    }

    @Override
    public void close() {
        storageQueue.close();
    }

    private static final class Heard {
        final NodeId node;
        final long at;
        final Map<DeviceId, Long> switches;

        Heard(NodeId node, long at, Map<DeviceId, Long> switches) {
            this.node = node;
            this.at = at;
            this.switches = switches;
        }
    }
}
