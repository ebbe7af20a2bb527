package org.onosproject.trill.dataplane.p4;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Iterables;
import com.google.common.io.Resources;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.onlab.util.ImmutableByteSequence;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.trill.dataplane.p4.bmv2.Replica;
import org.onosproject.trill.dataplane.p4.bmv2.TableEntry;
import p4.config.v1.P4InfoOuterClass;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.FieldMatch;
import p4.v1.P4RuntimeOuterClass.PacketReplicationEngineEntry;

/** Writes rules and groups as P4Runtime's messages, by the committed P4Info. */
final class P4RuntimeEntities {
    final P4Info p4Info;

    P4RuntimeEntities() throws IOException {
        P4Info.Builder parsed = P4Info.newBuilder();
        TextFormat.merge(
                Resources.toString(Resources.getResource("p4/trill.p4info.txt"), UTF_8), parsed);
        p4Info = parsed.build();
    }

    /** The entry's table and key. */
    P4RuntimeOuterClass.TableEntry.Builder key(FlowRule rule) {
        String name = ((PiTableId) rule.table()).id();
        P4InfoOuterClass.Table table =
                Iterables.find(
                        p4Info.getTablesList(), each -> each.getPreamble().getName().equals(name));
        P4RuntimeOuterClass.TableEntry.Builder entry =
                P4RuntimeOuterClass.TableEntry.newBuilder().setTableId(table.getPreamble().getId());
        Map<String, ImmutableByteSequence> values = TableEntry.matches(rule);
        for (P4InfoOuterClass.MatchField field : table.getMatchFieldsList()) {
            entry.addMatchBuilder()
                    .setFieldId(field.getId())
                    .setExact(
                            FieldMatch.Exact.newBuilder()
                                    .setValue(bytes(values.get(field.getName()))));
        }
        return entry;
    }

    /** Its meter has the burst, and gets no further tokens, so that time plays no part. */
    Entity entry(FlowRule rule) {
        P4RuntimeOuterClass.TableEntry.Builder entry = key(rule);
        String name = TableEntry.action(rule).id().id();
        P4InfoOuterClass.Action action =
                Iterables.find(
                        p4Info.getActionsList(), each -> each.getPreamble().getName().equals(name));
        P4RuntimeOuterClass.Action.Builder call =
                entry.getActionBuilder()
                        .getActionBuilder()
                        .setActionId(action.getPreamble().getId());
        Map<String, ImmutableByteSequence> values = TableEntry.parameters(rule);
        for (P4InfoOuterClass.Action.Param parameter : action.getParamsList()) {
            call.addParamsBuilder()
                    .setParamId(parameter.getId())
                    .setValue(bytes(values.get(parameter.getName())));
        }
        if (values.containsKey("burst")) {
            long burst = TableEntry.number(values.get("burst")).longValueExact();
            entry.getMeterConfigBuilder().setCburst(burst).setPburst(burst);
        }
        return Entity.newBuilder().setTableEntry(entry).build();
    }

    static Entity group(GroupDescription group) {
        List<P4RuntimeOuterClass.Replica> replicas = new ArrayList<>();
        for (Replica replica : Replica.of(group)) {
            replicas.add(
                    P4RuntimeOuterClass.Replica.newBuilder()
                            .setEgressPort(replica.port)
                            .setInstance(replica.instance)
                            .build());
        }
        PacketReplicationEngineEntry.Builder entry = PacketReplicationEngineEntry.newBuilder();
        if (group.type() == GroupDescription.Type.CLONE) {
            entry.getCloneSessionEntryBuilder()
                    .setSessionId(group.givenGroupId())
                    .addAllReplicas(replicas);
        } else {
            entry.getMulticastGroupEntryBuilder()
                    .setMulticastGroupId(group.givenGroupId())
                    .addAllReplicas(replicas);
        }
        return Entity.newBuilder().setPacketReplicationEngineEntry(entry).build();
    }

    private static ByteString bytes(ImmutableByteSequence value) {
        return ByteString.copyFrom(value.asReadOnlyBuffer().rewind());
    }
}
