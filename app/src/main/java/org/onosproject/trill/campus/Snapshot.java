package org.onosproject.trill.campus;

import java.util.List;
import org.immutables.value.Value;
import org.onosproject.trill.label.ForeignEdge;
import org.onosproject.trill.link.ForeignRecord;
import org.onosproject.trill.link.PortRecord;
import org.onosproject.trill.link.RBridgeRecord;
import org.onosproject.trill.link.TrunkRecord;
import org.onosproject.trill.station.GroupsRecord;
import org.onosproject.trill.station.StationRecord;

/** All that a campus hands to its successor or its twin. */
@Value.Immutable
interface Snapshot {
    List<RBridgeRecord> rbridges();

    List<PortRecord> ports();

    List<TrunkRecord> trunks();

    List<ForeignRecord> foreign();

    List<StationRecord> stations();

    List<GroupsRecord> groups();

    List<ForwardingRecord> forwarding();

    List<ForeignEdge> edges();
}
