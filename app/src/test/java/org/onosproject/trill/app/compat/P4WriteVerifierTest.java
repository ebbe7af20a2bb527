package org.onosproject.trill.app.compat;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.pi.model.PiTableId;
import org.onosproject.net.pi.runtime.PiHandle;
import org.onosproject.net.pi.runtime.PiTableEntry;
import org.onosproject.p4runtime.api.P4RuntimeClient;
import org.onosproject.p4runtime.api.P4RuntimeReadClient.ReadRequest;
import org.onosproject.p4runtime.api.P4RuntimeReadClient.ReadResponse;
import org.onosproject.p4runtime.api.P4RuntimeWriteClient.EntityUpdateResponse;
import org.onosproject.p4runtime.api.P4RuntimeWriteClient.WriteRequest;
import org.onosproject.p4runtime.api.P4RuntimeWriteClient.WriteResponse;
import org.onosproject.trill.dataplane.p4.OnosTranslator;
import org.onosproject.trill.dataplane.p4.Plans;
import org.onosproject.trill.dataplane.reconcile.FlowTable;

/** A driver that reports success and sends nothing, before a switch that answers as BMv2 does. */
class P4WriteVerifierTest {
    private static final FlowRule OPEN = gate(10, true);
    private static final FlowRule LEARNING = gate(10, false);
    private static final FlowRule OTHER = gate(20, true);

    private final Map<PiHandle, PiTableEntry> held = new HashMap<>();
    private final List<Integer> askedOfDriver = new ArrayList<>();
    private final List<Integer> repaired = new ArrayList<>();
    private boolean answers = true;
    private boolean obeys = true;
    private boolean master = true;

    @Test
    void aGateThatTheDriverLeftOpenIsShut() {
        hold(OPEN, OTHER);

        assertThat(write(List.of(), List.of(OPEN))).isEmpty();
        assertThat(held.values()).containsExactly(OnosTranslator.translate(OTHER));
    }

    @Test
    void aSkippedReplacementAndASkippedAdditionAreMade() {
        hold(OPEN);

        assertThat(write(List.of(LEARNING, OTHER), List.of())).isEmpty();
        assertThat(held.values())
                .containsExactlyInAnyOrder(
                        OnosTranslator.translate(LEARNING), OnosTranslator.translate(OTHER));
    }

    @Test
    void onlyWhatTheSwitchRefusesFails() {
        hold(OPEN, OTHER);
        obeys = false;

        assertThat(write(List.of(OTHER), List.of(OPEN, gate(30, true)))).containsExactly(OPEN);
    }

    @Test
    void aSwitchThatDoesNotAnswerConfirmsNothing() {
        answers = false;

        assertThat(write(List.of(), List.of(OPEN))).containsExactly(OPEN);
        assertThat(write(List.of(OTHER), List.of())).containsExactly(OTHER);
    }

    @Test
    void aSessionThatHasEndedWritesNothing() {
        master = false;

        assertThat(write(List.of(OPEN), List.of())).containsExactly(OPEN);
        assertThat(held).isEmpty();
    }

    @Test
    void aLargeOperationGoesInWritesWhoseErrorsOnosCanRead() {
        List<FlowRule> old = gates(100, 170);
        List<FlowRule> fresh = gates(200, 270);
        old.forEach(this::hold);

        assertThat(write(fresh, old)).isEmpty();
        assertThat(held.values())
                .containsExactlyInAnyOrderElementsOf(
                        Lists.transform(fresh, OnosTranslator::translate));
        assertThat(askedOfDriver).containsExactly(32, 32, 6, 32, 32, 6);
        assertThat(repaired).containsExactly(32, 32, 32, 32, 12);
    }

    @Test
    void anEmptyOperationIsStillAnswered() {
        assertThat(write(List.of(), List.of())).isEmpty();
        assertThat(askedOfDriver).containsExactly(0);
    }

    private static List<FlowRule> gates(int first, int end) {
        return IntStream.range(first, end)
                .mapToObj(vlan -> gate(vlan, true))
                .collect(toImmutableList());
    }

    private static FlowRule gate(int vlan, boolean forwards) {
        return Plans.translate(Plans.gate(1, vlan, forwards)).flows().get(0);
    }

    private void hold(FlowRule... rules) {
        Stream.of(rules)
                .map(OnosTranslator::translate)
                .forEach(entry -> held.put(entry.handle(Plans.DEVICE), entry));
    }

    private Set<FlowRule> write(List<FlowRule> additions, List<FlowRule> removals) {
        FlowTable driver =
                new FlowTable() {
                    @Override
                    public void write(
                            List<FlowRule> added,
                            List<FlowRule> removed,
                            Consumer<Set<FlowRule>> done) {
                        askedOfDriver.add(added.size() + removed.size());
                        done.accept(Set.of());
                    }

                    @Override
                    public void forget(FlowRule rule) {}
                };
        P4RuntimeClient client =
                Reflection.newProxy(
                        P4RuntimeClient.class,
                        (proxy, method, arguments) ->
                                method.getName().equals("read") ? readRequest() : writeRequest());
        P4RuntimeSwitch device =
                new P4RuntimeSwitch(
                        Plans.DEVICE,
                        1,
                        client,
                        OnosTranslator.PIPECONF,
                        OnosTranslator::translate);
        List<Set<FlowRule>> verdicts = new ArrayList<>();
        new P4WriteVerifier(
                        driver,
                        (present, absent) -> device.enforce(present, absent, () -> master),
                        Runnable::run)
                .write(additions, removals, verdicts::add);
        return Iterables.getOnlyElement(verdicts);
    }

    private ReadRequest readRequest() {
        Set<Object> asked = new HashSet<>();
        return Reflection.newProxy(
                ReadRequest.class,
                (proxy, method, arguments) -> {
                    if (!method.getName().equals("submitSync")) {
                        ((Iterable<?>) arguments[0]).forEach(asked::add);
                        return proxy;
                    }
                    boolean success =
                            answers
                                    && asked.stream()
                                            .allMatch(
                                                    each ->
                                                            each instanceof PiTableId
                                                                    || held.containsKey(each));
                    Collection<PiTableEntry> found =
                            Maps.filterEntries(
                                            held,
                                            each ->
                                                    asked.contains(each.getKey())
                                                            || asked.contains(
                                                                    each.getValue().table()))
                                    .values();
                    return Reflection.newProxy(
                            ReadResponse.class,
                            (response, getter, none) ->
                                    getter.getName().equals("isSuccess") ? success : found);
                });
    }

    private WriteRequest writeRequest() {
        Map<PiHandle, Optional<PiTableEntry>> updates = new HashMap<>();
        return Reflection.newProxy(
                WriteRequest.class,
                (proxy, method, arguments) -> {
                    if (method.getName().equals("delete")) {
                        updates.put((PiHandle) arguments[0], Optional.empty());
                        return proxy;
                    }
                    if (method.getName().equals("entity")) {
                        PiTableEntry entry = (PiTableEntry) arguments[0];
                        PiHandle handle = entry.handle(Plans.DEVICE);
                        assertThat(arguments[1])
                                .hasToString(held.containsKey(handle) ? "MODIFY" : "INSERT");
                        updates.put(handle, Optional.of(entry));
                        return proxy;
                    }
                    repaired.add(updates.size());
                    List<EntityUpdateResponse> done = new ArrayList<>();
                    if (obeys) {
                        updates.forEach(
                                (handle, entry) -> {
                                    held.compute(handle, (key, old) -> entry.orElse(null));
                                    done.add(
                                            Reflection.newProxy(
                                                    EntityUpdateResponse.class,
                                                    (update, getter, none) -> handle));
                                });
                    }
                    return Reflection.newProxy(
                            WriteResponse.class, (response, getter, none) -> done);
                });
    }
}
