package org.onosproject.trill.core.campus;

import static com.google.common.base.Preconditions.checkArgument;

import org.onlab.packet.IpAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.PortSelector;
import org.onosproject.trill.core.fdb.GroupsRecord;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationRecord;
import org.onosproject.trill.core.link.ForeignRecord;
import org.onosproject.trill.core.link.PortRecord;
import org.onosproject.trill.core.link.RBridgeRecord;
import org.onosproject.trill.core.link.guard.Mismatch;
import org.onosproject.trill.core.link.guard.MismatchRecord;
import org.onosproject.trill.core.link.model.Candidate;
import org.onosproject.trill.core.link.model.ExternalNeighbor;
import org.onosproject.trill.core.link.model.NeighborTable;
import org.onosproject.trill.core.link.trunk.TrunkRecord;
import org.onosproject.trill.core.lsdb.ForeignEdge;

/**
 * Checks that a value read from the store is one that a campus could have written. Each check
 * throws an {@link IllegalArgumentException} that names the bad field.
 */
final class StoredValues {
    private StoredValues() {}

    static void check(RBridgeRecord record) {
        checkBits("systemId", record.systemId(), 48);
    }

    static void check(ConnectPoint port) {
        checkArgument(
                !PortSelector.isSymbolic(port),
                "%s is not a device ID with a port's number",
                TrillJson.text(port));
    }

    static void check(PortRecord record) {
        Integer portId = record.portId();
        if (portId != null) {
            checkBits("portId", portId, 16);
        }
    }

    static void check(TrunkRecord record) {
        checkArgument(record.ends().size() > 1, "a trunk has at least two ends");
    }

    static void check(MismatchRecord record) {
        for (Mismatch mismatch : record.mismatches()) {
            if (mismatch.vlan() != VlanSet.NO_VLAN) {
                VlanSet.checkVlan(mismatch.vlan());
                VlanSet.checkVlan(mismatch.ownerVlan());
            }
        }
    }

    static void check(ForeignRecord record) {
        checkArgument(
                !record.foreigners().isEmpty() && record.foreigners().size() <= NeighborTable.LIMIT,
                "it must list 1 to %s neighbours",
                NeighborTable.LIMIT);
        for (ExternalNeighbor neighbor : record.foreigners()) {
            check(neighbor.candidate());
            checkBits("holdingTime", neighbor.holdingTime(), 16);
            checkBits("circuitId", neighbor.circuitId(), 56);
            checkBits("designatedVlan", neighbor.designatedVlan(), 12);
        }
        Candidate appointer = record.appointer();
        if (appointer != null) {
            check(appointer);
        }
    }

    private static void check(Candidate port) {
        checkBits("priority", port.priority(), 7);
        checkBits("portId", port.portId(), 16);
        checkBits("system", port.system(), 48);
    }

    static void check(StationRecord record) {
        checkArgument(
                MacEntry.isStationAddress(record.mac()),
                "%s is not the address of a station",
                record.mac());
    }

    static void check(GroupsRecord record) {
        for (String text : record.listeners().keySet()) {
            IpAddress group = IpAddress.valueOf(text);
            checkArgument(
                    group.isMulticast() && group.isIp6() == record.scope().ipv6(),
                    "%s is not a multicast group of this IP version",
                    text);
        }
    }

    static void check(ForeignEdge edge) {
        checkBits("systemId", edge.systemId(), 48);
        checkBits("fragment", edge.fragment(), 8);
        checkBits("sequence", edge.sequence(), 32);
        checkBits("lifetime", edge.lifetime(), 16);
    }

    private static void checkBits(String field, long value, int bits) {
        checkArgument(
                value >>> bits == 0,
                "%s is %s, which is not an unsigned number of %s bits",
                field,
                value,
                bits);
    }
}
