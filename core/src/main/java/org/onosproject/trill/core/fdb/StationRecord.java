package org.onosproject.trill.core.fdb;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Tuple;

/** What is stored of a learned station. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableStationRecord.class)
public interface StationRecord {
    Label label();

    MacAddress mac();

    Endpoint at();

    static StationRecord of(MacEntry address) {
        return ImmutableStationRecord.of(address.label(), address.mac(), address.endpoint());
    }
}
