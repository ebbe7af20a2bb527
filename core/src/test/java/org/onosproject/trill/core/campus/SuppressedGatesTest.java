package org.onosproject.trill.core.campus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableSet;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.view.LabelView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.plan.Ingress;
import org.onosproject.trill.core.sim.Network;

class SuppressedGatesTest {
    @Test
    void aLabelThatAForeignRBridgeServesIsLeftToTheSwitches() {
        PeeredCampuses pair = new PeeredCampuses(Profile.DRAFT);
        Network ours = pair.ours;
        ours.config.change(
                config ->
                        config.withArpSuppression(
                                ImmutableSet.of(PeeredCampuses.RED, PeeredCampuses.LOCAL)));
        ours.cable(1, 2);
        pair.link(1, 11).converge();
        ours.run(3000);

        assertThat(ours.sw(3).installed(Ingress.class).filter(Ingress::suppresses))
                .extracting(Ingress::label)
                .containsExactly(PeeredCampuses.LOCAL);
        assertThat(ours.views().labels(Query.all()).items())
                .extracting(LabelView::arpSuppression)
                .containsExactly("flooding, because a foreign RBridge serves the label", "on");

        ours.setCarrier(pair.peering.get(1), false);
        ours.run(3000);
        assertThat(ours.sw(3).installed(Ingress.class).filter(Ingress::suppresses)).hasSize(2);
    }
}
