package org.onosproject.trill.app.compat;

import static com.google.common.base.Preconditions.checkState;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.trill.dataplane.spi.Leases;

/**
 * Has ONOS list the rules that it finds in a switch, but only in a switch that is being read.
 *
 * <p>ONOS's own setting for that applies to every device. ONOS also takes an imported rule for one
 * with an idle timeout of zero, and deletes it at the next poll. So this class leaves the setting
 * alone. It turns the import on inside this node's flow service, and stands between that service
 * and its store. There it makes the rules of those switches permanent, and drops all other imports.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowImport implements AutoCloseable {
    private static final String FLAG = "importExtraneousRules";

    private final Object service;
    private final Field flag;
    private final BooleanSupplier operatorImports;
    private final Runnable restoreStore;
    private final Map<DeviceId, BooleanSupplier> readers = new ConcurrentHashMap<>();
    private long interruptions;
    private boolean closed;

    /**
     * @param service ONOS's own object behind its flow service
     * @param operatorImports says whether the operator has turned ONOS's setting on
     */
    public FlowImport(Object service, BooleanSupplier operatorImports) {
        this.service = service;
        this.operatorImports = operatorImports;
        try {
            flag = PrivateFields.find(service, FLAG);
            restoreStore =
                    PrivateFields.intercept(
                            service, "store", store -> filter((FlowRuleStore) store));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(
                    "this version of ONOS gives no way to read a switch's rules", e);
        }
    }

    private InvocationHandler filter(FlowRuleStore store) {
        return (proxy, method, arguments) ->
                method.getName().equals("addOrUpdateFlowRule")
                        ? found(store, (FlowEntry) arguments[0])
                        : PrivateFields.forward(store, method, arguments);
    }

    private @Nullable FlowRuleEvent found(FlowRuleStore store, FlowEntry entry) {
        if (store.getFlowEntry(entry) != null) {
            return store.addOrUpdateFlowRule(entry);
        }
        if (Leases.isLease(entry)) {
            // ONOS would add it again once it has timed out.
            return null;
        }
        if (readers.getOrDefault(entry.deviceId(), () -> false).getAsBoolean()) {
            return store.addOrUpdateFlowRule(permanent(entry));
        }
        return operatorImports.getAsBoolean() ? store.addOrUpdateFlowRule(entry) : null;
    }

    private static FlowEntry permanent(FlowEntry entry) {
        if (entry.isPermanent() || entry.timeout() > 0) {
            return entry;
        }
        FlowRule rule =
                DefaultFlowRule.builder()
                        .forDevice(entry.deviceId())
                        .forTable(entry.table())
                        .withPriority(entry.priority())
                        .withSelector(entry.selector())
                        .withTreatment(entry.treatment())
                        .withCookie(entry.id().value())
                        .makePermanent()
                        .build();
        return new DefaultFlowEntry(
                rule, FlowEntryState.ADDED, entry.life(), entry.packets(), entry.bytes());
    }

    /**
     * Imports the switch's rules for as long as the reader gives true. ONOS turns the import off
     * whenever a setting of its flow service changes. If two calls give the same number, it has
     * been on all the time between them.
     */
    synchronized long start(DeviceId device, BooleanSupplier reader) {
        checkState(!closed, "the application has stopped");
        readers.put(device, reader);
        if (!setFlag(true)) {
            interruptions++;
        }
        return interruptions;
    }

    void stop(DeviceId device, BooleanSupplier reader) {
        readers.remove(device, reader);
    }

    /** Gives its former value. */
    private boolean setFlag(boolean on) {
        try {
            boolean former = flag.getBoolean(service);
            flag.setBoolean(service, on);
            return former;
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("the field was made accessible", e);
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        setFlag(operatorImports.getAsBoolean());
        restoreStore.run();
    }
}
