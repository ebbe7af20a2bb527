package org.onosproject.trill.app.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.ControllerNode;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.CoreService;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.core.IdGenerator;
import org.onosproject.event.EventDeliveryService;
import org.onosproject.net.intent.FlowRuleIntent;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentCompiler;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentEvent;
import org.onosproject.net.intent.IntentExtensionService;
import org.onosproject.net.intent.IntentInstallCoordinator;
import org.onosproject.net.intent.IntentInstallationContext;
import org.onosproject.net.intent.IntentInstaller;
import org.onosproject.net.intent.IntentOperationContext;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.IntentStore;
import org.onosproject.net.intent.Key;
import org.onosproject.store.service.StorageService;
import org.onosproject.store.service.WallClockTimestamp;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.northbound.intent.TenantIntents;
import org.onosproject.trill.app.store.IntentReceipts;
import org.onosproject.trill.app.store.Stores;

/**
 * ONOS's intent framework for a {@link FakeCluster}: one store, and the steps that {@code
 * IntentManager} takes for a request. One node is the master of every key. Most of its public
 * methods are those of ONOS's services.
 */
public final class FakeIntents implements AutoCloseable {
    public final Map<Class<?>, IntentCompiler<?>> compilers = new HashMap<>();
    public final Map<Class<?>, IntentInstaller<?>> installers = new HashMap<>();

    /** How often the application has read an intent. */
    public int reads;

    private final FakeCluster cluster;
    private final boolean clustered;
    private final Map<Key, IntentData> current = new HashMap<>();
    private final Map<Key, IntentData> pending = new HashMap<>();
    private final IdGenerator ids = new AtomicLong()::incrementAndGet;
    private TenantIntents application;

    public FakeIntents(FakeCluster cluster, boolean clustered) {
        this.cluster = cluster;
        this.clustered = clustered;
        Intent.bindIdGenerator(ids);
    }

    /** Starts the intents' part of the application on a node, in the place of the one that ran. */
    public void start(FakeNode node) {
        stop();
        ControllerNode self = node.getLocalNode();
        StorageService storage =
                cluster.storage.service(call -> node.beforeStorageCall.accept(call));
        application =
                new TenantIntents(
                        node.threads,
                        new TenantIntents.Framework(
                                Fakes.of(CoreService.class, this),
                                Fakes.of(IntentStore.class, this),
                                Fakes.of(IntentExtensionService.class, this),
                                Fakes.of(IntentInstallCoordinator.class, this),
                                new ClusterMetadata(
                                        "test",
                                        self,
                                        Set.of(self),
                                        clustered ? Set.of(self) : Set.of()),
                                node.id),
                        node.catalog,
                        node.tenants,
                        new IntentReceipts(storage),
                        new EventLog(
                                Fakes.of(EventDeliveryService.class, node),
                                new Stores(storage, node.threads),
                                node.threads));
        application.start();
    }

    public void stop() {
        if (application != null) {
            application.close();
        }
    }

    /** ONOS keeps no intent through a restart of all nodes. */
    public void forgetAll() {
        current.clear();
    }

    @Override
    public void close() {
        Intent.unbindIdGenerator(ids);
    }

    public void submit(Intent intent) {
        addPending(IntentData.submit(application.storable(intent)));
    }

    public void withdraw(Intent intent) {
        addPending(IntentData.withdraw(application.storable(intent)));
    }

    public IntentState state(Key key) {
        return current.containsKey(key) ? current.get(key).state() : null;
    }

    public int count() {
        return current.size();
    }

    @SuppressWarnings("unchecked") // As in ONOS.
    private void process(IntentData request) {
        IntentData former = current.get(request.key());
        if (request.request() == IntentState.INSTALL_REQ) {
            IntentCompiler<Intent> compiler =
                    (IntentCompiler<Intent>) compilers.get(request.intent().getClass());
            IntentData data =
                    IntentData.nextState(
                            IntentData.compiled(request, compiler.compile(request.intent(), null)),
                            IntentState.INSTALLING);
            apply(former, data);
            write(data);
        } else if (former == null || former.installables().isEmpty()) {
            write(IntentData.nextState(request, IntentState.WITHDRAWN));
        } else {
            IntentData data =
                    IntentData.nextState(
                            IntentData.compiled(request, former.installables()),
                            IntentState.WITHDRAWING);
            apply(data, null);
            write(data);
        }
    }

    @SuppressWarnings("unchecked") // As in ONOS.
    private void apply(IntentData toUninstall, IntentData toInstall) {
        IntentInstallationContext whole = new IntentInstallationContext(toUninstall, toInstall);
        IntentOperationContext<Intent> context =
                new IntentOperationContext<>(
                        toUninstall == null ? List.of() : toUninstall.installables(),
                        toInstall == null ? List.of() : toInstall.installables(),
                        whole);
        whole.addPendingContext(context);
        ((IntentInstaller<Intent>) installers.get(FlowRuleIntent.class)).apply(context);
    }

    public void intentInstallSuccess(IntentOperationContext<?> context) {
        IntentInstallationContext whole = context.intentInstallationContext();
        whole.removePendingContext(context);
        if (whole.isPendingContextsEmpty()) {
            write(
                    whole.toInstall()
                            .map(data -> IntentData.nextState(data, IntentState.INSTALLED))
                            .orElseGet(
                                    () ->
                                            IntentData.nextState(
                                                    IntentData.compiled(
                                                            whole.toUninstall().orElseThrow(),
                                                            List.of()),
                                                    IntentState.WITHDRAWN)));
        }
    }

    // The store.

    public void addPending(IntentData request) {
        FakeNode node = cluster.nodes.get(0);
        IntentData data =
                IntentData.assign(
                        request, new WallClockTimestamp(node.threads.wallTime()), node.id);
        pending.put(data.key(), data);
        cluster.time.after(
                10,
                () -> {
                    if (data.equals(pending.get(data.key()))) {
                        process(data);
                    }
                });
    }

    public void write(IntentData data) {
        Key key = data.key();
        if (IntentData.isUpdateAcceptable(current.get(key), data)) {
            if (data.state() == IntentState.PURGE_REQ) {
                current.remove(key);
            } else {
                assertThat(clustered && data.intent() instanceof TenantIntent)
                        .as("it cannot be replicated")
                        .isFalse();
                current.put(key, IntentData.copy(data));
                IntentEvent.getEvent(data).ifPresent(application::intentChanged);
            }
        }
        pending.computeIfPresent(
                key,
                (same, waiting) -> waiting.version().isNewerThan(data.version()) ? waiting : null);
    }

    public IntentData getIntentData(Key key) {
        reads++;
        return current.get(key);
    }

    public Iterable<IntentData> getIntentData(boolean localOnly, long olderThan) {
        return List.copyOf(current.values());
    }

    public IntentData getPendingData(Key key) {
        return pending.get(key);
    }

    public boolean isMaster(Key key) {
        return true;
    }

    // The registries.

    public ApplicationId registerApplication(String name) {
        return new DefaultApplicationId(name.hashCode() & 0x7fff, name);
    }

    public Map<Class<?>, IntentCompiler<?>> getCompilers() {
        return Map.copyOf(compilers);
    }

    public void registerCompiler(Class<?> type, IntentCompiler<?> compiler) {
        compilers.put(type, compiler);
    }

    public void unregisterCompiler(Class<?> type) {
        compilers.remove(type);
    }

    public IntentInstaller<?> getInstaller(Class<?> type) {
        return installers.get(type);
    }

    public void registerInstaller(Class<?> type, IntentInstaller<?> installer) {
        installers.put(type, installer);
    }

    public void unregisterInstaller(Class<?> type) {
        installers.remove(type);
    }
}
