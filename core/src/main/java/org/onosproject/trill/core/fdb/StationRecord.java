package org.onosproject.trill.core.fdb;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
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

    /** The switches that have asked for its entry. It is null if all of the label's have one. */
    @Value.Parameter(false)
    @Nullable List<DeviceId> senders();

    static StationRecord of(MacEntry address) {
        ImmutableStationRecord record =
                ImmutableStationRecord.of(address.label(), address.mac(), address.endpoint());
        return address.senders().map(record::withSenders).orElse(record);
    }
}
