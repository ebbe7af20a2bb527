package org.onosproject.trill.core.link;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import java.util.Set;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.ForwarderView;
import org.onosproject.trill.core.link.lag.LagRecord;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.ForeignForwarder;

/**
 * The stored form of a port. It holds all that a later leader needs to reach the same plan safely.
 */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutablePortRecord.class)
public interface PortRecord {
    ConnectPoint port();

    /** Absent if the Port ID is the low 16 bits of the port number. */
    @Nullable Integer portId();

    MacAddress mac();

    boolean up();

    /** The ports that it hears, each with the VLAN on which their Hellos arrive. */
    List<Endpoint> hears();

    /** A port that it hears, and that has no entry here, is joined to it in every VLAN. */
    List<JoinRecord> joins();

    @Nullable ConnectPoint cablePeer();

    boolean sharedMedium();

    boolean adapter();

    /** The ports from which it accepts TRILL Data. */
    List<ConnectPoint> accepts();

    boolean admitted();

    VlanSet appointed();

    VlanSet open();

    VlanSet mayBeOpen();

    /** The timers that were running. A later leader starts them anew. */
    Set<ForwarderView.Timer> timers();

    /** The VLANs that foreign control frames were inhibiting on a guarded link. */
    @Value.Default
    default VlanSet foreignInhibited() {
        return VlanSet.NONE;
    }

    /** The VLANs that the loop guard was keeping shut. */
    @Value.Default
    default VlanSet looped() {
        return VlanSet.NONE;
    }

    /** The VLANs in which the bridge behind the port may not have been forwarding yet. */
    @Value.Default
    default VlanSet bridgeListening() {
        return VlanSet.NONE;
    }

    @Nullable LagRecord lag();

    /** The foreign neighbours with which it exchanges TRILL Data. */
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    List<ExternalNeighbor> peers();

    /** The foreign forwarders that send no Hellos, but still forward. */
    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    List<ForeignForwarder> unheard();

    /** In megabits a second, if it carries TRILL Data. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @Nullable Long speed();

    List<VlanSet> mapped();

    @Nullable String rootBridge();

    boolean silent();

    boolean overdue();
}
