package org.onosproject.trill.app.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;
import org.onosproject.net.flow.FlowRuleOperation;
import org.onosproject.net.flow.FlowRuleOperations;
import org.onosproject.net.flow.FlowRuleStore;
import org.onosproject.net.flow.instructions.Instructions;
import org.onosproject.net.packet.DefaultInboundPacket;
import org.onosproject.net.packet.DefaultPacketContext;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketProcessor;
import org.onosproject.net.packet.PacketRequest;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.OpenFlowSwitchListener;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterFeatures;
import org.projectfloodlight.openflow.protocol.OFMeterModFailedCode;
import org.projectfloodlight.openflow.protocol.OFPortDesc;
import org.projectfloodlight.openflow.protocol.OFPortReason;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.projectfloodlight.openflow.types.OFErrorCauseData;
import org.projectfloodlight.openflow.types.U64;

/**
 * One node's flow store, flow service, packet service and OpenFlow connection, with the habits of
 * ONOS's own.
 */
public final class FakeSouthbound {
    private static final Dpid DPID = new Dpid(1);
    private static final long POLL_INTERVAL = 5000;
    private static final short TAG = (short) 0x8100;

    /** ONOS's polls stop while it is true. */
    public boolean pollsStopped;

    /** Runs before each operation on the rules. */
    public Runnable beforeWrite = () -> {};

    final FakeFlowService service = new FakeFlowService(Fakes.of(FlowRuleStore.class, this));

    private final FakeCluster cluster;
    private final FakeNode node;
    private final FakeSwitch device;
    private final Map<FlowRule, FlowEntry> store = new LinkedHashMap<>();
    private final List<FlowRuleListener> ruleListeners = new ArrayList<>();
    private final Set<OpenFlowMessageListener> messageListeners = new LinkedHashSet<>();
    private final Set<OpenFlowSwitchListener> switchListeners = new LinkedHashSet<>();
    private final List<PacketProcessor> processors = new ArrayList<>();

    FakeSouthbound(FakeCluster cluster, FakeNode node) {
        this.cluster = cluster;
        this.node = node;
        device = cluster.device;
        node.threads.after(POLL_INTERVAL, this::pollAgainAndAgain);
    }

    private void pollAgainAndAgain() {
        if (!pollsStopped && cluster.isMaster(node)) {
            poll();
        }
        node.threads.after(POLL_INTERVAL, this::pollAgainAndAgain);
    }

    /**
     * Drops what was being removed, sends again what the switch lacks, and imports what the store
     * lacks.
     */
    private void poll() {
        store.values().removeIf(entry -> entry.state() == FlowEntryState.PENDING_REMOVE);
        store.values().stream()
                .filter(entry -> !device.rules.containsKey(entry))
                .forEach(this::send);
        device.rules.values().stream()
                .filter(rule -> !store.containsKey(rule))
                .forEach(service::found);
        device.frames.forEach(
                (rule, frames) ->
                        store.computeIfPresent(
                                rule,
                                (same, entry) ->
                                        new DefaultFlowEntry(
                                                entry, FlowEntryState.ADDED, 0, frames, 0)));
    }

    /** The error for a missing meter reaches the message listeners, and no further. */
    private void send(FlowRule rule) {
        device.writes++;
        if (!device.add(rule)) {
            ByteBuf flowMod = Unpooled.buffer();
            FakeSwitch.OF
                    .buildFlowAdd()
                    .setCookie(U64.of(rule.id().value()))
                    .build()
                    .writeTo(flowMod);
            OFMessage error =
                    FakeSwitch.OF
                            .errorMsgs()
                            .buildMeterModFailedErrorMsg()
                            .setCode(OFMeterModFailedCode.INVALID_METER)
                            .setData(
                                    OFErrorCauseData.of(
                                            ByteBufUtil.getBytes(flowMod), OFVersion.OF_13))
                            .build();
            messageListeners.forEach(listener -> listener.handleIncomingMessage(DPID, error));
        }
    }

    void portAdded(OFPortDesc port) {
        switchListeners.forEach(
                listener ->
                        listener.portChanged(
                                DPID,
                                FakeSwitch.OF
                                        .buildPortStatus()
                                        .setReason(OFPortReason.ADD)
                                        .setDesc(port)
                                        .build()));
    }

    // The flow service and its store.

    public void addListener(org.onosproject.event.EventListener<?> listener) {
        ruleListeners.add((FlowRuleListener) listener);
    }

    public void apply(FlowRuleOperations operations) {
        beforeWrite.run();
        for (FlowRuleOperation operation : Iterables.concat(operations.stages())) {
            FlowRule rule = operation.rule();
            if (operation.type() == FlowRuleOperation.Type.ADD) {
                store.put(rule, new DefaultFlowEntry(rule));
                ruleListeners.forEach(
                        listener ->
                                listener.event(
                                        new FlowRuleEvent(
                                                FlowRuleEvent.Type.RULE_ADD_REQUESTED, rule)));
                send(rule);
            } else if (store.remove(rule) != null && device.rules.remove(rule) != null) {
                device.writes++;
            }
        }
        long rules = Iterables.size(Iterables.concat(operations.stages()));
        node.threads.after(
                1 + rules * device.millisPerRule,
                () -> operations.callback().onSuccess(operations));
    }

    public Iterable<FlowEntry> getFlowEntries(DeviceId id) {
        return List.copyOf(store.values());
    }

    public void purgeFlowRules(DeviceId id) {
        store.clear();
    }

    public FlowEntry getFlowEntry(FlowRule rule) {
        return store.get(rule);
    }

    public void addOrUpdateFlowRule(FlowEntry entry) {
        store.putIfAbsent(entry, entry);
    }

    public void removeFlowRule(FlowEntry entry) {
        store.remove(entry);
    }

    // The packet service.

    public void addProcessor(PacketProcessor processor, int priority) {
        processors.add(processor);
    }

    public List<PacketRequest> getRequests() {
        return cluster.neighbours.requests;
    }

    public void removeProcessor(PacketProcessor processor) {
        processors.remove(processor);
    }

    /**
     * Frames for the switch's own ports go nowhere. The others come back, less the first of two
     * tags.
     */
    public void emit(OutboundPacket packet) {
        if (((Instructions.OutputInstruction) packet.treatment().allInstructions().get(0))
                .port()
                .isLogical()) {
            byte[] frame = packet.data().array();
            if (packet.data().getShort(12) == TAG && packet.data().getShort(16) == TAG) {
                frame =
                        Bytes.concat(
                                Arrays.copyOf(frame, 12),
                                Arrays.copyOfRange(frame, 16, frame.length));
            }
            packetIn(new ConnectPoint(FakeSwitch.ID, PortNumber.CONTROLLER), frame, 0);
        }
    }

    /** The switch sends a frame to the controller, by the rule with this cookie. */
    public PacketContext packetIn(ConnectPoint port, byte[] frame, long cookie) {
        InboundPacket in =
                new DefaultInboundPacket(port, null, ByteBuffer.wrap(frame), Optional.of(cookie));
        PacketContext context =
                new DefaultPacketContext(0, in, null, false) {
                    @Override
                    public void send() {}
                };
        node.threads.after(1, () -> processors.forEach(processor -> processor.process(context)));
        return context;
    }

    // The OpenFlow controller, and its connection to the switch.

    public void addListener(OpenFlowSwitchListener listener) {
        switchListeners.add(listener);
    }

    public void addMessageListener(OpenFlowMessageListener listener) {
        messageListeners.add(listener);
    }

    public OpenFlowSwitch getSwitch(Dpid dpid) {
        return cluster.connected ? Fakes.of(OpenFlowSwitch.class, this) : null;
    }

    public List<OFPortDesc> getPorts() {
        return List.copyOf(device.ports.values());
    }

    public OFMeterFeatures getMeterFeatures() {
        return FakeSwitch.OF.buildMeterFeatures().setMaxMeter(1000).setCapabilities(15).build();
    }

    public OFFactory factory() {
        return FakeSwitch.OF;
    }

    public void sendMsg(OFMessage message) {
        assertThat(((OFFlowStatsRequest) message).getMatch().getMatchFields()).isEmpty();
        node.threads.after(1, this::poll);
    }
}
