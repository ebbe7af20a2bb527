package org.onosproject.trill.core.link.guard;

import com.google.common.collect.Lists;
import java.util.List;
import java.util.Optional;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.model.BlockReason;
import org.onosproject.trill.core.link.model.BlockingRule;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.link.model.RBridge;
import org.onosproject.trill.core.packet.EthernetFrame;

/**
 * Finds a switch that has lost the controller and fallen back to learning, as Open vSwitch does
 * unless its fail mode is secure. Such a switch joins every tenant on its ports.
 *
 * <p>It answers no echo, so its trunks are already out of use. The sign of it is a frame that
 * passes through it to or from one of those trunks. A station cannot forge that while our rules are
 * there.
 */
public final class StandaloneGuard implements BlockingRule {

    private final Context context;
    private final DirtyPorts dirtyPorts;

    StandaloneGuard(Context context, DirtyPorts dirtyPorts) {
        this.context = context;
        this.dirtyPorts = dirtyPorts;
    }

    /**
     * Takes one of our Hellos. Returns true if it has passed through a standalone switch, and so
     * does not show that the two ports share a link.
     */
    public boolean hello(Port receiver, Port sender) {
        boolean passed = passed(receiver, sender);
        passed |= passed(sender, receiver);
        return passed;
    }

    private boolean passed(Port cableEnd, Port other) {
        Port peer = silentPeer(cableEnd).filter(each -> each != other).orElse(null);
        if (peer == null) {
            return false;
        }
        RBridge lost = peer.rbridge();
        boolean sharesLink = other.link().ports().stream().anyMatch(port -> port.rbridge() == lost);
        if (sharesLink) {
            found(lost);
            other.link().ports().stream()
                    .filter(port -> port.rbridge() != lost && port.facesStations())
                    .forEach(port -> shut(port, lost));
        }
        return true;
    }

    /** Takes a frame that is neither a control frame nor TRILL Data, from the end of a cable. */
    public void nativeFrame(Port cableEnd, EthernetFrame frame) {
        // The far interface's own host may send from the port's address.
        silentPeer(cableEnd)
                .filter(
                        peer ->
                                frame.ethertype() != EthernetFrame.MPLS
                                        && !frame.source().equals(peer.mac()))
                .ifPresent(peer -> found(peer.rbridge()));
    }

    /** The other end of the port's cable, if its switch is unsynchronized and answers no echo. */
    public static Optional<Port> silentPeer(Port port) {
        return Optional.ofNullable(port.trunk().cablePeer())
                .filter(peer -> port.isUp() && !peer.rbridge().isSynchronized())
                .filter(
                        peer ->
                                port.adjacencyTo(peer)
                                        .filter(each -> !each.echo().isAnswering())
                                        .isPresent());
    }

    private void found(RBridge lost) {
        if (!lost.isStandalone()) {
            context.log(
                    EventView.Kind.RBRIDGE,
                    "standalone",
                    lost,
                    "bridges its ports without the controller: its fail_mode is not secure");
        }
        lost.noteBridging();
    }

    private void shut(Port port, RBridge lost) {
        dirtyPorts.markIf(
                port.guard()
                        .standalone()
                        .extend(
                                ForwarderView.Timer.VLAN,
                                VlanSet.ALL,
                                context.holdingTime(),
                                lost + " bridges this LAN to all its ports"),
                port);
    }

    @Override
    public List<BlockReason> blockReasons(Port port) {
        return Lists.transform(
                port.guard().standalone().blockReasons(),
                block ->
                        BlockReason.of(
                                block.vlans(), ForwarderView.State.CONFLICT, block.reason()));
    }
}
