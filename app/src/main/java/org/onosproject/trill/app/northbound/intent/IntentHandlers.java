package org.onosproject.trill.app.northbound.intent;

import com.google.common.collect.Sets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.FlowRuleIntent;
import org.onosproject.net.intent.Intent;
import org.onosproject.net.intent.IntentCompiler;
import org.onosproject.net.intent.IntentData;
import org.onosproject.net.intent.IntentException;
import org.onosproject.net.intent.IntentExtensionService;
import org.onosproject.net.intent.IntentInstallCoordinator;
import org.onosproject.net.intent.IntentInstallationContext;
import org.onosproject.net.intent.IntentInstaller;
import org.onosproject.net.intent.IntentOperationContext;
import org.onosproject.net.intent.IntentState;
import org.onosproject.net.intent.Key;
import org.onosproject.trill.api.TenantIntent;

/**
 * Our compilers and our installer, which take the places of ONOS's own and pass other applications'
 * intents on to those. They never block. A tenant's intent stays INSTALLING or WITHDRAWING until
 * {@link IntentSynchronizer} gives it another state.
 */
final class IntentHandlers implements AutoCloseable {
    private final IntentExtensionService extensions;
    private final IntentInstallCoordinator coordinator;
    private final IntentTable table;
    private final Consumer<Key> onRequest;
    private final Map<Class<? extends Intent>, Compiler<?>> compilers = new HashMap<>();
    private @Nullable Installer installer;
    private volatile boolean closed;

    IntentHandlers(
            IntentExtensionService extensions,
            IntentInstallCoordinator coordinator,
            IntentTable table,
            Consumer<Key> onRequest) {
        this.extensions = extensions;
        this.coordinator = coordinator;
        this.table = table;
        this.onRequest = onRequest;
    }

    /**
     * Takes each place that is not ours, and says whether there was one. ONOS does not announce a
     * registration, so call it often.
     */
    synchronized boolean register() {
        if (closed) {
            return false;
        }
        boolean changed = false;
        IntentInstaller<FlowRuleIntent> present = extensions.getInstaller(FlowRuleIntent.class);
        if (installer == null || !installer.equals(present)) {
            installer = new Installer(present);
            extensions.registerInstaller(FlowRuleIntent.class, installer);
            changed = true;
        }
        Map<Class<? extends Intent>, IntentCompiler<? extends Intent>> registered =
                extensions.getCompilers();
        for (Class<? extends Intent> type :
                Sets.union(TenantRequest.STOCK_TYPES, Set.of(TenantIntent.class))) {
            if (!compilers.containsKey(type) || !compilers.get(type).equals(registered.get(type))) {
                wrap(type, registered.get(type));
                changed = true;
            }
        }
        return changed;
    }

    @SuppressWarnings("unchecked") // ONOS registers a compiler under the class that it compiles.
    private <T extends Intent> void wrap(Class<T> type, @Nullable IntentCompiler<?> stock) {
        Compiler<T> compiler = new Compiler<>(type, (IntentCompiler<T>) stock);
        compilers.put(type, compiler);
        extensions.registerCompiler(type, compiler);
    }

    private boolean takes(Intent intent) {
        return !closed && TenantRequest.isTenant(intent);
    }

    /** Gives back each place that is still ours. */
    @Override
    public synchronized void close() {
        closed = true;
        compilers.values().forEach(Compiler::giveBack);
        if (installer != null) {
            installer.giveBack();
        }
    }

    private final class Compiler<T extends Intent> implements IntentCompiler<T> {
        private final Class<T> type;
        private final @Nullable IntentCompiler<T> stock;

        Compiler(Class<T> type, @Nullable IntentCompiler<T> stock) {
            this.type = type;
            this.stock = stock;
        }

        @Override
        public List<Intent> compile(T intent, @Nullable List<Intent> former) {
            if (takes(intent)) {
                return IntentTable.installables(intent);
            }
            if (stock == null) {
                throw new IntentException("no compiler for " + type);
            }
            return stock.compile(intent, former);
        }

        void giveBack() {
            if (!equals(extensions.getCompilers().get(type))) {
                return;
            }
            if (stock == null) {
                extensions.unregisterCompiler(type);
            } else {
                extensions.registerCompiler(type, stock);
            }
        }
    }

    private final class Installer implements IntentInstaller<FlowRuleIntent> {
        private final @Nullable IntentInstaller<FlowRuleIntent> stock;

        Installer(@Nullable IntentInstaller<FlowRuleIntent> stock) {
            this.stock = stock;
        }

        @Override
        public void apply(IntentOperationContext<FlowRuleIntent> context) {
            IntentData data = context.toInstall().or(context::toUninstall).orElseThrow();
            if (!takes(data.intent())) {
                if (stock == null) {
                    coordinator.intentInstallFailed(context);
                } else {
                    stock.apply(context);
                }
                return;
            }
            removeStockRules(context);
            if (context.toInstall().isEmpty() && data.request() == IntentState.INSTALL_REQ) {
                // ONOS clears up after its own compiler has failed.
                coordinator.intentInstallSuccess(context);
            } else if (context.toInstall().isPresent()
                    && context.toUninstall().filter(former -> isRetry(former, data)).isPresent()) {
                table.setState(data, IntentState.FAILED);
            } else {
                onRequest.accept(data.key());
            }
        }

        /** ONOS submits a FAILED intent again every few seconds, and that is no new request. */
        private boolean isRetry(IntentData former, IntentData data) {
            return former.state() == IntentState.FAILED
                    && former.request() == IntentState.INSTALL_REQ
                    && former.intent().equals(data.intent());
        }

        private void removeStockRules(IntentOperationContext<FlowRuleIntent> context) {
            IntentData former =
                    context.toUninstall().filter(IntentTable::hasStockRules).orElse(null);
            if (former != null && stock != null) {
                // Our context stays pending in it, so the end of the removal does not end the
                // request.
                IntentInstallationContext removal = new IntentInstallationContext(former, null);
                removal.addPendingContext(context);
                stock.apply(
                        new IntentOperationContext<>(
                                context.intentsToUninstall(), List.of(), removal));
            }
        }

        void giveBack() {
            if (!equals(extensions.getInstaller(FlowRuleIntent.class))) {
                return;
            }
            if (stock == null) {
                extensions.unregisterInstaller(FlowRuleIntent.class);
            } else {
                extensions.registerInstaller(FlowRuleIntent.class, stock);
            }
        }
    }
}
