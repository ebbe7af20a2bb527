package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.onosproject.cfg.ComponentConfigService;
import org.onosproject.trill.app.sim.FakeCluster;
import org.onosproject.trill.app.sim.FakeStorage;
import org.onosproject.trill.app.sim.Fakes;

class ExtraneousRulesTest {
    private final FakeCluster cluster = new FakeCluster();

    private ExtraneousRules startOver(boolean upgraded, Map<String, String> settings) {
        cluster.settings.clear();
        cluster.settings.putAll(settings);
        ExtraneousRules rules =
                new ExtraneousRules(
                        Fakes.of(ComponentConfigService.class, cluster.nodes.get(0)),
                        cluster.settings::get,
                        new FakeStorage().open().settings(),
                        () -> upgraded);
        rules.start();
        return rules;
    }

    @Test
    void anUpgradeTakesBackWhatTheFirstReleaseSet() {
        ExtraneousRules rules =
                startOver(
                        true,
                        Map.of(
                                "allowExtraneousRules",
                                "true",
                                "importExtraneousRules",
                                "true",
                                "backupCount",
                                "0"));
        assertThat(cluster.settings).containsOnlyKeys("allowExtraneousRules");

        cluster.settings.put("backupCount", "0");
        rules.follow(true);
        rules.start();
        assertThat(cluster.settings).containsOnlyKeys("backupCount");

        rules.follow(false);
        assertThat(rules.problem()).isEmpty();
    }

    @Test
    void whatAnOperatorSetBeforeTheApplicationCameStays() {
        Map<String, String> own = Map.of("allowExtraneousRules", "true", "backupCount", "0");
        startOver(false, own).follow(true);

        assertThat(cluster.settings).isEqualTo(own);
    }
}
