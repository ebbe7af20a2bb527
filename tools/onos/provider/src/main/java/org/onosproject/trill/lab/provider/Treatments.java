package org.onosproject.trill.lab.provider;

import static org.onosproject.trill.lab.provider.Switches.OF;

import java.util.ArrayList;
import java.util.List;
import org.onlab.packet.MplsLabel;
import org.onlab.packet.VlanId;
import org.onosproject.core.GroupId;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.TrafficTreatment;
import org.onosproject.net.flow.instructions.Instruction;
import org.onosproject.net.flow.instructions.Instructions.GroupInstruction;
import org.onosproject.net.flow.instructions.Instructions.MetadataInstruction;
import org.onosproject.net.flow.instructions.Instructions.OutputInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModEtherInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModMplsBosInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModMplsHeaderInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModMplsLabelInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModTunnelIdInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModVlanHeaderInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModVlanIdInstruction;
import org.onosproject.net.flow.instructions.L2ModificationInstruction.ModVlanPcpInstruction;
import org.onosproject.net.flow.instructions.L3ModificationInstruction;
import org.onosproject.net.meter.MeterId;
import org.projectfloodlight.openflow.protocol.action.OFAction;
import org.projectfloodlight.openflow.protocol.action.OFActionGroup;
import org.projectfloodlight.openflow.protocol.action.OFActionOutput;
import org.projectfloodlight.openflow.protocol.action.OFActionPopMpls;
import org.projectfloodlight.openflow.protocol.action.OFActionPushVlan;
import org.projectfloodlight.openflow.protocol.action.OFActionSetField;
import org.projectfloodlight.openflow.protocol.instruction.OFInstruction;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionApplyActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionGotoTable;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionMeter;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionWriteActions;
import org.projectfloodlight.openflow.protocol.instruction.OFInstructionWriteMetadata;
import org.projectfloodlight.openflow.protocol.oxm.OFOxm;
import org.projectfloodlight.openflow.types.EthType;
import org.projectfloodlight.openflow.types.MacAddress;
import org.projectfloodlight.openflow.types.OFBooleanValue;
import org.projectfloodlight.openflow.types.OFGroup;
import org.projectfloodlight.openflow.types.OFVlanVidMatch;
import org.projectfloodlight.openflow.types.TableId;
import org.projectfloodlight.openflow.types.U32;
import org.projectfloodlight.openflow.types.U64;
import org.projectfloodlight.openflow.types.VlanPcp;

/** Treatments to OpenFlow instructions and back. An action that is not listed here is refused. */
final class Treatments {
    private static final int WHOLE_FRAME = 0xffff;

    private Treatments() {}

    static List<OFInstruction> write(TrafficTreatment treatment) {
        List<OFInstruction> result = new ArrayList<>();
        if (treatment.metered() != null) {
            result.add(OF.instructions().meter(treatment.metered().meterId().id()));
        }
        List<OFAction> immediate = writeActions(treatment.immediate());
        if (!immediate.isEmpty()) {
            result.add(OF.instructions().applyActions(immediate));
        }
        if (treatment.clearedDeferred()) {
            result.add(OF.instructions().clearActions());
        }
        List<OFAction> deferred = writeActions(treatment.deferred());
        if (!deferred.isEmpty()) {
            result.add(OF.instructions().writeActions(deferred));
        }
        MetadataInstruction metadata = treatment.writeMetadata();
        if (metadata != null) {
            result.add(
                    OF.instructions()
                            .writeMetadata(
                                    U64.of(metadata.metadata()), U64.of(metadata.metadataMask())));
        }
        if (treatment.tableTransition() != null) {
            result.add(
                    OF.instructions().gotoTable(TableId.of(treatment.tableTransition().tableId())));
        }
        return result;
    }

    static List<OFAction> writeActions(List<Instruction> instructions) {
        List<OFAction> actions = new ArrayList<>(instructions.size());
        for (Instruction instruction : instructions) {
            switch (instruction.type()) {
                case NOACTION:
                    return List.of();
                case TABLE:
                case METADATA:
                case METER:
                    // OpenFlow instructions, not actions.
                    break;
                case OUTPUT:
                    actions.add(output((OutputInstruction) instruction));
                    break;
                case GROUP:
                    actions.add(
                            OF.actions()
                                    .group(
                                            OFGroup.of(
                                                    ((GroupInstruction) instruction)
                                                            .groupId()
                                                            .id())));
                    break;
                case L2MODIFICATION:
                    actions.add(modify((L2ModificationInstruction) instruction));
                    break;
                case L3MODIFICATION:
                    actions.add(modify((L3ModificationInstruction) instruction));
                    break;
                default:
                    throw unsupported(instruction);
            }
        }
        return actions;
    }

    static OFAction output(OutputInstruction output) {
        return OF.actions().output(Matches.port(output.port()), WHOLE_FRAME);
    }

    private static OFAction modify(L2ModificationInstruction change) {
        switch (change.subtype()) {
            case ETH_DST:
                return set(OF.oxms().ethDst(Matches.mac(((ModEtherInstruction) change).mac())));
            case ETH_SRC:
                return set(OF.oxms().ethSrc(Matches.mac(((ModEtherInstruction) change).mac())));
            case VLAN_PUSH:
                return OF.actions()
                        .pushVlan(type(((ModVlanHeaderInstruction) change).ethernetType()));
            case VLAN_POP:
                return OF.actions().popVlan();
            case VLAN_ID:
                return set(
                        OF.oxms()
                                .vlanVid(
                                        OFVlanVidMatch.ofVlan(
                                                ((ModVlanIdInstruction) change)
                                                        .vlanId()
                                                        .toShort())));
            case VLAN_PCP:
                return set(
                        OF.oxms().vlanPcp(VlanPcp.of(((ModVlanPcpInstruction) change).vlanPcp())));
            case MPLS_PUSH:
                return OF.actions()
                        .pushMpls(type(((ModMplsHeaderInstruction) change).ethernetType()));
            case MPLS_POP:
                return OF.actions()
                        .popMpls(type(((ModMplsHeaderInstruction) change).ethernetType()));
            case MPLS_LABEL:
                return set(
                        OF.oxms()
                                .mplsLabel(
                                        U32.of(
                                                ((ModMplsLabelInstruction) change)
                                                        .label()
                                                        .toInt())));
            case MPLS_BOS:
                return set(
                        OF.oxms()
                                .mplsBos(
                                        OFBooleanValue.of(
                                                ((ModMplsBosInstruction) change).mplsBos())));
            case DEC_MPLS_TTL:
                return OF.actions().decMplsTtl();
            case TUNNEL_ID:
                return set(
                        OF.oxms().tunnelId(U64.of(((ModTunnelIdInstruction) change).tunnelId())));
            default:
                throw unsupported(change);
        }
    }

    private static OFAction modify(L3ModificationInstruction change) {
        switch (change.subtype()) {
            case DEC_TTL:
                return OF.actions().decNwTtl();
            case TTL_IN:
                return OF.actions().copyTtlIn();
            case TTL_OUT:
                return OF.actions().copyTtlOut();
            default:
                throw unsupported(change);
        }
    }

    static TrafficTreatment read(List<OFInstruction> instructions) {
        TrafficTreatment.Builder treatment = DefaultTrafficTreatment.builder();
        for (OFInstruction instruction : instructions) {
            switch (instruction.getType()) {
                case METER:
                    treatment.meter(
                            MeterId.meterId(((OFInstructionMeter) instruction).getMeterId()));
                    break;
                case APPLY_ACTIONS:
                    readActions(
                            ((OFInstructionApplyActions) instruction).getActions(),
                            treatment.immediate());
                    break;
                case CLEAR_ACTIONS:
                    treatment.wipeDeferred();
                    break;
                case WRITE_ACTIONS:
                    readActions(
                            ((OFInstructionWriteActions) instruction).getActions(),
                            treatment.deferred());
                    break;
                case WRITE_METADATA:
                    OFInstructionWriteMetadata write = (OFInstructionWriteMetadata) instruction;
                    treatment.writeMetadata(
                            write.getMetadata().getValue(), write.getMetadataMask().getValue());
                    break;
                case GOTO_TABLE:
                    treatment.transition(
                            (int) ((OFInstructionGotoTable) instruction).getTableId().getValue());
                    break;
                default:
                    throw unsupported(instruction);
            }
        }
        return treatment.build();
    }

    static TrafficTreatment.Builder readActions(
            List<OFAction> actions, TrafficTreatment.Builder treatment) {
        actions.forEach(action -> readAction(action, treatment));
        return treatment;
    }

    private static TrafficTreatment.Builder readAction(
            OFAction action, TrafficTreatment.Builder treatment) {
        switch (action.getType()) {
            case OUTPUT:
                return treatment.setOutput(Matches.port(((OFActionOutput) action).getPort()));
            case GROUP:
                return treatment.group(
                        new GroupId(((OFActionGroup) action).getGroup().getGroupNumber()));
            case PUSH_VLAN:
                return treatment.pushVlan(type(((OFActionPushVlan) action).getEthertype()));
            case POP_VLAN:
                return treatment.popVlan();
            case PUSH_MPLS:
                // As in ONOS's own provider, the Ethertype is not read back.
                return treatment.pushMpls();
            case POP_MPLS:
                return treatment.popMpls(type(((OFActionPopMpls) action).getEthertype()));
            case DEC_MPLS_TTL:
                return treatment.decMplsTtl();
            case DEC_NW_TTL:
                return treatment.decNwTtl();
            case COPY_TTL_IN:
                return treatment.copyTtlIn();
            case COPY_TTL_OUT:
                return treatment.copyTtlOut();
            case SET_FIELD:
                return readField(((OFActionSetField) action).getField(), treatment);
            default:
                throw unsupported(action);
        }
    }

    private static TrafficTreatment.Builder readField(
            OFOxm<?> field, TrafficTreatment.Builder treatment) {
        Object value = field.getValue();
        switch (field.getMatchField().id) {
            case ETH_DST:
                return treatment.setEthDst(Matches.mac((MacAddress) value));
            case ETH_SRC:
                return treatment.setEthSrc(Matches.mac((MacAddress) value));
            case VLAN_VID:
                return treatment.setVlanId(VlanId.vlanId(((OFVlanVidMatch) value).getVlan()));
            case VLAN_PCP:
                return treatment.setVlanPcp(((VlanPcp) value).getValue());
            case MPLS_LABEL:
                return treatment.setMpls(MplsLabel.mplsLabel(((U32) value).getRaw()));
            case MPLS_BOS:
                return treatment.setMplsBos(((OFBooleanValue) value).getValue());
            case TUNNEL_ID:
                return treatment.setTunnelId(((U64) value).getValue());
            default:
                throw unsupported(field);
        }
    }

    private static OFAction set(OFOxm<?> field) {
        return OF.actions().setField(field);
    }

    private static EthType type(org.onlab.packet.EthType type) {
        return EthType.of(type.toShort() & 0xffff);
    }

    private static org.onlab.packet.EthType type(EthType type) {
        return new org.onlab.packet.EthType(type.getValue());
    }

    private static UnsupportedOperationException unsupported(Object what) {
        return new UnsupportedOperationException("the lab cannot translate " + what);
    }
}
