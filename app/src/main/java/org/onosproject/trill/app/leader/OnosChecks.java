package org.onosproject.trill.app.leader;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.store.DesiredState;

/** Finds the applications and settings of ONOS that harm the campus, or that the campus harms. */
public final class OnosChecks {
    static final String FWD = "org.onosproject.fwd";
    static final String PROXYARP = "org.onosproject.proxyarp";

    private final Predicate<String> isActive;
    private final ShadowedApplications shadowed;
    private final Supplier<Optional<Problem>> mirror;
    private final List<Supplier<Optional<Problem>>> settings;

    /**
     * @param isActive says whether the application with a name is active
     * @param settings give the problems of the settings that our rules need
     */
    public OnosChecks(
            Predicate<String> isActive,
            ShadowedApplications shadowed,
            Supplier<Optional<Problem>> mirror,
            List<Supplier<Optional<Problem>>> settings) {
        this.isActive = isActive;
        this.shadowed = shadowed;
        this.mirror = mirror;
        this.settings = settings;
    }

    public List<Problem> problems(DesiredState desired) {
        List<Problem> problems = new ArrayList<>();
        mirror.get().ifPresent(problems::add);
        if (desired.rulesRemoved()) {
            return problems;
        }
        if (isActive.test(FWD)) {
            problems.add(
                    ProblemCode.FWD_ACTIVE.at(
                            FWD,
                            "it forwards past the gates, which makes loops and mixes tenants"));
        }
        if (isActive.test(PROXYARP)) {
            problems.add(
                    ProblemCode.PROXYARP_ACTIVE.at(
                            PROXYARP,
                            "it floods ARP to every tenant's ports: that of other devices always, and the campus's own whenever this application is not running"));
        }
        problems.addAll(shadowed.problems(desired.catalog().settings().ignoredApps()));
        settings.forEach(setting -> setting.get().ifPresent(problems::add));
        return problems;
    }
}
