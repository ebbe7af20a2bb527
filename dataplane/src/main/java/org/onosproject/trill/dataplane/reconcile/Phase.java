package org.onosproject.trill.dataplane.reconcile;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.EgressPort;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.spi.Rules;

/**
 * The order in which a switch is changed. ONOS sends a batch in no order, and goes on after a stage
 * has failed, so each phase is an operation of its own.
 */
enum Phase {
    /** Gates lose what they may no longer pass. */
    SHUT,
    /** Ports and routes change, and reverse paths that no longer hold go. */
    REPAIR,
    /**
     * Stations leave their egress ports. There may be thousands, so routes do not wait for them.
     */
    EVICT,
    /** Reverse paths, floods, stations and the limits of gates are added. */
    DELIVER,
    /** Edge ports open. */
    OPEN,
    /**
     * Rules go whose work others have taken over: make before break. Rules that only count are
     * added.
     */
    TIDY;

    /** An urgent change goes at once. Another waits for the earlier phases of its update. */
    boolean isUrgent() {
        return compareTo(DELIVER) < 0;
    }

    /** The old rule must go even if the one that replaces it is late. */
    boolean shuts() {
        return this == SHUT || this == EVICT;
    }

    Phase orEarlier(Phase other) {
        return compareTo(other) <= 0 ? this : other;
    }

    static Phase ofAdding(PlanKey.Kind kind, Rules rules, FlowRule rule) {
        return rules.early().contains(rule)
                ? DELIVER
                : rules.late().contains(rule) ? TIDY : ofAdding(kind);
    }

    static Phase ofAdding(PlanKey.Kind kind) {
        switch (kind) {
            case SETTINGS:
            case PORT:
            case ROUTE:
                return REPAIR;
            case INGRESS:
                return OPEN;
            default:
                return DELIVER;
        }
    }

    /** When a rule of this kind goes, if what it allowed is unknown or is no longer allowed. */
    static Phase ofForbidding(PlanKey.Kind kind) {
        switch (kind) {
            case INGRESS:
            case FLOOD:
                return SHUT;
            case STATION:
                return EVICT;
            case SETTINGS:
                return TIDY;
            default:
                return REPAIR;
        }
    }

    /** When the rules of an entry go that its successor, if it has one, does not keep. */
    static Phase ofUndoing(PlanEntry old, @Nullable PlanEntry next) {
        return narrows(old, next) ? ofForbidding(old.key().kind()) : TIDY;
    }

    private static boolean narrows(PlanEntry old, @Nullable PlanEntry next) {
        if (old instanceof Station) {
            Optional<EgressPort> egressPort = ((Station) old).egressPort();
            return egressPort.isPresent()
                    && (next == null || !egressPort.equals(((Station) next).egressPort()));
        }
        if (next == null) {
            return true;
        }
        if (old instanceof Flood) {
            return !((Flood) next).egressPorts().containsAll(((Flood) old).egressPorts());
        }
        if (old instanceof Ingress) {
            Ingress was = (Ingress) old;
            Ingress is = (Ingress) next;
            return losesSources(was, is)
                    || (was.forwards()
                            && (!is.forwards()
                                    || !is.label().equals(was.label())
                                    || is.untagged() != was.untagged()));
        }
        if (old instanceof PortPlan) {
            return !((PortPlan) next).neighbours().containsAll(((PortPlan) old).neighbours());
        }
        return old instanceof ReversePath && !old.equals(next);
    }

    private static boolean losesSources(Ingress was, Ingress is) {
        return !is.sources().isEmpty()
                && (was.sources().isEmpty() || !is.sources().containsAll(was.sources()));
    }
}
