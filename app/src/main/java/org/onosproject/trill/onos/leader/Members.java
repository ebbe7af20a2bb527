package org.onosproject.trill.onos.leader;

import static java.util.Comparator.comparing;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.onlab.packet.MacAddress;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.core.campus.Effects;
import org.onosproject.trill.core.plan.ImmutablePlanUpdate;
import org.onosproject.trill.core.plan.PacketOut;
import org.onosproject.trill.core.plan.PlanUpdate;
import org.onosproject.trill.onos.cluster.ImmutableOrder;
import org.onosproject.trill.onos.cluster.ImmutableOrders;
import org.onosproject.trill.onos.cluster.Orders;
import org.onosproject.trill.onos.cluster.Report;

/** Turns the masters' reports into events of the campus, and its updates into their orders. */
final class Members {
    /** A master that has said nothing for 5 s is taken to have lost the switch. */
    private static final int SILENT_TICKS = 5000 / Term.TICK;

    /** An update that has not arrived after 3 s is lost, and the whole plan is sent again. */
    private static final int LAGGING_TICKS = 3000 / Term.TICK;

    private final Campus campus;
    private final long term;
    private final Predicate<Report> isFromMaster;
    private final Map<DeviceId, Member> members = new TreeMap<>(comparing(DeviceId::toString));
    private final InstallClock clock = new InstallClock();
    private boolean rulesRemoved;

    Members(Campus campus, long term, Predicate<Report> isFromMaster) {
        this.campus = campus;
        this.term = term;
        this.isFromMaster = isFromMaster;
    }

    Collection<Member> all() {
        return members.values();
    }

    long installingMillis(long now) {
        return clock.millis(now);
    }

    boolean isConnected(DeviceId device) {
        return members.containsKey(device);
    }

    boolean areRulesRemoved() {
        return rulesRemoved;
    }

    /** Without rules a switch neither hears nor forwards, so to the campus it has no ports. */
    void setRulesRemoved(boolean removed, long now) {
        if (removed != rulesRemoved) {
            rulesRemoved = removed;
            members.values().stream()
                    .filter(Member::takesUpdates)
                    .forEach(member -> join(member, now));
        }
    }

    void reported(Report report, long now) {
        if (report.term() > term) {
            throw new UnavailableException(
                    "term "
                            + term
                            + " is over: "
                            + report.master()
                            + " obeys term "
                            + report.term());
        }
        Member member = members.get(report.device());
        boolean known = member != null && member.report.session() == report.session();
        if (report.state() == Report.State.GONE) {
            if (known) {
                disconnected(report.device(), now);
            }
        } else if (known || isFromMaster.test(report)) {
            Member present = members.computeIfAbsent(report.device(), device -> new Member(report));
            present.joined &= known;
            present.report = report;
            present.silentTicks = 0;
            if (present.takesUpdates()) {
                follow(present, now);
            }
        }
    }

    private void follow(Member member, long now) {
        Report report = member.report;
        boolean ours = report.term() == term;
        if (ours && report.received() == member.sent) {
            member.laggingTicks = 0;
        }
        if (!member.joined || member.laggingTicks > LAGGING_TICKS) {
            join(member, now);
            return;
        }
        ImmutableMap<PortNumber, MacAddress> ports = ports(member);
        Sets.difference(member.ports.keySet(), ports.keySet())
                .forEach(port -> campus.portDown(new ConnectPoint(report.device(), port), now));
        Sets.difference(ports.entrySet(), member.ports.entrySet())
                .forEach(
                        port ->
                                campus.portUp(
                                        new ConnectPoint(report.device(), port.getKey()),
                                        port.getValue(),
                                        now));
        member.ports = ports;
        if (!allPorts(member).equals(member.allPorts)) {
            member.allPorts = allPorts(member);
            campus.portsListed(report.device(), member.allPorts, now);
        }
        campus.setLacksRules(report.device(), member.view().failed() > 0);
        if (ours && report.confirmed() > member.confirmed) {
            member.confirmed = report.confirmed();
            member.laggingTicks = 0;
            campus.confirmed(report.device(), report.confirmed(), now);
        }
        if (member.shortfall().isEmpty()) {
            clock.settled(report.device(), now);
        }
        report.active()
                .forEach(station -> campus.stationActive(station.label(), station.mac(), now));
    }

    private void join(Member member, long now) {
        Report report = member.report;
        member.up = true;
        member.joined = true;
        member.laggingTicks = 0;
        member.ports = ports(member);
        member.allPorts = allPorts(member);
        campus.switchUp(report.device(), report.speaksTrill(), member.ports, member.allPorts, now);
        if (report.restarted()) {
            campus.switchRestarted(report.device(), now);
        }
    }

    private ImmutableMap<PortNumber, MacAddress> ports(Member member) {
        return rulesRemoved ? ImmutableMap.of() : member.report.ports();
    }

    private ImmutableMap<PortNumber, MacAddress> allPorts(Member member) {
        return rulesRemoved ? ImmutableMap.of() : member.report.listedPorts();
    }

    void disconnected(DeviceId device, long now) {
        clock.settled(device, now);
        Member member = members.remove(device);
        if (member != null && member.up) {
            campus.switchDown(device, now);
        }
    }

    void tick(long now) {
        List<DeviceId> silent = new ArrayList<>();
        members.forEach(
                (device, member) -> {
                    if (member.report.term() != term || member.report.received() != member.sent) {
                        member.laggingTicks++;
                    }
                    if (++member.silentTicks > SILENT_TICKS) {
                        silent.add(device);
                    }
                });
        silent.forEach(device -> disconnected(device, now));
    }

    /** What each master is to do. */
    Map<NodeId, Orders> orders(Effects effects, long now) {
        Map<NodeId, ImmutableOrders.Builder> orders = new HashMap<>();
        Function<Member, ImmutableOrders.Builder> to =
                member ->
                        orders.computeIfAbsent(
                                member.report.master(),
                                master -> ImmutableOrders.builder().term(term));
        for (PlanUpdate update : effects.updates()) {
            Member member = members.get(update.device());
            if (member != null && member.joined) {
                PlanUpdate sent =
                        rulesRemoved
                                ? ImmutablePlanUpdate.of(
                                        update.device(),
                                        update.revision(),
                                        true,
                                        List.of(),
                                        List.of())
                                : update;
                to.apply(member)
                        .addUpdates(ImmutableOrder.of(member.report.session(), member.sent, sent));
                member.sent = update.revision();
                clock.sent(update.device(), now);
            }
        }
        for (PacketOut frame : effects.frames()) {
            Member member = members.get(frame.port().deviceId());
            if (member != null) {
                to.apply(member).addFrames(frame);
            }
        }
        return Maps.transformValues(orders, ImmutableOrders.Builder::build);
    }
}
