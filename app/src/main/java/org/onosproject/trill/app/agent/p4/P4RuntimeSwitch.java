package org.onosproject.trill.app.agent.p4;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.onlab.osgi.ServiceDirectory;
import org.onosproject.grpc.api.GrpcChannelController;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.NetworkConfigService;
import org.onosproject.net.config.basics.BasicDeviceConfig;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.model.PiPipelineInterpreter.PiInterpreterException;
import org.onosproject.p4runtime.api.P4RuntimeClient;
import org.onosproject.p4runtime.api.P4RuntimeController;
import org.onosproject.trill.app.compat.ChannelBackoff;
import org.onosproject.trill.dataplane.p4.Interpreter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.GetForwardingPipelineConfigRequest.ResponseType;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.TableEntry;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/**
 * The P4Runtime calls to one switch, in one term of this node's mastership. They use ONOS's channel
 * and its stream. Each write carries the election ID of that term, so the switch refuses it once a
 * later master has spoken. A call blocks, and throws unless the switch has answered it.
 */
final class P4RuntimeSwitch {
    /** Which program a switch runs. */
    enum Running {
        NONE,
        OTHER,
        OURS
    }

    /**
     * If an update fails, the switch reports on each one of the request in a gRPC trailer. A
     * trailer of more than 8 KB breaks the connection, and an update can take 215 bytes of it.
     */
    private static final int WRITE_SIZE = 32;

    /** ONOS's election ID for a master is its term times this. Those of standbys are just below. */
    private static final int ELECTION_IDS_PER_TERM = 20;

    private static final long READ_SECONDS = 10;
    private static final long LOAD_SECONDS = 60;
    private static final Pattern DEVICE_ID = Pattern.compile("(?:^|&)device_id=(\\d+)(?:&|$)");
    private static final Logger LOG = LoggerFactory.getLogger(P4RuntimeSwitch.class);

    private final DeviceId device;
    private final Program program;
    private final long id;
    private final long electionId;
    private final P4RuntimeClient stream;
    private final P4RuntimeGrpc.P4RuntimeBlockingStub stub;

    P4RuntimeSwitch(ServiceDirectory services, Program program, DeviceId device, long term) {
        this.device = device;
        this.program = program;
        electionId = term * ELECTION_IDS_PER_TERM;
        BasicDeviceConfig config =
                services.get(NetworkConfigService.class).getConfig(device, BasicDeviceConfig.class);
        checkState(
                config != null && config.managementAddress() != null,
                "%s has no managementAddress",
                device);
        URI address = URI.create(config.managementAddress());
        Matcher query = DEVICE_ID.matcher(Strings.nullToEmpty(address.getQuery()));
        checkState(query.find(), "the managementAddress %s has no device_id", address);
        id = Long.parseUnsignedLong(query.group(1));
        stream = services.get(P4RuntimeController.class).get(device);
        Optional<ManagedChannel> channel = services.get(GrpcChannelController.class).get(address);
        checkState(stream != null && channel.isPresent(), "ONOS has no channel to %s", address);
        channel.get().resetConnectBackoff();
        stub = P4RuntimeGrpc.newBlockingStub(channel.get());
    }

    /** Has ONOS try at once to reach a switch that it has lost. */
    static void reconnect(ServiceDirectory services, DeviceId device) {
        Optional.ofNullable(services.get(P4RuntimeController.class).get(device))
                .ifPresent(ChannelBackoff::reset);
    }

    DeviceId device() {
        return device;
    }

    /**
     * Gives the stream this term's election ID, and opens it if it has closed. ONOS does the same,
     * but may be later. The ID of a term that has ended outranks no later one.
     */
    void arbitrate() {
        stream.setMastership(id, true, BigInteger.valueOf(electionId));
    }

    /**
     * Whether the switch obeys this term's election ID, and so no earlier one. ONOS's client says
     * so before the switch has answered, so this asks the switch with an empty write.
     */
    @SuppressWarnings("CheckReturnValue") // The answer is empty.
    boolean isPrimary() {
        checkState(stream.isSessionOpen(id), "the P4Runtime stream to %s has closed", device);
        try {
            stub.withWaitForReady()
                    .withDeadlineAfter(READ_SECONDS, TimeUnit.SECONDS)
                    .write(writeRequest(List.of()));
            return true;
        } catch (StatusRuntimeException e) {
            Status.Code code = e.getStatus().getCode();
            // The second means that it has no program.
            if (code == Status.Code.PERMISSION_DENIED || code == Status.Code.FAILED_PRECONDITION) {
                return false;
            }
            throw failure("say who its master is", e);
        }
    }

    /** It does not block. */
    void send(OutboundPacket packet) {
        try {
            new Interpreter()
                    .mapOutboundPacket(packet)
                    .forEach(operation -> stream.packetOut(id, operation, program.pipeconf()));
        } catch (PiInterpreterException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    Running running() {
        ForwardingPipelineConfig found = config(ResponseType.COOKIE_ONLY);
        if (found.hasCookie()) {
            return found.getCookie().equals(program.config().getCookie())
                    ? Running.OURS
                    : Running.OTHER;
        }
        return config(ResponseType.P4INFO_AND_COOKIE).hasP4Info() ? Running.OTHER : Running.NONE;
    }

    private ForwardingPipelineConfig config(ResponseType parts) {
        try {
            // The channel may still be connecting.
            return stub.withWaitForReady()
                    .withDeadlineAfter(READ_SECONDS, TimeUnit.SECONDS)
                    .getForwardingPipelineConfig(
                            GetForwardingPipelineConfigRequest.newBuilder()
                                    .setDeviceId(id)
                                    .setResponseType(parts)
                                    .build())
                    .getConfig();
        } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() == Status.Code.FAILED_PRECONDITION) {
                return ForwardingPipelineConfig.getDefaultInstance();
            }
            throw failure("say which program it runs", e);
        }
    }

    /** Whether any table holds an entry, whatever the program. */
    boolean hasEntries() {
        return !read(List.of(
                        Entity.newBuilder().setTableEntry(TableEntry.getDefaultInstance()).build()))
                .isEmpty();
    }

    /** This erases the switch's entries and groups. */
    @SuppressWarnings("CheckReturnValue") // The answer is empty.
    void load() {
        LOG.info("Loading the P4 program into {}", device);
        try {
            stub.withDeadlineAfter(LOAD_SECONDS, TimeUnit.SECONDS)
                    .setForwardingPipelineConfig(
                            SetForwardingPipelineConfigRequest.newBuilder()
                                    .setDeviceId(id)
                                    .setElectionId(Uint128.newBuilder().setLow(electionId))
                                    .setAction(
                                            SetForwardingPipelineConfigRequest.Action
                                                    .VERIFY_AND_COMMIT)
                                    .setConfig(program.config())
                                    .build());
        } catch (StatusRuntimeException e) {
            throw failure("take the program", e);
        }
    }

    List<Entity> read(Iterable<Entity> filters) {
        List<Entity> found = new ArrayList<>();
        try {
            stub.withDeadlineAfter(READ_SECONDS, TimeUnit.SECONDS)
                    .read(ReadRequest.newBuilder().setDeviceId(id).addAllEntities(filters).build())
                    .forEachRemaining(part -> found.addAll(part.getEntitiesList()));
        } catch (StatusRuntimeException e) {
            throw failure("answer a read", e);
        }
        return found;
    }

    /**
     * Makes each update's entity present or absent. An insertion of what is there becomes a
     * modification, and the other way round.
     *
     * @return the keys of the updates that the switch has refused
     */
    <K> Set<K> write(Map<K, Update> updates) {
        Set<K> refused = new HashSet<>();
        Map<K, Update> again = new LinkedHashMap<>();
        Map<K, P4RuntimeOuterClass.Error> errors = attempt(updates);
        for (K key : List.copyOf(errors.keySet())) {
            Update update = requireNonNull(updates.get(key));
            Status.Code code =
                    Status.fromCodeValue(requireNonNull(errors.get(key)).getCanonicalCode())
                            .getCode();
            if (code == Status.Code.ALREADY_EXISTS && update.getType() == Update.Type.INSERT) {
                again.put(key, update.toBuilder().setType(Update.Type.MODIFY).build());
            } else if (code == Status.Code.NOT_FOUND && update.getType() == Update.Type.MODIFY) {
                again.put(key, update.toBuilder().setType(Update.Type.INSERT).build());
            } else if (code != Status.Code.NOT_FOUND || update.getType() != Update.Type.DELETE) {
                refused.add(key);
            }
        }
        Map<K, P4RuntimeOuterClass.Error> later = attempt(again);
        errors.putAll(later);
        refused.addAll(later.keySet());
        refused.stream()
                .findFirst()
                .ifPresent(
                        key ->
                                LOG.warn(
                                        "{} has refused {} updates, such as that of {}: {}",
                                        device,
                                        refused.size(),
                                        key,
                                        requireNonNull(errors.get(key)).getMessage()));
        return refused;
    }

    private <K> Map<K, P4RuntimeOuterClass.Error> attempt(Map<K, Update> updates) {
        Map<K, P4RuntimeOuterClass.Error> errors = new HashMap<>();
        for (List<Map.Entry<K, Update>> part :
                Iterables.partition(updates.entrySet(), WRITE_SIZE)) {
            List<P4RuntimeOuterClass.Error> results =
                    request(Lists.transform(part, Map.Entry::getValue));
            for (int i = 0; i < results.size(); i++) {
                if (results.get(i).getCanonicalCode() != Status.Code.OK.value()) {
                    errors.put(part.get(i).getKey(), results.get(i));
                }
            }
        }
        return errors;
    }

    /**
     * Gives nothing if all succeed, and otherwise a result for each. It has no deadline, since the
     * switch could still apply a write that had passed one.
     */
    @SuppressWarnings("CheckReturnValue") // The answer is empty.
    private List<P4RuntimeOuterClass.Error> request(List<Update> updates) {
        try {
            stub.write(writeRequest(updates));
            return List.of();
        } catch (StatusRuntimeException e) {
            com.google.rpc.Status status = StatusProto.fromThrowable(e);
            if (status == null || status.getDetailsCount() != updates.size()) {
                throw failure("take a write", e);
            }
            return Lists.transform(status.getDetailsList(), this::unpack);
        }
    }

    private WriteRequest writeRequest(List<Update> updates) {
        return WriteRequest.newBuilder()
                .setDeviceId(id)
                .setElectionId(Uint128.newBuilder().setLow(electionId))
                .addAllUpdates(updates)
                .build();
    }

    private P4RuntimeOuterClass.Error unpack(Any detail) {
        try {
            return P4RuntimeOuterClass.Error.parseFrom(detail.getValue());
        } catch (InvalidProtocolBufferException e) {
            throw failure("say which updates failed", e);
        }
    }

    private IllegalStateException failure(String what, Exception cause) {
        return new IllegalStateException(
                device + " did not " + what + ": " + cause.getMessage(), cause);
    }
}
