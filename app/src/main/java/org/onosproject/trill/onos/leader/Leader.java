package org.onosproject.trill.onos.leader;

import java.lang.reflect.Method;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.net.config.NetworkConfigListener;
import org.onosproject.net.device.DeviceEvent;
import org.onosproject.net.device.DeviceListener;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.Channels;
import org.onosproject.trill.onos.cluster.Election;
import org.onosproject.trill.onos.cluster.LeaderLine;
import org.onosproject.trill.onos.cluster.Proxies;
import org.onosproject.trill.onos.store.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Leads while this node has won the election, and passes on to its term all that concerns it. */
public final class Leader implements LeaderLine.Callee, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Leader.class);

    private static final long CHECK_INTERVAL = 500;

    private final Onos onos;
    private final Stores stores;
    private final Pipelines pipelines;
    private final Election election;
    private final Channels channels;
    private final EventLog events;
    private final Threads thread = new Threads("candidate", 1);
    private final DeviceListener onDevice = this::deviceEvent;
    private final NetworkConfigListener onNetworkConfig =
            event -> {
                if (CampusDocument.class.equals(event.configClass())) {
                    configChanged();
                }
            };
    private Runnable stopListening = () -> {};
    private volatile @Nullable Reign reign;
    private volatile String excuse = "it is starting";
    private volatile boolean closed;

    public Leader(
            Onos onos,
            Stores stores,
            Pipelines pipelines,
            Election election,
            Channels channels,
            EventLog events) {
        this.onos = onos;
        this.stores = stores;
        this.pipelines = pipelines;
        this.election = election;
        this.channels = channels;
        this.events = events;
    }

    public void start() {
        channels.reports.listen(report -> term().ifPresent(term -> term.reported(report)));
        channels.punts.listenAndAcknowledge(
                batch -> term().ifPresent(term -> term.received(batch)));
        onos.devices().addListener(onDevice);
        onos.networkConfig().addListener(onNetworkConfig);
        stopListening = stores.config().listen(this::configChanged);
        election.onChange(thread.coalescing(this::check));
        thread.repeat(CHECK_INTERVAL, this::check);
    }

    private Optional<Term> term() {
        return Optional.ofNullable(reign).map(Reign::term);
    }

    private void configChanged() {
        Optional.ofNullable(reign).ifPresent(Reign::configChanged);
    }

    private void deviceEvent(DeviceEvent event) {
        DeviceId device = event.subject().id();
        if (event.type() == DeviceEvent.Type.DEVICE_REMOVED) {
            term().ifPresent(term -> term.removed(device));
        } else if (event.type() == DeviceEvent.Type.DEVICE_AVAILABILITY_CHANGED
                && !onos.devices().isAvailable(device)) {
            term().ifPresent(term -> term.disconnected(device));
        }
    }

    private synchronized void check() {
        Reign present = reign;
        if (present != null && (!election.seemsWon() || present.term().end().isDone())) {
            reign = null;
            present.close();
            ended(present.term().end().join());
        }
        if (reign == null && !closed && election.seemsWon() && election.isWon()) {
            try {
                Reign next = new Reign(onos, stores, pipelines, channels, events);
                next.start();
                reign = next;
                LOG.info("Leading");
            } catch (RuntimeException e) {
                ended(e);
            }
        }
    }

    private void ended(RuntimeException reason) {
        excuse = String.valueOf(reason.getMessage());
        if (reason instanceof UnavailableException) {
            LOG.info("Not leading: {}", excuse);
        } else {
            LOG.error("The term has failed. The switches keep their rules", reason);
            events.publish(
                    EventView.Kind.LEADER,
                    onos.node().toString(),
                    "starts again after an error: " + reason);
        }
    }

    @Override
    public @Nullable Object call(Method method, Object[] arguments) {
        Reign present = reign;
        if (present == null) {
            throw new UnavailableException(onos.node() + " does not lead: " + excuse);
        }
        // This also keeps a leader that is cut off from the storage from giving old answers.
        present.refresh();
        if (method.getDeclaringClass() == LeaderCalls.class) {
            return Proxies.invoke(present, method, arguments);
        }
        if (method.getReturnType() == Status.class) {
            return present.status();
        }
        return present.term()
                .ask(now -> Optional.ofNullable(Proxies.invoke(now.views(), method, arguments)))
                .orElse(null);
    }

    @Override
    public void close() {
        closed = true;
        onos.devices().removeListener(onDevice);
        onos.networkConfig().removeListener(onNetworkConfig);
        thread.close();
        synchronized (this) {
            Optional.ofNullable(reign).ifPresent(Reign::handOver);
        }
        stopListening.run();
    }
}
