package org.onosproject.trill.core.campus;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.core.fdb.MacEntry;
import org.onosproject.trill.core.fdb.StationTable;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.RBridges;
import org.onosproject.trill.core.plan.Attachment;
import org.onosproject.trill.core.plan.Planner;

/**
 * Chooses the labels in which a switch gets a remote station's entry only once it sends to the
 * station, and takes the switches' requests.
 */
final class OnDemandLabels {
    /** In a label with at most so many switches, each has every station. */
    static final int THRESHOLD = 16;

    private final Context context;
    private final RBridges rbridges;
    private final Planner planner;
    private final StationTable stations;
    private final Set<Label> aboveThreshold = new HashSet<>();
    private final Set<Label> changed = new LinkedHashSet<>();
    private @Nullable CampusConfig configSeen;

    OnDemandLabels(Context context, RBridges rbridges, Planner planner, StationTable stations) {
        this.context = context;
        this.rbridges = rbridges;
        this.planner = planner;
        this.stations = stations;
    }

    /** One of the label's endpoints has come, changed or gone, or a station has been restored. */
    void changed(Label label) {
        if (isAboveThreshold(label)
                || aboveThreshold.contains(label)
                || stations.isOnDemand(label)) {
            changed.add(label);
        }
    }

    /** Call it before each flush of the planner. */
    @SuppressWarnings("ReferenceEquality") // A comparison would cost more than it can save.
    void update() {
        if (configSeen != context.config()) {
            configSeen = context.config();
            changed.addAll(aboveThreshold);
        }
        for (Label label : changed) {
            boolean above = isAboveThreshold(label);
            if (above) {
                aboveThreshold.add(label);
            } else {
                aboveThreshold.remove(label);
            }
            boolean onDemand =
                    above
                            && planner.attachments(label).stream()
                                    .noneMatch(this::limitsUnknownUnicast);
            stations.setOnDemand(label, onDemand);
            planner.stations(label).setOnDemand(onDemand);
        }
        changed.clear();
    }

    private boolean isAboveThreshold(Label label) {
        return stations.load().switches(label).size() > THRESHOLD;
    }

    /** Such a limit would drop the first frames to a station that the campus knows. */
    private boolean limitsUnknownUnicast(Attachment attachment) {
        return attachment.config().stormControl().unknownUnicast() != null
                || rbridges.port(attachment.endpoint().port())
                        .filter(port -> port.config().stormControl().unknownUnicast() != null)
                        .isPresent();
    }

    /** A switch has ingressed a frame to this address, and may have flooded it. */
    void sent(DeviceId device, Label label, MacAddress destination) {
        if (!stations.isOnDemand(label) || !MacEntry.isStationAddress(destination)) {
            return;
        }
        stations.addSender(label, destination, device);
        if (stations.find(label, destination).filter(known -> canReach(device, known)).isEmpty()) {
            stations.unknownDestinations().add(label, destination, device);
        }
    }

    private boolean canReach(DeviceId from, MacEntry station) {
        return !station.isDamped()
                && planner.reaches(from, station.endpoint().port().deviceId(), station.label());
    }
}
