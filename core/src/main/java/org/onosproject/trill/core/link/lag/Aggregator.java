package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.FloodRole;
import org.onosproject.trill.core.link.model.InhibitionTimers;
import org.onosproject.trill.core.link.model.Lag;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.LacpInfo;

/**
 * Decides which ports form an aggregation: those with one {@code lag}, or else those with one LACP
 * partner and the same VLANs and tenants.
 *
 * <p>A port that claims another's partner but differs in its settings gets an aggregation of its
 * own, with another key. A real bond then uses only one of the two, and a forger neither joins nor
 * disturbs anything.
 */
final class Aggregator {
    private final Context context;
    private final DirtyPorts dirtyPorts;
    private final ListMultimap<String, Lag> byBond = ArrayListMultimap.create();

    Aggregator(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /**
     * A member leaves only once its gates are shut, because the others count on what it filters.
     */
    void update(Port port) {
        Lag present = port.member().lag().orElse(null);
        if (present != null && isLeaving(port)) {
            boolean last = present.members().size() == 1;
            if (!last && !port.gates().mayBeOpen().isEmpty()) {
                return;
            }
            remove(port);
            if (!last) {
                listen(port.timers(), "the port has left an aggregation");
            }
        }
        if (port.isUp() && port.member().lag().isEmpty()) {
            bondOf(port)
                    .ifPresent(
                            bond ->
                                    join(
                                            port,
                                            find(port, bond).orElseGet(() -> create(port, bond))));
        }
    }

    boolean isLeaving(Port port) {
        return port.isUp()
                && !bondOf(port).flatMap(bond -> find(port, bond)).equals(port.member().lag());
    }

    private static Optional<String> bondOf(Port port) {
        return port.facesStations()
                ? Optional.ofNullable(port.config().lag())
                        .or(() -> port.lacp().partner().map(LacpInfo::bond))
                : Optional.empty();
    }

    /**
     * Two aggregations of one partner merge when their settings come to agree. The one in use
     * stays.
     */
    private Optional<Lag> find(Port port, String bond) {
        return byBond.get(bond).stream()
                .filter(lag -> lag.isConfigured() || fits(port, lag))
                .min(
                        Comparator.<Lag, Boolean>comparing(
                                        lag ->
                                                lag.members().stream()
                                                        .noneMatch(each -> each.lacp().isUsed()))
                                .thenComparingInt(Lag::key));
    }

    /**
     * Ports that hear each other's Hellos lead to a LAN that repeats LACPDUs, and not to a bond.
     */
    private static boolean fits(Port port, Lag lag) {
        boolean onOneLan =
                !lag.members().contains(port)
                        && port.neighbours().stream().anyMatch(lag.members()::contains);
        return !onOneLan && differing(settingsOf(lag), port.config()).isEmpty();
    }

    /** The aggregation keeps its settings for as long as a member has them. */
    static PortConfig settingsOf(Lag lag) {
        lag.members().stream()
                .min(
                        Comparator.<Port, Boolean>comparing(port -> !port.isUp())
                                .thenComparing(
                                        port -> !differing(lag.settings(), port.config()).isEmpty())
                                .thenComparing(port -> !port.member().isDistributing()))
                .ifPresent(port -> lag.setSettings(port.config()));
        return lag.settings();
    }

    /** The VLANs that only one of two ports has, or that they tag, label or bind differently. */
    static VlanSet differing(PortConfig a, PortConfig b) {
        if (a.equals(b)) {
            return VlanSet.NONE;
        }
        return a.vlans()
                .union(b.vlans())
                .filter(
                        vlan ->
                                !a.vlans().contains(vlan)
                                        || !b.vlans().contains(vlan)
                                        || (a.untagged() == vlan) != (b.untagged() == vlan)
                                        || !a.label(vlan).equals(b.label(vlan))
                                        || !a.endpoint(vlan)
                                                .macs()
                                                .equals(b.endpoint(vlan).macs()));
    }

    private Lag create(Port port, String bond) {
        Set<Integer> taken = byBond.get(bond).stream().map(Lag::key).collect(toImmutableSet());
        int key = Lag.USUAL_KEY;
        while (taken.contains(key)) {
            key++;
        }
        boolean configured = port.config().lag() != null;
        // The bond has passed no Hello so far. A tenant must not be able to shut the port this way.
        if (!configured && !port.hasStations() && !port.link().isGuarded()) {
            listen(port.admissionTimers(port.config()), "the port has found an LACP partner");
        }
        return lag(bond, configured, key, port);
    }

    /** The aggregation with this bond and key, which is made if there is none. */
    Lag lag(String bond, boolean configured, int key, Port first) {
        return byBond.get(bond).stream()
                .filter(lag -> lag.key() == key)
                .findAny()
                .orElseGet(
                        () -> {
                            Lag lag = new Lag(bond, configured, key, first.config());
                            byBond.put(bond, lag);
                            return lag;
                        });
    }

    private void listen(InhibitionTimers timers, String cause) {
        timers.set(ForwarderView.Timer.DRB, context.holdingTime(), cause);
    }

    private void join(Port port, Lag lag) {
        boolean hasDesignated =
                lag.members().stream().anyMatch(each -> each.member().role().designated());
        boolean open = !port.gates().mayBeOpen().isEmpty();
        port.member().join(lag, open ? FloodRole.all() : FloodRole.none());
        if (open && hasDesignated) {
            port.member().setRole(FloodRole.none());
        }
        dirtyPorts.rewire(port);
        context.log(EventView.Kind.PORT, "joined", port, "has joined the aggregation " + lag);
    }

    void remove(Port port) {
        port.member()
                .lag()
                .ifPresent(
                        lag -> {
                            lag.members().forEach(dirtyPorts::rewire);
                            port.member().leave();
                            port.lacp().setInSync(false);
                            if (lag.members().isEmpty()) {
                                byBond.remove(lag.bond(), lag);
                            }
                            context.log(
                                    EventView.Kind.PORT,
                                    "left",
                                    port,
                                    "has left the aggregation " + lag);
                        });
    }
}
