package org.onosproject.trill.core.link.forwarder;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ImmutableCampusConfig;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.core.packet.Tag;
import org.onosproject.trill.core.sim.Network;
import org.onosproject.trill.core.sim.Segment;
import org.onosproject.trill.core.sim.SimPort;

/** One seeded run of faults on a small campus, watched for two open gates. */
final class Schedule {
    private static final int HOLDING_TIME = 1000;
    private static final int FAULTS = 6;

    /** Hellos from one port have reached another, with no gap of a Holding Time. */
    private static final class Contact {
        long since;
        long last;
    }

    private final Random random;
    private final boolean tenants;
    private final Network net;
    private final List<Segment> lans = new ArrayList<>();
    private final List<SimPort> ports = new ArrayList<>();
    private final List<String> story = new ArrayList<>();

    /** By sender, receiver, whether the Hellos crossed the VLAN mapping, and the VLANs joined. */
    private final Map<List<Object>, Contact> contacts = new HashMap<>();

    private String violation;
    private int openings;

    /** With tenants the links are guarded, so a Hello tells only of the VLAN that it is in. */
    Schedule(long seed, boolean confirmOnHope, boolean tenants) {
        this.tenants = tenants;
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        net =
                new Network(
                        ImmutableCampusConfig.builder()
                                .holdingTime(Duration.ofMillis(HOLDING_TIME))
                                .probeInterval(Duration.ofMillis(250))
                                .settleTime(Duration.ofMillis(seed % 2 * 100))
                                .profile(pick(List.of(Profile.values())))
                                .handover(
                                        random.nextInt(4) == 0
                                                ? CampusConfig.Handover.TIMERS
                                                : CampusConfig.Handover.CONFIRMED)
                                .build());
        net.keepFrames = false;
        net.updates.confirmWhenSent = confirmOnHope;
        net.updates.afterUpdate = this::watch;
        net.helloHeard = this::heard;
        lans.addAll(List.of(net.newLan(), net.newLan()));
        for (int i = 0, count = 2 + random.nextInt(3); i < count; i++) {
            ports.add(
                    net.plug(
                            i < 2 ? i + 1 : 1 + random.nextInt(3),
                            lans.get(random.nextInt(4) / 3)));
        }
        net.config.enable("1-3", ports);
        ports.stream()
                .filter(port -> seed % 4 == 1 && random.nextInt(4) > 0)
                .forEach(port -> net.config.port(port, old -> old.withEdge(true)));
        for (int vlan = 1; tenants && vlan <= 3; vlan++) {
            net.config.tenant(Label.fine(100, vlan), vlan, ports.toArray(new SimPort[0]));
        }
    }

    /** Runs the faults, then mends them all. Returns what went wrong, if anything. */
    Optional<String> run() {
        net.run(random.nextInt(2 * HOLDING_TIME));
        net.updates.updateDelay =
                each ->
                        random.nextInt(4) == 0
                                ? random.nextInt(2 * HOLDING_TIME)
                                : random.nextInt(20);
        net.updates.confirmDelay =
                each ->
                        random.nextInt(5) == 0
                                ? random.nextInt(HOLDING_TIME) - HOLDING_TIME / 2
                                : 1;
        for (int i = 0; i < FAULTS; i++) {
            story.add(net.now() - Network.START + " ms: " + fault());
            watch();
            net.run(
                    random.nextBoolean()
                            ? random.nextInt(50)
                            : random.nextInt(3 * HOLDING_TIME / 2));
        }
        if (violation == null) {
            mend();
        }
        return Optional.ofNullable(violation).map(text -> text + " after " + story);
    }

    /** How often the watch saw an open gate beside a port that it had heard. */
    int openings() {
        return openings;
    }

    private String fault() {
        SimPort port = pick(ports);
        Segment lan = port.segment();
        switch (random.nextInt(12)) {
            case 0:
                double loss = random.nextDouble();
                lan.passes = (from, to) -> random.nextDouble() > loss;
                return "the LAN of " + port + " loses frames";
            case 1:
                boolean deaf = random.nextBoolean();
                lan.passes = (from, to) -> (deaf ? to : from) != port;
                return port + (deaf ? " hears nobody" : " is heard by nobody");
            case 2:
                net.move(port, lans.get(1 - lans.indexOf(lan)));
                forgetContacts(port);
                return port + " is now on the other LAN";
            case 3:
                if (tenants) {
                    lan.carried = VlanSet.parse(pick(List.of("1", "1-2", "1-3")));
                    return "the LAN of " + port + " carries VLANs " + lan.carried;
                }
                lan.swapVlans(port, 2, 3);
                contacts.keySet().removeIf(key -> key.contains(true));
                return "VLANs 2 and 3 are swapped in front of " + port;
            case 4:
                net.setCarrier(port, !port.isUp());
                forgetContacts(port);
                return port + (port.isUp() ? " is up" : " is down");
            case 5:
                port.owner().frozen = !port.owner().frozen;
                return port + (port.owner().frozen ? " fails its updates" : " takes updates again");
            case 6:
                net.disconnect(port.owner());
                net.run(random.nextInt(HOLDING_TIME));
                net.connectAll();
                return port + " has reconnected";
            case 7:
                net.replaceLeader();
                net.connectAll();
                return "there is a new leader";
            case 8:
                int priority = 63 + random.nextInt(3);
                net.config.port(port, old -> old.withDrbPriority(priority));
                return port + " has DRB priority " + priority;
            default:
                String vlans = pick(List.of("1", "2", "2-3", "1-3"));
                net.config.appoint(port, vlans);
                return port + " is appointed for " + vlans;
        }
    }

    /** Safety that never serves would be worthless: in the end each VLAN has exactly one gate. */
    private void mend() {
        net.updates.updateDelay = each -> 1;
        net.updates.confirmDelay = each -> 1;
        lans.forEach(lan -> lan.passes = (from, to) -> true);
        lans.forEach(lan -> lan.carried = VlanSet.ALL);
        ports.forEach(port -> port.owner().frozen = false);
        // An installer whose confirmation was lost reconciles, as it does on a new connection.
        ports.stream().map(SimPort::owner).distinct().forEach(net::connect);
        net.run(HOLDING_TIME / 2);
        for (int waited = 0; !isServed(); waited += 100) {
            if (waited > 8 * HOLDING_TIME) {
                violation =
                        "a VLAN does not have one forwarder: "
                                + net.views().links(Query.all()).items();
                return;
            }
            net.run(100);
        }
    }

    private boolean isServed() {
        return ports.stream()
                .filter(SimPort::isUp)
                .allMatch(
                        port ->
                                IntStream.rangeClosed(1, 3)
                                        .allMatch(
                                                vlan ->
                                                        ports.stream()
                                                                        .filter(
                                                                                other ->
                                                                                        other
                                                                                                                .segment()
                                                                                                        == port
                                                                                                                .segment()
                                                                                                && other.open()
                                                                                                        .contains(
                                                                                                                port.segment()
                                                                                                                        .arrivesAs(
                                                                                                                                port,
                                                                                                                                other,
                                                                                                                                vlan)))
                                                                        .count()
                                                                == 1));
    }

    private void heard(SimPort from, SimPort to, boolean mapped, List<Tag> tags) {
        if (from.segment() == to.segment() && from.isUp() && to.isUp()) {
            VlanSet vlans = tenants ? VlanSet.of(tags.get(0).vlan()) : VlanSet.ALL;
            touch(List.of(from, to, false, vlans));
            if (mapped) {
                touch(List.of(from, to, true, vlans));
            }
        }
    }

    private void touch(List<Object> key) {
        Contact contact = contacts.computeIfAbsent(key, unused -> new Contact());
        contact.since = net.now() - contact.last < HOLDING_TIME ? contact.since : net.now();
        contact.last = net.now();
    }

    private void forgetContacts(SimPort port) {
        contacts.keySet().removeIf(key -> key.contains(port));
    }

    /**
     * Two gates that were both ordered open before their ports met are the window of two joined
     * LANs. Any other two are a violation.
     */
    private void watch() {
        contacts.forEach(
                (key, contact) -> {
                    SimPort a = (SimPort) key.get(0);
                    SimPort b = (SimPort) key.get(1);
                    boolean mapped = (Boolean) key.get(2);
                    openings += a.open().size();
                    for (int vlan : a.open().intersect((VlanSet) key.get(3))) {
                        int theirs = a.segment().arrivesAs(a, b, vlan);
                        if ((theirs != vlan) == mapped
                                && b.open().contains(theirs)
                                && violation == null) {
                            long ordered = Math.max(a.orderedOpenAt(vlan), b.orderedOpenAt(theirs));
                            if (ordered > contact.since
                                    && net.now() - contact.last < HOLDING_TIME) {
                                violation =
                                        "at "
                                                + (net.now() - Network.START)
                                                + " ms "
                                                + a
                                                + " and "
                                                + b
                                                + " both pass VLAN "
                                                + vlan;
                            }
                        }
                    }
                });
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
