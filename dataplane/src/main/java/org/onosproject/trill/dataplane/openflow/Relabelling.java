package org.onosproject.trill.dataplane.openflow;

import org.onosproject.net.flow.TrafficTreatment;

/**
 * Lets a rule change the carriage's first label on Linux's datapath, which drops a frame whose
 * label is set while it has two tags.
 *
 * <p>Open vSwitch does not pass each action on. Whenever a frame leaves, it gives the datapath the
 * difference from the frame that last left, labels first. So a copy without its first tag leaves
 * beforehand, for nowhere. The datapath then pops the tag, sets the label and pushes the tag back.
 */
final class Relabelling {
    private Relabelling() {}

    /** Call it before an action that changes the label. */
    static TrafficTreatment.Builder prepare(TrafficTreatment.Builder actions, RuleSet rules) {
        return isNeeded(rules) ? actions.add(GroupFactory.discardWithoutFirstTag(rules)) : actions;
    }

    /**
     * Call it last on a rule whose frame leaves with a changed label. If the frame came by a patch
     * port, the bridge that sent it goes on in the same pass, and changes the label back.
     */
    static TrafficTreatment.Builder conclude(TrafficTreatment.Builder actions, RuleSet rules) {
        return isNeeded(rules) ? prepare(actions.deferred(), rules).immediate() : actions;
    }

    private static boolean isNeeded(RuleSet rules) {
        return !rules.identity().features().relabelsUnderTags();
    }
}
