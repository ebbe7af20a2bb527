package org.onosproject.trill.dataplane.p4;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import com.google.common.io.Resources;
import com.google.common.net.InetAddresses;
import com.google.protobuf.ByteString;
import com.google.protobuf.Empty;
import com.google.protobuf.UnknownFieldSet;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import p4.v1.P4RuntimeGrpc;
import p4.v1.P4RuntimeOuterClass.CounterData;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.ReadRequest;
import p4.v1.P4RuntimeOuterClass.SetForwardingPipelineConfigRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageRequest;
import p4.v1.P4RuntimeOuterClass.StreamMessageResponse;
import p4.v1.P4RuntimeOuterClass.Uint128;
import p4.v1.P4RuntimeOuterClass.Update;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/**
 * A process of BMv2 with no interfaces and no ONOS. It listens on the loopback address for
 * P4Runtime, and for its own service that takes frames in place of ports.
 */
final class RealSwitch implements AutoCloseable {
    static final String PROGRAM = "simple_switch_grpc";
    private static final long DEVICE = 1;
    private static final Uint128 ELECTION = Uint128.newBuilder().setLow(1).build();
    private static final long PATIENCE_SECONDS = 120;

    /** The fields of both messages of the service for frames. No library has their classes. */
    private static final int DEVICE_FIELD = 2;

    private static final int PORT_FIELD = 3;
    private static final int FRAME_FIELD = 4;
    private static final MethodDescriptor<Empty, Empty> FRAMES =
            MethodDescriptor.newBuilder(
                            ProtoUtils.marshaller(Empty.getDefaultInstance()),
                            ProtoUtils.marshaller(Empty.getDefaultInstance()))
                    .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                    .setFullMethodName("p4.bm.DataplaneInterface/PacketStream")
                    .build();

    private final P4RuntimeEntities entities = new P4RuntimeEntities();
    private final Process process;
    private final ManagedChannel control;
    private final ManagedChannel ports;
    private final Responses<StreamMessageResponse> packetIns = new Responses<>();

    /** Holds what a stream brings. An empty element is its end. */
    private static final class Responses<T> implements StreamObserver<T> {
        private final BlockingQueue<Supplier<Optional<T>>> queue = new LinkedBlockingQueue<>();

        @Override
        public void onNext(T response) {
            queue.add(() -> Optional.of(response));
        }

        @Override
        public void onError(Throwable error) {
            queue.add(
                    () -> {
                        throw new AssertionError("BMv2 has broken a stream", error);
                    });
        }

        @Override
        public void onCompleted() {
            queue.add(Optional::empty);
        }

        Optional<T> next() throws InterruptedException {
            Supplier<Optional<T>> next = queue.poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
            checkState(next != null, "BMv2 has stopped answering");
            return next.get();
        }
    }

    static boolean isInstalled() {
        return Splitter.on(File.pathSeparator)
                .splitToList(System.getenv().getOrDefault("PATH", ""))
                .stream()
                .anyMatch(folder -> new File(folder, PROGRAM).canExecute());
    }

    RealSwitch(int queues, Path log) throws IOException {
        InetAddress loopback = InetAddresses.forString("127.0.0.1");
        int controlPort;
        int framesPort;
        try (ServerSocket one = new ServerSocket(0, 1, loopback);
                ServerSocket other = new ServerSocket(0, 1, loopback)) {
            controlPort = one.getLocalPort();
            framesPort = other.getLocalPort();
        }
        String command =
                String.format(
                        "%s --no-p4 --device-id %d -- --cpu-port %d --priority-queues %d"
                                + " --grpc-server-addr 127.0.0.1:%d"
                                + " --dp-grpc-server-addr 127.0.0.1:%d",
                        PROGRAM, DEVICE, P4Program.CPU_PORT, queues, controlPort, framesPort);
        control = channel(controlPort);
        ports = channel(framesPort);
        process =
                new ProcessBuilder(Splitter.on(' ').splitToList(command))
                        .redirectErrorStream(true)
                        .redirectOutput(log.toFile())
                        .start();
        var unused =
                process.onExit()
                        .thenRun(
                                () ->
                                        packetIns.onError(
                                                new IOException(
                                                        PROGRAM + " has ended: " + read(log))));
    }

    private static String read(Path log) {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            return e.toString();
        }
    }

    private static ManagedChannel channel(int port) {
        return ManagedChannelBuilder.forAddress("127.0.0.1", port)
                .proxyDetector(target -> null)
                .usePlaintext()
                .build();
    }

    /** Becomes the switch's master, and loads the program. */
    void connect() throws IOException, InterruptedException {
        StreamMessageRequest.Builder claim = StreamMessageRequest.newBuilder();
        claim.getArbitrationBuilder().setDeviceId(DEVICE).setElectionId(ELECTION);
        P4RuntimeGrpc.newStub(control)
                .withWaitForReady()
                .streamChannel(packetIns)
                .onNext(claim.build());
        packetIns.next();
        SetForwardingPipelineConfigRequest.Builder program =
                SetForwardingPipelineConfigRequest.newBuilder()
                        .setDeviceId(DEVICE)
                        .setElectionId(ELECTION)
                        .setAction(SetForwardingPipelineConfigRequest.Action.VERIFY_AND_COMMIT);
        program.getConfigBuilder()
                .setP4Info(entities.p4Info)
                .setP4DeviceConfig(
                        ByteString.copyFrom(
                                Resources.toByteArray(Resources.getResource("p4/trill.json"))));
        stub().setForwardingPipelineConfig(program.build());
    }

    void write(Collection<FlowRule> rules, Collection<GroupDescription> groups) {
        WriteRequest.Builder request =
                WriteRequest.newBuilder().setDeviceId(DEVICE).setElectionId(ELECTION);
        Stream.concat(
                        groups.stream().map(P4RuntimeEntities::group),
                        rules.stream().map(entities::entry))
                .forEach(
                        entity ->
                                request.addUpdatesBuilder()
                                        .setType(Update.Type.INSERT)
                                        .setEntity(entity));
        stub().write(request.build());
    }

    CounterData counter(FlowRule rule) {
        ReadRequest.Builder request = ReadRequest.newBuilder().setDeviceId(DEVICE);
        request.addEntitiesBuilder()
                .getDirectCounterEntryBuilder()
                .setTableEntry(entities.key(rule));
        Entity found = Iterators.getOnlyElement(stub().read(request.build())).getEntities(0);
        return found.getDirectCounterEntry().getData();
    }

    /** Returns what leaves by the ports. BMv2 ends the stream when it has no frame left inside. */
    List<Map.Entry<Integer, byte[]>> receive(int port, byte[] frame) throws InterruptedException {
        Responses<Empty> responses = new Responses<>();
        StreamObserver<Empty> requests =
                ClientCalls.asyncBidiStreamingCall(
                        ports.newCall(FRAMES, CallOptions.DEFAULT.withWaitForReady()), responses);
        UnknownFieldSet.Builder request =
                UnknownFieldSet.newBuilder()
                        .mergeVarintField(DEVICE_FIELD, (int) DEVICE)
                        .mergeVarintField(PORT_FIELD, port)
                        .mergeLengthDelimitedField(FRAME_FIELD, ByteString.copyFrom(frame));
        requests.onNext(Empty.newBuilder().setUnknownFields(request.build()).build());
        requests.onCompleted();
        List<Map.Entry<Integer, byte[]>> outputs = new ArrayList<>();
        for (Optional<Empty> next = responses.next(); next.isPresent(); next = responses.next()) {
            UnknownFieldSet fields = next.get().getUnknownFields();
            outputs.add(
                    Map.entry(
                            Iterables.getOnlyElement(
                                            fields.getField(PORT_FIELD).getVarintList(), 0L)
                                    .intValue(),
                            Iterables.getOnlyElement(
                                            fields.getField(FRAME_FIELD).getLengthDelimitedList(),
                                            ByteString.EMPTY)
                                    .toByteArray()));
        }
        return outputs;
    }

    /** Waits for the next packet-in, and gives it as it was on the CPU port. */
    byte[] packetIn() throws InterruptedException {
        var packet = packetIns.next().orElseThrow().getPacket();
        // Each field of the header is one byte.
        ByteString header = ByteString.EMPTY;
        for (var metadata : packet.getMetadataList()) {
            header = header.concat(metadata.getValue());
        }
        return header.concat(packet.getPayload()).toByteArray();
    }

    private P4RuntimeGrpc.P4RuntimeBlockingStub stub() {
        return P4RuntimeGrpc.newBlockingStub(control)
                .withDeadlineAfter(PATIENCE_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        control.shutdownNow();
        ports.shutdownNow();
        process.destroyForcibly().onExit().join();
    }
}
