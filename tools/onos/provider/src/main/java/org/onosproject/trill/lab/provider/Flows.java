package org.onosproject.trill.lab.provider;

import static org.onosproject.trill.lab.provider.Switches.OF;
import static org.onosproject.trill.lab.provider.Switches.deviceId;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.CompletedBatchOperation;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRule.FlowRemoveReason;
import org.onosproject.net.flow.FlowRuleProvider;
import org.onosproject.net.flow.FlowRuleProviderRegistry;
import org.onosproject.net.flow.FlowRuleProviderService;
import org.onosproject.net.flow.IndexTableId;
import org.onosproject.net.flow.oldbatch.FlowRuleBatchEntry;
import org.onosproject.net.flow.oldbatch.FlowRuleBatchEntry.FlowRuleOperation;
import org.onosproject.net.flow.oldbatch.FlowRuleBatchOperation;
import org.onosproject.openflow.controller.Dpid;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFErrorType;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowModFlags;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFFlowStatsEntry;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.match.Match;
import org.projectfloodlight.openflow.types.OFBufferId;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U64;

/** Flow rules. The cookie is the rule's ID, and idle timeouts are left to ONOS's core. */
@SuppressWarnings("deprecation") // FlowRuleProvider itself is declared with the old batch types.
final class Flows extends SwitchProvider<FlowRuleProvider, FlowRuleProviderService>
        implements FlowRuleProvider {
    private final Map<Dpid, PollThrottle> throttles = new ConcurrentHashMap<>();

    Flows(Switches switches, FlowRuleProviderRegistry registry) {
        super(switches, registry, FlowRuleProvider.class, FAST_POLL);
    }

    @Override
    List<OFMessage> requests(OFFactory of) {
        return List.of(
                of.buildFlowStatsRequest()
                        .setMatch(OF.matchWildcardAll())
                        .setTableId(TableId.ALL)
                        .setOutPort(OFPort.ANY)
                        .setOutGroup(OFGroup.ANY)
                        .build());
    }

    @Override
    boolean startPoll(Dpid dpid) {
        return throttle(dpid).map(PollThrottle::startPoll).orElse(true);
    }

    private Optional<PollThrottle> throttle(Dpid dpid) {
        return Optional.ofNullable(throttles.get(dpid));
    }

    private void written(DeviceId device, int messages) {
        throttle(Switches.dpid(device)).ifPresent(throttle -> throttle.written(messages));
    }

    @Override
    void start() {
        super.start();
        everySecond(() -> throttles.forEach(this::review));
    }

    private void review(Dpid dpid, PollThrottle throttle) {
        if (throttle.review()) {
            pollIn(dpid, FAST_POLL);
        }
    }

    @Override
    void stop() {
        super.stop();
        throttles.keySet().forEach(this::switchRemoved);
    }

    @Override
    public void switchAdded(Dpid dpid) {
        Optional.ofNullable(throttles.put(dpid, new PollThrottle())).ifPresent(PollThrottle::close);
    }

    @Override
    public void switchRemoved(Dpid dpid) {
        Optional.ofNullable(throttles.remove(dpid)).ifPresent(PollThrottle::close);
    }

    /** An answer may have been lost with the mastership. */
    @Override
    public void roleChangedToMaster(Dpid dpid) {
        throttle(dpid).ifPresent(PollThrottle::reset);
        throttle(dpid)
                .flatMap(PollThrottle::untilSecondPoll)
                .ifPresentOrElse(
                        delay -> pollIn(dpid, delay), () -> super.roleChangedToMaster(dpid));
    }

    @Override
    public void applyFlowRule(FlowRule... rules) {
        send(FlowRuleOperation.ADD, rules);
    }

    @Override
    public void removeFlowRule(FlowRule... rules) {
        send(FlowRuleOperation.REMOVE, rules);
    }

    private void send(FlowRuleOperation operation, FlowRule... rules) {
        for (FlowRule rule : rules) {
            log.info("Reconciling: {} {}", operation, rule);
            written(rule.deviceId(), 1);
            switches.findDriven(rule.deviceId())
                    .ifPresent(to -> to.sendMsg(flowMod(to.factory(), operation, rule).build()));
        }
    }

    @Override
    public void executeBatch(FlowRuleBatchOperation batch) {
        // ONOS's own provider sends a batch in hash order. Rule IDs are hashes too.
        List<FlowRuleBatchEntry> entries = new ArrayList<>(batch.getOperations());
        entries.sort(Comparator.comparingLong(entry -> entry.target().id().value()));

        OFFactory of = switches.factory(batch.deviceId());
        Set<FlowRule> failed = new HashSet<>();
        List<FlowRule> sent = new ArrayList<>(entries.size());
        List<OFFlowMod.Builder> messages = new ArrayList<>(entries.size());
        for (FlowRuleBatchEntry entry : entries) {
            try {
                messages.add(flowMod(of, entry.operator(), entry.target()));
                sent.add(entry.target());
            } catch (UnsupportedOperationException e) {
                log.error("{} in {}", e.getMessage(), entry.target());
                failed.add(entry.target());
            }
        }
        // The barrier counts too.
        written(batch.deviceId(), sent.size() + 1);
        Runnable report =
                () ->
                        service.batchOperationCompleted(
                                batch.id(),
                                new CompletedBatchOperation(
                                        failed.isEmpty(), failed, batch.deviceId()));
        switches.write(
                batch.deviceId(),
                messages,
                errors -> {
                    Maps.filterValues(errors, Flows::failsRule)
                            .keySet()
                            .forEach(index -> failed.add(sent.get(index)));
                    report.run();
                },
                () -> {
                    failed.addAll(sent);
                    report.run();
                });
    }

    /** ONOS's own provider reports success for a rule that the switch refuses for its meter. */
    private static boolean failsRule(OFErrorMsg error) {
        return error.getErrType() != OFErrorType.METER_MOD_FAILED;
    }

    static OFFlowMod.Builder flowMod(OFFactory of, FlowRuleOperation operation, FlowRule rule) {
        OFFlowMod.Builder message;
        if (operation == FlowRuleOperation.REMOVE) {
            message = of.buildFlowDeleteStrict();
        } else {
            // ONOS's own MODIFY is not strict either: it also changes every narrower rule of the
            // table.
            message = operation == FlowRuleOperation.ADD ? of.buildFlowAdd() : of.buildFlowModify();
            message.setInstructions(Treatments.write(rule.treatment()));
        }
        return message.setTableId(TableId.of(((IndexTableId) rule.table()).id()))
                .setPriority(rule.priority())
                .setMatch(Matches.write(rule.selector()))
                .setCookie(U64.of(rule.id().value()))
                .setHardTimeout(rule.hardTimeout())
                .setBufferId(OFBufferId.NO_BUFFER)
                .setFlags(Set.of(OFFlowModFlags.SEND_FLOW_REM));
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFFlowRemoved) {
            service.flowRemoved(removed(deviceId(dpid), (OFFlowRemoved) message));
        } else if (message instanceof OFFlowStatsReply) {
            throttle(dpid).ifPresent(PollThrottle::answered);
            List<FlowEntry> held = new ArrayList<>();
            for (OFFlowStatsEntry entry : ((OFFlowStatsReply) message).getEntries()) {
                try {
                    held.add(held(deviceId(dpid), entry));
                } catch (UnsupportedOperationException e) {
                    log.warn("Ignoring a rule on {}: {}", deviceId(dpid), e.getMessage());
                }
            }
            service.pushFlowMetrics(deviceId(dpid), held);
        }
    }

    private static FlowEntry held(DeviceId device, OFFlowStatsEntry entry) {
        return new DefaultFlowEntry(
                rule(
                                device,
                                entry.getTableId(),
                                entry.getPriority(),
                                entry.getMatch(),
                                entry.getCookie())
                        .withTreatment(Treatments.read(entry.getInstructions()))
                        .build(),
                FlowEntryState.ADDED,
                entry.getDurationSec(),
                entry.getPacketCount().getValue(),
                entry.getByteCount().getValue());
    }

    private static FlowEntry removed(DeviceId device, OFFlowRemoved gone) {
        return new DefaultFlowEntry(
                rule(
                                device,
                                gone.getTableId(),
                                gone.getPriority(),
                                gone.getMatch(),
                                gone.getCookie())
                        .withReason(FlowRemoveReason.valueOf(gone.getReason().name()))
                        .build(),
                FlowEntryState.REMOVED,
                gone.getDurationSec(),
                gone.getPacketCount().getValue(),
                gone.getByteCount().getValue());
    }

    private static FlowRule.Builder rule(
            DeviceId device, TableId table, int priority, Match match, U64 cookie) {
        return DefaultFlowRule.builder()
                .forDevice(device)
                .forTable(table.getValue())
                .withPriority(priority)
                .withSelector(Matches.read(match))
                .withCookie(cookie.getValue())
                .withIdleTimeout(0);
    }
}
