package org.onosproject.trill.onos.master;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketProcessor;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.Channels;
import org.onosproject.trill.onos.cluster.Election;
import org.onosproject.trill.onos.cluster.ImmutablePuntBatch;
import org.onosproject.trill.onos.cluster.Orders;
import org.onosproject.trill.onos.cluster.PuntBatch;
import org.onosproject.trill.onos.cluster.PuntQueue;
import org.onosproject.trill.onos.store.Stores;

/**
 * The part of the application that runs on every node: it carries out the leader's orders on the
 * switches that this node is master of, and passes their frames on.
 */
public final class Master implements AutoCloseable {
    private static final int SESSION_THREADS = 8;
    private static final int STORAGE_THREADS = 16;

    /** Batches of frames that may wait to be sent. Later ones are dropped. */
    private static final int EMISSIONS = 1024;

    private final Onos onos;
    private final Election election;
    private final Channels channels;
    private final AtomicLong term = new AtomicLong();
    private final Threads threads = new Threads("switch", SESSION_THREADS);
    private final Threads slowThreads = new Threads("storage", STORAGE_THREADS);
    private final Threads emitter = new Threads("emit", 1);
    private final Threads relay = new Threads("relay", 1);
    private final PuntQueue punts = new PuntQueue();
    private final Runnable relaySoon = relay.coalescing(this::relay);
    private final PacketProcessor processor = this::process;
    private final Sessions sessions;

    public Master(
            Onos onos, Stores stores, Pipelines pipelines, Election election, Channels channels) {
        this.onos = onos;
        this.election = election;
        this.channels = channels;
        Mastery mastery =
                ImmutableMastery.builder()
                        .onos(onos)
                        .stores(stores)
                        .threads(threads)
                        .slowThreads(slowThreads)
                        .term(term)
                        .leader(
                                report ->
                                        election.leader()
                                                .ifPresent(
                                                        leader ->
                                                                channels.reports.send(
                                                                        leader, report)))
                        .build();
        sessions = new Sessions(mastery, pipelines, this::tellLeader);
    }

    public void start() {
        channels.orders.listen(this::obey);
        election.onChange(sessions::reportAll);
        // After the advisors, so that ONOS's own link and host discovery see every frame.
        onos.packets().addProcessor(processor, PacketProcessor.director(0));
        sessions.start();
    }

    private void obey(Orders orders) {
        if (orders.term() < term.get()) {
            return;
        }
        orders.updates()
                .forEach(
                        order ->
                                sessions.of(order.update().device())
                                        .ifPresent(session -> session.obey(orders.term(), order)));
        if (!orders.frames().isEmpty() && emitter.backlog() < EMISSIONS) {
            emitter.execute(() -> orders.frames().forEach(this::emit));
        }
    }

    private void emit(PacketOut frame) {
        sessions.of(frame.port().deviceId()).ifPresent(session -> session.emit(frame));
    }

    private void process(PacketContext context) {
        sessions.of(context.inPacket().receivedFrom().deviceId())
                .flatMap(session -> session.pipeline().receive(context.inPacket()))
                .ifPresent(
                        punt -> {
                            context.block();
                            if (election.seemsWon()) {
                                channels.punts.send(
                                        onos.node(),
                                        ImmutablePuntBatch.of(List.of(punt), List.of()));
                            } else {
                                punts.add(punt);
                                relaySoon.run();
                            }
                        });
    }

    private void tellLeader(List<Drops> drops) {
        election.leader()
                .ifPresent(
                        leader ->
                                channels.punts.send(
                                        leader, ImmutablePuntBatch.of(List.of(), drops)));
    }

    private void relay() {
        while (!punts.isEmpty() && !Thread.currentThread().isInterrupted()) {
            PuntBatch batch = ImmutablePuntBatch.of(punts.take(), punts.takeDropped());
            election.leader()
                    .filter(leader -> !leader.equals(onos.node()))
                    .ifPresent(leader -> channels.punts.sendAndWait(leader, batch));
        }
    }

    @Override
    public void close() {
        onos.packets().removeProcessor(processor);
        sessions.close();
        List.of(threads, slowThreads, emitter, relay).forEach(Threads::close);
    }
}
