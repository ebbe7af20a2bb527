package org.onosproject.trill.app.compat;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.cfg.ConfigProperty;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.store.FormerSettings;

/**
 * ONOS's setting for rules that it finds in a switch and does not know. By default it deletes them,
 * and after a restart it knows none, so it would wipe every switch. That can happen before the
 * application has started, so nothing but the cluster's stored setting can prevent it.
 */
@Workaround(versions = "2.5 to 2.7")
public final class ExtraneousRules {
    private static final String COMPONENT = "org.onosproject.net.flow.impl.FlowRuleManager";
    private static final String ALLOW = "allowExtraneousRules";
    private static final String IMPORT = "importExtraneousRules";

    // What is stored of the setting: the application has set it, the operator had, or it is back.
    private static final String OURS = "unset";
    private static final String OPERATORS = "true";
    private static final String RESTORED = "restored";

    private final ComponentConfigService settings;
    private final Function<String, @Nullable Object> inForce;
    private final FormerSettings former;
    private final BooleanSupplier hasHadLeader;

    /**
     * @param inForce gives a property as this node's flow service has it: a change takes a moment
     * @param hasHadLeader says whether the application has ever led in this cluster
     */
    public ExtraneousRules(
            ComponentConfigService settings,
            Function<String, @Nullable Object> inForce,
            FormerSettings former,
            BooleanSupplier hasHadLeader) {
        this.settings = settings;
        this.inForce = inForce;
        this.former = former;
        this.hasHadLeader = hasHadLeader;
    }

    /**
     * Has ONOS leave such rules alone, unless ours are removed or the operator has chosen
     * otherwise.
     */
    public void start() {
        Optional<String> stored = former.get(ALLOW);
        if (stored.isEmpty()) {
            boolean upgraded = hasHadLeader.getAsBoolean();
            if (former.add(ALLOW, upgraded ? OURS : owner()) && upgraded) {
                // The first release set these too, for every device.
                unsetIf(FlowBackups.COMPONENT, FlowBackups.COUNT, FlowBackups.NONE);
                unsetIf(COMPONENT, IMPORT, "true");
            }
        }
        if (!stored.equals(Optional.of(RESTORED))) {
            allow();
        }
    }

    /** The leader calls it. The setting is back as it was for as long as our rules are removed. */
    public void follow(boolean rulesRemoved) {
        String stored = former.get(ALLOW).orElse(null);
        if (stored == null) {
            start();
        } else if (rulesRemoved && stored.equals(OURS)) {
            unsetIf(COMPONENT, ALLOW, "true");
            former.put(ALLOW, RESTORED);
        } else if (!rulesRemoved && stored.equals(RESTORED)) {
            former.put(ALLOW, owner());
            allow();
        }
    }

    private String owner() {
        return has(COMPONENT, ALLOW, "true") ? OPERATORS : OURS;
    }

    private void allow() {
        settings.preSetProperty(COMPONENT, ALLOW, "true", false);
    }

    private void unsetIf(String component, String property, String value) {
        if (has(component, property, value)) {
            settings.unsetProperty(component, property);
        }
    }

    private boolean has(String component, String property, String value) {
        ConfigProperty present = settings.getProperty(component, property);
        return present != null && value.equalsIgnoreCase(present.value());
    }

    /** Whether the operator has ONOS list such rules, on every device. */
    public boolean areImported() {
        return isOn(IMPORT);
    }

    public Optional<Problem> problem() {
        return isOn(ALLOW)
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
