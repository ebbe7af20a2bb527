package org.onosproject.trill.app.sim;

import org.onosproject.net.flow.DefaultFlowEntry;
import org.onosproject.net.flow.DefaultFlowRule;
import org.onosproject.net.flow.FlowEntry.FlowEntryState;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.FlowRuleStore;

/** The part of ONOS's flow service that deals with the rules which a poll finds. */
public final class FakeFlowService {
    // The application finds these two by their names.
    public boolean importExtraneousRules;
    public FlowRuleStore store;

    public FakeFlowService(FlowRuleStore store) {
        this.store = store;
    }

    /** A poll has found a rule that the store does not list. */
    public void found(FlowRule rule) {
        if (importExtraneousRules) {
            store.addOrUpdateFlowRule(
                    new DefaultFlowEntry(
                            DefaultFlowRule.builder()
                                    .forDevice(rule.deviceId())
                                    .forTable(rule.table())
                                    .withPriority(rule.priority())
                                    .withSelector(rule.selector())
                                    .withTreatment(rule.treatment())
                                    .withCookie(rule.id().value())
                                    .withIdleTimeout(0)
                                    .build(),
                            FlowEntryState.ADDED));
        }
    }
}
