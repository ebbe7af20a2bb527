package org.onosproject.trill.app.agent;

import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.core.campus.Drops;
import org.onosproject.trill.core.campus.ImmutableDrops;
import org.onosproject.trill.dataplane.spi.Limit;

/** Names the drops of a switch's limit as the core counts them. */
final class LimitDrops {
    private LimitDrops() {}

    static Drops of(DeviceId device, Limit limit, long frames) {
        return ImmutableDrops.of(
                        new ConnectPoint(device, limit.port()),
                        Drops.Traffic.valueOf(limit.traffic().name()),
                        limit.traffic() == Limit.Traffic.UNBOUND_SOURCE
                                ? Drops.Cause.FILTERED
                                : Drops.Cause.METERED,
                        frames)
                .withVlan(limit.vlan());
    }
}
