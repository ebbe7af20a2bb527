package org.onosproject.trill.app.compat;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.driver.OpenFlowAgent;
import org.projectfloodlight.openflow.protocol.OFMeterStats;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins the parts of a switch's answer to a poll of its meters. ONOS takes each part for the whole
 * answer, and adds again every meter that the part lacks. A part holds 1,170 meters. This class
 * stands between ONOS's object for a switch and ONOS's controller, which is a private field there.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class MeterReplies implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MeterReplies.class);

    /** For each connection, what gives it back to ONOS. */
    private final IdentityHashMap<OpenFlowSwitch, Runnable> guarded = new IdentityHashMap<>();

    /** Joins the answers on this connection, unless that is done already. */
    public synchronized void guard(OpenFlowSwitch connection) {
        guarded.keySet().removeIf(each -> !each.isConnected());
        try {
            if (!guarded.containsKey(connection)) {
                guarded.put(connection, PrivateFields.intercept(connection, "agent", Parts::new));
            }
        } catch (ReflectiveOperationException e) {
            LOG.warn("In this version of ONOS the answers to polls of meters cannot be joined", e);
        }
    }

    public synchronized void unguard(OpenFlowSwitch connection) {
        Optional.ofNullable(guarded.remove(connection)).ifPresent(Runnable::run);
    }

    @Override
    public synchronized void close() {
        guarded.values().forEach(Runnable::run);
        guarded.clear();
    }

    /** The parts that have come on one connection. */
    private static final class Parts implements InvocationHandler {
        private final Object controller;
        private final List<OFMeterStats> entries = new ArrayList<>();
        private long xid;

        Parts(Object controller) {
            this.controller = controller;
        }

        @Override
        public @Nullable Object invoke(Object proxy, Method method, Object[] arguments)
                throws Throwable {
            if (!method.getName().equals("processMessage")
                    || !(arguments[1] instanceof OFMeterStatsReply)) {
                return PrivateFields.forward(controller, method, arguments);
            }
            join((OFMeterStatsReply) arguments[1])
                    .ifPresent(
                            whole ->
                                    ((OpenFlowAgent) controller)
                                            .processMessage((Dpid) arguments[0], whole));
            return null;
        }

        private synchronized Optional<OFMeterStatsReply> join(OFMeterStatsReply part) {
            if (part.getXid() != xid) {
                // ONOS has dropped the end of the last answer, with its mastership.
                entries.clear();
                xid = part.getXid();
            }
            entries.addAll(part.getEntries());
            if (part.getFlags().contains(OFStatsReplyFlags.REPLY_MORE)) {
                return Optional.empty();
            }
            OFMeterStatsReply whole = part.createBuilder().setEntries(List.copyOf(entries)).build();
            entries.clear();
            return Optional.of(whole);
        }
    }
}
