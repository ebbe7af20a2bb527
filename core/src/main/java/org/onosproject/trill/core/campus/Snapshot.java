package org.onosproject.trill.core.campus;

import java.util.List;
import org.immutables.value.Value;
import org.onosproject.trill.core.fdb.GroupsRecord;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.link.ForeignRecord;
import org.onosproject.trill.core.link.PortRecord;
import org.onosproject.trill.core.link.RBridgeRecord;
import org.onosproject.trill.core.link.guard.MismatchRecord;
import org.onosproject.trill.core.link.trunk.TrunkRecord;
import org.onosproject.trill.core.lsdb.ForeignEdge;
import org.onosproject.trill.core.lsdb.LspRecord;

/** All the state from which a later leader, or a dry run, rebuilds a campus. */
@Value.Immutable
interface Snapshot {
    List<RBridgeRecord> rbridges();

    List<PortRecord> ports();

    List<PortNameRecord> names();

    List<NumberedPortRecord> numbered();

    List<TrunkRecord> trunks();

    List<MismatchRecord> mismatches();

    List<ForeignRecord> foreign();

    List<StationRecord> stations();

    List<GroupsRecord> groups();

    List<ForwardingRecord> forwarding();

    List<ForeignEdge> edges();

    List<LspRecord> lsps();

    List<ServedPortRecord> served();
}
