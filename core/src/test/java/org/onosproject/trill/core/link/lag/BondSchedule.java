package org.onosproject.trill.core.link.lag;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Iterables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.view.LagMemberView;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.plan.PortPlan;
import org.onosproject.trill.core.sim.Bond;
import org.onosproject.trill.core.sim.FloodWalk;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.SimPort;
import org.onosproject.trill.core.sim.SimSwitch;

/**
 * One seeded run of faults on a campus with a bonded server, watched for floods that reach it twice
 * or return to it.
 */
final class BondSchedule {
    private static final int HOLDING_TIME = 1000;
    private static final int FAULTS = 8;

    private final Random random;
    private final Network net;
    private final List<SimPort> hosts = new ArrayList<>();
    private final List<List<SimPort>> trunks;
    private final Bond bond;
    private final List<String> story = new ArrayList<>();
    private String violation;
    private int copies;

    BondSchedule(long seed, boolean confirmOnHope) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        net =
                new Network(
                        ImmutableCampusConfig.builder()
                                .holdingTime(Duration.ofMillis(HOLDING_TIME))
                                .probeInterval(Duration.ofMillis(250))
                                .fenceAfter(Duration.ofSeconds(2))
                                .settleTime(Duration.ofMillis(seed % 2 * 100))
                                .handover(
                                        random.nextInt(4) == 0
                                                ? CampusConfig.Handover.TIMERS
                                                : CampusConfig.Handover.CONFIRMED)
                                .build());
        net.keepFrames = false;
        net.updates.confirmWhenSent = confirmOnHope;
        trunks = List.of(net.cable(1, 2), net.cable(2, 3), net.cable(3, 1));
        IntStream.rangeClosed(1, 3).forEach(number -> hosts.add(net.edge(number)));
        List<SimPort> legs =
                IntStream.range(0, 2 + random.nextInt(3))
                        .mapToObj(leg -> net.edge(1 + random.nextInt(3)))
                        .collect(toImmutableList());
        bond = new Bond(net, 1, random.nextBoolean(), legs);
        boolean named = !bond.lacp || random.nextInt(4) == 0;
        boolean edge = random.nextBoolean();
        if (random.nextBoolean()) {
            net.config.untaggedTenant(
                    Label.fine(100, 1),
                    1,
                    Iterables.toArray(Iterables.concat(hosts, legs), SimPort.class));
        }
        legs.forEach(
                leg ->
                        net.config.port(
                                leg, port -> port.withEdge(edge).withLag(named ? "server" : null)));
        story.add(
                (bond.lacp ? "LACP" : "static")
                        + (named ? ", named" : "")
                        + (edge ? ", edge " : " ")
                        + legs);
        net.updates.afterUpdate = this::watch;
    }

    /** Runs the faults, then mends them all. Returns what went wrong, if anything. */
    Optional<String> run() {
        net.run(random.nextInt(3 * HOLDING_TIME));
        net.updates.updateDelay =
                each -> random.nextInt(5) == 0 ? random.nextInt(HOLDING_TIME) : random.nextInt(20);
        net.updates.confirmDelay =
                each -> random.nextInt(5) == 0 ? random.nextInt(HOLDING_TIME) : 1;
        for (int i = 0; i < FAULTS; i++) {
            story.add(net.now() - Network.START + " ms: " + fault());
            watch();
            for (int left = random.nextInt(random.nextBoolean() ? 3 : 50); left > 0; left--) {
                net.run(30);
                watch();
            }
        }
        if (violation == null) {
            mend();
        }
        return Optional.ofNullable(violation).map(text -> text + " after " + story);
    }

    /** How many copies the watch has seen reach the bond. */
    int copies() {
        return copies;
    }

    private String fault() {
        SimPort leg = pick(bond.legs());
        SimSwitch owner = leg.owner();
        switch (random.nextInt(14)) {
            case 6:
                bond.setCut(leg, true);
                net.run(random.nextInt(4000));
                return leg + " loses all frames";
            case 7:
                VlanSet vlans = VlanSet.parse(pick(List.of("1", "1-2")));
                net.config.port(leg, port -> port.withVlans(vlans));
                return leg + " has VLANs " + vlans;
            case 8:
                net.kill(owner);
                return leg + " has lost power";
            case 9:
                bond.repair();
                return "the legs pass frames again";
            case 0:
                owner.frozen = !owner.frozen;
                return leg + (owner.frozen ? " fails its updates" : " takes updates again");
            case 1:
                net.disconnect(owner);
                return leg + " has lost the controller";
            case 2:
                net.connectAll();
                return "all switches are connected";
            case 3:
                net.replaceLeader();
                net.connectAll();
                return "there is a new leader";
            case 4:
                boolean drained = random.nextBoolean();
                drain(
                        hosts.stream().map(SimPort::owner).collect(toImmutableList()).indexOf(owner)
                                + 1,
                        drained);
                return leg + (drained ? " is drained" : " is restored");
            case 5:
                List<SimPort> trunk = pick(trunks);
                boolean up = !trunk.get(0).isUp();
                // Like a leg, a trunk that returns before its rules have gone is a window of its
                // own.
                if (!up || isIdle(trunk)) {
                    trunk.forEach(end -> net.setCarrier(end, up));
                }
                return trunk + (trunk.get(0).isUp() ? " is up" : " is down");
            default:
                if (leg.isUp() || !leg.hasGates()) {
                    bond.setCarrier(leg, !leg.isUp());
                }
                return leg + (leg.isUp() ? " is up" : " is down");
        }
    }

    private static boolean isIdle(List<SimPort> trunk) {
        return trunk.stream()
                .noneMatch(
                        end ->
                                end.owner()
                                        .installed(PortPlan.class)
                                        .anyMatch(plan -> plan.port().equals(end.id().port())));
    }

    private void drain(int number, boolean drained) {
        net.config.rbridge(number, old -> old.withDrained(drained));
    }

    /** In the end every leg is in use, and every host's floods reach the bond. */
    private void mend() {
        net.updates.updateDelay = each -> 1;
        net.updates.confirmDelay = each -> 1;
        for (int number = 1; number <= 3; number++) {
            net.sw(number).frozen = false;
            net.connect(net.sw(number));
            drain(number, false);
        }
        net.run(HOLDING_TIME / 2);
        trunks.stream()
                .flatMap(List::stream)
                .filter(end -> !end.isUp())
                .forEach(end -> net.setCarrier(end, true));
        bond.legs().stream().filter(leg -> !leg.isUp()).forEach(leg -> bond.setCarrier(leg, true));
        bond.legs().forEach(leg -> net.config.port(leg, port -> port.withVlans(VlanSet.of(1))));
        bond.repair();
        for (int waited = 0; !isServed(); waited += 100) {
            if (waited > 8 * HOLDING_TIME) {
                violation =
                        "the bond is not served: "
                                + net.views().lags(Query.all()).items()
                                + net.views().status();
                return;
            }
            net.run(100);
            watch();
        }
    }

    private boolean isServed() {
        return bond.enabled().equals(bond.legs())
                && hosts.stream().allMatch(host -> copiesFrom(host) == 1)
                && bond.legs().stream()
                        .allMatch(leg -> FloodWalk.from(net, leg, 1).containsAll(hosts))
                && net.views().lags(Query.all()).items().get(0).members().stream()
                        .allMatch(member -> member.state() == LagMemberView.State.DISTRIBUTING)
                && net.views().status().converged()
                && net.show.problems().isEmpty();
    }

    private long copiesFrom(SimPort source) {
        return FloodWalk.from(net, source, 1).stream().filter(bond.enabled()::contains).count();
    }

    private void watch() {
        for (SimPort source : Iterables.concat(hosts, bond.enabled())) {
            long arrived = copiesFrom(source);
            copies += (int) arrived;
            if (arrived > (hosts.contains(source) ? 1 : 0) && violation == null) {
                violation =
                        "at "
                                + (net.now() - Network.START)
                                + " ms a flood from "
                                + source
                                + " leaves by "
                                + FloodWalk.from(net, source, 1);
            }
        }
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
