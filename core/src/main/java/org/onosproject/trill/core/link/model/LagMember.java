package org.onosproject.trill.core.link.model;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One port's state as a member of a link aggregation. */
public final class LagMember {
    /** Why a member passes no frames, although its aggregation may. */
    public enum Standby {
        LEAVING("it is leaving the aggregation"),
        OTHER_SETTINGS("it has none of the aggregation's VLANs and tenants"),
        OTHER_PARTNER("it leads to another LACP partner than the aggregation does"),
        NO_PARTNER("it hears no LACP, but other members do"),
        NOT_SELECTED("its LACP partner has not selected it"),
        DRAINED("its switch is drained"),
        ISOLATED("its switch has no trunk");

        private final String reason;

        Standby(String reason) {
            this.reason = reason;
        }

        public String reason() {
            return reason;
        }
    }

    private final Port port;

    /** The roles that the plan has replaced, and that the switch may still have. */
    private final Map<FloodRole, PendingAck> formerRoles = new LinkedHashMap<>();

    private @Nullable Lag lag;
    private FloodRole role = FloodRole.none();
    private @Nullable Standby standby;
    private @Nullable Standby withdrawal;
    private boolean distributing;
    private boolean joining;
    private boolean hadSibling;

    LagMember(Port port) {
        this.port = port;
    }

    public Optional<Lag> lag() {
        return Optional.ofNullable(lag);
    }

    /** The ports of its aggregation, itself included; or itself alone. */
    public Collection<Port> ports() {
        return lag == null ? List.of(port) : lag.members();
    }

    /** Whether the other port is this one, or is in the same aggregation. */
    public boolean isWith(Port other) {
        return other == port || (lag != null && lag == other.member().lag);
    }

    /** Joins an aggregation, with the role that the port's switch has for it now. */
    public void join(Lag joined, FloodRole present) {
        lag = joined;
        role = present;
        for (Port other : joined.members()) {
            if (other.rbridge() == port.rbridge()) {
                other.member().noteSibling();
                noteSibling();
            }
        }
        joined.add(port);
    }

    /** Whether another port of its switch has been in the aggregation together with it. */
    public boolean hadSibling() {
        return hadSibling;
    }

    public void noteSibling() {
        hadSibling = true;
    }

    public void leave() {
        if (lag != null) {
            lag.remove(port);
        }
        lag = null;
        role = FloodRole.none();
        formerRoles.clear();
        standby = null;
        withdrawal = null;
        distributing = false;
        joining = false;
        hadSibling = false;
    }

    public FloodRole role() {
        return role;
    }

    public void setRole(FloodRole next) {
        if (!next.equals(role)) {
            formerRoles.put(role, port.rbridge().pendingAck());
            role = next;
        }
    }

    public Set<FloodRole> formerRoles() {
        return Collections.unmodifiableSet(formerRoles.keySet());
    }

    /** Whether any role that the switch may have at this moment passes the test. */
    public boolean mayHaveRole(Predicate<FloodRole> test) {
        return test.test(role) || formerRoles.keySet().stream().anyMatch(test);
    }

    /**
     * Forgets the roles that the switch has confirmed to be gone. Returns true if there were any.
     */
    public boolean collectAcks() {
        return formerRoles.values().removeIf(PendingAck::isConfirmed);
    }

    public Optional<Standby> standby() {
        return Optional.ofNullable(standby);
    }

    /** Why it is on its way to standby. It passes frames until the partner has stopped using it. */
    public Optional<Standby> withdrawal() {
        return Optional.ofNullable(withdrawal);
    }

    public void setStandby(@Nullable Standby now, @Nullable Standby soon) {
        standby = now;
        withdrawal = soon;
    }

    /** Whether it takes a share of the unicast to the bond. */
    public boolean isDistributing() {
        return distributing;
    }

    public void setDistributing(boolean sends) {
        distributing = sends;
    }

    /** What has yet to happen before the member has its final place in the aggregation. */
    public Optional<String> waitsFor() {
        if (lag == null || !port.isForwarding()) {
            return joining ? Optional.of("is joining its aggregation") : Optional.empty();
        }
        if (withdrawal != null) {
            return Optional.of("is being withdrawn from its aggregation");
        }
        boolean floods =
                lag.members().stream().anyMatch(each -> each.member().role.designated())
                        && lag.members().stream()
                                .anyMatch(
                                        each ->
                                                each.rbridge() == port.rbridge()
                                                        && each.member().role.local());
        boolean ready =
                port.gates().opening().isEmpty()
                        && (port.lacp().partner().isEmpty() || port.lacp().isInSync());
        return floods && ready
                ? Optional.empty()
                : Optional.of("is taking up its share of its aggregation");
    }

    /** Whether its gates wait for another member's switch to filter its floods. */
    public boolean isJoining() {
        return joining;
    }

    public void setJoining(boolean waits) {
        joining = waits;
    }
}
