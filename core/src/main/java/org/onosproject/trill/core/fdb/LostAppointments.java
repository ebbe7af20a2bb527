package org.onosproject.trill.core.fdb;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;

/**
 * Counts how often each of our RBridges has ceased to be Appointed Forwarder for a label on one of
 * its ports. Other RBridges forget the stations behind it when the count changes (RFC 6325 section
 * 4.8.3).
 */
public final class LostAppointments {
    /**
     * So many counts are kept of labels that an RBridge no longer serves. It may serve one again
     * before its LSP has said that it stopped, and then only the count shows the change.
     */
    static final int UNSERVED = 65_536;

    private final Multiset<List<Object>> appointments = HashMultiset.create();
    private final Map<List<Object>, Long> counts = new HashMap<>();

    /** The oldest comes first. */
    private final Set<List<Object>> unserved = new LinkedHashSet<>();

    public long count(DeviceId device, Label label) {
        return counts.getOrDefault(List.of(device, label), 0L);
    }

    public void appointed(DeviceId device, Label label) {
        List<Object> key = List.of(device, label);
        appointments.add(key);
        unserved.remove(key);
    }

    public void lost(DeviceId device, Label label) {
        List<Object> key = List.of(device, label);
        counts.merge(key, 1L, Long::sum);
        if (appointments.remove(key, 1) == 1) {
            unserved.add(key);
        }
        if (unserved.size() > UNSERVED) {
            List<Object> oldest = unserved.iterator().next();
            unserved.remove(oldest);
            counts.remove(oldest);
        }
    }
}
