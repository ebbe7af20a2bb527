package org.onosproject.trill.dataplane.p4;

import static com.google.common.collect.ImmutableList.toImmutableList;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.onlab.packet.MacAddress;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Hop;
import org.onosproject.trill.core.plan.ImmutableEgressPort;
import org.onosproject.trill.core.plan.ImmutableFlood;
import org.onosproject.trill.core.plan.ImmutableHop;
import org.onosproject.trill.core.plan.ImmutableIngress;
import org.onosproject.trill.core.plan.ImmutableLagPort;
import org.onosproject.trill.core.plan.ImmutablePortPlan;
import org.onosproject.trill.core.plan.ImmutableRoute;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.ImmutableTree;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.core.plan.Tree;
import org.onosproject.trill.dataplane.reconcile.SwitchTarget;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

/** Plan entries by hand, with the values whose first bytes are zero, and their translation. */
public final class Plans {
    public static final DeviceId DEVICE = DeviceId.deviceId("device:one");
    static final Label LABEL = Label.parse("2.0");
    static final MacAddress MAC = MacAddress.valueOf("00:aa:00:00:00:01");
    static final Tree TREE = ImmutableTree.of(1, Nickname.of(2));
    static final ImmutableSwitchSettings SETTINGS =
            ImmutableSwitchSettings.builder()
                    .nickname(Nickname.of(1))
                    .profile(Profile.DRAFT)
                    .singleTag(false)
                    .ecn(true)
                    .flowId(true)
                    .snooping(true)
                    .build();

    private Plans() {}

    static PortNumber port(int number) {
        return PortNumber.portNumber(number);
    }

    static Hop hop(int port) {
        return ImmutableHop.of(port(port), MacAddress.valueOf((long) port));
    }

    static EgressPort egressPort(int port) {
        return ImmutableEgressPort.of(port(port), 10, false);
    }

    static ImmutablePortPlan.Builder portPlan(int port) {
        return ImmutablePortPlan.builder().port(port(port)).mac(MAC).outerVlan(0).stations(true);
    }

    static ImmutableFlood flood(EgressPort... egressPorts) {
        return ImmutableFlood.of(
                LABEL,
                Optional.empty(),
                TREE,
                List.of(port(1)),
                List.of(),
                true,
                List.of(egressPorts));
    }

    static LagPort member(int port, int... peers) {
        return ImmutableLagPort.builder()
                .egressPort(egressPort(port))
                .addMembers(port(port))
                .local(true)
                .designated(true)
                .peers(IntStream.of(peers).mapToObj(Nickname::of).collect(toImmutableList()))
                .build();
    }

    static ImmutableRoute route(int egress, Hop... hops) {
        return ImmutableRoute.of(Nickname.of(egress), List.of(hops), List.of());
    }

    public static Ingress gate(int port, int vlan, boolean forwards) {
        return ImmutableIngress.of(port(port), vlan, false, LABEL, Map.of(5, 2), forwards);
    }

    public static Rules translate(PlanEntry entry) {
        return translate(entry, SETTINGS);
    }

    static Rules translate(PlanEntry entry, SwitchSettings settings) {
        return new P4Pipeline().translate(entry, target(settings));
    }

    static Target target(SwitchSettings settings) {
        return target(DEVICE, settings);
    }

    static Target target(DeviceId device, SwitchSettings settings) {
        return new SwitchTarget(
                new DefaultApplicationId(1, "trill"),
                device,
                settings,
                policer -> {
                    throw new AssertionError("a P4 switch has only direct meters");
                });
    }
}
