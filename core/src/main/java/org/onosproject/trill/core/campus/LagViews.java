package org.onosproject.trill.core.campus;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ImmutableLagMemberView;
import org.onosproject.trill.api.view.ImmutableLagView;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.LagView;
import org.onosproject.trill.core.link.forwarder.ForwardingStateController;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember.Standby;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.LacpInfo;

/** Describes link aggregations. */
final class LagViews {
    private final Context context;
    private final ForwardingStateController forwardingState;

    LagViews(Context context, ForwardingStateController forwardingState) {
        this.context = context;
        this.forwardingState = forwardingState;
    }

    /** The name under which a port's aggregation is shown. */
    static @Nullable String nameOf(Port port) {
        return port.member().lag().map(Lag::name).orElse(null);
    }

    LagView view(Lag lag) {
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
                                        port.id(), port.isUp() ? member(port) : down(port.id())));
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

    private LagMemberView member(Port port) {
        Optional<String> reason =
                port.isForwarding() ? whyNotDistributing(port) : Optional.of(whyShut(port));
        LagMemberView.State passing =
                reason.isEmpty()
                        ? LagMemberView.State.DISTRIBUTING
                        : LagMemberView.State.COLLECTING;
        return ImmutableLagMemberView.builder()
                .port(port.id())
                .state(port.isForwarding() ? passing : LagMemberView.State.STANDBY)
                .reason(reason.orElse(null))
                .designated(port.member().role().designated())
                .partnerPort(port.lacp().partner().map(LacpInfo::port).orElse(null))
                .build();
    }

    private String whyShut(Port port) {
        return port.member()
                .standby()
                .map(Standby::reason)
                .or(
                        () ->
                                forwardingState.blockReasons(port).stream()
                                        .findFirst()
                                        .map(BlockReason::describe))
                .orElse("it is Appointed Forwarder for no VLAN");
    }

    private static Optional<String> whyNotDistributing(Port port) {
        if (port.member().withdrawal().isPresent()) {
            return port.member().withdrawal().map(Standby::reason);
        }
        if (port.lacp().partner().isPresent() && !port.lacp().isUsed()) {
            return Optional.of("its LACP partner does not use it");
        }
        if (port.member().isDistributing()) {
            return Optional.empty();
        }
        if (port.rbridge().config().drained()) {
            return Optional.of(Standby.DRAINED.reason());
        }
        return Optional.of(
                port.rbridge().isSynchronized()
                        ? "its switch has yet to open it"
                        : "its switch is out of touch");
    }
}
