package org.onosproject.trill.app.compat;

import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * gRPC waits ever longer between its tries to reach a switch, up to two minutes. ONOS means to cut
 * that short, but it builds two channels for each switch, and resets the one that its client does
 * not use.
 */
@Workaround(versions = "2.5 to 2.7")
public final class ChannelBackoff {
    private static final Logger LOG = LoggerFactory.getLogger(ChannelBackoff.class);

    private ChannelBackoff() {}

    /** Has ONOS's P4Runtime client try at once, if it is waiting to connect again. */
    public static void reset(Object client) {
        try {
            ManagedChannel channel = (ManagedChannel) PrivateFields.get(client, "channel");
            if (channel.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
                channel.resetConnectBackoff();
            }
        } catch (ReflectiveOperationException e) {
            LOG.debug("This version of ONOS reconnects at its own pace", e);
        }
    }
}
