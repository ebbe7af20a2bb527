package org.onosproject.trill.app.northbound.intent;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentInstallCoordinator;
import org.onosproject.net.intent.IntentInstaller;
import org.onosproject.net.intent.IntentOperationContext;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.Key;
import org.onosproject.trill.api.TenantIntent;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillService;

/** Reports an intent INSTALLED or WITHDRAWN once the switches have confirmed, and not before. */
final class TenantInstaller implements IntentInstaller<StoredTenantIntent> {
    /** One operation that ONOS waits for. */
    private static final class Operation {
        final IntentOperationContext<StoredTenantIntent> context;
        final TenantIntent intent;

        /** For a withdrawal: the version without the tenant, once that is stored. */
        @Nullable Long released;

        Operation(IntentOperationContext<StoredTenantIntent> context, TenantIntent intent) {
            this.context = context;
            this.intent = intent;
        }
    }

    private final IntentSynchronizer synchronizer;
    private final TrillService trill;
    private final TenantService tenants;
    private final IntentInstallCoordinator coordinator;
    private final Runnable wake;

    /** A later operation on a key replaces an earlier one, whose outcome ONOS would ignore. */
    private final Map<Key, Operation> operations = new ConcurrentHashMap<>();

    /**
     * @param wake asks for a call of {@link #advance}
     */
    TenantInstaller(
            IntentSynchronizer synchronizer,
            TrillService trill,
            TenantService tenants,
            IntentInstallCoordinator coordinator,
            Runnable wake) {
        this.synchronizer = synchronizer;
        this.trill = trill;
        this.tenants = tenants;
        this.coordinator = coordinator;
        this.wake = wake;
    }

    @Override
    public void apply(IntentOperationContext<StoredTenantIntent> context) {
        IntentData data = context.toInstall().or(context::toUninstall).orElseThrow();
        if (context.toInstall().isEmpty() && data.request() == IntentState.INSTALL_REQ) {
            // ONOS clears up after a request that FAILED. What was in force stays in force.
            operations.remove(data.key());
            coordinator.intentInstallSuccess(context);
            return;
        }
        operations.put(data.key(), new Operation(context, (TenantIntent) data.intent()));
        wake.run();
    }

    /** Reports each operation that has ended. One thread calls it. */
    void advance() {
        // Taken before the states, so that no state is older than its operation.
        List<Operation> waiting = List.copyOf(operations.values());
        if (waiting.isEmpty()) {
            return;
        }
        Map<String, IntentState> states = tenants.states();
        for (Operation operation : waiting) {
            IntentState state = states.get(operation.intent.tenant().name());
            if (operation.context.toInstall().isEmpty()) {
                if (!hasLeft(operation)) {
                    continue;
                }
                coordinator.intentInstallSuccess(operation.context);
            } else if (state == IntentState.INSTALLING) {
                continue;
            } else if (state == IntentState.FAILED) {
                coordinator.intentInstallFailed(operation.context);
            } else if (state == IntentState.INSTALLED && synchronizer.isCurrent(operation.intent)) {
                coordinator.intentInstallSuccess(operation.context);
            }
            operations.remove(operation.intent.key(), operation);
        }
    }

    private boolean hasLeft(Operation withdrawal) {
        if (withdrawal.released == null) {
            withdrawal.released = synchronizer.release(withdrawal.intent);
        }
        return trill.whenConfirmed(withdrawal.released, Duration.ZERO).join().confirmed();
    }
}
