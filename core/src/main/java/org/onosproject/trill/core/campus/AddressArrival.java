package org.onosproject.trill.core.campus;

import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.AddressMessage;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.plan.Attachment;

/** An ARP or neighbour discovery message that has passed a gate. */
final class AddressArrival {
    final Port port;
    final Attachment gate;
    final EthernetFrame frame;
    final AddressMessage message;

    AddressArrival(Port port, Attachment gate, EthernetFrame frame, AddressMessage message) {
        this.port = port;
        this.gate = gate;
        this.frame = frame;
        this.message = message;
    }

    /** Whether it is addressed to the source of the campus's own queries. */
    boolean isForCampus() {
        return frame.destination().equals(AddressMessage.QUERIER);
    }
}
