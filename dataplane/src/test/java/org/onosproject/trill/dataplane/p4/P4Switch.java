package org.onosproject.trill.dataplane.p4;

import static com.google.common.base.Preconditions.checkState;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import com.google.common.io.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.net.packet.InboundPacket;
import org.onosproject.net.pi.model.PiPipelineInterpreter;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.p4.bmv2.ControllerHeaders;
import org.onosproject.trill.dataplane.p4.bmv2.Program;
import org.onosproject.trill.dataplane.p4.bmv2.SimpleSwitch;
import org.onosproject.trill.dataplane.p4.bmv2.TableEntry;
import org.onosproject.trill.dataplane.spi.Rules;

/** The committed program in the interpreter, with the entries and groups that a plan needs. */
final class P4Switch {
    static final P4Pipeline PIPELINE = new P4Pipeline();
    private static final Program PROGRAM = new Program(json());
    private static final ControllerHeaders HEADERS = new ControllerHeaders(PROGRAM);

    final SimpleSwitch bmv2 = new SimpleSwitch(PROGRAM);

    /** The rules are the same here if they have the same table and key. */
    final Map<FlowRule, TableEntry> entries = new LinkedHashMap<>();

    final Map<List<Object>, GroupDescription> groups = new LinkedHashMap<>();

    /** The translation of each plan entry. */
    final Map<PlanKey, Rules> rules = new LinkedHashMap<>();

    /** Is told of each frame that arrives, and of its port. */
    BiConsumer<Integer, byte[]> observer = (port, frame) -> {};

    private final Interpreter packetIo = new Interpreter();
    private final DeviceId device;
    private SwitchSettings settings;

    P4Switch(DeviceId device) {
        this.device = device;
    }

    private static JsonNode json() {
        try {
            return new ObjectMapper().readTree(Resources.getResource("p4/trill.json"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    DeviceId device() {
        return device;
    }

    SwitchSettings settings() {
        return settings;
    }

    /** Replaces the entries by those of a plan, whose first entry is the settings. */
    void install(List<PlanEntry> plan) {
        settings = (SwitchSettings) plan.get(0);
        rules.clear();
        Map<FlowRule, FlowRule> flows = new LinkedHashMap<>();
        List<GroupDescription> needed = new ArrayList<>();
        for (PlanEntry entry : plan) {
            Rules translated = PIPELINE.translate(entry, Plans.target(device, settings));
            rules.put(entry.key(), translated);
            needed.addAll(translated.groups());
            for (FlowRule rule : translated.flows()) {
                FlowRule shared = flows.put(rule, rule);
                checkState(
                        shared == null || shared.exactMatch(rule),
                        "%s clashes with %s",
                        rule,
                        shared);
            }
        }
        keep(flows.values(), needed);
    }

    /** Holds just these from now on. Every counter starts from zero. */
    void keep(Collection<FlowRule> flows, Collection<? extends GroupDescription> newGroups) {
        entries.values().forEach(bmv2::remove);
        entries.clear();
        flows.forEach(rule -> entries.put(rule, bmv2.put(rule)));
        bmv2.removeGroups();
        groups.clear();
        for (GroupDescription group : newGroups) {
            bmv2.put(group);
            groups.put(List.of(group.type(), group.givenGroupId()), group);
        }
    }

    List<SimpleSwitch.Output> receive(PortNumber port, byte[] frame) {
        int number = Math.toIntExact(port.toLong());
        observer.accept(number, frame);
        return bmv2.receive(number, frame);
    }

    List<SimpleSwitch.Output> send(PacketOut packetOut) {
        return receive(PortNumber.portNumber(P4Program.CPU_PORT), encode(packetOut));
    }

    /** The bytes that arrive at the CPU port. */
    byte[] encode(PacketOut packetOut) {
        try {
            return HEADERS.encode(
                    Iterables.getOnlyElement(packetIo.mapOutboundPacket(PIPELINE.emit(packetOut))));
        } catch (PiPipelineInterpreter.PiInterpreterException e) {
            throw new AssertionError(e);
        }
    }

    /** The result is empty unless the frame is for the controller. */
    Optional<InboundPacket> packetIn(SimpleSwitch.Output output) {
        try {
            return output.port == P4Program.CPU_PORT
                    ? Optional.of(packetIo.mapInboundPacket(HEADERS.decode(output.frame), device))
                    : Optional.empty();
        } catch (PiPipelineInterpreter.PiInterpreterException e) {
            throw new AssertionError(e);
        }
    }

    /** The frames that the switch has counted as dropped, by reason. */
    Multiset<String> drops() {
        Multiset<String> drops = HashMultiset.create();
        entries.forEach(
                (rule, entry) ->
                        PIPELINE.dropsCountedBy(rule)
                                .ifPresent(reason -> drops.add(reason, (int) entry.frames())));
        return drops;
    }
}
