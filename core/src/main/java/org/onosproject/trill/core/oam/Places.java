package org.onosproject.trill.core.oam;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Deviation;
import org.onosproject.trill.api.view.HopView;
import org.onosproject.trill.api.view.ImmutableDeviation;
import org.onosproject.trill.api.view.ImmutableHopView;
import org.onosproject.trill.core.link.model.RBridges;

/** Names switches and ports as the operator knows them, in messages and in views. */
public final class Places {
    private final RBridges rbridges;
    private final Function<ConnectPoint, Optional<String>> portNames;

    public Places(RBridges rbridges, Function<ConnectPoint, Optional<String>> portNames) {
        this.rbridges = rbridges;
        this.portNames = portNames;
    }

    public String text(DeviceId device) {
        return rbridges.get(device)
                .map(rbridge -> rbridge.config().name())
                .orElseGet(device::toString);
    }

    public String text(ConnectPoint port) {
        return text(port.deviceId())
                + "/"
                + portNames.apply(port).orElseGet(() -> Long.toString(port.port().toLong()));
    }

    public @Nullable String name(ConnectPoint port) {
        return portNames.apply(port).orElse(null);
    }

    public boolean isConnected(DeviceId device) {
        return rbridges.isConnected(device);
    }

    HopView view(Crossing hop, int copies) {
        return ImmutableHopView.builder()
                .port(hop.out())
                .portName(name(hop.out()))
                .peer(hop.in())
                .peerName(name(hop.in()))
                .copies(copies)
                .build();
    }

    public Deviation at(DeviceId device, String cause) {
        return ImmutableDeviation.builder()
                .device(device)
                .message(text(device) + ": " + cause)
                .build();
    }

    public Deviation at(ConnectPoint port, String cause) {
        return ImmutableDeviation.builder()
                .device(port.deviceId())
                .port(port)
                .portName(name(port))
                .message(text(port) + ": " + cause)
                .build();
    }

    Deviation at(Crossing hop, String cause) {
        return ImmutableDeviation.copyOf(at(hop.out(), cause))
                .withPeer(hop.in())
                .withPeerName(name(hop.in()))
                .withMessage(text(hop.out()) + " to " + text(hop.in()) + ": " + cause);
    }
}
