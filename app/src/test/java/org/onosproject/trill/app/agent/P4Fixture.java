package org.onosproject.trill.app.agent;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import io.grpc.Status;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.junit.jupiter.api.BeforeEach;
import org.onlab.packet.MacAddress;
import org.onosproject.net.PortNumber;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.packet.DefaultOutboundPacket;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.app.sim.FakeP4Switch;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.sim.Simulation;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.PlanEntry;
import p4.v1.P4RuntimeOuterClass.Entity;
import p4.v1.P4RuntimeOuterClass.WriteRequest;

/** Two fake P4Runtime servers, of which the first holds a small plan of the real program. */
abstract class P4Fixture {
    static final String GATES = ".gates";
    static final PortNumber PORT = PortNumber.portNumber(1);
    static final Label LABEL = Label.vlan(10);
    static final PlanEntry GATE = gate(10);
    static final List<PlanEntry> SHUT =
            List.of(
                    ImmutableSwitchSettings.builder()
                            .nickname(Nickname.of(1))
                            .profile(Profile.DRAFT)
                            .singleTag(false)
                            .ecn(true)
                            .flowId(false)
                            .snooping(true)
                            .build(),
                    port(1),
                    route(2),
                    ImmutableFlood.of(
                            LABEL,
                            Optional.empty(),
                            ImmutableTree.of(1, Nickname.of(2)),
                            List.of(PortNumber.portNumber(2)),
                            List.of(),
                            true,
                            List.of(ImmutableEgressPort.of(PORT, 10, false))));
    static final List<PlanEntry> OPEN = with(SHUT, GATE);

    final FakeStorage storage = new FakeStorage();
    final Simulation time = storage.time;
    final FakeP4Switch s1 = new FakeP4Switch("s1");
    final FakeP4Switch s2 = new FakeP4Switch("s2");
    P4Master master = node("onos-1");

    P4Master node(String name) {
        return new P4Master(name, 7, storage, s1, s2);
    }

    static PlanEntry gate(int vlan) {
        return ImmutableIngress.of(PORT, vlan, false, LABEL, Map.of(), true);
    }

    static PlanEntry port(long mac) {
        return ImmutablePortPlan.builder()
                .port(PORT)
                .mac(MacAddress.valueOf(mac))
                .outerVlan(0)
                .stations(true)
                .build();
    }

    static PlanEntry route(int port) {
        Hop hop = ImmutableHop.of(PortNumber.portNumber(port), MacAddress.valueOf((long) port));
        return ImmutableRoute.of(Nickname.of(2), List.of(hop), List.of());
    }

    /** A later entry takes the place of one with the same key. */
    static List<PlanEntry> with(List<PlanEntry> plan, PlanEntry... more) {
        return ImmutableList.<PlanEntry>builder().addAll(plan).add(more).build();
    }

    static OutboundPacket frame(FakeP4Switch device) {
        return new DefaultOutboundPacket(
                device.id,
                DefaultTrafficTreatment.builder().setOutput(PORT).build(),
                ByteBuffer.allocate(64));
    }

    static boolean isGroup(Entity entity) {
        return entity.hasPacketReplicationEngineEntry();
    }

    static boolean isWrite(Object request) {
        return request instanceof WriteRequest && ((WriteRequest) request).getUpdatesCount() > 0;
    }

    static void failing(FakeP4Switch device, Predicate<Object> which) {
        device.beforeRequest =
                request -> {
                    if (which.test(request)) {
                        throw Status.DEADLINE_EXCEEDED.asRuntimeException();
                    }
                };
    }

    @BeforeEach
    void fillTheFirstSwitch() {
        master.becomeMaster(s1, 1);
        master.install(s1, OPEN);
        assertThat(s1.entries(GATES)).isNotEmpty();
        s1.applied.clear();
    }
}
