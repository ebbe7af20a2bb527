package org.onosproject.trill.core.link.model;

import java.util.List;

/** A rule that keeps a port's VLANs blocked for a reason that lies outside the port's link. */
public interface BlockingRule {
    List<BlockReason> blockReasons(Port port);
}
