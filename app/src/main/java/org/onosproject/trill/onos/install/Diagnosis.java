package org.onosproject.trill.onos.install;

import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.ImmutableProblem;
import org.onosproject.trill.api.view.Problem;

/**
 * Says why a switch does not hold its plan. ONOS passes on that a rule failed, but not the cause.
 */
final class Diagnosis {
    private Diagnosis() {}

    static List<Problem> of(DeviceId device, Flows flows, Groups groups, Meters meters) {
        List<Problem> problems = new ArrayList<>();
        if (!flows.refused().isEmpty()) {
            problems.add(refusal(device, flows, groups));
        }
        if (groups.stuck() > 0) {
            problems.add(
                    problem(
                            "group-stuck",
                            device,
                            groups.stuck()
                                    + " groups have been pending for over a minute. The switch may lack an action that they use:"
                                    + " look for its error in ONOS's log. ONOS sends them again at each poll"));
        }
        if (meters.lacking() > 0) {
            problems.add(
                    problem(
                            "no-meters",
                            device,
                            "the switch has no meter for "
                                    + meters.lacking()
                                    + " of its limits on frames to the controller, so a flood from one port can fill its control channel."
                                    + " Use a switch with packets-per-second meters (Open vSwitch 2.10 or later), or limit packet-ins on the switch"));
        }
        return problems;
    }

    private static Problem refusal(DeviceId device, Flows flows, Groups groups) {
        Slot worst = Collections.min(flows.refused(), comparing(slot -> slot.kind));
        String facts =
                flows.refused().size()
                        + " of its "
                        + flows.wanted()
                        + " rules are not installed, the first for "
                        + TrillJson.word(worst.kind).replace('_', ' ')
                        + " in table "
                        + worst.place.table()
                        + ". ";
        String outcome =
                " They are tried again each second"
                        + (worst.isEssential() ? ", and no gate opens there until then" : "");
        if (!groups.areSent(worst.groups, false)) {
            return problem(
                    "group-refused",
                    device,
                    facts
                            + "The switch has not taken a group that it needs:"
                            + " its group table is full, or lacks all, select, indirect or fast-failover groups."
                            + " Serve fewer labels there, or replace the switch."
                            + outcome);
        }
        return problem(
                "rule-refused",
                device,
                facts
                        + "The table is full, or the switch lacks a match or action of that rule;"
                        + " ONOS's log has its error. Raise the table's limit, lower maxStations or serve fewer labels there,"
                        + " or use a switch with OpenFlow 1.3, several tables, MPLS and two VLAN tags."
                        + outcome);
    }

    private static Problem problem(String code, DeviceId device, String message) {
        return ImmutableProblem.builder()
                .code(code)
                .subject(device.toString())
                .message(message)
                .build();
    }
}
