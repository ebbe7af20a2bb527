package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.dataplane.p4.RandomFrames.Kind;

/**
 * Random frames come to the same in a campus of P4 switches as in one of OpenFlow switches. No
 * trunk is down here, because a P4 switch has no failover.
 */
@Tag("slow")
class OpenFlowParityTest {
    private static final int CAMPUSES = 24;
    private static final int FRAMES = 60;

    /** The second column has what must have come of some of the frames. */
    @ParameterizedTest
    @CsvSource({
        "FROM_STATION, delivery tree unicast tally sample HANDLE LEARN EARLY",
        "FROM_ENDPOINT, delivery tree unicast tally activity LEARN LEARN_REMOTE",
        "UNUSUAL, delivery tally HANDLE LEARN EARLY",
        "FROM_TRUNK, delivery tree unicast activity LEARN_REMOTE",
        "OAM, tree unicast OAM_HOP OAM_ANSWER",
        "BETWEEN_SWITCHES, unicast HANDLE OAM_HOP OAM_ANSWER"
    })
    void bothDataPlanesDoTheSame(Kind kind, String outcomes) {
        Set<String> agreed = new HashSet<>();
        for (int seed = 0; seed < CAMPUSES; seed++) {
            ComparedCampus campus = new ComparedCampus(seed);
            new RandomFrames(campus, seed).send(kind, FRAMES);
            agreed.addAll(campus.agreed);
        }
        assertThat(agreed).containsAll(Splitter.on(' ').split(outcomes));
    }
}
