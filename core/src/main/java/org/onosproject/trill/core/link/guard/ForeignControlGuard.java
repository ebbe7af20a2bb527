package org.onosproject.trill.core.link.guard;

import com.google.common.collect.Lists;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.ImmutableBlockReason;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.PortVlan;
import org.onosproject.trill.core.packet.Hello;

/**
 * Handles other devices' Hellos, LSPs and BPDUs on a guarded link. Each is reported, and inhibits
 * at most the VLAN that it arrived in, for a bounded time.
 *
 * <p>Ignoring them all would let a real RBridge on the link close a loop. That RBridge also hears
 * our claim to the VLAN, so it stays inhibited even if its Hellos are too rare to inhibit us.
 */
public final class ForeignControlGuard implements BlockingRule {
    /**
     * With the default Holding Time, this covers two Hellos of an RBridge that sends every 10 s.
     */
    private static final int HOLDING_TIMES = 3;

    private final Context context;
    private final DirtyPorts dirtyPorts;

    ForeignControlGuard(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /** The longest time for which one foreign Hello inhibits a VLAN. */
    private long longestInhibition() {
        return HOLDING_TIMES * context.holdingTime();
    }

    /** When a link becomes guarded, drops what its ports took on trust. */
    void update(Link link) {
        boolean guarded = link.isGuarded();
        boolean shared = link.isShared();
        for (Port port : link.ports()) {
            if (port.guard().setInForce(guarded)) {
                port.externalNeighbors().clear();
                port.vlanMappings().clear();
                port.timers().limit(ForwarderView.Timer.VLAN, longestInhibition());
                if (shared) {
                    // The link's ports have yet to hear which of these VLANs join them.
                    port.timers()
                            .extend(
                                    ForwarderView.Timer.VLAN,
                                    port.config().vlans().minus(port.gates().open()),
                                    context.holdingTime(),
                                    "tenants have come to the link");
                }
            }
        }
    }

    /** Takes a Hello, which may claim the VLAN that it arrived in. */
    public void hello(Port port, int vlan, Hello hello, boolean claims) {
        String what = "a Hello from " + hello.systemId();
        report(port, vlan, longestInhibition(), what);
        if (claims && vlan != VlanSet.NO_VLAN) {
            long duration = Math.min(hello.holdingTime() * 1000L, longestInhibition());
            inhibit(port, vlan, ForwarderView.Timer.VLAN, duration, what + " claims it");
        }
    }

    public void lsp(Port port, int vlan) {
        report(port, vlan, longestInhibition(), "an LSP");
    }

    /** Takes the root of a BPDU. A BPDU has no tag, so it arrives in the untagged VLAN. */
    public void root(Port port, String root, long duration) {
        Optional<String> before = port.rootBridge();
        port.setRootBridge(root);
        dirtyPorts.markIf(before.isEmpty(), port);
        if (before.isPresent() && !before.get().equals(root)) {
            int vlan = port.config().untagged();
            report(
                    port,
                    vlan,
                    Math.max(duration, longestInhibition()),
                    "a BPDU with the new root " + root);
            // If two LANs have been joined, the Hellos show it in the VLANs that stay open.
            port.helloSchedule().trigger();
            if (vlan != VlanSet.NO_VLAN) {
                inhibit(
                        port,
                        vlan,
                        ForwarderView.Timer.ROOT_CHANGE,
                        duration,
                        "the root bridge became " + root);
            }
        }
    }

    /** Inhibits again the VLANs that an earlier leader was inhibiting. */
    public void resume(Port port, VlanSet vlans) {
        String what = "a Hello or a BPDU under the last leader";
        vlans.forEach(vlan -> report(port, vlan, longestInhibition(), what));
        port.guard().foreign().extend(ForwarderView.Timer.VLAN, vlans, longestInhibition(), what);
    }

    private void report(Port port, int vlan, long duration, String what) {
        if (port.guard().noteForeignFrame(vlan, duration, what)) {
            context.log(
                    EventView.Kind.PORT,
                    "foreign-control",
                    context.subject(port.id(), vlan),
                    "is a tenant's port, and received " + what);
        }
    }

    private void inhibit(
            Port port, int vlan, ForwarderView.Timer timer, long duration, String cause) {
        Set<PortVlan> reached =
                new LinkedHashSet<>(port.link().segments().containing(PortVlan.of(port, vlan)));
        port.member().ports().forEach(each -> reached.add(PortVlan.of(each, vlan)));
        for (PortVlan member : reached) {
            dirtyPorts.markIf(
                    member.port()
                            .guard()
                            .foreign()
                            .extend(timer, VlanSet.of(member.vlan()), duration, cause),
                    member.port());
        }
    }

    /** A station can renew these timers for ever, and must not keep the campus from converging. */
    @Override
    public List<BlockReason> blockReasons(Port port) {
        return Lists.transform(
                port.guard().foreign().blockReasons(),
                block -> ImmutableBlockReason.copyOf(block).withLasting(true));
    }
}
