package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.core.link.model.LacpState;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember.Standby;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.packet.LacpInfo;

/**
 * Decides which members of an aggregation stand by.
 *
 * <p>LACP lets us withdraw a member without loss, in three steps. The campus stops sending by it.
 * Then the partner is told to stop. Then its gates shut.
 */
final class MemberSelection {
    /** A partner answers an LACPDU a moment before its datapath follows. */
    private static final long PARTNER_GRACE = 200;

    private final Aggregator aggregator;

    MemberSelection(Aggregator aggregator) {
        this.aggregator = aggregator;
    }

    void update(Lag lag) {
        PortConfig settings = Aggregator.settingsOf(lag);
        Optional<String> partner = lag.partner().map(LacpInfo::bond);
        List<Port> able = new ArrayList<>();
        for (Port port : lag.members()) {
            Standby unfit = port.isUp() ? whyUnfit(port, settings, partner) : null;
            if (unfit == null && port.isUp()) {
                able.add(port);
            } else if (unfit == Standby.LEAVING) {
                withdraw(port, unfit);
            } else {
                port.member().setStandby(unfit, null);
            }
        }
        VlanSet differing =
                lag.members().stream()
                        .filter(port -> able.contains(port) || isStillLeaving(port))
                        .map(port -> Aggregator.differing(settings, port.config()))
                        .reduce(VlanSet.NONE, VlanSet::union);
        // With LACP the member that differs is on its way out, and the others keep their VLANs.
        lag.setDiffering(lag.isConfigured() ? differing : differing.minus(settings.vlans()));
        lag.setAggregating(lag.isAggregating() || lag.members().size() > 1);

        // Without a member that the partner has selected, one serves as an ordinary port. So a
        // server can boot before it has a bond, and a forged LACPDU shuts nothing.
        List<Port> selected =
                able.stream()
                        .filter(port -> partner.isEmpty() || port.lacp().isSelected())
                        .collect(toImmutableList());
        List<Port> chosen = selected.isEmpty() ? first(able) : selected;
        for (Port port : able) {
            if (chosen.contains(port)) {
                withdraw(port, partner.isPresent() ? whyWithdrawn(port, chosen) : null);
            } else {
                port.member().setStandby(Standby.NOT_SELECTED, null);
            }
        }
    }

    private static boolean isStillLeaving(Port port) {
        return port.member().withdrawal().isPresent() && port.member().standby().isEmpty();
    }

    private @Nullable Standby whyUnfit(Port port, PortConfig settings, Optional<String> partner) {
        if (aggregator.isLeaving(port)) {
            return Standby.LEAVING;
        }
        VlanSet differing = Aggregator.differing(settings, port.config());
        if (!differing.isEmpty() && port.config().vlans().minus(differing).isEmpty()) {
            return Standby.OTHER_SETTINGS;
        }
        Optional<String> own = port.lacp().partner().map(LacpInfo::bond);
        if (own.equals(partner)) {
            return null;
        }
        return own.isEmpty() ? Standby.NO_PARTNER : Standby.OTHER_PARTNER;
    }

    private static List<Port> first(List<Port> ports) {
        return ports.stream()
                .sorted(comparing(port -> !port.isForwarding()))
                .limit(1)
                .collect(toImmutableList());
    }

    /** A member is withdrawn only in favour of one that is known to work. */
    private static @Nullable Standby whyWithdrawn(Port port, List<Port> chosen) {
        List<RBridge> others =
                chosen.stream()
                        .filter(
                                other ->
                                        other.lacp().isUsed()
                                                && other.isForwarding()
                                                && !other.rbridge().isLost())
                        .map(Port::rbridge)
                        .filter(other -> other != port.rbridge())
                        .collect(toImmutableList());
        if (!port.rbridge().hasTrunks() && others.stream().anyMatch(RBridge::hasTrunks)) {
            return Standby.ISOLATED;
        }
        boolean replaced =
                others.stream().anyMatch(other -> !other.config().drained() && other.hasTrunks());
        return port.rbridge().config().drained() && replaced ? Standby.DRAINED : null;
    }

    private static void withdraw(Port port, @Nullable Standby reason) {
        LacpState lacp = port.lacp();
        boolean done =
                lacp.partner().isEmpty()
                        || (!lacp.isInSync()
                                && (!port.isForwarding()
                                        || lacp.hasTakenEffect(PARTNER_GRACE, Lacp.SHORT_TIMEOUT)));
        port.member().setStandby(done ? reason : null, reason);
    }
}
