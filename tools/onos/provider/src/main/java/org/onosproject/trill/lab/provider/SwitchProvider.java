package org.onosproject.trill.lab.provider;

import static org.onlab.util.Tools.groupedThreads;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.onosproject.net.provider.AbstractProvider;
import org.onosproject.net.provider.Provider;
import org.onosproject.net.provider.ProviderId;
import org.onosproject.net.provider.ProviderRegistry;
import org.onosproject.net.provider.ProviderService;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowEventListener;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.OpenFlowSwitchListener;
import org.onosproject.openflow.controller.RoleState;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFPortStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the providers share: registration, switch events, and polling the switches' statistics. */
abstract class SwitchProvider<P extends Provider, S extends ProviderService<P>>
        extends AbstractProvider implements OpenFlowSwitchListener, OpenFlowEventListener {
    /** ONOS's own pace for flows and ports. */
    static final Duration FAST_POLL = Duration.ofSeconds(5);

    /** ONOS's own pace for groups and meters. */
    static final Duration SLOW_POLL = Duration.ofSeconds(10);

    /** A system property by which a test stops a node's polls, as a race in ONOS's own can. */
    private static final String POLLS_STOPPED = "trill.lab.pollsStopped";

    private static final Duration AFTER_MASTERSHIP = Duration.ofMillis(300);

    /**
     * The core adds again whatever a poll lacks, so polls in the middle of a large update feed on
     * each other.
     */
    private static final Duration AFTER_WRITE = Duration.ofSeconds(2);

    final Logger log = LoggerFactory.getLogger(getClass());
    final Switches switches;
    final S service;

    private final ProviderRegistry<P, S> registry;
    private final Class<P> type;
    private final Duration pollInterval;
    private final Map<Dpid, Future<?>> nextPolls = new ConcurrentHashMap<>();
    private final Map<Dpid, Long> duePolls = new ConcurrentHashMap<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(groupedThreads("lab/openflow", "poll", log));

    SwitchProvider(
            Switches switches,
            ProviderRegistry<P, S> registry,
            Class<P> type,
            Duration pollInterval) {
        super(new ProviderId("of", "org.onosproject.provider.openflow"));
        this.switches = switches;
        this.registry = registry;
        this.type = type;
        this.pollInterval = pollInterval;
        this.service = registry.register(type.cast(this));
    }

    /** The statistics requests of one poll. */
    abstract List<OFMessage> requests(OFFactory of);

    /** Called when a poll is due. Tells whether to send it. */
    boolean startPoll(Dpid dpid) {
        return true;
    }

    void start() {
        switches.controller.addListener(this);
        switches.controller.addEventListener(this);
        for (OpenFlowSwitch connected : switches.controller.getSwitches()) {
            switchAdded(connected.getDpid());
            pollIn(connected.getDpid(), AFTER_MASTERSHIP);
        }
    }

    void stop() {
        switches.controller.removeEventListener(this);
        switches.controller.removeListener(this);
        timer.shutdownNow();
        registry.unregister(type.cast(this));
    }

    /**
     * Brings the next poll forward to when the writes pause, which keeps the lab's tests short.
     * Writes that never pause do not put it off.
     */
    final void readBack(Dpid dpid) {
        long untilDue = duePolls.getOrDefault(dpid, System.nanoTime()) - System.nanoTime();
        pollIn(dpid, Duration.ofNanos(Math.min(AFTER_WRITE.toNanos(), untilDue)));
    }

    /** Runs a task on the polls' thread until the provider stops. */
    @SuppressWarnings("FutureReturnValueIgnored") // Stopping the timer cancels it.
    final void everySecond(Runnable task) {
        timer.scheduleAtFixedRate(task, 1, 1, TimeUnit.SECONDS);
    }

    /** Replaces the switch's next poll. The later ones follow it at the usual interval. */
    final synchronized void pollIn(Dpid dpid, Duration delay) {
        Future<?> next = timer.schedule(() -> poll(dpid), delay.toMillis(), TimeUnit.MILLISECONDS);
        Future<?> superseded = nextPolls.put(dpid, next);
        if (superseded != null) {
            superseded.cancel(false);
        }
    }

    private synchronized void poll(Dpid dpid) {
        OpenFlowSwitch target = switches.controller.getSwitch(dpid);
        List<OFMessage> requests =
                target != null && Switches.isDriven(target)
                        ? requests(target.factory())
                        : List.of();
        if (target == null || requests.isEmpty()) {
            nextPolls.remove(dpid);
            duePolls.remove(dpid);
            return;
        }
        duePolls.put(dpid, System.nanoTime() + pollInterval.toNanos());
        pollIn(dpid, pollInterval);
        if (target.getRole() == RoleState.MASTER
                && !Boolean.getBoolean(POLLS_STOPPED)
                && startPoll(dpid)) {
            target.sendMsg(requests);
        }
    }

    @Override
    public void roleChangedToMaster(Dpid dpid) {
        pollIn(dpid, AFTER_MASTERSHIP);
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {}

    @Override
    public void switchAdded(Dpid dpid) {}

    @Override
    public void switchRemoved(Dpid dpid) {}

    @Override
    public void switchChanged(Dpid dpid) {}

    @Override
    public void portChanged(Dpid dpid, OFPortStatus status) {}

    @Override
    public void receivedRoleReply(Dpid dpid, RoleState requested, RoleState response) {}
}
