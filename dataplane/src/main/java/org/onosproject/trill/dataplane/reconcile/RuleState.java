package org.onosproject.trill.dataplane.reconcile;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.Tally;

/**
 * One place in a flow table, named by table, priority and match: what is wanted and what is there.
 */
final class RuleState {
    /** Any rule of this place. Rules are equal when their places are. */
    final FlowRule place;

    @Nullable FlowRule wanted;

    /** How many plan entries want it. */
    int references;

    PlanKey.Kind kind = PlanKey.Kind.INGRESS;

    /** The groups that must be in the switch first. */
    List<GroupDescription> groups = List.of();

    /** The slots that must hold a rule for as long as this one holds the wanted rule. */
    List<RuleState> needs = List.of();

    /** What the switch was last given or found to hold. Absent: nothing. */
    @Nullable FlowRule sent;

    /** The switch refused that rule, or has lost it. */
    boolean inDoubt;

    /** An earlier rule may be there in its stead. */
    boolean replacing;

    /** The wanted rule cannot be had for now, so the earlier one is taken out. */
    boolean givenUp;

    int failures;
    long notBefore;
    long mayBeResentUntil;

    /** When it was first held up by a group, or 0. */
    long blockedSince;

    /** Where it waits in the {@link Backlog}, if it does. */
    @Nullable Phase phase;

    /** The first and the last update that it has yet to satisfy. */
    long since;

    long latest;

    /** The last {@link Review} whose listing had a rule here. */
    long listedIn;

    /** The station whose frames it counts. */
    @Nullable Station counts;

    long packets;

    /** What its counter counts. It stays until the rule has left the switch. */
    @Nullable Tally tally;

    /** It is absent until the rule has matched a frame. */
    @Nullable RuleCounter counter;

    /** When we put a rule in this place while it was empty, or 0 if one was found here. */
    long madeAt;

    /** When ONOS last polled the rule, by ONOS's clock, or 0. */
    long polledAt;

    RuleState(FlowRule place) {
        this.place = place;
    }

    boolean isSettled() {
        return wanted == null ? sent == null : sent != null && !inDoubt && same(sent, wanted);
    }

    /** The switch has acknowledged a rule here, which may be an earlier one, and is to keep one. */
    boolean isHeld() {
        return sent != null && !inDoubt && !givenUp;
    }

    boolean mayBeHeld() {
        return sent != null && (!inDoubt || replacing);
    }

    /** Without it the switch cannot hear its links or carry their frames, so no gate opens. */
    boolean isEssential() {
        return isEssential(kind);
    }

    static boolean isEssential(PlanKey.Kind kind) {
        return kind.compareTo(PlanKey.Kind.STATION) < 0;
    }

    /** ONOS's own comparison overlooks the meter. */
    static boolean same(FlowRule one, FlowRule other) {
        return one.id().equals(other.id())
                && one.treatment().equals(other.treatment())
                && Objects.equals(one.treatment().metered(), other.treatment().metered());
    }
}
