package org.onosproject.trill.api.config;

import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;

/** What the configuration says of one port of a switch, once its number and name are known. */
@Value.Immutable
public interface PortBinding {
    /** If this is absent, the port has the defaults. */
    Optional<PortConfig> settings();

    /** Its entry names its VLANs. */
    boolean ownVlans();

    /** Its entry names its mode. */
    boolean ownMode();

    VlanSet vacated();

    /** The names, ranges and patterns by which tenants had it before they left. */
    ImmutableList<ConnectPoint> vacatedAs();

    /** The appointments that give the port in another way than by its number. */
    ImmutableList<Appointment> appointments();

    /** The static stations that give the port by its name. */
    ImmutableList<StaticStation> stations();

    /** Why the port, or some of its VLANs, must stay shut. */
    Optional<String> ambiguity();
}
