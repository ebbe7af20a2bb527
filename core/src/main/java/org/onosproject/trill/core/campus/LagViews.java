package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ImmutableLagMemberView;
import org.onosproject.trill.api.view.ImmutableLagView;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember.Standby;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.packet.LacpInfo;

/** Describes link aggregations, and finds their problems. */
final class LagViews {
    /** LACP needs up to 3 s to agree on a port. */
    private static final long NEGOTIATION = 5000;

    private final Context context;
    private final RBridges rbridges;

    LagViews(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    /** The name under which a port's aggregation is shown. */
    static @Nullable String nameOf(Port port) {
        return port.member().lag().map(Lag::name).orElse(null);
    }

    LagView view(Lag lag, Function<Port, String> whyShut) {
        Map<ConnectPoint, LagMemberView> members = new TreeMap<>(Endpoint.PORT_ORDER);
        if (lag.isConfigured()) {
            context.config()
                    .ports()
                    .forEach(
                            (id, port) -> {
                                if (lag.name().equals(port.lag())) {
                                    members.put(id, down(id));
                                }
                            });
        }
        lag.members()
                .forEach(
                        port ->
                                members.put(
                                        port.id(),
                                        port.isUp() ? member(port, whyShut) : down(port.id())));
        return ImmutableLagView.builder()
                .name(lag.name())
                .partner(lag.partner().map(LacpInfo::system).orElse(null))
                .forwarding(
                        lag.members().stream()
                                .filter(Port::isUp)
                                .map(port -> port.gates().open())
                                .reduce(VlanSet.NONE, VlanSet::union))
                .members(members.values())
                .build();
    }

    private static LagMemberView down(ConnectPoint port) {
        return ImmutableLagMemberView.builder()
                .port(port)
                .state(LagMemberView.State.DOWN)
                .designated(false)
                .build();
    }

    private static LagMemberView member(Port port, Function<Port, String> whyShut) {
        ImmutableLagMemberView.Builder view =
                ImmutableLagMemberView.builder()
                        .port(port.id())
                        .designated(port.member().role().designated())
                        .partnerPort(port.lacp().partner().map(LacpInfo::port).orElse(null));
        boolean unused = port.lacp().partner().isPresent() && !port.lacp().isUsed();
        if (!port.isForwarding()) {
            return view.state(LagMemberView.State.STANDBY).reason(whyShut.apply(port)).build();
        }
        if (port.member().isDistributing() && !unused) {
            return view.state(LagMemberView.State.DISTRIBUTING).build();
        }
        String reason =
                port.rbridge().config().drained()
                        ? Standby.DRAINED.reason()
                        : port.rbridge().isSynchronized()
                                ? unused
                                        ? "its LACP partner does not use it"
                                        : "its switch has yet to open it"
                                : "its switch is out of touch";
        return view.state(LagMemberView.State.COLLECTING)
                .reason(port.member().withdrawal().map(Standby::reason).orElse(reason))
                .build();
    }

    List<Problem> problems() {
        List<Lag> lags =
                rbridges.ports()
                        .flatMap(port -> port.member().lag().stream())
                        .distinct()
                        .collect(toImmutableList());
        Multiset<String> bonds = ImmutableMultiset.copyOf(Lists.transform(lags, Lag::bond));
        List<Problem> found = new ArrayList<>();
        for (Lag lag : lags) {
            for (Port port : lag.members()) {
                if (port.isUp()) {
                    problem(lag, port, bonds.count(lag.bond()) > 1).ifPresent(found::add);
                }
            }
        }
        return found;
    }

    /** A bond is split if its ports have been put into several aggregations. */
    private Optional<Problem> problem(Lag lag, Port port, boolean split) {
        Standby standby = port.member().standby().orElse(null);
        String member = "the port is a member of the aggregation " + lag + ", but ";
        if (standby == Standby.UNSUPPORTED) {
            return Optional.of(ProblemCode.LAG_UNSUPPORTED.at(port, member + standby.reason()));
        }
        if (standby == Standby.OTHER_SETTINGS) {
            return Optional.of(ProblemCode.LAG_MISMATCH.at(port, member + standby.reason()));
        }
        if (standby == Standby.OTHER_PARTNER
                || (standby == Standby.NO_PARTNER && port.lacp().unanswered() > 2)) {
            return Optional.of(ProblemCode.LAG_MEMBER_UNUSED.at(port, member + standby.reason()));
        }
        VlanSet differing = lag.differing().intersect(port.config().vlans());
        if (lag.isConfigured() && !differing.isEmpty()) {
            return Optional.of(
                    ProblemCode.LAG_MISMATCH.at(
                            context.subject(port.id(), differing.first()),
                            member
                                    + "its members differ in VLAN "
                                    + differing
                                    + ", which is shut on all of them"));
        }
        if (port.lacp().unusedFor() < NEGOTIATION || port.member().withdrawal().isPresent()) {
            return Optional.empty();
        }
        // The tenant that sends untagged may have forged the partner, and must not affect the
        // others' health.
        boolean forgeable =
                lag.members().size() == 1
                        && port.config().endpoints().containsKey(port.config().untagged());
        String subject =
                context.subject(port.id(), forgeable ? port.config().untagged() : VlanSet.NO_VLAN);
        String cause =
                "the port's LACP partner, "
                        + port.lacp().partner().orElseThrow().system()
                        + ", does not use it";
        return Optional.of(
                split
                        ? ProblemCode.LAG_MISMATCH.at(
                                subject,
                                cause + ", because its other ports have other VLANs or tenants")
                        : ProblemCode.LAG_MEMBER_UNUSED.at(subject, cause));
    }
}
