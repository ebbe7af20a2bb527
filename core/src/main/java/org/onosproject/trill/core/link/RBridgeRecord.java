package org.onosproject.trill.core.link;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Map;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;

/** What is stored of an RBridge. */
@Value.Immutable
@Value.Style(jdkOnly = true)
@JsonDeserialize(as = ImmutableRBridgeRecord.class)
public interface RBridgeRecord {
    DeviceId device();

    long systemId();

    Nickname nickname();

    /** Its configured nickname, while a foreign RBridge holds that. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @Nullable Nickname lostNickname();

    boolean speaksTrill();

    @Nullable DeviceId successor();

    Map<Long, ConnectPoint> formerNames();
}
