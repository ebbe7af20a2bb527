package org.onosproject.trill.app.compat;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFMessage;

/**
 * Finds the rules that a switch refuses and ONOS calls installed. ONOS's provider passes on only
 * some types of error, and not the one for a rule whose meter is late, lost or refused.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class IgnoredRuleErrors implements OpenFlowMessageListener {
    // An error holds the start of the message that was refused.
    private static final int TYPE_AT = 1;
    private static final int COOKIE_AT = 8;
    private static final int FLOW_MOD = 14;

    /**
     * For each switch with an operation under way, the cookies of the rules that it has refused
     * since.
     */
    private final Map<Dpid, Set<Long>> refused = new ConcurrentHashMap<>();

    /**
     * ONOS calls this before it hands the barrier's reply, which follows the errors, to its
     * provider.
     */
    @Override
    public void handleIncomingMessage(Dpid dpid, OFMessage message) {
        Set<Long> cookies = message instanceof OFErrorMsg ? refused.get(dpid) : null;
        if (cookies != null) {
            ByteBuffer cause = ByteBuffer.wrap(((OFErrorMsg) message).getData().getData());
            if (cause.limit() >= COOKIE_AT + Long.BYTES && cause.get(TYPE_AT) == FLOW_MOD) {
                cookies.add(cause.getLong(COOKIE_AT));
            }
        }
    }

    @Override
    public void handleOutgoingMessage(Dpid dpid, List<OFMessage> messages) {}

    /** Gives a table that also reports these rules as failed. It takes one operation at a time. */
    public FlowTable watching(Dpid dpid, FlowTable table) {
        return new FlowTable() {
            @Override
            public void write(
                    List<FlowRule> additions,
                    List<FlowRule> removals,
                    Consumer<Set<FlowRule>> done) {
                Set<Long> cookies = ConcurrentHashMap.newKeySet();
                refused.put(dpid, cookies);
                table.write(
                        additions,
                        removals,
                        failed -> {
                            refused.computeIfPresent(
                                    dpid,
                                    (same, present) -> isSame(present, cookies) ? null : present);
                            done.accept(
                                    ImmutableSet.<FlowRule>builder()
                                            .addAll(failed)
                                            .addAll(
                                                    Iterables.filter(
                                                            Iterables.concat(additions, removals),
                                                            rule ->
                                                                    cookies.contains(
                                                                            rule.id().value())))
                                            .build());
                        });
            }

            @Override
            public void forget(FlowRule rule) {
                table.forget(rule);
            }
        };
    }

    /** A later session may have begun an operation before an earlier one's was answered. */
    @SuppressWarnings("ReferenceEquality")
    private static boolean isSame(Set<Long> one, Set<Long> other) {
        return one == other;
    }
}
