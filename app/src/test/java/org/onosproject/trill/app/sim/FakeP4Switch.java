package org.onosproject.trill.app.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.onosproject.net.DeviceId;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.PacketReplicationEngineEntry;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.ReadResponse;
import p4.v1.P4RuntimeOuterClass.Replica;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigResponse;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;
import p4.v1.P4RuntimeOuterClass.WriteResponse;

/**
 * A P4Runtime server behind a gRPC channel, which answers on the caller's thread. Like BMv2, it
 * strips leading zeros, keeps no order among replicas, and obeys only the highest election ID.
 */
public final class FakeP4Switch extends ManagedChannel {
    /** The most that a gRPC trailer may hold. */
    private static final int TRAILER_BYTES = 8192;

    public final DeviceId id;

    /** What it holds, by key. */
    public final Map<Entity, Entity> entities = new LinkedHashMap<>();

    /** The keys of the groups whose replicas have outlasted a load, and which no read shows. */
    public final Set<Entity> hidden = new HashSet<>();

    /** Each update that it has applied. */
    public final List<Update> applied = new ArrayList<>();

    public ForwardingPipelineConfig program;
    public boolean arbitrates = true;
    public int loads;
    public int framesSent;
    public Predicate<Update> refuses = update -> false;

    /** Runs before each request is served, and may throw a status. */
    public Consumer<Object> beforeRequest = request -> {};

    private long primary;

    public FakeP4Switch(String name) {
        id = DeviceId.deviceId("device:" + name);
    }

    public List<TableEntry> entries(String tableSuffix) {
        Set<Integer> tables =
                program.getP4Info().getTablesList().stream()
                        .filter(table -> table.getPreamble().getName().endsWith(tableSuffix))
                        .map(table -> table.getPreamble().getId())
                        .collect(toImmutableSet());
        assertThat(tables).as("tables named " + tableSuffix).isNotEmpty();
        return entities.values().stream()
                .map(Entity::getTableEntry)
                .filter(entry -> tables.contains(entry.getTableId()))
                .collect(toImmutableList());
    }

    public void arbitrate(long electionId) {
        primary = arbitrates ? Math.max(primary, electionId) : primary;
    }

    /** Writes behind the controller's back. */
    public void put(TableEntry entry) {
        Entity entity = Entity.newBuilder().setTableEntry(entry).build();
        entities.put(key(entity), entity);
    }

    /** Gives one cell of an indirect counter its value. */
    public void count(String counter, int index, long frames, long bytes) {
        Entity.Builder cell = Entity.newBuilder();
        program.getP4Info().getCountersList().stream()
                .filter(each -> each.getPreamble().getAlias().equals(counter))
                .forEach(
                        each ->
                                cell.getCounterEntryBuilder()
                                        .setCounterId(each.getPreamble().getId()));
        cell.getCounterEntryBuilder().getIndexBuilder().setIndex(index);
        Entity key = cell.build();
        cell.getCounterEntryBuilder().getDataBuilder().setPacketCount(frames).setByteCount(bytes);
        entities.put(key, cell.build());
    }

    /** As if an earlier release had loaded its program, and written the present entries. */
    public void runAnotherProgram() {
        program =
                program.toBuilder()
                        .setCookie(ForwardingPipelineConfig.Cookie.newBuilder().setCookie(1))
                        .build();
    }

    private Object serve(Object request) {
        beforeRequest.accept(request);
        if (request instanceof SetForwardingPipelineConfigRequest) {
            SetForwardingPipelineConfigRequest load = (SetForwardingPipelineConfigRequest) request;
            checkPrimary(load.getElectionId().getLow());
            program = load.getConfig();
            entities.keySet().stream()
                    .filter(Entity::hasPacketReplicationEngineEntry)
                    .forEach(hidden::add);
            entities.clear();
            loads++;
            return SetForwardingPipelineConfigResponse.getDefaultInstance();
        }
        if (program == null) {
            throw Status.FAILED_PRECONDITION.asRuntimeException();
        }
        if (request instanceof GetForwardingPipelineConfigRequest) {
            return GetForwardingPipelineConfigResponse.newBuilder().setConfig(program).build();
        }
        return request instanceof ReadRequest
                ? read((ReadRequest) request)
                : write((WriteRequest) request);
    }

    private void checkPrimary(long electionId) {
        if (electionId != primary) {
            throw Status.PERMISSION_DENIED.withDescription("Not primary").asRuntimeException();
        }
    }

    private ReadResponse read(ReadRequest request) {
        ReadResponse.Builder response = ReadResponse.newBuilder();
        for (Entity filter : request.getEntitiesList()) {
            List<Entity> found =
                    entities.values().stream()
                            .filter(each -> matches(filter, each))
                            .collect(toImmutableList());
            if (found.isEmpty() && filter.getTableEntry().getMatchCount() > 0) {
                throw Status.UNKNOWN.asRuntimeException();
            }
            for (Entity entity : found) {
                Entity.Builder shown = response.addEntitiesBuilder().mergeFrom(entity);
                if (entity.hasTableEntry() && !filter.getTableEntry().hasCounterData()) {
                    shown.getTableEntryBuilder().clearCounterData();
                }
            }
        }
        return response.build();
    }

    private static boolean matches(Entity filter, Entity entity) {
        if (filter.hasCounterEntry() || entity.hasCounterEntry()) {
            return filter.getCounterEntry().getCounterId()
                    == entity.getCounterEntry().getCounterId();
        }
        if (!filter.hasTableEntry()) {
            return filter.getPacketReplicationEngineEntry().getTypeCase()
                    == entity.getPacketReplicationEngineEntry().getTypeCase();
        }
        if (filter.getTableEntry().getTableId() == 0) {
            return entity.hasTableEntry();
        }
        return filter.getTableEntry().getMatchCount() == 0
                ? filter.getTableEntry().getTableId() == entity.getTableEntry().getTableId()
                : key(canonical(filter)).equals(key(entity));
    }

    private WriteResponse write(WriteRequest request) {
        checkPrimary(request.getElectionId().getLow());
        com.google.rpc.Status.Builder status = com.google.rpc.Status.newBuilder();
        for (Update update : request.getUpdatesList()) {
            Status.Code code = apply(update);
            P4RuntimeOuterClass.Error.Builder error = P4RuntimeOuterClass.Error.newBuilder();
            if (code != Status.Code.OK) {
                status.setCode(Status.Code.UNKNOWN.value());
                error.setCanonicalCode(code.value())
                        .setMessage("Match entry exists, use MODIFY if you wish to change action")
                        .setSpace("ALL-sswitch-p4org");
            }
            status.addDetails(Any.pack(error.build()));
        }
        if (status.getCode() == Status.Code.OK.value()) {
            return WriteResponse.getDefaultInstance();
        }
        // The trailer is in Base64.
        throw status.build().getSerializedSize() * 4 / 3 > TRAILER_BYTES
                ? Status.INTERNAL.withDescription("Header size exceeded").asRuntimeException()
                : StatusProto.toStatusRuntimeException(status.build());
    }

    private Status.Code apply(Update update) {
        Entity entity = canonical(update.getEntity());
        Entity old = entities.get(key(entity));
        if (refuses.test(update)) {
            return Status.Code.RESOURCE_EXHAUSTED;
        }
        if ((update.getType() == Update.Type.INSERT) != (old == null)) {
            return old == null ? Status.Code.NOT_FOUND : Status.Code.ALREADY_EXISTS;
        }
        if (update.getType() == Update.Type.DELETE) {
            entities.remove(key(entity));
            hidden.remove(key(entity));
        } else if (old != null && old.getTableEntry().hasCounterData()) {
            put(
                    entity.getTableEntry().toBuilder()
                            .setCounterData(old.getTableEntry().getCounterData())
                            .build());
        } else {
            entities.put(key(entity), entity);
        }
        applied.add(update);
        return Status.Code.OK;
    }

    private static Entity key(Entity entity) {
        Entity.Builder key = Entity.newBuilder();
        PacketReplicationEngineEntry group = entity.getPacketReplicationEngineEntry();
        if (entity.hasTableEntry()) {
            key.getTableEntryBuilder()
                    .setTableId(entity.getTableEntry().getTableId())
                    .addAllMatch(entity.getTableEntry().getMatchList());
        } else if (group.hasCloneSessionEntry()) {
            key.getPacketReplicationEngineEntryBuilder()
                    .getCloneSessionEntryBuilder()
                    .setSessionId(group.getCloneSessionEntry().getSessionId());
        } else {
            key.getPacketReplicationEngineEntryBuilder()
                    .getMulticastGroupEntryBuilder()
                    .setMulticastGroupId(group.getMulticastGroupEntry().getMulticastGroupId());
        }
        return key.build();
    }

    /** The form in which the switch reports an entity. */
    public static Entity canonical(Entity entity) {
        Entity.Builder result = entity.toBuilder();
        if (entity.hasTableEntry()) {
            TableEntry.Builder entry = result.getTableEntryBuilder();
            entry.getMatchBuilderList()
                    .forEach(
                            match ->
                                    match.getExactBuilder()
                                            .setValue(stripped(match.getExact().getValue())));
            entry.getActionBuilder()
                    .getActionBuilder()
                    .getParamsBuilderList()
                    .forEach(parameter -> parameter.setValue(stripped(parameter.getValue())));
        } else if (entity.getPacketReplicationEngineEntry().hasMulticastGroupEntry()) {
            List<Replica> replicas =
                    entity.getPacketReplicationEngineEntry()
                            .getMulticastGroupEntry()
                            .getReplicasList();
            result.getPacketReplicationEngineEntryBuilder()
                    .getMulticastGroupEntryBuilder()
                    .clearReplicas()
                    .addAllReplicas(Lists.reverse(replicas));
        }
        return result.build();
    }

    private static ByteString stripped(ByteString value) {
        return value.size() > 1 && value.byteAt(0) == 0 ? stripped(value.substring(1)) : value;
    }

    @Override
    public <Q, R> ClientCall<Q, R> newCall(MethodDescriptor<Q, R> method, CallOptions options) {
        return new ClientCall<>() {
            private Listener<R> listener;
            private Q request;

            @Override
            public void start(Listener<R> responses, Metadata headers) {
                listener = responses;
            }

            @Override
            public void request(int messages) {}

            @Override
            public void cancel(String message, Throwable cause) {}

            @Override
            public void sendMessage(Q message) {
                request = message;
            }

            @Override
            @SuppressWarnings("unchecked")
            public void halfClose() {
                try {
                    listener.onMessage((R) serve(request));
                    listener.onClose(Status.OK, new Metadata());
                } catch (StatusRuntimeException e) {
                    listener.onClose(
                            e.getStatus(),
                            e.getTrailers() == null ? new Metadata() : e.getTrailers());
                }
            }
        };
    }

    @Override
    public String authority() {
        return id.toString();
    }

    @Override
    public ManagedChannel shutdown() {
        throw new UnsupportedOperationException("the channel is ONOS's");
    }

    @Override
    public ManagedChannel shutdownNow() {
        return shutdown();
    }

    @Override
    public boolean isShutdown() {
        return false;
    }

    @Override
    public boolean isTerminated() {
        return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
        return false;
    }
}
