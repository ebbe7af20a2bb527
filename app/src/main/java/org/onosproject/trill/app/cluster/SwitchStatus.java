package org.onosproject.trill.app.cluster;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.core.plan.Station;

/**
 * All that a master knows of one switch. It is sent on each change and once a second, so one that
 * is lost does no harm.
 */
@Value.Immutable
public interface SwitchStatus {
    /** What the master can do with the switch. */
    enum State {
        /** It is reading which rules the switch holds, and takes no update yet. */
        READING,
        /** It takes updates, being new to the cluster, but confirms none until it has been read. */
        NEW,
        READY,
        /** No pipeline suits it. */
        UNSUPPORTED,
        /** It is not in the campus, and holds nothing of ours. */
        EXCLUDED,
        /** It has disconnected. */
        GONE
    }

    DeviceId device();

    NodeId master();

    /** Random, and new with each connection and each mastership. */
    long session();

    State state();

    @Value.Default
    default boolean speaksTrill() {
        return false;
    }

    /** It once held our rules, and was found to have none. */
    @Value.Default
    default boolean restarted() {
        return false;
    }

    /** The ports that are up. */
    ImmutableMap<PortNumber, MacAddress> ports();

    /** Every port that the switch has, up or not. */
    ImmutableMap<PortNumber, MacAddress> listedPorts();

    /** The name of each listed port. */
    ImmutableMap<PortNumber, String> portNames();

    /** In megabits a second, for each listed port whose switch gives its bit rate. */
    ImmutableMap<PortNumber, Long> portSpeeds();

    /** The ports on which the switch runs BFD. */
    ImmutableSet<PortNumber> bfdPorts();

    /** The ports that are up, and that the switch's fast-failover groups avoid. */
    ImmutableSet<PortNumber> notLivePorts();

    /** The latest term that the master has accepted. The revisions are of that term. */
    @Value.Default
    default long term() {
        return 0;
    }

    @Value.Default
    default long received() {
        return -1;
    }

    @Value.Default
    default long confirmed() {
        return -1;
    }

    Optional<InstallationView> installation();

    ImmutableList<Problem> problems();

    /** The applications that have rules in the switch which no frame reaches. */
    ImmutableSet<String> shadowed();

    /** The local stations that have sent frames since the last report. */
    ImmutableList<Station> active();
}
