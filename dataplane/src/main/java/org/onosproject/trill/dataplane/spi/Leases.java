package org.onosproject.trill.dataplane.spi;

import org.onosproject.net.flow.FlowRule;

/** Marks a {@link Pipeline#lease lease}, since ONOS reads no rule's hard timeout from a switch. */
public final class Leases {
    /** ONOS puts the application in a cookie's top 16 bits, and no application has the ID 0. */
    public static final long COOKIE = 0x7A40L << 32;

    private Leases() {}

    public static boolean isLease(FlowRule rule) {
        return rule.id().value() == COOKIE;
    }
}
