package org.onosproject.trill.app.agent.p4;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.app.agent.SessionKey;
import org.onosproject.trill.app.agent.SwitchTables;
import org.onosproject.trill.app.compat.ImmutableListing;
import org.onosproject.trill.app.compat.Listing;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.GroupTable;
import org.onosproject.trill.dataplane.reconcile.Worker;

/**
 * One session's way to the tables of a P4 switch. A call that the switch does not answer ends the
 * session, so nothing is confirmed on a guess.
 */
final class P4Tables implements SwitchTables {
    /** How often a switch is asked for its program while it does not run ours. */
    private static final long RETRY = 250;

    private final P4Runtime runtime;
    private final SessionKey key;
    private final ProgramReload reload;
    private final Worker worker;
    private final BooleanSupplier isStillMaster;

    /** The writes of all this node's sessions with the switch, in order. */
    private final Executor writes;

    private volatile boolean earlierWritesAnswered;
    private volatile long nextTry;
    private @Nullable P4RuntimeSwitch device;
    private @Nullable TableEntries entries;
    private @Nullable ReplicationEntries groups;
    private volatile boolean open;

    P4Tables(
            P4Runtime runtime,
            SessionKey key,
            ProgramReload reload,
            Executor writes,
            Worker worker,
            BooleanSupplier isStillMaster) {
        this.runtime = runtime;
        this.key = key;
        this.reload = reload;
        this.writes = writes;
        this.worker = worker;
        this.isStillMaster = isStillMaster;
        // A write of an earlier session has the same election ID, and could overtake our read.
        writes.execute(() -> earlierWritesAnswered = true);
    }

    @Override
    public boolean mayAdvance() {
        return earlierWritesAnswered && worker.now() >= nextTry;
    }

    @Override
    public boolean advance(long now) {
        nextTry = now + RETRY;
        if (device == null) {
            device = runtime.reach(key.device(), key.mastership().termNumber());
            checkState(isStillMaster.getAsBoolean(), "this node is no longer the master");
            device.arbitrate();
        }
        if (!device.isPrimary() || !reload.advance(device, isStillMaster)) {
            return false;
        }
        groups = new ReplicationEntries(device, runtime.application(), this::call);
        // The switch answers a read only when it has finished loading a program.
        groups.read();
        entries =
                new TableEntries(
                        device,
                        runtime.codec(key.device()),
                        task -> writes.execute(() -> call(task)),
                        worker::now,
                        runtime.listener());
        open = true;
        return true;
    }

    private void call(Runnable task) {
        try {
            if (isStillMaster.getAsBoolean()) {
                task.run();
            }
        } catch (RuntimeException e) {
            worker.post(
                    () -> {
                        throw e;
                    });
        }
    }

    /**
     * Whether the switch is known to run our program. Another would misread the header of a frame
     * that we send, and BMv2 can crash on one that comes while it loads.
     */
    boolean isOpen() {
        return open;
    }

    /** Any thread may call this. */
    Optional<P4RuntimeSwitch> opened() {
        return open && isStillMaster.getAsBoolean()
                ? Optional.of(requireNonNull(device))
                : Optional.empty();
    }

    /** It does not block. */
    void send(OutboundPacket packet) {
        opened().ifPresent(target -> target.send(packet));
    }

    @Override
    public boolean wasReloaded() {
        return reload.hasReplacedEntries();
    }

    @Override
    public Listing list() {
        P4RuntimeSwitch target = requireNonNull(device);
        checkState(target.isPrimary(), "%s has another master or no program", key.device());
        checkState(
                target.running() == P4RuntimeSwitch.Running.OURS,
                "%s no longer runs our program",
                key.device());
        return ImmutableListing.builder().ours(requireNonNull(entries).read()).build();
    }

    @Override
    public FlowTable flows() {
        return requireNonNull(entries);
    }

    @Override
    public GroupTable groups() {
        return requireNonNull(groups);
    }
}
