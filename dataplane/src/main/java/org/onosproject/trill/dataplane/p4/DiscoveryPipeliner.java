package org.onosproject.trill.dataplane.p4;

import com.google.common.collect.ImmutableSet;
import java.util.List;
import java.util.Set;
import org.onlab.packet.EthType.EtherType;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.behaviour.NextGroup;
import org.onosproject.net.behaviour.Pipeliner;
import org.onosproject.net.behaviour.PipelinerContext;
import org.onosproject.net.driver.AbstractHandlerBehaviour;
import org.onosproject.net.flow.DefaultTrafficTreatment;
import org.onosproject.net.flow.criteria.Criteria;
import org.onosproject.net.flow.criteria.Criterion;
import org.onosproject.net.flowobjective.FilteringObjective;
import org.onosproject.net.flowobjective.ForwardingObjective;
import org.onosproject.net.flowobjective.NextObjective;
import org.onosproject.net.flowobjective.Objective;
import org.onosproject.net.flowobjective.ObjectiveError;

/**
 * Answers other applications' flow objectives. The program always punts the frames of ONOS's link
 * discovery, so a request for those succeeds. Any other is refused.
 */
public final class DiscoveryPipeliner extends AbstractHandlerBehaviour implements Pipeliner {
    private static final ImmutableSet<Set<Criterion>> PUNTED =
            ImmutableSet.of(
                    Set.of(Criteria.matchEthType(EtherType.LLDP.ethType())),
                    Set.of(Criteria.matchEthType(EtherType.BDDP.ethType())));

    @Override
    public void init(DeviceId device, PipelinerContext context) {}

    @Override
    public void forward(ForwardingObjective objective) {
        boolean punts =
                objective.treatment() != null
                        && objective
                                .treatment()
                                .allInstructions()
                                .equals(
                                        DefaultTrafficTreatment.builder()
                                                .punt()
                                                .build()
                                                .allInstructions());
        if (punts && PUNTED.contains(objective.selector().criteria())) {
            objective.context().ifPresent(context -> context.onSuccess(objective));
        } else {
            refuse(objective);
        }
    }

    @Override
    public void filter(FilteringObjective objective) {
        refuse(objective);
    }

    @Override
    public void next(NextObjective objective) {
        refuse(objective);
    }

    @Override
    public List<String> getNextMappings(NextGroup group) {
        return List.of();
    }

    /**
     * Implements a method that {@link Pipeliner} has from ONOS 2.5.3 on. No objective leaves a rule
     * in the switch, so there is nothing to purge.
     */
    public void purgeAll(ApplicationId application) {}

    private static void refuse(Objective objective) {
        objective
                .context()
                .ifPresent(context -> context.onError(objective, ObjectiveError.UNSUPPORTED));
    }
}
