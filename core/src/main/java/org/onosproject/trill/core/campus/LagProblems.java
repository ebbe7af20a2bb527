package org.onosproject.trill.core.campus;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.LagMember.Standby;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridges;

/** Finds the members of link aggregations that carry less than they should. */
final class LagProblems {
    /** LACP needs up to 3 s to agree on a port. */
    private static final long NEGOTIATION = 5000;

    private final Context context;
    private final RBridges rbridges;

    LagProblems(Context context, RBridges rbridges) {
        this.context = context;
        this.rbridges = rbridges;
    }

    List<Problem> find() {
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
        if (standby == Standby.OTHER_SETTINGS) {
            return Optional.of(ProblemCode.LAG_MISMATCH.at(port, member + standby.reason()));
        }
        if (standby == Standby.OTHER_PARTNER
                || (standby == Standby.NO_PARTNER && port.lacp().hasAskedInVain())) {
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
