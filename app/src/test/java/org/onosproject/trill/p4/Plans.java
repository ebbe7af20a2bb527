package org.onosproject.trill.p4;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.core.ApplicationId;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.net.meter.MeterId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.pipeline.Policer;
import org.onosproject.trill.pipeline.Rules;
import org.onosproject.trill.pipeline.Target;
import org.onosproject.trill.plan.Hop;
import org.onosproject.trill.plan.Identity;
import org.onosproject.trill.plan.ImmutableFlood;
import org.onosproject.trill.plan.ImmutableHop;
import org.onosproject.trill.plan.ImmutableIdentity;
import org.onosproject.trill.plan.ImmutableIngress;
import org.onosproject.trill.plan.ImmutableOutlet;
import org.onosproject.trill.plan.ImmutablePortPlan;
import org.onosproject.trill.plan.ImmutableRoute;
import org.onosproject.trill.plan.ImmutableTree;
import org.onosproject.trill.plan.Ingress;
import org.onosproject.trill.plan.Outlet;
import org.onosproject.trill.plan.PlanEntry;
import org.onosproject.trill.plan.Tree;

/** Plan entries by hand, with the values whose first bytes are zero, and their translation. */
public final class Plans {
    public static final DeviceId DEVICE = DeviceId.deviceId("device:one");
    static final Label LABEL = Label.parse("2.0");
    static final MacAddress MAC = MacAddress.valueOf("00:aa:00:00:00:01");
    static final Tree TREE = ImmutableTree.of(1, Nickname.of(2));
    static final ImmutableIdentity IDENTITY =
            ImmutableIdentity.builder()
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

    static Outlet outlet(int port) {
        return ImmutableOutlet.of(port(port), 10, false);
    }

    static ImmutablePortPlan.Builder portPlan(int port) {
        return ImmutablePortPlan.builder().port(port(port)).mac(MAC).outerVlan(0).stations(true);
    }

    static ImmutableFlood flood(Outlet... outlets) {
        return ImmutableFlood.of(
                LABEL, Optional.empty(), TREE, List.of(port(1)), List.of(), true, List.of(outlets));
    }

    static ImmutableRoute route(int egress, Hop... hops) {
        return ImmutableRoute.of(Nickname.of(egress), List.of(hops), List.of());
    }

    public static Ingress gate(int port, int vlan, boolean forwards) {
        return ImmutableIngress.of(port(port), vlan, false, LABEL, Map.of(5, 2), forwards);
    }

    public static Rules translate(PlanEntry entry) {
        return translate(entry, IDENTITY);
    }

    static Rules translate(PlanEntry entry, Identity identity) {
        return new P4Pipeline().translate(entry, target(identity));
    }

    static Target target(Identity identity) {
        return new Target() {
            @Override
            public ApplicationId application() {
                return new DefaultApplicationId(1, "trill");
            }

            @Override
            public DeviceId device() {
                return DEVICE;
            }

            @Override
            public Identity identity() {
                return identity;
            }

            @Override
            public Optional<MeterId> meter(Policer policer) {
                return Optional.empty();
            }
        };
    }
}
