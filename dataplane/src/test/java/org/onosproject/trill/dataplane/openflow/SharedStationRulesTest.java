package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.onlab.packet.MacAddress;
import org.onosproject.core.DefaultApplicationId;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.core.plan.ImmutableStation;
import org.onosproject.trill.core.plan.ImmutableSwitchSettings;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.reconcile.SwitchTarget;
import org.onosproject.trill.dataplane.spi.Rules;
import org.onosproject.trill.dataplane.spi.Target;

class SharedStationRulesTest {
    private static final int SWITCHES = 64;
    private static final ImmutableStation REMOTE =
            ImmutableStation.of(
                    Label.fine(100, 7),
                    MacAddress.valueOf("02:00:00:00:AB:01"),
                    Nickname.of(99),
                    Optional.empty());

    private int translations;
    private final SharedStationRules shared =
            new SharedStationRules(
                    (entry, target) -> {
                        translations++;
                        return OpenFlowPipeline.rulesOf(entry, target);
                    });

    /** The bits of its number choose the switch's settings. */
    private static Target target(int number) {
        return new SwitchTarget(
                new DefaultApplicationId(12, "trill"),
                DeviceId.deviceId(String.format("of:%016x", number)),
                ImmutableSwitchSettings.builder()
                        .nickname(Nickname.of(number))
                        .profile((number & 1) == 0 ? Profile.DRAFT : Profile.RFC)
                        .singleTag((number & 2) == 0)
                        .ecn((number & 4) == 0)
                        .flowId((number & 8) == 0)
                        .snooping((number & 16) == 0)
                        .build(),
                policer -> Optional.empty(),
                (number & 32) == 0);
    }

    @Test
    void eachSwitchGetsTheRulesAndCookiesThatItWouldGetAlone() {
        for (Station station :
                List.of(
                        REMOTE,
                        REMOTE.withLabel(Label.vlan(5)),
                        REMOTE.withRbridge(Nickname.of(98)),
                        REMOTE.withFlooded(true),
                        REMOTE.withForeign(true),
                        REMOTE.withLag(1L))) {
            for (int number = 1; number <= SWITCHES; number++) {
                Rules alone = OpenFlowPipeline.rulesOf(station, target(number));
                Rules rules = shared.translate(station, target(number));
                assertThat(rules).isEqualTo(alone);
                assertThat(rules.flows())
                        .zipSatisfy(
                                alone.flows(),
                                (FlowRule one, FlowRule other) ->
                                        assertThat(one.exactMatch(other)).as("%s", one).isTrue());
            }
        }
    }

    @Test
    void theSwitchesShareTheWork() {
        for (int number = 1; number <= SWITCHES; number++) {
            shared.translate(REMOTE, target(number));
        }
        // Each garbage collection in between may cost one more.
        assertThat(translations).isLessThan(SWITCHES / 2);
    }
}
