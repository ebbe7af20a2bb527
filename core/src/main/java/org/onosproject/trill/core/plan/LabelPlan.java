package org.onosproject.trill.core.plan;

import com.google.common.collect.Collections2;
import com.google.common.collect.Iterables;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Endpoint;
import org.onosproject.trill.api.Label;

/** The state of one label, and the changes to it that have not reached the plans yet. */
final class LabelPlan {
    final Label label;
    final Map<Endpoint, Attachment> attachments = new LinkedHashMap<>();
    final Map<MacAddress, Set<Endpoint>> groups = new HashMap<>();
    final LabelStations stations;

    /** The groups whose receivers changed since the last flush. */
    final Set<MacAddress> changedGroups = new HashSet<>();

    /**
     * Its attachments, its tree or its routes changed, so all its floods must be worked out again.
     */
    boolean stale;

    /** The switches that were given its floods. */
    List<SwitchPlan> carriers = List.of();

    /** The foreign RBridges that serve it, as flushed. */
    ForeignMembers foreign;

    /** It is one of the {@link TransitLabels} that are planned. */
    boolean transit;

    LabelPlan(Label label, ForeignMembers foreign) {
        this.label = label;
        this.foreign = foreign;
        stations = new LabelStations(label);
    }

    boolean isEmpty() {
        return !transit && attachments.isEmpty() && groups.isEmpty() && stations.isEmpty();
    }

    /**
     * The indexes of the RBridges that serve it, in sets that share their trees. The foreign ones
     * count only if the label has entries.
     */
    Collection<Set<Integer>> parts(Routing routing) {
        if (attachments.isEmpty() && !transit) {
            return List.of();
        }
        return routing.parts(label, Iterables.concat(devices(), foreign.nicknames().keySet()));
    }

    /** Whether a group has floods of its own. The listeners of a foreign RBridge are not known. */
    boolean prunes(MacAddress group) {
        return foreign.isEmpty() && groups.containsKey(group);
    }

    /** The switch of each attachment. */
    Collection<DeviceId> devices() {
        return Collections2.transform(attachments.keySet(), at -> at.port().deviceId());
    }
}
