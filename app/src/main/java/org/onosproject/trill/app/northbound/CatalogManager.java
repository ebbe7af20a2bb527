package org.onosproject.trill.app.northbound;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ImmutableCatalogPatch;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.Difference;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StreamItem;
import org.onosproject.trill.app.cluster.HeapLimit;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.Backup;
import org.onosproject.trill.app.store.ConfigStore;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.Identities;
import org.onosproject.trill.app.store.Proposal;
import org.onosproject.trill.app.store.UnconfirmedChange;
import org.onosproject.trill.core.campus.Campus;

/** Changes the configuration and the tenants by object on this node, and reads their history. */
public final class CatalogManager implements CatalogService, AutoCloseable {
    private static final int CALLBACKS = 4;

    private final ConfigStore store;
    private final LeaderRpc leader;
    private final ConvergenceWaiter convergence;
    private final ChangeStream stream;
    private final HeapLimit heap = HeapLimit.ofThisNode();

    /** Runs what callers have attached to their futures, which must not hold up the next writer. */
    private final TaskQueue callbacks;

    private volatile boolean closed;

    public CatalogManager(
            Threads threads,
            ConfigStore store,
            LeaderRpc leader,
            ConvergenceWaiter convergence,
            ChangeStream stream) {
        this.store = store;
        this.leader = leader;
        this.convergence = convergence;
        this.stream = stream;
        callbacks = threads.queue(Threads.Pool.IO, CALLBACKS);
    }

    @Override
    public Catalog catalog() {
        return guarded(store.read());
    }

    private Catalog guarded(DesiredState state) {
        return state.catalog().guarding(convergence.trunkPorts());
    }

    @Override
    public CompletableFuture<Catalog> change(ChangeRequest request, UnaryOperator<Catalog> edit) {
        return submit(
                request,
                present -> {
                    Catalog edited = edit.apply(guarded(present));
                    heap.check(present.catalog(), edited, convergence.switches());
                    store.checkIsisKey(present.catalog(), edited);
                    return Proposal.edit(present, edited);
                });
    }

    private CompletableFuture<Catalog> submit(
            ChangeRequest request, Function<DesiredState, Proposal> propose) {
        return handOver(store.submit(request, propose).thenApply(DesiredState::catalog));
    }

    private <T> CompletableFuture<T> handOver(CompletableFuture<T> result) {
        return result.isDone()
                ? result
                : result.whenCompleteAsync(
                        (value, failure) -> {},
                        task -> {
                            if (closed) {
                                task.run();
                            } else {
                                callbacks.execute(task);
                            }
                        });
    }

    @Override
    public Preview preview(Catalog edited) {
        edited.check();
        Catalog present = store.read().catalog();
        heap.check(present, edited, convergence.switches());
        store.checkIsisKey(present, edited);
        return leader.ask(LeaderCall.PREVIEW, ImmutableCatalogPatch.copyOf(edited.changes()));
    }

    @Override
    public CompletableFuture<Confirmation> whenApplied(long version, Duration timeout) {
        return convergence.whenApplied(version, timeout);
    }

    @Override
    public Page<ChangeView> history(Query query) {
        return Page.of(
                store.history(store.read()).changes(query.tenant()), query, change -> change);
    }

    @Override
    public Optional<ChangeView> historyOf(long version) {
        DesiredState state = store.read();
        return version < 1 || version > state.version()
                ? Optional.empty()
                : Optional.of(store.history(state).change(version));
    }

    @Override
    public Page<Difference> differences(long version, Query query) {
        return Page.of(
                Differences.of(store.history(store.read()).body(version), query.tenant()),
                query,
                difference -> difference);
    }

    @Override
    public Catalog rollBack(Catalog present, long version) {
        if (version < 0 || version > present.version()) {
            throw new InvalidConfigException(
                    "version",
                    Long.toString(version),
                    "the versions run from 0 to " + present.version());
        }
        return present.rollBack(store.history(store.read()).valuesAt(version, present.version()));
    }

    @Override
    public List<ChangeView> unconfirmed() {
        return store.read().unconfirmed().stream()
                .map(UnconfirmedChange::change)
                .collect(toImmutableList());
    }

    @Override
    public CompletableFuture<Catalog> confirm(ChangeRequest request, long version) {
        return submit(request, present -> Proposal.confirm(present, version));
    }

    @Override
    public CompletableFuture<Catalog> undo(ChangeRequest request, long version) {
        return submit(request, present -> Proposal.undo(present, version));
    }

    @Override
    public String streamPosition() {
        return stream.position();
    }

    @Override
    public CompletableFuture<List<StreamItem>> follow(String after, Duration timeout) {
        return handOver(stream.follow(after, timeout));
    }

    /** The configuration goes first, so that nothing is stored if it or the version is refused. */
    @Override
    public long restore(ChangeRequest request, String text, LongConsumer checkVersion) {
        Backup backup = Backup.parse(text);
        Map<String, String> identities = Identities.among(backup.records());
        checkUsable(identities);
        DesiredState stored =
                store.write(
                        request,
                        present -> {
                            checkVersion.accept(present.version());
                            return Proposal.restore(present, backup.config());
                        });
        leader.ask(LeaderCall.RESTORE_IDENTITIES, identities);
        return stored.version();
    }

    /** A record from which no campus can start would stop every later leader. */
    private static void checkUsable(Map<String, String> identities) {
        try {
            new Campus(CampusConfig.defaults(), Identities.secret(identities), identities, 0)
                    .flush(0);
        } catch (RuntimeException e) {
            throw new InvalidConfigException(
                    "records", null, "no campus can start from them: " + e.getMessage());
        }
    }

    @Override
    public long setRulesRemoved(ChangeRequest request, boolean removed, LongConsumer checkVersion) {
        return store.write(
                        request,
                        present -> {
                            checkVersion.accept(present.version());
                            return Proposal.setRulesRemoved(present, removed);
                        })
                .version();
    }

    /** The callbacks that wait still run, so that no caller is left without an answer. */
    @Override
    public void close() {
        closed = true;
    }
}
