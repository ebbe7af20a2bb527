package org.onosproject.trill.dataplane.reconcile;

import static com.google.common.base.Preconditions.checkState;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableSet.toImmutableSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import com.google.common.reflect.Reflection;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.Route;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.openflow.OpenFlowPipeline;
import org.onosproject.trill.dataplane.spi.Pipeline;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** An installer on a fake switch, with the entries of a small plan. */
abstract class InstallerFixture {
    static final ApplicationId APPLICATION = new DefaultApplicationId(7, "trill");
    static final DeviceId DEVICE = DeviceId.deviceId("of:0000000000000001");
    static final Label LABEL = Label.vlan(10);
    static final Pipeline PIPELINE = new OpenFlowPipeline();
    static final SwitchSettings SETTINGS =
            ImmutableSwitchSettings.builder()
                    .nickname(Nickname.of(1))
                    .profile(Profile.DRAFT)
                    .singleTag(false)
                    .ecn(true)
                    .flowId(false)
                    .snooping(true)
                    .build();

    final FakeSwitch fake = new FakeSwitch();
    final Map<PlanKey, PlanEntry> plan = new LinkedHashMap<>();
    final Set<PlanEntry> untranslatable = new HashSet<>();

    /** The pipeline's methods, as they were called. */
    final List<String> calls = new ArrayList<>();

    Installer installer = newInstaller();
    long revision;

    Installer newInstaller() {
        Pipeline pipeline =
                Reflection.newProxy(
                        Pipeline.class,
                        (proxy, method, arguments) -> {
                            calls.add(method.getName());
                            checkState(
                                    !method.getName().equals("translate")
                                            || !untranslatable.contains(arguments[0]),
                                    "a fault of the pipeline");
                            return method.invoke(PIPELINE, arguments);
                        });
        return new Installer(
                APPLICATION, DEVICE, pipeline, fake, fake.groupTable, fake.meterTable, fake);
    }

    static PortNumber number(int port) {
        return PortNumber.portNumber(port);
    }

    static PortPlan port(int port) {
        return ImmutablePortPlan.builder()
                .port(number(port))
                .mac(MacAddress.valueOf(0x100L + port))
                .outerVlan(0)
                .stations(true)
                .build();
    }

    static Ingress gate(int port) {
        return ImmutableIngress.of(number(port), 10, false, LABEL, Map.of(), true);
    }

    static EgressPort egressPort(int port) {
        return ImmutableEgressPort.of(number(port), 10, false);
    }

    static Flood flood(int... egressPorts) {
        return ImmutableFlood.of(
                LABEL,
                Optional.empty(),
                ImmutableTree.of(1, Nickname.of(1)),
                List.of(),
                List.of(),
                true,
                IntStream.of(egressPorts)
                        .mapToObj(InstallerTest::egressPort)
                        .collect(toImmutableList()));
    }

    static Route route(int egress, int... ports) {
        return ImmutableRoute.of(
                Nickname.of(egress),
                IntStream.of(ports)
                        .mapToObj(port -> ImmutableHop.of(number(port), MacAddress.valueOf(port)))
                        .collect(toImmutableList()),
                List.of());
    }

    static Station station(int mac) {
        return ImmutableStation.of(
                LABEL,
                MacAddress.valueOf(0x1000L + mac),
                Nickname.of(1),
                Optional.of(egressPort(1)));
    }

    void update(List<? extends PlanEntry> put, PlanEntry... removed) {
        put.forEach(entry -> plan.put(entry.key(), entry));
        List<PlanKey> keys = Stream.of(removed).map(PlanEntry::key).collect(toImmutableList());
        keys.forEach(plan::remove);
        installer.update(ImmutablePlanUpdate.of(DEVICE, ++revision, false, put, keys));
        installer.pump();
    }

    void complete(Collection<PlanEntry> entries) {
        List<PlanEntry> all = List.copyOf(entries);
        plan.clear();
        all.forEach(entry -> plan.put(entry.key(), entry));
        installer.update(ImmutablePlanUpdate.of(DEVICE, ++revision, true, all, List.of()));
        installer.pump();
    }

    void start() {
        complete(List.of(SETTINGS, port(1), port(2), route(2, 8), flood(1, 2), gate(1), gate(2)));
        run(0);
        fake.operations.clear();
    }

    void step(Deque<Runnable> queue) {
        queue.remove().run();
        installer.pump();
    }

    /** Lets everything answer at once, for so many milliseconds. */
    void run(long time) {
        for (long end = fake.now + time; fake.now <= end; fake.now += 50) {
            installer.pump();
            while (!fake.slowWork.isEmpty() || !fake.unanswered.isEmpty()) {
                step(fake.slowWork.isEmpty() ? fake.unanswered : fake.slowWork);
            }
        }
    }

    List<FlowRule> rulesOf(PlanEntry entry) {
        return translate(entry).flows();
    }

    Rules translate(PlanEntry entry) {
        Target target =
                new SwitchTarget(
                        APPLICATION,
                        DEVICE,
                        SETTINGS,
                        policer -> Optional.ofNullable(fake.meters.get(policer)));
        return PIPELINE.translate(entry, target);
    }

    boolean holds(FlowRule rule) {
        return fake.rules.containsKey(rule) && RuleState.same(fake.rules.get(rule), rule);
    }

    void assertHoldsThePlan() {
        Set<FlowRule> wanted =
                plan.values().stream()
                        .flatMap(entry -> rulesOf(entry).stream())
                        .collect(toImmutableSet());
        assertThat(fake.rules.keySet()).isEqualTo(wanted);
        assertThat(wanted).allMatch(this::holds);
        assertThat(installer.confirmed()).isEqualTo(revision);
        assertThat(installer.view().pending() + installer.view().failed()).isZero();
    }

    /** The rules that only this entry has. */
    Set<FlowRule> own(PlanEntry entry, PlanEntry sibling) {
        return Sets.difference(Set.copyOf(rulesOf(entry)), Set.copyOf(rulesOf(sibling)));
    }

    int lastOperationWith(Collection<FlowRule> rules) {
        return IntStream.range(0, fake.operations.size())
                .filter(i -> !Collections.disjoint(fake.operations.get(i), rules))
                .max()
                .orElseThrow();
    }
}
