package org.onosproject.trill.onos.leader;

import com.google.common.collect.ImmutableMap;
import java.util.Optional;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.ImmutableInstallationView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.onos.cluster.Report;

/** One connected switch, as the leader knows it from its master's reports. */
final class Member {
    Report report;

    /** The campus counts the switch as connected. That lasts while a new master reads it. */
    boolean up;

    /** The campus has been told of this very session, and its updates go there. */
    boolean joined;

    ImmutableMap<PortNumber, MacAddress> ports = ImmutableMap.of();
    ImmutableMap<PortNumber, MacAddress> allPorts = ImmutableMap.of();
    long sent = -1;
    long confirmed = -1;

    /** Ticks, and not the clock, so that a leader which was paused accuses nobody. */
    int silentTicks;

    int laggingTicks;

    Member(Report report) {
        this.report = report;
    }

    boolean takesUpdates() {
        return report.state() == Report.State.NEW || report.state() == Report.State.READY;
    }

    boolean isBeingRead() {
        return report.state() == Report.State.NEW || report.state() == Report.State.READING;
    }

    /** Why the switch is not known to hold its plan. */
    Optional<String> shortfall() {
        if (report.state() == Report.State.UNSUPPORTED) {
            return Optional.empty();
        }
        if (isBeingRead()) {
            return Optional.of(
                    report.device() + " is being read by its master, " + report.master());
        }
        InstallationView view = view();
        if (view.failed() > 0) {
            return Optional.of(report.device() + " lacks " + view.failed() + " rules of its plan");
        }
        return joined && confirmed == sent && view.pending() == 0
                ? Optional.empty()
                : Optional.of(report.device() + " has not confirmed its latest rules");
    }

    InstallationView view() {
        return ImmutableInstallationView.copyOf(
                        report.installation().orElse(emptyView(report.device())))
                .withMaster(report.master().toString());
    }

    static InstallationView emptyView(DeviceId device) {
        return ImmutableInstallationView.builder()
                .device(device)
                .rules(0)
                .groups(0)
                .meters(0)
                .pending(0)
                .failed(0)
                .written(0)
                .build();
    }
}
