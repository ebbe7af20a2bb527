package org.onosproject.trill.dataplane.reconcile;

import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.core.plan.PlanKey;

/**
 * Says why a switch does not hold its plan. ONOS passes on that a rule failed, but not the cause.
 */
final class InstallProblems {
    private InstallProblems() {}

    static List<Problem> of(
            DeviceId device,
            CompiledPlan plan,
            FlowReconciler flows,
            GroupReconciler groups,
            MeterReconciler meters) {
        List<Problem> problems = new ArrayList<>();
        plan.failures().entrySet().stream()
                .findFirst()
                .ifPresent(
                        first ->
                                problems.add(
                                        ProblemCode.PLAN_NOT_TRANSLATED.at(
                                                device,
                                                plan.failures().size()
                                                        + " entries of its plan have no rules"
                                                        + (plan.lacksEssentials()
                                                                ? ", so no gate opens there"
                                                                : "")
                                                        + ". The first, for "
                                                        + word(first.getKey().kind())
                                                        + ", failed with "
                                                        + first.getValue())));
        if (!flows.refused().isEmpty()) {
            problems.add(refusal(device, flows, groups));
        }
        if (groups.stuck() > 0) {
            problems.add(
                    ProblemCode.GROUP_STUCK.at(
                            device,
                            groups.stuck()
                                    + " groups have been pending for over a minute, and ONOS sends them again at each poll."
                                    + " The switch may lack an action that they use"));
        }
        if (meters.lacking() > 0) {
            problems.add(
                    ProblemCode.NO_METERS.at(
                            device,
                            "the switch has no meter for "
                                    + meters.lacking()
                                    + " of its rate limits. Without them a flood from one port can fill its control channel,"
                                    + " and storm control drops nothing unless its limit is 0"));
        }
        return problems;
    }

    private static String word(PlanKey.Kind kind) {
        return TrillJson.word(kind).replace('_', ' ');
    }

    private static Problem refusal(DeviceId device, FlowReconciler flows, GroupReconciler groups) {
        RuleState worst = Collections.min(flows.refused(), comparing(slot -> slot.kind));
        String facts =
                flows.refused().size()
                        + " of its "
                        + flows.wanted()
                        + " rules are not installed, the first for "
                        + word(worst.kind)
                        + " in table "
                        + worst.place.table()
                        + ". ";
        String outcome =
                " They are tried again each second"
                        + (worst.isEssential() ? ", and no gate opens there until then" : "");
        if (!groups.areSent(worst.groups, false)) {
            return ProblemCode.GROUP_REFUSED.at(
                    device,
                    facts
                            + "The switch has not taken a group that it needs:"
                            + " its group table is full, or lacks all, select, indirect or fast-failover groups."
                            + outcome);
        }
        return ProblemCode.RULE_REFUSED.at(
                device,
                facts
                        + "The table is full, or the switch lacks a match or action of that rule;"
                        + " ONOS's log has its error."
                        + outcome);
    }
}
