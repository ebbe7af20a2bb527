package org.onosproject.trill.onos.intent;

import static org.onlab.util.Tools.groupedThreads;

import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.ClusterMetadata;
import org.onosproject.cluster.ClusterMetadataService;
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
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins the tenants to ONOS's intent framework. */
@Component(
        immediate = true,
        service = {})
public final class TenantIntents {
    private static final Logger LOG = LoggerFactory.getLogger(TenantIntents.class);
    private static final long ADVANCE_MILLIS = 250;
    private static final long RECONCILE_MILLIS = 2000;

    @Reference TrillAdminService admin;
    @Reference TenantService tenants;
    @Reference CoreService core;
    @Reference ClusterMetadataService cluster;
    @Reference IntentService intents;
    @Reference IntentExtensionService extensions;
    @Reference IntentInstallCoordinator coordinator;

    private final TrillListener configListener = this::changed;
    private final IntentListener intentListener = this::changed;

    private IntentBook book;
    private TenantInstaller installer;
    private ScheduledExecutorService worker;

    /** The tasks run until stopped, so nobody waits for their futures. */
    @Activate
    @SuppressWarnings("FutureReturnValueIgnored")
    void activate() {
        worker =
                Executors.newSingleThreadScheduledExecutor(
                        groupedThreads("onos/trill", "intents", LOG));
        book = new IntentBook(admin, tenants, intents, core);
        installer = new TenantInstaller(book, admin, tenants, coordinator, this::wake);
        if (isCluster(cluster.getClusterMetadata())) {
            // Its serializer knows a fixed list of classes. Any other would spoil the batches in
            // which the intents of other applications travel between nodes.
            LOG.info(
                    "Tenants are not ONOS intents in a cluster, whose intent store cannot replicate them");
            return;
        }
        extensions.registerInstaller(StoredTenantIntent.class, installer);
        extensions.registerCompiler(TenantIntent.class, this::compile);
        admin.addListener(configListener);
        intents.addListener(intentListener);
        worker.scheduleWithFixedDelay(
                patient(book::reconcile), 0, RECONCILE_MILLIS, TimeUnit.MILLISECONDS);
        worker.scheduleWithFixedDelay(
                patient(installer::advance), 0, ADVANCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Withdraws nothing: the tenants keep forwarding, as the rest of the campus does. */
    @Deactivate
    void deactivate() {
        if (!isCluster(cluster.getClusterMetadata())) {
            intents.removeListener(intentListener);
            admin.removeListener(configListener);
            extensions.unregisterCompiler(TenantIntent.class);
            extensions.unregisterInstaller(StoredTenantIntent.class);
        }
        worker.shutdownNow();
    }

    /** By the metadata, because the first node of a cluster is alone for a while. */
    private static boolean isCluster(ClusterMetadata metadata) {
        return !metadata.getStorageNodes().isEmpty() || metadata.getControllerNodes().size() > 1;
    }

    private List<Intent> compile(TenantIntent intent, @Nullable List<Intent> former) {
        try {
            book.adopt(intent);
        } catch (UnavailableException | CompletionException e) {
            // ONOS compiles a FAILED intent again.
            throw new IntentException("the campus does not answer", e);
        }
        return List.of(new StoredTenantIntent(intent));
    }

    private void wake() {
        worker.execute(patient(installer::advance));
    }

    private void changed(TrillEvent event) {
        if (event.type() == EventView.Kind.CONFIG) {
            worker.execute(patient(book::reconcile));
        }
    }

    private void changed(IntentEvent event) {
        if (event.type() == IntentEvent.Type.WITHDRAWN && event.subject() instanceof TenantIntent) {
            worker.execute(patient(() -> book.withdrawn((TenantIntent) event.subject())));
        }
    }

    /** What fails is tried again by the next periodic run. */
    private static Runnable patient(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (UnavailableException | CompletionException e) {
                LOG.debug("The campus does not answer", e);
            } catch (RuntimeException e) {
                LOG.warn("Cannot keep the tenant intents in step", e);
            }
        };
    }
}
