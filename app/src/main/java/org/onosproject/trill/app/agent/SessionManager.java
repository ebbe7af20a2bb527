package org.onosproject.trill.app.agent;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.onosproject.cluster.NodeId;
import org.onosproject.mastership.MastershipEvent;
import org.onosproject.mastership.MastershipListener;
import org.onosproject.mastership.MastershipService;
import org.onosproject.mastership.MastershipTerm;
import org.onosproject.mastership.MastershipTermService;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.net.device.DeviceService;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.cluster.ImmutableSwitchStatus;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.compat.FlowBackups;
import org.onosproject.trill.app.compat.FlowStorePurge;
import org.onosproject.trill.app.compat.PollWatchdog;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;

/**
 * Keeps a {@link SwitchSession} for each connected switch of the campus of which this node is the
 * master. A switch that leaves the campus keeps its session until it holds nothing of ours.
 */
public final class SessionManager implements AutoCloseable {
    private static final long SURVEY_INTERVAL = 1000;
    private static final long TICK = 50;

    private final NodeId node;
    private final DeviceService devices;
    private final MastershipService mastership;
    private final MastershipTermService terms;
    private final SwitchDrivers drivers;
    private final SessionFactory factory;
    private final Membership membership;
    private final FlowStorePurge purge;
    private final FlowBackups backups;
    private final Consumer<SwitchStatus> leader;
    private final Threads threads;
    private final PollWatchdog watchdog;

    /** Opens and closes the sessions. */
    private final TaskQueue queue;

    private final TaskQueue ticks;
    private volatile List<?> surveyed = List.of();
    private final Map<DeviceId, SwitchSession> sessions = new ConcurrentHashMap<>();
    private final DeviceListener onDevice = this::deviceEvent;
    private final MastershipListener onMastership = this::mastershipEvent;

    public SessionManager(
            NodeId node,
            Threads threads,
            DeviceService devices,
            MastershipService mastership,
            MastershipTermService terms,
            SwitchDrivers drivers,
            SessionFactory factory,
            Membership membership,
            FlowStorePurge purge,
            FlowBackups backups,
            Consumer<SwitchStatus> leader) {
        this.node = node;
        this.threads = threads;
        this.devices = devices;
        this.mastership = mastership;
        this.terms = terms;
        this.drivers = drivers;
        this.factory = factory;
        this.membership = membership;
        this.purge = purge;
        this.backups = backups;
        this.leader = leader;
        watchdog = new PollWatchdog(mastership);
        queue = threads.queue(Threads.Pool.IO);
        ticks = threads.queue(Threads.Pool.IO);
    }

    public void start(SwitchDriver.Listener listener) {
        drivers.all().forEach(driver -> driver.start(listener));
        devices.addListener(onDevice);
        mastership.addListener(onMastership);
        queue.repeat(SURVEY_INTERVAL, this::survey);
        ticks.repeat(TICK, () -> sessions.values().forEach(SwitchSession::tick));
    }

    Optional<SwitchSession> of(DeviceId device) {
        return Optional.ofNullable(sessions.get(device));
    }

    /** For a new leader. */
    public void reportAll() {
        sessions.values().forEach(SwitchSession::reportSoon);
    }

    /** Whether the device is to hold our rules. */
    boolean isInService(DeviceId device) {
        return membership.isInService(device);
    }

    /** It does not block. */
    public void configChanged() {
        if (!membership.revision().equals(surveyed)) {
            surveyed = membership.revision();
            queue.execute(this::survey);
        }
    }

    private void mastershipEvent(MastershipEvent event) {
        queue.execute(() -> check(event.subject()));
    }

    private void deviceEvent(DeviceEvent event) {
        if (event.port() != null || event.type() == DeviceEvent.Type.PORT_STATS_UPDATED) {
            return;
        }
        DeviceId device = event.subject().id();
        queue.execute(
                () -> {
                    Optional<SwitchDriver> driver = drivers.of(event.subject());
                    if (!devices.isAvailable(device)
                            && driver.isPresent()
                            && needsSession(device, null)) {
                        remove(device).ifPresent(SwitchSession::disconnected);
                        purge.purge(device, driver.get().pipeline());
                    }
                    check(device);
                });
    }

    /**
     * Each device and each driver is a task of its own, so that one which fails holds up no other.
     */
    private void survey() {
        Set<DeviceId> known = new HashSet<>(sessions.keySet());
        devices.getAvailableDevices().forEach(device -> known.add(device.id()));
        known.forEach(device -> queue.execute(() -> check(device)));
        for (SwitchDriver driver : drivers.all()) {
            queue.execute(() -> driver.survey(membership::includes).forEach(this::leaveOut));
            queue.execute(() -> driver.setRulesRemoved(membership.areRulesRemoved()));
        }
    }

    private boolean needsSession(DeviceId device, @Nullable MastershipTerm term) {
        return sessions.containsKey(device)
                || (membership.isKnown() && membership.needsSession(device, term));
    }

    private void check(DeviceId id) {
        Device device = devices.getDevice(id);
        Optional<SwitchDriver> driver = Optional.ofNullable(device).flatMap(drivers::of);
        if (device == null
                || !devices.isAvailable(id)
                || driver.filter(each -> !each.isReady(device)).isPresent()) {
            remove(id).ifPresent(SwitchSession::disconnected);
            if (device == null) {
                purge.takeOthers(id);
                backups.release(id);
                membership.forget(id);
            }
            return;
        }
        MastershipTerm term = terms.getMastershipTerm(id);
        boolean isMaster =
                term != null && node.equals(term.master()) && device.type() == Device.Type.SWITCH;
        if (!needsSession(id, term)) {
            backups.release(id);
            if (isMaster && membership.isKnown()) {
                leader.accept(status(id, SwitchStatus.State.EXCLUDED).build());
            }
        } else if (!isMaster) {
            remove(id).ifPresent(SwitchSession::end);
            if (term != null && driver.isPresent()) {
                backups.withhold(id);
                purge.standBy(id);
            }
        } else if (driver.isEmpty()) {
            remove(id).ifPresent(SwitchSession::disconnected);
            leaveOut(id, drivers.whyUnsupported(device));
        } else {
            serve(SessionKey.of(device, requireNonNull(term)), driver.get());
        }
    }

    private void serve(SessionKey key, SwitchDriver driver) {
        DeviceId id = key.device();
        SwitchSession session =
                of(id).filter(each -> each.serves(key)).orElseGet(() -> open(key, driver));
        backups.withhold(id);
        watchdog.check(id, session.unreadFor(), threads.now());
        session.setInService(membership.isInService(id));
        if (!membership.includes(id)) {
            session.endIfEmpty(() -> queue.execute(() -> left(id, session)));
        }
    }

    private void left(DeviceId device, SwitchSession session) {
        if (sessions.remove(device, session)) {
            purge.left(device);
            session.release();
            membership.left(device);
            check(device);
        }
    }

    private void leaveOut(DeviceId device, Problem why) {
        leader.accept(status(device, SwitchStatus.State.UNSUPPORTED).addProblems(why).build());
    }

    /** For a switch that has no session. */
    private ImmutableSwitchStatus.Builder status(DeviceId device, SwitchStatus.State state) {
        return ImmutableSwitchStatus.builder().device(device).master(node).session(0).state(state);
    }

    private SwitchSession open(SessionKey key, SwitchDriver driver) {
        Optional<SwitchSession> last = of(key.device());
        last.ifPresent(SwitchSession::end);
        purge.purge(key.device(), driver.pipeline());
        SwitchSession session = factory.open(key, driver, last.orElse(null));
        session.restore(purge.takeOthers(key.device()));
        sessions.put(key.device(), session);
        session.tick();
        return session;
    }

    private Optional<SwitchSession> remove(DeviceId device) {
        return Optional.ofNullable(sessions.remove(device));
    }

    @Override
    public void close() {
        devices.removeListener(onDevice);
        mastership.removeListener(onMastership);
        queue.close();
        ticks.close();
        sessions.values().forEach(SwitchSession::end);
        if (membership.areRulesRemoved()) {
            devices.getDevices().forEach(device -> backups.release(device.id()));
        }
        drivers.all().forEach(SwitchDriver::close);
    }
}
