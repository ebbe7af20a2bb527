package org.onosproject.trill.core.fdb;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import java.util.List;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/**
 * Remembers which stations an endpoint had when its port went down. A server with an active-backup
 * bond returns to its primary port when that comes back, and need not say so.
 */
final class FormerStations {
    private static final int LIMIT = 65_536;

    /** The oldest endpoint comes first. */
    private final ListMultimap<Endpoint, MacEntry> byEndpoint =
            MultimapBuilder.linkedHashKeys().arrayListValues().build();

    void remember(Endpoint at, List<MacEntry> stations) {
        if (!stations.isEmpty()) {
            byEndpoint.replaceValues(at, stations);
        }
        while (byEndpoint.size() > LIMIT) {
            byEndpoint.removeAll(byEndpoint.keySet().iterator().next());
        }
    }

    /** Returns the addresses that the endpoint had in the label, and forgets them. */
    List<MacAddress> take(Endpoint at, Label label) {
        return byEndpoint.removeAll(at).stream()
                .filter(each -> each.label().equals(label))
                .map(MacEntry::mac)
                .collect(toImmutableList());
    }
}
