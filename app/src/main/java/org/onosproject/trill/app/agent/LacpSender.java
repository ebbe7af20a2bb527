package org.onosproject.trill.app.agent;

import static com.google.common.collect.ImmutableMap.toImmutableMap;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.MastershipRole;
import org.onosproject.trill.app.cluster.Heartbeats;
import org.onosproject.trill.app.cluster.Lacpdus;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.core.plan.PacketOut;

/**
 * Runs on every node. It holds the latest LACPDU of each port, and repeats those of the switches
 * for which it wins the {@link LacpSenderElection}, so that a bond outlasts its leader and its
 * master. The leader's own LACPDUs pass through the same queue, so no older frame follows them.
 */
public final class LacpSender implements AutoCloseable {
    private static final long TICK = 50;

    /**
     * A partner at the fast rate waits 3 s, and most of that is left for another node to step in.
     */
    private static final long FAST_REPEAT = 400;

    private static final long SLOW_REPEAT = 30_000;

    private final Threads threads;
    private final SessionManager sessions;
    private final DirectConnections connections;
    private final LacpSenderElection election;
    private final TaskQueue queue;

    /** When this node last sent each port's present frame, for as long as it is the one to send. */
    private final Map<ConnectPoint, Long> sentAt = new HashMap<>();

    /**
     * The leader's latest frame for each port without a partner, if it could not be sent yet. The
     * leader asks for a partner only a few times, and then every 30 s.
     */
    private final Map<ConnectPoint, PacketOut> postponed = new HashMap<>();

    private ImmutableMap<ConnectPoint, PacketOut> held = ImmutableMap.of();
    private long term;

    public LacpSender(
            Threads threads,
            SessionManager sessions,
            DirectConnections connections,
            LacpSenderElection election) {
        this.threads = threads;
        this.sessions = sessions;
        this.connections = connections;
        this.election = election;
        queue = threads.queue(Threads.Pool.IO);
    }

    public void start() {
        queue.repeat(TICK, this::repeat);
    }

    /**
     * Takes a leader's keepalives, if it has sent them, and the LACPDUs that it wants sent now. It
     * does not block.
     */
    void receive(long leadersTerm, @Nullable List<PacketOut> keepalives, List<PacketOut> lacpdus) {
        queue.execute(
                () -> {
                    if (leadersTerm > term) {
                        term = leadersTerm;
                        postponed.clear();
                    }
                    if (leadersTerm == term) {
                        Optional.ofNullable(keepalives).ifPresent(this::hold);
                        lacpdus.forEach(this::sendForLeader);
                    }
                });
    }

    private void hold(List<PacketOut> keepalives) {
        ImmutableMap<ConnectPoint, PacketOut> next = Maps.uniqueIndex(keepalives, PacketOut::port);
        sentAt.keySet().removeIf(port -> !Objects.equals(held.get(port), next.get(port)));
        postponed.keySet().removeAll(next.keySet());
        held = next;
    }

    private void sendForLeader(PacketOut frame) {
        postponed.remove(frame.port());
        if (standing(frame.port().deviceId()).isEmpty()) {
            return;
        }
        if (election.isUpToDate(!held.isEmpty())) {
            send(frame);
        } else if (!held.containsKey(frame.port())) {
            postponed.put(frame.port(), frame);
        }
    }

    private void repeat() {
        boolean upToDate = election.isUpToDate(!held.isEmpty());
        if (upToDate) {
            List.copyOf(postponed.values()).forEach(this::sendForLeader);
        }
        if (held.isEmpty()) {
            return;
        }
        Map<DeviceId, Long> reached = upToDate ? reached() : Map.of();
        election.offer(reached);
        Map<DeviceId, Boolean> won = new HashMap<>();
        reached.forEach((device, standing) -> won.put(device, election.wins(device, standing)));
        for (PacketOut frame : held.values()) {
            if (!won.getOrDefault(frame.port().deviceId(), false)) {
                sentAt.remove(frame.port());
            } else if (isDue(frame)) {
                send(frame);
            }
        }
    }

    private Map<DeviceId, Long> reached() {
        return held.keySet().stream()
                .map(ConnectPoint::deviceId)
                .distinct()
                .flatMap(device -> standing(device).map(each -> Map.entry(device, each)).stream())
                .collect(toImmutableMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** This node's term as the switch's master, or STANDBY. Nothing, if it cannot send there. */
    private Optional<Long> standing(DeviceId device) {
        MastershipRole role =
                connections.handles(device) ? connections.role(device) : MastershipRole.MASTER;
        if (role == MastershipRole.MASTER) {
            return sessions.of(device).map(SwitchSession::mastershipTerm);
        }
        return role == MastershipRole.STANDBY ? Optional.of(Heartbeats.STANDBY) : Optional.empty();
    }

    private boolean isDue(PacketOut frame) {
        Long last = sentAt.get(frame.port());
        return last == null
                || threads.now() - last
                        >= (Lacpdus.hasFastPartner(frame) ? FAST_REPEAT : SLOW_REPEAT);
    }

    private void send(PacketOut frame) {
        DeviceId device = frame.port().deviceId();
        if (connections.handles(device)) {
            connections.send(frame);
        } else {
            sessions.of(device).ifPresent(session -> session.emit(frame));
        }
        if (held.containsKey(frame.port())) {
            sentAt.put(frame.port(), threads.now());
        }
    }

    @Override
    public void close() {
        queue.close();
    }
}
