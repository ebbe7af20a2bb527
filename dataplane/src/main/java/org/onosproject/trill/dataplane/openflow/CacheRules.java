package org.onosproject.trill.dataplane.openflow;

import static org.onosproject.trill.dataplane.openflow.RuleSet.actions;
import static org.onosproject.trill.dataplane.openflow.RuleSet.encapsulated;
import static org.onosproject.trill.dataplane.openflow.RuleSet.match;

import java.util.List;
import org.onlab.packet.MacAddress;
import org.onlab.packet.MplsLabel;
import org.onosproject.net.flow.TrafficSelector;

/**
 * Makes every entry in Open vSwitch's datapath cache match both MAC addresses, and the first MPLS
 * label of an encapsulated frame, whatever the plan is.
 *
 * <p>Without these rules, entries that were cached under different plans overlap as a switch gains
 * and loses stations. The userspace datapath of version 3.1.0 may then apply a change to the wrong
 * entry. The other entry goes on forwarding through a gate that has shut, or dropping frames at a
 * trunk that has opened.
 */
final class CacheRules {
    /** The first table, and those in which a frame resumes after the switch has parsed it again. */
    private static final List<Table> STARTS =
            List.of(Table.PORT, Table.EXTRA_TAG, Table.READ_INGRESS, Table.DECAPSULATED);

    private CacheRules() {}

    static void common(RuleSet rules) {
        for (Table table : STARTS) {
            guard(table, match(), rules);
        }
        guard(Table.PORT, encapsulated().matchMplsLabel(MplsLabel.mplsLabel(0)), rules);
    }

    private static void guard(Table table, TrafficSelector.Builder fields, RuleSet rules) {
        rules.add(
                table,
                FlowPriority.OVERRIDING,
                fields.matchEthDst(MacAddress.ZERO).matchEthSrc(MacAddress.ZERO),
                actions().drop());
    }
}
