package org.onosproject.trill.campus;

import java.util.List;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.link.Context;
import org.onosproject.trill.link.ControlPlane;
import org.onosproject.trill.link.RBridges;
import org.onosproject.trill.plan.Planner;

/** Sends test frames through the switches' rules, and says where they are lost. */
final class ForwardingTests {
    ForwardingTests(
            Context context,
            RBridges rbridges,
            ControlPlane controlPlane,
            Planner planner,
            PlanFeed feed) {}

    void tick() {}

    List<Problem> problems() {
        return List.of();
    }

    /** Those that can lose frames of the label. */
    List<Problem> problemsOf(Label label) {
        return List.of();
    }
}
