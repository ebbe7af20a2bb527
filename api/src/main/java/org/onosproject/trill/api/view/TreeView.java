package org.onosproject.trill.api.view;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.List;
import org.immutables.value.Value;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Nickname;

/** A distribution tree. */
@Value.Immutable
@JsonDeserialize(as = ImmutableTreeView.class)
public interface TreeView {
    @JsonProperty
    int number();

    @JsonProperty
    Nickname root();

    @JsonProperty
    DeviceId rootDevice();

    @JsonProperty
    List<BranchView> branches();
}
