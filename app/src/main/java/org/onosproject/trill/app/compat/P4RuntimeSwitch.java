package org.onosproject.trill.app.compat;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.net.pi.model.PiPipeconfId;
import org.onosproject.net.pi.model.PiPipelineInterpreter.PiInterpreterException;
import org.onosproject.net.pi.runtime.PiHandle;
import org.onosproject.net.pi.runtime.PiTableEntry;
import org.onosproject.net.pi.service.PiPipeconfService;
import org.onosproject.net.pi.service.PiTranslationException;
import org.onosproject.net.pi.service.PiTranslationService;
import org.onosproject.p4runtime.api.P4RuntimeClient;
import org.onosproject.p4runtime.api.P4RuntimeController;
import org.onosproject.p4runtime.api.P4RuntimeReadClient.ReadRequest;
import org.onosproject.p4runtime.api.P4RuntimeReadClient.ReadResponse;
import org.onosproject.p4runtime.api.P4RuntimeWriteClient.UpdateType;
import org.onosproject.p4runtime.api.P4RuntimeWriteClient.WriteRequest;
import org.onosproject.trill.dataplane.p4.Interpreter;
import org.onosproject.trill.dataplane.p4.Pipeconf;

/** A P4 switch, over ONOS's own connection to it but past its driver. */
@Workaround(versions = "2.5 to 2.7")
public final class P4RuntimeSwitch {
    private static final PiPipeconfId PIPECONF = new PiPipeconfId(Pipeconf.ID);

    private final DeviceId device;
    private final long id;
    private final P4RuntimeClient client;
    private final PiPipeconf pipeconf;
    private final Function<FlowRule, PiTableEntry> translator;

    P4RuntimeSwitch(
            DeviceId device,
            long id,
            P4RuntimeClient client,
            PiPipeconf pipeconf,
            Function<FlowRule, PiTableEntry> translator) {
        this.device = device;
        this.id = id;
        this.client = client;
        this.pipeconf = pipeconf;
        this.translator = translator;
    }

    /** For one use: the connection, and the P4Runtime bundles themselves, may come and go. */
    public static P4RuntimeSwitch connect(Device device) {
        PiPipeconf pipeconf =
                DefaultServiceDirectory.getService(PiPipeconfService.class)
                        .getPipeconf(PIPECONF)
                        .orElseThrow();
        return new P4RuntimeSwitch(
                device.id(),
                Long.parseLong(device.annotations().value("p4DeviceId")),
                requireNonNull(
                        DefaultServiceDirectory.getService(P4RuntimeController.class)
                                .get(device.id()),
                        "no P4Runtime connection"),
                pipeconf,
                rule -> translate(rule, pipeconf));
    }

    /**
     * For each frame, ONOS's driver asks the cluster's storage four times which program the switch
     * runs. At that pace the Hellos of a port with many VLANs queue until they are too old to
     * count.
     */
    public void send(OutboundPacket packet) {
        try {
            new Interpreter()
                    .mapOutboundPacket(packet)
                    .forEach(operation -> client.packetOut(id, operation, pipeconf));
        } catch (PiInterpreterException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** As {@link P4WriteVerifier.Switch#enforce}. */
    public Set<FlowRule> enforce(
            List<FlowRule> present, List<FlowRule> absent, BooleanSupplier mayWrite) {
        Map<FlowRule, PiTableEntry> wanted = Maps.toMap(present, translator::apply);
        Map<FlowRule, PiTableEntry> unwanted = Maps.toMap(absent, translator::apply);
        Map<PiHandle, PiTableEntry> held = new HashMap<>();
        // A read by key fails as a whole if one entry is missing. Then the table must be read.
        if (wanted.isEmpty()
                || !read(
                        client.read(id, pipeconf)
                                .handles(
                                        Iterables.transform(
                                                wanted.values(), entry -> entry.handle(device))),
                        held)) {
            readTables(wanted.values(), held);
        }
        readTables(unwanted.values(), held);

        Map<PiHandle, FlowRule> wrong = new HashMap<>();
        List<Consumer<WriteRequest>> repairs = new ArrayList<>();
        unwanted.forEach(
                (rule, entry) -> {
                    if (held.containsKey(entry.handle(device))) {
                        wrong.put(entry.handle(device), rule);
                        repairs.add(request -> request.delete(entry.handle(device)));
                    }
                });
        wanted.forEach(
                (rule, entry) -> {
                    PiTableEntry found = held.get(entry.handle(device));
                    if (found == null || !entry.action().equals(found.action())) {
                        wrong.put(entry.handle(device), rule);
                        UpdateType type = found == null ? UpdateType.INSERT : UpdateType.MODIFY;
                        repairs.add(request -> request.entity(entry, type));
                    }
                });
        for (List<Consumer<WriteRequest>> part :
                Lists.partition(repairs, P4WriteVerifier.WRITE_SIZE)) {
            if (mayWrite.getAsBoolean()) {
                WriteRequest request = client.write(id, pipeconf);
                part.forEach(repair -> repair.accept(request));
                request.submitSync().success().forEach(update -> wrong.remove(update.handle()));
            }
        }
        return ImmutableSet.copyOf(wrong.values());
    }

    private void readTables(Collection<PiTableEntry> entries, Map<PiHandle, PiTableEntry> held) {
        if (!entries.isEmpty()) {
            ReadRequest request =
                    client.read(id, pipeconf)
                            .tableEntries(
                                    entries.stream()
                                            .map(PiTableEntry::table)
                                            .collect(toImmutableSet()));
            checkState(read(request, held), "%s did not answer a read", device);
        }
    }

    private boolean read(ReadRequest request, Map<PiHandle, PiTableEntry> held) {
        ReadResponse response = request.submitSync();
        if (response.isSuccess()) {
            response.all(PiTableEntry.class)
                    .forEach(entry -> held.put(entry.handle(device), entry));
        }
        return response.isSuccess();
    }

    private static PiTableEntry translate(FlowRule rule, PiPipeconf pipeconf) {
        try {
            return DefaultServiceDirectory.getService(PiTranslationService.class)
                    .flowRuleTranslator()
                    .translate(rule, pipeconf);
        } catch (PiTranslationException e) {
            throw new IllegalStateException("the program has no place for " + rule, e);
        }
    }
}
