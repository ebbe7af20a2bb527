package org.onosproject.trill.app.agent;

import com.google.common.collect.Collections2;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.Collection;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowEntry;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.cluster.ImmutableSwitchStatus;
import org.onosproject.trill.app.compat.Listing;
import org.onosproject.trill.dataplane.spi.Pipeline;

/** What the rules of other applications in one switch amount to. */
final class OtherRules {
    static final OtherRules NONE = new OtherRules(ImmutableSet.of(), ImmutableList.of());

    /** The applications that have rules which no frame reaches. */
    private final ImmutableSet<String> shadowed;

    private final ImmutableList<Problem> problems;

    private OtherRules(ImmutableSet<String> shadowed, ImmutableList<Problem> problems) {
        this.shadowed = shadowed;
        this.problems = problems;
    }

    static OtherRules of(DeviceId device, Pipeline pipeline, Listing listing) {
        ImmutableSet.Builder<String> shadowed = ImmutableSet.builder();
        ImmutableList.Builder<Problem> problems = ImmutableList.builder();
        listing.others()
                .asMap()
                .forEach(
                        (application, rules) -> {
                            Collection<FlowEntry> disturbing =
                                    Collections2.filter(rules, pipeline::isDisturbedBy);
                            if (disturbing.size() < rules.size()) {
                                shadowed.add(application);
                            }
                            if (!disturbing.isEmpty()) {
                                problems.add(
                                        problem(device, application, disturbing.iterator().next()));
                            }
                        });
        return listing.ours().isEmpty() ? NONE : new OtherRules(shadowed.build(), problems.build());
    }

    private static Problem problem(DeviceId device, String application, FlowRule example) {
        return ProblemCode.FOREIGN_RULES.at(
                device,
                application
                        + " has rules there that can drop or leak the campus's frames, such as rule "
                        + example.id().value()
                        + " in table "
                        + example.table()
                        + " with priority "
                        + example.priority());
    }

    void describe(ImmutableSwitchStatus.Builder status) {
        status.shadowed(shadowed).addAllProblems(problems);
    }
}
