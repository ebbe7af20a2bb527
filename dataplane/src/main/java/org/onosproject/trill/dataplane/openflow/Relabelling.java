package org.onosproject.trill.dataplane.openflow;

import org.onosproject.net.flow.TrafficTreatment;

/**
 * Lets a rule change the first MPLS label on Linux's datapath, which drops a frame if its label is
 * set while it has two tags.
 *
 * <p>Open vSwitch does not pass each action on to the datapath. At each output it passes on the
 * difference between this frame and the frame of the previous output, with label changes first. So
 * the rule first outputs a copy without the first tag, to a group that discards it. The datapath
 * then pops the tag, sets the label and pushes the tag back.
 */
final class Relabelling {
    private Relabelling() {}

    /** Call this before an action that changes the label. */
    static TrafficTreatment.Builder prepare(TrafficTreatment.Builder actions, RuleSet rules) {
        return isNeeded(rules) ? actions.add(GroupFactory.discardWithoutFirstTag(rules)) : actions;
    }

    /**
     * Call this last for a rule that outputs a frame with a changed label. If the frame came by a
     * patch port, the bridge that sent it continues in the same pass and changes the label back,
     * which needs the same workaround.
     */
    static TrafficTreatment.Builder finish(TrafficTreatment.Builder actions, RuleSet rules) {
        return isNeeded(rules) ? prepare(actions.deferred(), rules).immediate() : actions;
    }

    private static boolean isNeeded(RuleSet rules) {
        return !rules.settings().features().relabelsUnderTags();
    }
}
