package org.onosproject.trill.core.link.forwarder;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortConfig;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Link;
import org.onosproject.trill.core.link.model.Port;

/**
 * Applies rules 4, 5 and 6 of section 3 of the Appointed Forwarders draft. The other rules depend
 * on the DRB, so the DRB election applies them.
 */
public final class Inhibition {
    private final Context context;
    private final DirtyPorts dirtyPorts;

    public Inhibition(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /**
     * The ports that share this port's timers. With the draft's timing, they are its RBridge's
     * ports on the link. With confirmed handover they are all our ports on the link, so that a
     * timer still applies after an appointment moves. On a guarded link, equal VLAN IDs need not be
     * one network, so each port keeps its own.
     */
    private List<Port> sharing(Port port) {
        if (port.link().isGuarded()) {
            return List.of(port);
        }
        return context.draftTiming() ? port.link().siblings(port) : port.link().ports();
    }

    /** Rule 4. The timers run whether or not we are appointed. */
    public void claimed(Port port, VlanSet vlans, int holdingSeconds, String cause) {
        sharing(port).forEach(each -> inhibit(each, vlans, holdingSeconds * 1000L, cause));
    }

    /** Rule 5. Call it before any port on the link takes its new settings. */
    public void reconfigured(Port port, PortConfig next) {
        VlanSet enabled = next.vlans().minus(Link.enabledOn(sharing(port)));
        sharing(port).forEach(each -> admit(each, enabled, "the VLAN is newly enabled"));
        if (next.edge() && !port.config().edge()) {
            // An orchestrator may configure a port a moment after it has added it.
            port.guard().waived().mergeFrom(port.timers(), Set.of(ForwarderView.Timer.DRB));
            port.timers().clear(ForwarderView.Timer.DRB);
        }
        int before = port.config().untagged();
        if (next.untagged() != before) {
            // The LAN now sees these VLANs under other IDs, for which there may be another
            // forwarder.
            VlanSet retagged =
                    VlanSet.of(IntStream.of(before, next.untagged()).filter(VlanSet::isVlan));
            admit(port, retagged, "the untagged VLAN has changed");
        }
    }

    /** Rule 6. The first root that a port hears of is no change. */
    public void heardRoot(Port port, String root) {
        Optional<String> before = port.rootBridge();
        if (before.equals(Optional.of(root))) {
            return;
        }
        port.setRootBridge(root);
        dirtyPorts.mark(port);
        if (before.isPresent()) {
            for (Port each : sharing(port)) {
                long duration =
                        rootChangeInhibition(each.rbridge() == port.rbridge() ? port : each);
                each.timers()
                        .extend(
                                ForwarderView.Timer.ROOT_CHANGE,
                                VlanSet.ALL,
                                duration,
                                "the root bridge became " + root);
            }
        }
    }

    public long rootChangeInhibition(Port port) {
        return port.config()
                .rootChangeInhibition()
                .orElse(context.config().rootChangeInhibition())
                .toMillis();
    }

    private void admit(Port port, VlanSet vlans, String cause) {
        PortConfig next = context.config().port(port.id());
        dirtyPorts.markIf(
                port.admissionTimers(next)
                        .extend(ForwarderView.Timer.VLAN, vlans, context.holdingTime(), cause),
                port);
        if (next.edge()) {
            port.helloSchedule().include(vlans);
        }
    }

    private void inhibit(Port port, VlanSet vlans, long duration, String cause) {
        dirtyPorts.markIf(
                port.timers().extend(ForwarderView.Timer.VLAN, vlans, duration, cause), port);
    }
}
