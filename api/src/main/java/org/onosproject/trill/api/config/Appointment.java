package org.onosproject.trill.api.config;

import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/**
 * The operator's choice of a forwarder. It is a preference: another serves when this one cannot.
 */
@Tuple
@Value.Immutable
public interface Appointment {
    /** The port that should forward; or, with a nickname, any port of ours on the link meant. */
    ConnectPoint port();

    VlanSet vlans();

    /** The foreign RBridge on that link that should forward. */
    Optional<Nickname> nickname();
}
