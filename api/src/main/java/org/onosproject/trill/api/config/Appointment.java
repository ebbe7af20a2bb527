package org.onosproject.trill.api.config;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/**
 * The operator's choice of an Appointed Forwarder. It is a preference: if this port cannot forward,
 * another port does.
 */
@Tuple
@Value.Immutable
public interface Appointment {
    /**
     * The port that should forward. With a nickname, this is any of our ports on the link, and only
     * identifies the link.
     */
    ConnectPoint port();

    VlanSet vlans();

    /** The foreign RBridge on that link that should forward. */
    Optional<Nickname> nickname();
}
