package org.onosproject.trill.dataplane.reconcile;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.core.plan.Aggregation;
import org.onosproject.trill.core.plan.Flood;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.plan.LagPort;
import org.onosproject.trill.core.plan.PlanEntry;
import org.onosproject.trill.core.plan.PlanKey;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.plan.ReversePath;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.core.plan.SwitchSettings;
import org.onosproject.trill.dataplane.spi.Rules;

/**
 * The order in which a switch is changed. ONOS sends a batch in no order, and goes on after a stage
 * has failed, so each phase is an operation of its own.
 */
enum Phase {
    /** Gates lose what they may no longer pass. */
    SHUT,
    /**
     * In an {@link Upgrade}, the rules are added that no frame reaches yet. Only a shut goes
     * sooner.
     */
    PREPARE,
    /** Ports, routes and aggregations change, and reverse paths that no longer hold go. */
    REPAIR,
    /**
     * Stations leave their egress ports. There may be thousands, so routes do not wait for them.
     */
    EVICT,
    /** Reverse paths, floods, stations and the limits of gates are added. */
    DELIVER,
    /** Gates open. */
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
            case AGGREGATION:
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
            case AGGREGATION:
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
        // A mirror's target may be about to serve stations, or its VLAN to pass to another tenant.
        if (old instanceof SwitchSettings
                && next != null
                && !((SwitchSettings) next)
                        .mirrors()
                        .containsAll(((SwitchSettings) old).mirrors())) {
            return SHUT;
        }
        return narrows(old, next) ? ofForbidding(old.key().kind()) : TIDY;
    }

    private static boolean narrows(PlanEntry old, @Nullable PlanEntry next) {
        if (old instanceof Station) {
            return leavesPort((Station) old, (Station) next);
        }
        if (old instanceof Aggregation) {
            return narrowsAggregation((Aggregation) old, (Aggregation) next);
        }
        if (next == null) {
            return true;
        }
        if (old instanceof Flood) {
            Flood was = (Flood) old;
            Flood is = (Flood) next;
            return !is.egressPorts().containsAll(was.egressPorts())
                    || !was.lagPorts().stream().allMatch(port -> keepsDuties(port, is));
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
            return ((PortPlan) next).disabled()
                    || !((PortPlan) next).neighbours().containsAll(((PortPlan) old).neighbours());
        }
        return old instanceof ReversePath && !old.equals(next);
    }

    private static boolean leavesPort(Station was, @Nullable Station is) {
        if (was.egressPort().isPresent()) {
            return is == null || !was.egressPort().equals(is.egressPort());
        }
        return !was.members().isEmpty()
                && (is == null
                        || !Objects.equals(was.lag(), is.lag())
                        || !is.members().containsAll(was.members()));
    }

    /** An aggregation's egress ports are gates. A new member's frames no longer pass them. */
    private static boolean narrowsAggregation(Aggregation was, @Nullable Aggregation is) {
        return !was.egressPorts().isEmpty()
                && (is == null
                        || !is.egressPorts().containsAll(was.egressPorts())
                        || !was.members().containsAll(is.members()));
    }

    /** Whether the port still sends every flood that it sent. */
    private static boolean keepsDuties(LagPort was, Flood flood) {
        boolean local = !was.local();
        boolean designated = !was.designated();
        for (LagPort is : flood.lagPorts()) {
            if (is.egressPort().equals(was.egressPort())) {
                local |= is.local() && was.members().containsAll(is.members());
                designated |= is.designated() && was.peers().containsAll(is.peers());
            }
        }
        return (local && designated) || flood.egressPorts().contains(was.egressPort());
    }

    private static boolean losesSources(Ingress was, Ingress is) {
        return !is.sources().isEmpty()
                && (was.sources().isEmpty() || !is.sources().containsAll(was.sources()));
    }
}
