package org.onosproject.trill.app.northbound.intent;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.core.CoreService;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentEvent;
import org.onosproject.net.intent.IntentException;
import org.onosproject.net.intent.IntentExtensionService;
import org.onosproject.net.intent.IntentInstallCoordinator;
import org.onosproject.net.intent.IntentListener;
import org.onosproject.net.intent.IntentService;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillEvent;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/** Joins the tenants to ONOS's intent framework. */
public final class TenantIntents implements AutoCloseable {
    private static final long RECONCILE_INTERVAL = 2000;

    private final TrillAdminService admin;
    private final IntentService intents;
    private final IntentExtensionService extensions;
    private final IntentSynchronizer synchronizer;
    private final TenantInstaller installer;
    private final TaskQueue queue;
    private final Runnable advanceSoon;
    private final TrillListener configListener = this::changed;
    private final IntentListener intentListener = this::changed;

    public TenantIntents(
            Threads threads,
            TrillAdminService admin,
            TenantService tenants,
            CoreService core,
            IntentService intents,
            IntentExtensionService extensions,
            IntentInstallCoordinator coordinator) {
        this.admin = admin;
        this.intents = intents;
        this.extensions = extensions;
        queue = threads.queue(Threads.Pool.IO);
        synchronizer = new IntentSynchronizer(admin, tenants, intents, core);
        installer =
                new TenantInstaller(synchronizer, admin, tenants, coordinator, this::progressed);
        advanceSoon = queue.coalescing(installer::advance);
    }

    /**
     * ONOS's intent store serialises a fixed list of classes. In a cluster, any other would spoil
     * the batches in which the intents of other applications travel between nodes. The metadata
     * decides, because the first node of a cluster is alone for a while.
     */
    public static boolean workIn(ClusterMetadata cluster) {
        return cluster.getStorageNodes().isEmpty() && cluster.getControllerNodes().size() <= 1;
    }

    public void start() {
        extensions.registerInstaller(StoredTenantIntent.class, installer);
        extensions.registerCompiler(TenantIntent.class, this::compile);
        admin.addListener(configListener);
        intents.addListener(intentListener);
        queue.repeat(RECONCILE_INTERVAL, synchronizer::reconcile);
    }

    /** Has the intents that wait for the switches looked at again. */
    public void progressed() {
        advanceSoon.run();
    }

    private List<Intent> compile(TenantIntent intent, @Nullable List<Intent> former) {
        try {
            synchronizer.adopt(intent);
        } catch (UnavailableException e) {
            // ONOS compiles a FAILED intent again.
            throw new IntentException("the campus does not answer", e);
        }
        return List.of(new StoredTenantIntent(intent));
    }

    private void changed(TrillEvent event) {
        if (event.type() == EventView.Kind.CONFIG) {
            queue.execute(synchronizer::reconcile);
        }
    }

    private void changed(IntentEvent event) {
        if (event.type() == IntentEvent.Type.WITHDRAWN && event.subject() instanceof TenantIntent) {
            queue.execute(() -> synchronizer.withdrawn((TenantIntent) event.subject()));
        }
    }

    /** Withdraws nothing: the tenants keep forwarding, as the rest of the campus does. */
    @Override
    public void close() {
        intents.removeListener(intentListener);
        admin.removeListener(configListener);
        extensions.unregisterCompiler(TenantIntent.class);
        extensions.unregisterInstaller(StoredTenantIntent.class);
        queue.close();
    }
}
