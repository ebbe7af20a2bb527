package org.onosproject.trill.app.compat;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.onosproject.cluster.NodeId;
import org.onosproject.mastership.MastershipService;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Names the switches that ONOS does not poll on this node, and gives them to another.
 *
 * <p>When a switch reconnects at once, ONOS's clean-up of the old connection can stop the polls of
 * the new one for good. No {@link FlowResync} ends on that node until the switch connects again.
 */
@Workaround(versions = "2.5 to 2.7")
public final class PollWatchdog {
    private static final Logger LOG = LoggerFactory.getLogger(PollWatchdog.class);

    private static final long NAME_AFTER = 15_000;

    /** Leaves the next master time to read it before the default {@code fenceAfter} is over. */
    private static final long GIVE_UP_AFTER = 20_000;

    /** Where polls are merely slow on every node, one master must keep the switch for longer. */
    private static final long GIVE_UP_INTERVAL = 120_000;

    private final MastershipService mastership;
    private final Map<DeviceId, Long> givenUp = new HashMap<>();

    public PollWatchdog(MastershipService mastership) {
        this.mastership = mastership;
    }

    public static Optional<Problem> problem(DeviceId device, NodeId master, long unreadFor) {
        if (unreadFor < NAME_AFTER) {
            return Optional.empty();
        }
        return Optional.of(
                ProblemCode.SWITCH_UNREAD.at(
                        device,
                        "ONOS on "
                                + master
                                + " has not read the switch's rules, so they cannot be changed"));
    }

    /** Gives up the mastership if the switch is overdue and another node stands by. */
    public void check(DeviceId device, long unreadFor, long now) {
        givenUp.values().removeIf(time -> now - time >= GIVE_UP_INTERVAL);
        if (unreadFor >= GIVE_UP_AFTER
                && !givenUp.containsKey(device)
                && !mastership.getNodesFor(device).backups().isEmpty()) {
            LOG.warn("ONOS does not poll {} on this node, so another is to be its master", device);
            givenUp.put(device, now);
            mastership.relinquishMastershipSync(device);
        }
    }
}
