package org.onosproject.trill.dataplane.p4;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.group.GroupDescription;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.dataplane.openflow.MixedPlans;
import org.onosproject.trill.dataplane.openflow.Packet;
import org.onosproject.trill.dataplane.openflow.RandomCampus;
import org.onosproject.trill.dataplane.openflow.SimulatedCampus.Walk;

/** Each P4 switch holds any part of its old entries and any part of its new ones. */
@Tag("slow")
class P4IsolationTest {
    private static final int CAMPUSES = 8;
    private static final int ROUNDS = 4;
    private static final int FRAMES = 100;

    @Test
    void aHalfAppliedUpdateNeitherLeaksNorLoops() {
        int deliveries = 0;
        for (int seed = 0; seed < CAMPUSES; seed++) {
            Profile profile = seed % 2 == 0 ? Profile.DRAFT : Profile.RFC;
            RandomCampus before = new RandomCampus(seed, seed, profile);
            RandomCampus after = new RandomCampus(seed, seed + CAMPUSES, profile);
            List<P4Campus> whole =
                    List.of(
                            new P4Campus(before.campus).install(),
                            new P4Campus(after.campus).install());
            P4Campus mixed = new P4Campus(before.campus);
            Random random = new Random(seed);
            for (int round = 0; round < ROUNDS; round++) {
                for (P4Switch each : mixed.switches.values()) {
                    mix(each, whole, 100 - 10 * round, random);
                }
                for (int i = 0; i < FRAMES; i++) {
                    ConnectPoint port = before.anyEdge();
                    Packet frame = before.anyFrame();
                    Walk walk = mixed.send(port, frame);
                    MixedPlans.checkNoLeak(
                            before,
                            after,
                            port,
                            frame,
                            walk,
                            "seed " + seed + ", " + frame + " at " + port);
                    deliveries += walk.deliveries.size();
                }
            }
        }
        assertThat(deliveries).isGreaterThan(CAMPUSES * FRAMES / 2);
    }

    /** The installer leaves no entry in a switch without those that it needs. */
    private static void mix(P4Switch mixed, List<P4Campus> whole, int percent, Random random) {
        List<FlowRule> all = new ArrayList<>();
        List<GroupDescription> groups = new ArrayList<>();
        ListMultimap<FlowRule, FlowRule> needs = ArrayListMultimap.create();
        for (P4Campus campus : whole) {
            P4Switch source = campus.switches.get(mixed.device());
            all.addAll(source.entries.keySet());
            groups.addAll(source.groups.values());
            source.rules.values().forEach(rules -> needs.putAll(rules.needs()));
        }
        Collections.shuffle(all, random);
        List<FlowRule> some = new ArrayList<>(all.subList(0, all.size() * percent / 100));
        Set<FlowRule> present = new HashSet<>(some);
        for (int i = 0; i < some.size(); i++) {
            needs.get(some.get(i)).stream().filter(present::add).forEach(some::add);
        }
        mixed.keep(some, groups);
    }
}
