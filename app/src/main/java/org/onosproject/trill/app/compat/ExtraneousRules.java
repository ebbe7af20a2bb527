package org.onosproject.trill.app.compat;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/**
 * ONOS's settings for rules that it finds in a switch and does not know. By default it deletes
 * them, and after a restart it knows none, so it would wipe every switch.
 */
@Workaround(versions = "2.5 to 2.7")
public final class ExtraneousRules {
    private static final String COMPONENT = "org.onosproject.net.flow.impl.FlowRuleManager";
    private static final String ALLOW = "allowExtraneousRules";
    private static final String IMPORT = "importExtraneousRules";

    private final ComponentConfigService settings;
    private final Function<String, @Nullable Object> inForce;

    /**
     * The function gives a property as this node's flow service has it: a change takes a moment.
     */
    public ExtraneousRules(
            ComponentConfigService settings, Function<String, @Nullable Object> inForce) {
        this.settings = settings;
        this.inForce = inForce;
    }

    /**
     * Has ONOS leave them alone, also after a restart, unless the operator has chosen otherwise.
     */
    public void allow() {
        settings.preSetProperty(COMPONENT, ALLOW, "true", false);
    }

    /** Has ONOS list them, on every node. See {@link FlowImport}. */
    void setImport(boolean on) {
        settings.preSetProperty(COMPONENT, IMPORT, Boolean.toString(on));
    }

    boolean areAllowed() {
        return isOn(ALLOW);
    }

    boolean areImported() {
        return isOn(IMPORT);
    }

    public Optional<Problem> problem() {
        return areAllowed()
                ? Optional.empty()
                : Optional.of(
                        ProblemCode.RULES_NOT_ADOPTED.at(
                                ALLOW,
                                "ONOS deletes rules that it does not know, so a restart or a change of master interrupts traffic"));
    }

    private boolean isOn(String property) {
        return Boolean.parseBoolean(String.valueOf(inForce.apply(property)));
    }
}
