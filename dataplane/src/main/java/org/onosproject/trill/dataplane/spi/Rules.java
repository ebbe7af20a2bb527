package org.onosproject.trill.dataplane.spi;

import com.google.common.collect.ImmutableList;
import java.util.Optional;
import org.immutables.value.Value;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;

/** What one plan entry needs in a switch. Entries may share a rule or group, if it is identical. */
@Value.Immutable
public interface Rules {
    /** With IDs derived from their content or purpose. A group follows those that it names. */
    ImmutableList<GroupDescription> groups();

    ImmutableList<FlowRule> flows();

    /** For a local station, the one of those flows that counts the frames it sends. */
    Optional<FlowRule> activity();
}
