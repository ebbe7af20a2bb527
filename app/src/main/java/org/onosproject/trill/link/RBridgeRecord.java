package org.onosproject.trill.link;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Tuple;

/** What is stored of an RBridge. */
@Tuple
@Value.Immutable
@JsonDeserialize(as = ImmutableRBridgeRecord.class)
public interface RBridgeRecord {
    DeviceId device();

    long systemId();

    Nickname nickname();

    boolean speaksTrill();
}
