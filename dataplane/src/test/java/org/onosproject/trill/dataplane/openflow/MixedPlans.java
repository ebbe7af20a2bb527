package org.onosproject.trill.dataplane.openflow;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.core.plan.Attachment;

/** What must hold while the switches have rules of two plans. */
public final class MixedPlans {
    private MixedPlans() {}

    /** One of the plans must admit the frame, and each port that gets it must be in its label. */
    public static void checkNoLeak(
            RandomCampus before,
            RandomCampus after,
            ConnectPoint port,
            Packet frame,
            SimulatedCampus.Walk walk,
            String what) {
        assertThat(walk.receivers()).as(what).doesNotHaveDuplicates().doesNotContain(port);
        for (Map.Entry<ConnectPoint, Packet> delivery : walk.deliveries) {
            assertThat(delivery.getValue().tags).as(what).hasSizeLessThan(2);
            assertThat(delivery.getValue().ethertype).as(what).isNotIn(RandomCampus.OTHER_TAGS);
            assertThat(
                            Stream.of(before, after)
                                    .flatMap(plan -> plan.attachment(port, frame).stream()))
                    .as(what)
                    .anyMatch(
                            sender ->
                                    RandomCampus.isOpen(sender)
                                            && sender.config().allows(frame.source));
            assertThat(labels(delivery.getKey(), delivery.getValue(), before, after))
                    .as(what)
                    .containsAnyElementsOf(labels(port, frame, before, after));
        }
    }

    private static List<Label> labels(ConnectPoint port, Packet frame, RandomCampus... plans) {
        return Stream.of(plans)
                .flatMap(plan -> plan.attachment(port, frame).stream())
                .filter(RandomCampus::isOpen)
                .map(Attachment::label)
                .collect(toImmutableList());
    }
}
