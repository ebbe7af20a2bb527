package org.onosproject.trill.api.config;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Iterables;
import com.google.common.collect.Multimaps;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.onosproject.trill.api.VlanSet;

/**
 * Finds the conflicts among the endpoints that turn out to be on one port. No endpoint that is in a
 * conflict is granted, since nothing says which tenant the port's stations belong to.
 */
final class ClaimConflicts {
    private static final int DESCRIBED = 3;

    private final List<Claim> claims = new ArrayList<>();
    private final Set<Claim> refused = new HashSet<>();
    private final Set<String> causes = new LinkedHashSet<>();
    private VlanSet claimedVlans = VlanSet.NONE;

    ClaimConflicts(PortEntry entry, RBridgeConfig rbridge, List<Claim> all) {
        Set<List<Object>> demands = new HashSet<>();
        for (Claim claim : all) {
            if (demands.add(claim.demand())) {
                claims.add(claim);
                claimedVlans = claimedVlans.union(entry.taken(claim.endpoint));
                (rbridge.singleTag()
                                ? Optional.of(TenantConflicts.SINGLE_TAG)
                                : entry.conflict(claim.endpoint))
                        .ifPresent(cause -> refuse(List.of(claim), claim + ", but " + cause));
            }
        }
        refuseSharing(claims, claim -> claim.endpoint.vlan());
        refuseSharing(claims, Claim::label);
        refuseSharing(Iterables.filter(claims, claim -> claim.endpoint.untagged()), claim -> true);
    }

    private void refuseSharing(Iterable<Claim> among, Function<Claim, Object> key) {
        for (Collection<Claim> rivals : Multimaps.index(among, key::apply).asMap().values()) {
            if (rivals.size() > 1) {
                refuse(
                        rivals,
                        rivals.stream()
                                .limit(DESCRIBED)
                                .map(Claim::toString)
                                .collect(joining(" and ")));
            }
        }
    }

    private void refuse(Collection<Claim> those, String cause) {
        refused.addAll(those);
        causes.add(cause);
    }

    List<Claim> granted() {
        return claims.stream().filter(claim -> !refused.contains(claim)).collect(toImmutableList());
    }

    /** The VLANs that the endpoints take from the port, whether they are granted or not. */
    VlanSet claimedVlans() {
        return claimedVlans;
    }

    Optional<String> description() {
        return causes.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        causes.stream().limit(DESCRIBED).collect(joining("; "))
                                + ". On this port, those endpoints stay shut");
    }
}
