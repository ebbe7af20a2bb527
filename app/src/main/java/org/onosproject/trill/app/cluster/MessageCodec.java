package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Bytes;
import java.util.Arrays;
import java.util.List;
import org.onlab.packet.MacAddress;
import org.onlab.util.KryoNamespace;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.ImmutableEndpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.ImmutableCatalogPatch;
import org.onosproject.trill.api.config.ImmutableMirrorSource;
import org.onosproject.trill.api.config.ImmutableStormControl;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.ImmutableTenantEndpoint;
import org.onosproject.trill.api.config.MirrorSource;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.api.view.BindingView;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.api.view.ImmutableBindingView;
import org.onosproject.trill.api.view.ImmutableBranchView;
import org.onosproject.trill.api.view.ImmutableCaptureRequest;
import org.onosproject.trill.api.view.ImmutableCaptureView;
import org.onosproject.trill.api.view.ImmutableCapturedFrame;
import org.onosproject.trill.api.view.ImmutableConfirmation;
import org.onosproject.trill.api.view.ImmutableConflictView;
import org.onosproject.trill.api.view.ImmutableCount;
import org.onosproject.trill.api.view.ImmutableCounterSummary;
import org.onosproject.trill.api.view.ImmutableDeviation;
import org.onosproject.trill.api.view.ImmutableDropView;
import org.onosproject.trill.api.view.ImmutableEndpointView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.api.view.ImmutableFloodReceipt;
import org.onosproject.trill.api.view.ImmutableFloodView;
import org.onosproject.trill.api.view.ImmutableForeignRouteView;
import org.onosproject.trill.api.view.ImmutableForeignView;
import org.onosproject.trill.api.view.ImmutableFormat;
import org.onosproject.trill.api.view.ImmutableForwarderMove;
import org.onosproject.trill.api.view.ImmutableForwarderView;
import org.onosproject.trill.api.view.ImmutableGroupView;
import org.onosproject.trill.api.view.ImmutableHistogram;
import org.onosproject.trill.api.view.ImmutableHopView;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.ImmutableLabelView;
import org.onosproject.trill.api.view.ImmutableLagMemberView;
import org.onosproject.trill.api.view.ImmutableLagView;
import org.onosproject.trill.api.view.ImmutableLimitView;
import org.onosproject.trill.api.view.ImmutableLinkMemberView;
import org.onosproject.trill.api.view.ImmutableLinkView;
import org.onosproject.trill.api.view.ImmutableLspView;
import org.onosproject.trill.api.view.ImmutableMirrorView;
import org.onosproject.trill.api.view.ImmutableNeighbourView;
import org.onosproject.trill.api.view.ImmutablePingPath;
import org.onosproject.trill.api.view.ImmutablePingRequest;
import org.onosproject.trill.api.view.ImmutablePingView;
import org.onosproject.trill.api.view.ImmutablePortCounters;
import org.onosproject.trill.api.view.ImmutablePortView;
import org.onosproject.trill.api.view.ImmutablePreview;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableRBridgeView;
import org.onosproject.trill.api.view.ImmutableRuleChange;
import org.onosproject.trill.api.view.ImmutableSender;
import org.onosproject.trill.api.view.ImmutableStationView;
import org.onosproject.trill.api.view.ImmutableStatus;
import org.onosproject.trill.api.view.ImmutableTenantCounters;
import org.onosproject.trill.api.view.ImmutableTenantHealth;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.ImmutableTraceRequest;
import org.onosproject.trill.api.view.ImmutableTraceStep;
import org.onosproject.trill.api.view.ImmutableTraceView;
import org.onosproject.trill.api.view.ImmutableTreeView;
import org.onosproject.trill.api.view.ImmutableTrunkCounters;
import org.onosproject.trill.api.view.ImmutableUsage;
import org.onosproject.trill.api.view.ImmutableVerifyRequest;
import org.onosproject.trill.api.view.ImmutableVerifyView;
import org.onosproject.trill.api.view.ImmutableViewRevisions;
import org.onosproject.trill.api.view.ImmutableWireView;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.LinkMemberView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.NeighbourView;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PortView;
import org.onosproject.trill.api.view.RBridgeView;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.ViewRevisions;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableChangeScope;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.core.campus.ImmutableRefusal;
import org.onosproject.trill.core.plan.ImmutableAggregation;
import org.onosproject.trill.core.plan.ImmutableDatapathFeatures;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableLagPort;
import org.onosproject.trill.core.plan.ImmutableMirror;
import org.onosproject.trill.core.plan.ImmutablePacketOut;
import org.onosproject.trill.core.plan.ImmutablePlanKey;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutablePunt;
import org.onosproject.trill.core.plan.ImmutableReading;
import org.onosproject.trill.core.plan.ImmutableReversePath;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableSerialCopy;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableStationDemand;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTally;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Punt;
import org.onosproject.trill.core.plan.Tally;

/**
 * The form of messages between nodes: one byte with the version, then the message as ONOS's {@link
 * KryoNamespace} writes it. Only the types that are listed here travel. Nothing in this form is
 * stored.
 */
final class MessageCodec {
    /** Must rise when a type below changes its fields or its place. A test holds it to that. */
    static final int VERSION = 10;

    /** Types that travel field by field. */
    static final ImmutableList<Class<?>> VALUES =
            ImmutableList.of(
                    ImmutableCallRequest.class,
                    ImmutableCallReply.class,
                    ImmutableConvergenceStatus.class,
                    ImmutableCounterReport.class,
                    ImmutablePuntBatch.class,
                    ImmutableSwitchStatus.class,
                    ImmutableSwitchUpdate.class,
                    ImmutableUpdateBatch.class,
                    // The plan, and frames.
                    ImmutablePlanUpdate.class,
                    ImmutablePlanKey.class,
                    ImmutableSwitchSettings.class,
                    ImmutableDatapathFeatures.class,
                    ImmutableMirror.class,
                    ImmutablePortPlan.class,
                    ImmutableRoute.class,
                    ImmutableHop.class,
                    ImmutableReversePath.class,
                    ImmutableTree.class,
                    ImmutableFlood.class,
                    ImmutableSerialCopy.class,
                    ImmutableEgressPort.class,
                    ImmutableLagPort.class,
                    ImmutableAggregation.class,
                    ImmutableStation.class,
                    ImmutableStationDemand.class,
                    ImmutableIngress.class,
                    ImmutableStormControl.class,
                    ImmutablePacketOut.class,
                    ImmutablePunt.class,
                    ImmutableDrops.class,
                    // Counters.
                    ImmutableTally.class,
                    ImmutableReading.class,
                    ImmutableRefusal.class,
                    ImmutableCount.class,
                    ImmutableDropView.class,
                    ImmutablePortCounters.class,
                    ImmutableTrunkCounters.class,
                    ImmutableTenantCounters.class,
                    ImmutableCounterSummary.class,
                    ImmutableHistogram.class,
                    // The arguments and results of calls.
                    Label.class,
                    Nickname.class,
                    ImmutableEndpoint.class,
                    BadField.class,
                    Page.class,
                    ImmutableCatalogPatch.class,
                    ImmutableChangeScope.class,
                    ImmutableChangeWait.class,
                    ImmutableTenantWait.class,
                    ImmutableWaitResult.class,
                    ImmutableTenant.class,
                    ImmutableTenantEndpoint.class,
                    ImmutableTenantView.class,
                    ImmutableEndpointView.class,
                    ImmutableBranchView.class,
                    ImmutableMirrorSource.class,
                    ImmutableMirrorView.class,
                    ImmutableCaptureRequest.class,
                    ImmutableCaptureView.class,
                    ImmutableCapturedFrame.class,
                    ImmutableConfirmation.class,
                    ImmutableConflictView.class,
                    ImmutableEventView.class,
                    ImmutableForeignView.class,
                    ImmutableForwarderMove.class,
                    ImmutableForwarderView.class,
                    ImmutableGroupView.class,
                    ImmutableBindingView.class,
                    BindingView.State.class,
                    ImmutableInstallationView.class,
                    ImmutableLabelView.class,
                    ImmutableLagView.class,
                    ImmutableLagMemberView.class,
                    ImmutableLimitView.class,
                    ImmutableLinkView.class,
                    ImmutableLinkMemberView.class,
                    ImmutablePortView.class,
                    ImmutablePreview.class,
                    ImmutableProblem.class,
                    ImmutableQuery.class,
                    ImmutableRBridgeView.class,
                    ImmutableRuleChange.class,
                    ImmutableStationView.class,
                    ImmutableStatus.class,
                    ImmutableTenantHealth.class,
                    ImmutableTraceRequest.class,
                    ImmutableTraceStep.class,
                    ImmutableTraceView.class,
                    ImmutableTreeView.class,
                    ImmutableUsage.class,
                    ImmutableViewRevisions.class,
                    ImmutableWireView.class,
                    ImmutableFormat.class,
                    ImmutableSender.class,
                    ImmutableLspView.class,
                    ImmutableNeighbourView.class,
                    ImmutableForeignRouteView.class,
                    ImmutablePingRequest.class,
                    ImmutablePingView.class,
                    ImmutablePingPath.class,
                    ImmutableHopView.class,
                    ImmutableDeviation.class,
                    ImmutableVerifyRequest.class,
                    ImmutableVerifyView.class,
                    ImmutableFloodView.class,
                    ImmutableFloodReceipt.class);

    /** Types that Kryo writes by itself. */
    static final ImmutableList<Class<?>> PLAIN =
            ImmutableList.of(
                    byte[].class,
                    LeaderCall.None.class,
                    CallReply.Outcome.class,
                    WaitResult.Outcome.class,
                    IntentState.class,
                    EndpointView.State.class,
                    SwitchStatus.State.class,
                    PlanKey.Kind.class,
                    Punt.Reason.class,
                    LagMemberView.State.class,
                    MirrorSource.Direction.class,
                    CaptureView.State.class,
                    Drops.Traffic.class,
                    Drops.Cause.class,
                    Tally.Kind.class,
                    DropReason.class,
                    CounterReport.Source.class,
                    Profile.class,
                    EventView.Kind.class,
                    ForwarderView.State.class,
                    ForwarderView.Timer.class,
                    LinkView.Kind.class,
                    LinkMemberView.State.class,
                    PortView.Role.class,
                    NeighbourView.State.class,
                    RBridgeView.State.class,
                    TenantHealth.Level.class,
                    TraceStep.Action.class,
                    PingRequest.Protocol.class,
                    ViewRevisions.Topic.class,
                    PortConfig.Mode.class);

    static final KryoNamespace NAMESPACE = namespace();

    private MessageCodec() {}

    private static KryoNamespace namespace() {
        KryoNamespace.Builder types =
                KryoNamespace.newBuilder().register(PLAIN.toArray(new Class<?>[0]));
        VALUES.forEach(type -> types.register(Serializers.byField(type), type));
        Serializers.registerCollections(types);
        return types.register(
                        Serializers.as(DeviceId::toString, DeviceId::deviceId), DeviceId.class)
                .register(Serializers.as(NodeId::toString, NodeId::nodeId), NodeId.class)
                .register(Serializers.as(VlanSet::toString, VlanSet::parse), VlanSet.class)
                .register(
                        Serializers.as(MessageCodec::flatten, MessageCodec::toPortNumber),
                        PortNumber.class)
                .register(
                        Serializers.<MacAddress, Long>as(MacAddress::toLong, MacAddress::valueOf),
                        MacAddress.class)
                .register(Serializers.byField(ConnectPoint.class), ConnectPoint.class)
                .build("trill");
    }

    /** A port that is given by name, range or pattern needs its text too. */
    private static Object flatten(PortNumber port) {
        return PortSelector.isSymbolic(port) ? List.of(port.toLong(), port.name()) : port.toLong();
    }

    private static PortNumber toPortNumber(Object flat) {
        if (flat instanceof Long) {
            return PortNumber.portNumber((Long) flat);
        }
        List<?> parts = (List<?>) flat;
        return PortNumber.portNumber((Long) parts.get(0), (String) parts.get(1));
    }

    static byte[] encode(Object message) {
        return Bytes.concat(new byte[] {VERSION}, NAMESPACE.serialize(message));
    }

    /** Throws {@link UnavailableException} for a message of another version. */
    static <T> T decode(byte[] bytes, Class<T> type) {
        if (bytes[0] != VERSION) {
            throw new UnavailableException(
                    "another node runs another release of the application: its messages have version "
                            + bytes[0]
                            + ", and ours "
                            + VERSION);
        }
        return type.cast(NAMESPACE.deserialize(Arrays.copyOfRange(bytes, 1, bytes.length)));
    }
}
