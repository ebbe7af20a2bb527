package org.onosproject.trill.core.link.guard;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.link.model.RBridges;

/**
 * Keeps each LAN in one label. A port that would put it in another is not appointed for that VLAN.
 *
 * <p>The danger is greatest when the port that has the LAN's label fails, and nothing is heard of
 * it any more. So a mismatch is stored, and outlasts both ports' carriers. It ends when the
 * configuration agrees, the port is deleted, or an operator dismisses it.
 */
public final class LabelMismatches {
    private final Context context;
    private final RBridges rbridges;
    private final DirtyPorts dirtyPorts;
    private final Map<ConnectPoint, MismatchRecord> byPort = new TreeMap<>(Endpoint.PORT_ORDER);
    private boolean changed;

    LabelMismatches(Context context, RBridges rbridges, DirtyPorts dirtyPorts) {
        this.context = context;
        this.rbridges = rbridges;
        this.dirtyPorts = dirtyPorts;
    }

    public Collection<MismatchRecord> all() {
        return Collections.unmodifiableCollection(byPort.values());
    }

    /** Whether {@link #all} has changed since the last call. */
    public boolean takeChange() {
        boolean any = changed;
        changed = false;
        return any;
    }

    /** The configuration may have changed since the records were stored. */
    public void restore(List<MismatchRecord> records) {
        records.forEach(record -> byPort.put(record.port(), record));
        configure();
    }

    public List<Mismatch> at(ConnectPoint port) {
        MismatchRecord record = byPort.get(port);
        return record == null ? List.of() : record.mismatches();
    }

    /** Finds the link's new mismatches, and tells its ports which VLANs they may not serve. */
    void update(Link link) {
        link.ports().forEach(this::apply);
        link.updateSegments();
        if (link.hasSeveralPorts()) {
            MismatchFinder.find(context.config(), link).asMap().forEach(this::add);
        }
    }

    private void add(Port port, Collection<Mismatch> found) {
        VlanSet before = port.guard().mismatched();
        set(port.id(), ImmutableList.copyOf(Iterables.concat(at(port.id()), found)));
        apply(port);
        context.log(
                EventView.Kind.CONFLICT,
                "shut",
                port,
                "VLANs "
                        + port.guard().mismatched().minus(before)
                        + " stay shut: "
                        + TrillJson.text(found.iterator().next().owner())
                        + " has their LAN in another label");
    }

    private void apply(Port port) {
        List<Mismatch> mismatches = at(port.id());
        VlanSet shut =
                VlanSet.of(mismatches.stream().mapToInt(Mismatch::vlan).filter(VlanSet::isVlan));
        boolean tenantLan = false;
        for (Mismatch mismatch : mismatches) {
            PortConfig owner = context.config().port(mismatch.owner());
            tenantLan |= Port.isUntrusted(owner) || !vacated(mismatch.owner()).isEmpty();
            if (mismatch.vlan() == VlanSet.NO_VLAN) {
                shut = shut.union(MismatchFinder.differing(port.config(), owner));
            }
        }
        port.guard().setMismatched(shut.intersect(port.config().vlans()), tenantLan);
    }

    /** Ends the mismatches that the context's configuration has corrected. */
    void configure() {
        replaceEach((id, mismatch) -> byVlan(id, mismatch).filter(each -> stillDiffers(id, each)));
        // What a mismatch shuts depends on its owner's settings, which may be those of another
        // switch.
        byPort.keySet().forEach(id -> rbridges.port(id).ifPresent(dirtyPorts::mark));
    }

    /**
     * When an unconfigured port gets VLANs, Hellos show where they lead. If the owner can send
     * none, each is presumed to lead to the owner's VLAN with the same tagging.
     */
    private Stream<Mismatch> byVlan(ConnectPoint id, Mismatch mismatch) {
        if (mismatch.vlan() != VlanSet.NO_VLAN
                || MismatchFinder.hasDefaultVlans(context.config(), id)) {
            return Stream.of(mismatch);
        }
        if (rbridges.port(mismatch.owner()).filter(LabelMismatches::knowsItsLink).isPresent()) {
            return Stream.empty();
        }
        PortConfig port = context.config().port(id);
        int untagged = context.config().port(mismatch.owner()).untagged();
        return port.vlans().stream()
                .mapToObj(
                        vlan ->
                                ImmutableMismatch.of(
                                        vlan,
                                        mismatch.owner(),
                                        vlan == port.untagged() && untagged != VlanSet.NO_VLAN
                                                ? untagged
                                                : vlan,
                                        true));
    }

    /** The stations of a tenant that has left must not come into the port's own VLAN either. */
    private boolean stillDiffers(ConnectPoint id, Mismatch mismatch) {
        PortConfig port = context.config().port(id);
        PortConfig owner = context.config().port(mismatch.owner());
        VlanSet vacated = vacated(mismatch.owner());
        if (mismatch.vlan() == VlanSet.NO_VLAN) {
            return !owner.endpoints().isEmpty() || !vacated.isEmpty();
        }
        return vacated.contains(mismatch.ownerVlan())
                ? !port.endpoints().containsKey(mismatch.vlan())
                : owner.vlans().contains(mismatch.ownerVlan())
                        && MismatchFinder.conflict(
                                port.label(mismatch.vlan()), owner.label(mismatch.ownerVlan()));
    }

    private VlanSet vacated(ConnectPoint port) {
        return context.config().vacated().getOrDefault(port, VlanSet.NONE);
    }

    /** Ends the provisional mismatches whose ports have parted, and those of forgotten switches. */
    void tick() {
        replaceEach(
                (id, mismatch) ->
                        Stream.of(mismatch)
                                .filter(
                                        each ->
                                                rbridges.get(id.deviceId()).isPresent()
                                                        && !(each.provisional()
                                                                && haveParted(id, each))));
    }

    private boolean haveParted(ConnectPoint id, Mismatch mismatch) {
        Port port = rbridges.port(id).filter(LabelMismatches::knowsItsLink).orElse(null);
        Port owner =
                rbridges.port(mismatch.owner()).filter(LabelMismatches::knowsItsLink).orElse(null);
        if (port == null || owner == null) {
            return false;
        }
        return port.link() != owner.link()
                || (mismatch.vlan() != VlanSet.NO_VLAN
                        && !port.link()
                                .segments()
                                .containing(PortVlan.of(port, mismatch.vlan()))
                                .contains(PortVlan.of(owner, mismatch.ownerVlan())));
    }

    private static boolean knowsItsLink(Port port) {
        return port.canHear() && !port.isListening() && port.rbridge().isSynchronized();
    }

    /** Forgets the port's mismatches. Those that still exist are found again at once. */
    public void dismiss(ConnectPoint port) {
        set(port, List.of());
    }

    private void replaceEach(BiFunction<ConnectPoint, Mismatch, Stream<Mismatch>> replacement) {
        for (MismatchRecord record : List.copyOf(byPort.values())) {
            set(
                    record.port(),
                    record.mismatches().stream()
                            .flatMap(each -> replacement.apply(record.port(), each))
                            .collect(toImmutableList()));
        }
    }

    private void set(ConnectPoint port, List<Mismatch> mismatches) {
        if (mismatches.equals(at(port))) {
            return;
        }
        if (mismatches.isEmpty()) {
            byPort.remove(port);
        } else {
            byPort.put(
                    port,
                    ImmutableMismatchRecord.builder().port(port).mismatches(mismatches).build());
        }
        changed = true;
        rbridges.port(port).ifPresent(dirtyPorts::mark);
    }
}
