package org.onosproject.trill.lab.provider;

import static java.util.stream.Collectors.toList;
import static org.onosproject.trill.lab.provider.Switches.OF;
import static org.onosproject.trill.lab.provider.Switches.deviceId;

import com.google.common.collect.ImmutableBiMap;
import java.util.List;
import org.onosproject.core.GroupId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.group.DefaultGroup;
import org.onosproject.net.group.DefaultGroupBucket;
import org.onosproject.net.group.Group;
import org.onosproject.net.group.GroupBucket;
import org.onosproject.net.group.GroupBuckets;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.group.GroupOperation;
import org.onosproject.net.group.GroupOperation.GroupMsgErrorCode;
import org.onosproject.net.group.GroupOperations;
import org.onosproject.net.group.GroupProvider;
import org.onosproject.net.group.GroupProviderRegistry;
import org.onosproject.net.group.GroupProviderService;
import org.onosproject.openflow.controller.Dpid;
import org.projectfloodlight.openflow.protocol.OFBucket;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsEntry;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupMod;
import org.projectfloodlight.openflow.protocol.OFGroupType;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.errormsg.OFGroupModFailedErrorMsg;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFPort;

/** Groups. Their descriptions are read back; their counters are not. */
final class Groups extends SwitchProvider<GroupProvider, GroupProviderService>
        implements GroupProvider {
    private static final ImmutableBiMap<GroupDescription.Type, OFGroupType> TYPES =
            ImmutableBiMap.of(
                    GroupDescription.Type.ALL, OFGroupType.ALL,
                    GroupDescription.Type.SELECT, OFGroupType.SELECT,
                    GroupDescription.Type.INDIRECT, OFGroupType.INDIRECT,
                    GroupDescription.Type.FAILOVER, OFGroupType.FF);

    Groups(Switches switches, GroupProviderRegistry registry) {
        super(switches, registry, GroupProvider.class, SLOW_POLL);
    }

    @Override
    List<OFMessage> requests(OFFactory of) {
        return List.of(of.buildGroupDescStatsRequest().build());
    }

    @Override
    public void performGroupOperation(DeviceId device, GroupOperations batch) {
        List<GroupOperation> operations = batch.operations();
        switches.write(
                device,
                operations.stream()
                        .map(operation -> groupMod(switches.factory(device), operation))
                        .collect(toList()),
                errors -> {
                    errors.forEach((index, error) -> refused(device, operations.get(index), error));
                    // A read-back after a refusal would only make the core repeat the operation at
                    // once.
                    if (errors.isEmpty()) {
                        readBack(Switches.dpid(device));
                    }
                },
                () ->
                        log.warn(
                                "{} did not confirm {} group operations",
                                device,
                                operations.size()));
    }

    /**
     * ONOS's own provider reports this kind of error alone: a bad action leaves a group pending.
     */
    @SuppressWarnings(
            "EnumOrdinal") // The two enums have OpenFlow's order, and differ in their names.
    private void refused(DeviceId device, GroupOperation operation, OFErrorMsg error) {
        if (error instanceof OFGroupModFailedErrorMsg) {
            GroupMsgErrorCode code =
                    GroupMsgErrorCode.values()[
                            ((OFGroupModFailedErrorMsg) error).getCode().ordinal()];
            service.groupOperationFailed(
                    device, GroupOperation.createFailedGroupOperation(operation, code));
        }
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFGroupDescStatsReply) {
            service.pushGroupMetrics(
                    deviceId(dpid),
                    ((OFGroupDescStatsReply) message)
                            .getEntries().stream()
                                    .map(entry -> held(deviceId(dpid), entry))
                                    .collect(toList()));
        }
    }

    private static OFGroupMod.Builder groupMod(OFFactory of, GroupOperation operation) {
        OFGroupMod.Builder message;
        if (operation.opType() == GroupOperation.Type.DELETE) {
            message = of.buildGroupDelete();
        } else {
            message =
                    operation.opType() == GroupOperation.Type.ADD
                            ? of.buildGroupAdd()
                            : of.buildGroupModify();
            message.setBuckets(
                    operation.buckets().buckets().stream()
                            .map(bucket -> write(operation.groupType(), bucket))
                            .collect(toList()));
        }
        return message.setGroup(OFGroup.of(operation.groupId().id()))
                .setGroupType(TYPES.get(operation.groupType()));
    }

    private static OFBucket write(GroupDescription.Type type, GroupBucket bucket) {
        boolean watchesPort = type == GroupDescription.Type.FAILOVER && bucket.watchPort() != null;
        boolean watchesGroup =
                type == GroupDescription.Type.FAILOVER && bucket.watchGroup() != null;
        return OF.buildBucket()
                .setActions(Treatments.writeActions(bucket.treatment().allInstructions()))
                .setWeight(type == GroupDescription.Type.SELECT ? bucket.weight() : 0)
                .setWatchPort(watchesPort ? Matches.port(bucket.watchPort()) : OFPort.ANY)
                .setWatchGroup(watchesGroup ? OFGroup.of(bucket.watchGroup().id()) : OFGroup.ANY)
                .build();
    }

    private static Group held(DeviceId device, OFGroupDescStatsEntry entry) {
        return new DefaultGroup(
                new GroupId(entry.getGroup().getGroupNumber()),
                device,
                TYPES.inverse().get(entry.getGroupType()),
                new GroupBuckets(
                        entry.getBuckets().stream()
                                .map(bucket -> read(entry.getGroupType(), bucket))
                                .collect(toList())));
    }

    private static GroupBucket read(OFGroupType type, OFBucket bucket) {
        TrafficTreatment treatment =
                Treatments.readActions(bucket.getActions(), DefaultTrafficTreatment.builder())
                        .build();
        switch (type) {
            case SELECT:
                return DefaultGroupBucket.createSelectGroupBucket(
                        treatment, (short) bucket.getWeight());
            case FF:
                return DefaultGroupBucket.createFailoverGroupBucket(
                        treatment,
                        Matches.port(bucket.getWatchPort()),
                        new GroupId(bucket.getWatchGroup().getGroupNumber()));
            case INDIRECT:
                return DefaultGroupBucket.createIndirectGroupBucket(treatment);
            default:
                return DefaultGroupBucket.createAllGroupBucket(treatment);
        }
    }
}
