package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.carriage;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onlab.packet.MplsLabel;
import org.onosproject.net.flow.TrafficSelector;

/**
 * Makes every entry in Open vSwitch's datapath cache name both addresses, and the first label of
 * carriage, whatever the plan.
 *
 * <p>Otherwise entries made under different plans overlap, as a switch gains and loses stations.
 * The userspace datapath of version 3.1.0 may then apply a change to the wrong one, and leave the
 * other forwarding through a gate that has shut, or dropping at a trunk that has opened.
 */
final class CacheRules {
    /** Where a frame starts, and where it resumes each time it has been parsed anew. */
    private static final List<Table> STARTS =
            List.of(Table.PORT, Table.EXTRA_TAG, Table.RESTORE_ETHERTYPE, Table.DECAPSULATED);

    private CacheRules() {}

    static void common(RuleSet rules) {
        for (Table table : STARTS) {
            guard(table, match(), rules);
        }
        guard(Table.PORT, carriage().matchMplsLabel(MplsLabel.mplsLabel(0)), rules);
    }

    private static void guard(Table table, TrafficSelector.Builder fields, RuleSet rules) {
        rules.add(
                table,
                FlowPriority.OVERRIDING,
                fields.matchEthDst(MacAddress.ZERO).matchEthSrc(MacAddress.ZERO),
                actions().drop());
    }
}
