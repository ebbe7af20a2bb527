package org.onosproject.trill.core.link.hello;

import java.util.stream.IntStream;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.link.model.DirtyPorts;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.AppointedRange;
import org.onosproject.trill.core.packet.Hello;

/** Reads what a Hello, ours or foreign, says of the link's VLANs. */
final class Claims {
    private Claims() {}

    /**
     * The VLANs that a Hello claims. Its Appointed Forwarder flag claims the VLAN that it was sent
     * on and the one that it arrived on. Its lists claim more (RFC 8139).
     */
    static VlanSet of(Hello hello, int arrivedOn) {
        VlanSet flagged =
                VlanSet.of(
                        IntStream.of(hello.outerVlan(), arrivedOn)
                                .filter(
                                        vlan ->
                                                hello.appointedForwarder()
                                                        && VlanSet.isVlan(vlan)));
        VlanSet selfAppointed =
                hello.nickname().map(own -> appointedIn(hello, own)).orElse(VlanSet.NONE);
        return flagged.union(selfAppointed).union(hello.appointedVlans().orElse(VlanSet.NONE));
    }

    /** On a guarded link, a Hello can claim only the VLAN that it arrived on. */
    static VlanSet ofArrival(Hello hello, int arrivedOn) {
        return of(hello, arrivedOn).filter(claimed -> claimed == arrivedOn);
    }

    static VlanSet appointedIn(Hello hello, Nickname appointee) {
        return hello.appointments().stream()
                .filter(range -> range.appointee().equals(appointee))
                .map(AppointedRange::vlans)
                .reduce(VlanSet.NONE, VlanSet::union);
    }

    /** A mapping is remembered for two Holding Times (RFC 6325 section 4.4.5). */
    static void noteMapping(
            DirtyPorts dirtyPorts, Port port, int sentOn, int arrivedOn, long holdingTime) {
        if (sentOn != arrivedOn && VlanSet.isVlan(sentOn) && VlanSet.isVlan(arrivedOn)) {
            long until = port.rbridge().time() + 2 * holdingTime;
            dirtyPorts.markIf(port.vlanMappings().seen(VlanSet.of(sentOn, arrivedOn), until), port);
        }
    }
}
