package org.onosproject.trill.app.leader;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.onosproject.app.ApplicationService;
import org.onosproject.app.ApplicationState;
import org.onosproject.core.ApplicationId;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;

/** Finds the applications and settings of ONOS that harm the campus. */
public final class OnosChecks {
    private static final String FORWARDING_APPLICATION = "org.onosproject.fwd";

    private final ApplicationService applications;
    private final List<Supplier<Optional<Problem>>> settings;

    public OnosChecks(ApplicationService applications, List<Supplier<Optional<Problem>>> settings) {
        this.applications = applications;
        this.settings = settings;
    }

    public List<Problem> problems() {
        List<Problem> problems = new ArrayList<>();
        ApplicationId id = applications.getId(FORWARDING_APPLICATION);
        if (id != null && applications.getState(id) == ApplicationState.ACTIVE) {
            problems.add(
                    ProblemCode.FWD_ACTIVE.at(
                            FORWARDING_APPLICATION,
                            "it forwards past the gates, which makes loops and mixes tenants"));
        }
        settings.forEach(setting -> setting.get().ifPresent(problems::add));
        return problems;
    }
}
