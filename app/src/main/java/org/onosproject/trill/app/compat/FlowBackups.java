package org.onosproject.trill.app.compat;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/**
 * The copies of a switch's rules that ONOS keeps on standby nodes. They lag by seconds, and a new
 * master writes its copy to the switch at its first poll, which can come before any application has
 * heard of the change. That would open a gate again that has since been shut.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowBackups {
    private static final String COMPONENT = "org.onosproject.store.flow.impl.ECFlowRuleStore";
    private static final String COUNT = "backupCount";
    private static final String NONE = "0";

    private final ComponentConfigService settings;
    private final Function<String, @Nullable Object> inForce;

    /** The function gives a property as this node's flow store has it. */
    public FlowBackups(
            ComponentConfigService settings, Function<String, @Nullable Object> inForce) {
        this.settings = settings;
        this.inForce = inForce;
    }

    /** Has ONOS keep none, also after a restart, unless the operator has chosen otherwise. */
    public void forbid() {
        settings.preSetProperty(COMPONENT, COUNT, NONE, false);
    }

    public Optional<Problem> problem() {
        Object count = inForce.apply(COUNT);
        if (count == null || NONE.equals(count.toString())) {
            return Optional.empty();
        }
        return Optional.of(
                ProblemCode.FLOW_BACKUPS.at(
                        COUNT,
                        "a new master can write an old copy of a switch's rules to it, which closes a loop"));
    }
}
