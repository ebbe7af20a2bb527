package org.onosproject.trill.app.agent;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.common.collect.ImmutableMap.toImmutableMap;
import static com.google.common.collect.ImmutableSet.toImmutableSet;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.MacAddress;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.cluster.ImmutableSwitchStatus;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.compat.PollWatchdog;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.core.plan.Station;
import org.onosproject.trill.dataplane.spi.Pipeline;

/** Tells the leader of one switch's ports and rules, on each change and once a second. */
final class StatusReporter {
    private static final long INTERVAL = 1000;

    /** Reading a switch takes up to so many times as long as ONOS's own work on the poll. */
    private static final int POLL_ALLOWANCE = 3;

    /** The leader sends its updates to this number, so none reaches a later session. */
    final long session = ThreadLocalRandom.current().nextLong();

    private final SessionKey key;
    private final Pipeline pipeline;
    private final SwitchDriver.Connection connection;
    private final SessionWorker worker;
    private final Consumer<SwitchStatus> leader;

    /** Since when it has been possible to read the switch. */
    private volatile long opened;

    private ImmutableMap<PortNumber, MacAddress> upPorts = ImmutableMap.of();
    private ImmutableMap<PortNumber, MacAddress> allPorts = ImmutableMap.of();
    private ImmutableMap<PortNumber, String> portNames = ImmutableMap.of();
    private ImmutableMap<PortNumber, Long> portSpeeds = ImmutableMap.of();
    private ImmutableSet<PortNumber> bfdPorts = ImmutableSet.of();
    private ImmutableSet<PortNumber> notLivePorts = ImmutableSet.of();
    private volatile @Nullable Problem failure;
    private List<Object> reported = List.of();
    private long nextReport;

    /**
     * The failure of an earlier session stays in the status until this one has brought the switch
     * to its plan.
     */
    StatusReporter(
            SessionKey key,
            Pipeline pipeline,
            SwitchDriver.Connection connection,
            SessionWorker worker,
            Consumer<SwitchStatus> leader,
            @Nullable Problem failure) {
        this.key = key;
        this.pipeline = pipeline;
        this.connection = connection;
        this.worker = worker;
        this.leader = leader;
        this.failure = failure;
        opened = worker.now();
    }

    /**
     * How long the session has waited in vain for ONOS to read the switch, or 0 once that is done.
     */
    long unreadFor(SwitchRules rules) {
        return rules.arePolled()
                ? 0
                : Math.max(0, worker.now() - opened - POLL_ALLOWANCE * connection.timeInPolls());
    }

    @Nullable Problem failure() {
        return failure;
    }

    void readPorts() {
        List<SwitchPort> ports =
                connection.ports().stream()
                        .filter(port -> pipeline.canUse(port.number()))
                        .collect(toImmutableList());
        upPorts =
                ports.stream()
                        .filter(SwitchPort::up)
                        .collect(toImmutableMap(SwitchPort::number, SwitchPort::mac));
        allPorts = ports.stream().collect(toImmutableMap(SwitchPort::number, SwitchPort::mac));
        portNames = ports.stream().collect(toImmutableMap(SwitchPort::number, SwitchPort::name));
        portSpeeds =
                ports.stream()
                        .filter(port -> port.speed() > 0)
                        .collect(toImmutableMap(SwitchPort::number, SwitchPort::speed));
        bfdPorts =
                ports.stream()
                        .filter(SwitchPort::bfd)
                        .map(SwitchPort::number)
                        .collect(toImmutableSet());
        notLivePorts =
                ports.stream()
                        .filter(port -> !port.live())
                        .map(SwitchPort::number)
                        .collect(toImmutableSet());
    }

    void portDown(PortNumber port) {
        upPorts = ImmutableMap.copyOf(Maps.filterKeys(upPorts, each -> !each.equals(port)));
    }

    void reportSoon() {
        nextReport = 0;
    }

    void reportIfDue(SwitchRules rules) {
        if (worker.now() >= nextReport || !summary(rules).equals(reported)) {
            report(rules, List.of());
        }
    }

    /** What the leader must hear of at once. */
    private List<Object> summary(SwitchRules rules) {
        return List.of(
                rules.state(),
                rules.confirmed(),
                rules.isIdle(),
                upPorts,
                allPorts,
                portNames,
                portSpeeds,
                bfdPorts,
                notLivePorts);
    }

    void report(SwitchRules rules, List<Station> active) {
        // Once the mastership has gone, ONOS calls a removal a success without sending it.
        if (!worker.isStillMaster()) {
            return;
        }
        if (rules.confirmed() >= 0) {
            failure = null;
        }
        ImmutableSwitchStatus.Builder status =
                header().speaksTrill(pipeline.speaksTrill())
                        .ports(upPorts)
                        .listedPorts(allPorts)
                        .portNames(portNames)
                        .portSpeeds(portSpeeds)
                        .bfdPorts(bfdPorts)
                        .notLivePorts(notLivePorts)
                        .active(active);
        rules.describe(status);
        Optional.ofNullable(failure).ifPresent(status::addProblems);
        Optional<DeviceId> awaited = connection.awaitedReload();
        if (awaited.isPresent()) {
            opened = worker.now();
            status.addProblems(
                    ProblemCode.PROGRAM_OUTDATED.at(
                            key.device(),
                            "it forwards by the entries of another P4 program, and gets ours when "
                                    + awaited.get()
                                    + " is back in service"));
        }
        PollWatchdog.problem(key.device(), key.mastership().master(), unreadFor(rules))
                .ifPresent(status::addProblems);
        reported = summary(rules);
        nextReport = worker.now() + INTERVAL;
        leader.accept(status.build());
    }

    /** The session ends, and the next will read the switch again. */
    void reportFailure(Throwable cause) {
        Problem problem =
                ProblemCode.SESSION_FAILED.at(
                        key.device(),
                        "its master, "
                                + key.mastership().master()
                                + ", is reading the switch again after an error, and changes no rule meanwhile: "
                                + cause);
        failure = problem;
        leader.accept(header().state(SwitchStatus.State.READING).addProblems(problem).build());
    }

    void reportGone() {
        leader.accept(header().state(SwitchStatus.State.GONE).build());
    }

    private ImmutableSwitchStatus.Builder header() {
        return ImmutableSwitchStatus.builder()
                .device(key.device())
                .master(key.mastership().master())
                .session(session);
    }
}
