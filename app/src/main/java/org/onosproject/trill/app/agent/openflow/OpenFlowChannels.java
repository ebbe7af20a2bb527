package org.onosproject.trill.app.agent.openflow;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.meter.MeterStore;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.trill.app.agent.SwitchDriver;
import org.onosproject.trill.app.compat.FlowPollGate;
import org.onosproject.trill.app.compat.FlowPollSchedule;
import org.onosproject.trill.app.compat.IgnoredRuleErrors;
import org.onosproject.trill.app.compat.MarkedPacketOuts;
import org.onosproject.trill.app.compat.MeterFeatureRepair;
import org.onosproject.trill.app.compat.MeterPolls;
import org.onosproject.trill.app.compat.MeterReplies;
import org.onosproject.trill.app.compat.OpenFlowPorts;
import org.onosproject.trill.app.compat.RemovedRules;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.app.compat.TimedRules;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.Worker;
import org.projectfloodlight.openflow.types.OFPort;

/**
 * This node's OpenFlow connections, reached past ONOS's providers.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
final class OpenFlowChannels implements AutoCloseable {
    private final ServiceDirectory services;
    private final OpenFlowPorts ports;
    private final MeterPolls meterPolls;
    private final RemovedRules removedRules;
    private final FlowPollGate flowPolls;
    private final MeterReplies meterReplies = new MeterReplies();
    private final IgnoredRuleErrors errors = new IgnoredRuleErrors();
    private final BfdTests bfdTests = new BfdTests();
    private volatile @Nullable OpenFlowController controller;

    OpenFlowChannels(
            ServiceDirectory services, SwitchDriver.Listener listener, FlowPollSchedule schedule) {
        this.services = services;
        flowPolls = new FlowPollGate(schedule);
        ports = new OpenFlowPorts(listener::portChanged, listener::portsChanging);
        meterPolls = new MeterPolls(listener::metersRead);
        removedRules = new RemovedRules(listener::ruleRemoved);
    }

    /**
     * ONOS's OpenFlow controller may have been restarted since the last call. It keeps each
     * listener once.
     */
    void attach() {
        OpenFlowController present = services.get(OpenFlowController.class);
        present.addListener(ports);
        present.addEventListener(meterPolls);
        present.addEventListener(removedRules);
        present.addMessageListener(errors);
        present.addMessageListener(bfdTests);
        present.addMessageListener(flowPolls);
        controller = present;
    }

    boolean isConnected(DeviceId device) {
        return find(device).filter(OpenFlowSwitch::isConnected).isPresent();
    }

    List<SwitchPort> ports(DeviceId device) {
        return OpenFlowPorts.read(
                device,
                find(device)
                        .orElseThrow(
                                () ->
                                        new IllegalStateException(
                                                "the switch is not connected to this node")));
    }

    /** Passes the switch's answers to the session, in place of an earlier one. */
    LiveBits liveBits(
            DeviceId device, boolean setsBits, Worker session, Consumer<PortNumber> changed) {
        LiveBits bits =
                new LiveBits(
                        setsBits,
                        (port, test, withEnd) ->
                                find(device)
                                        .ifPresent(
                                                connection ->
                                                        BfdTests.send(
                                                                connection, port, test, withEnd)),
                        changed);
        bfdTests.watch(Dpid.dpid(device.uri()), session, bits);
        return bits;
    }

    void emitMarked(OutboundPacket packet) {
        find(packet.sendThrough())
                .ifPresent(connection -> MarkedPacketOuts.send(connection, packet));
    }

    void writeTimed(FlowRule rule) {
        find(rule.deviceId()).ifPresent(connection -> TimedRules.send(connection, rule));
    }

    FlowTable reportingAllErrors(DeviceId device, FlowTable table) {
        return errors.watching(Dpid.dpid(device.uri()), table);
    }

    void repairMeterFeatures(DeviceId device) {
        find(device)
                .ifPresent(
                        connection ->
                                MeterFeatureRepair.repair(
                                        services.get(MeterStore.class),
                                        device,
                                        connection.getMeterFeatures()));
    }

    /** The request has no filter, because ONOS takes any reply for the whole table. */
    void pollFlows(DeviceId device) {
        find(device)
                .ifPresent(
                        connection ->
                                connection.sendMsg(
                                        connection
                                                .factory()
                                                .buildFlowStatsRequest()
                                                .setMatch(connection.factory().matchWildcardAll())
                                                .setTableId(
                                                        org.projectfloodlight.openflow.types.TableId
                                                                .ALL)
                                                .setOutPort(OFPort.ANY)
                                                .build()));
    }

    /** Stands between ONOS and the switch, for the polls of its rules and of its meters. */
    void guard(DeviceId device) {
        find(device)
                .ifPresent(
                        connection -> {
                            flowPolls.guard(requireNonNull(controller), device, connection);
                            meterReplies.guard(connection);
                        });
    }

    void unguard(DeviceId device) {
        flowPolls.unguard(device);
        find(device).ifPresent(meterReplies::unguard);
    }

    void releaseFlowPolls() {
        flowPolls.retainConnected();
        flowPolls.release();
    }

    void forgetDisconnected() {
        bfdTests.retain(dpid -> find(DeviceId.deviceId(Dpid.uri(dpid))).isPresent());
    }

    private Optional<OpenFlowSwitch> find(DeviceId device) {
        return Optional.ofNullable(controller)
                .map(present -> present.getSwitch(Dpid.dpid(device.uri())));
    }

    @Override
    public void close() {
        OpenFlowController present = controller;
        if (present != null) {
            present.removeListener(ports);
            present.removeEventListener(meterPolls);
            present.removeEventListener(removedRules);
            present.removeMessageListener(errors);
            present.removeMessageListener(bfdTests);
            present.removeMessageListener(flowPolls);
        }
        flowPolls.close();
        meterReplies.close();
    }
}
