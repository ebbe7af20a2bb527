package org.onosproject.trill.app.northbound;

import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.ImmutableMirrorSource;
import org.onosproject.trill.api.config.MirrorSource;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableCaptureRequest;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.LeaderCall;
import org.onosproject.trill.app.cluster.LeaderRpc;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.ConfigStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has the leader forget a switch, dismiss a trunk or start a capture, and logs who asked. These
 * make no version, so the history does not tell of them.
 */
public final class OperatorActions {
    private static final Logger LOG = LoggerFactory.getLogger(OperatorActions.class);

    private final Threads threads;
    private final LeaderRpc leader;
    private final ConfigStore store;
    private final EventLog events;

    public OperatorActions(Threads threads, LeaderRpc leader, ConfigStore store, EventLog events) {
        this.threads = threads;
        this.leader = leader;
        this.store = store;
        this.events = events;
    }

    void forgetSwitch(ChangeRequest request, DeviceId device) {
        run(
                request,
                EventObjects.Type.SWITCH.named(device),
                "forgotten",
                () -> leader.ask(LeaderCall.FORGET_SWITCH, device));
    }

    void dismissTrunk(ChangeRequest request, ConnectPoint port) {
        run(request, objectOf(port), "dismissed", () -> leader.ask(LeaderCall.DISMISS_TRUNK, port));
    }

    /** The caller learns of the capture only once its event is stored, so none goes unrecorded. */
    CaptureView startCapture(CaptureRequest request) {
        MirrorSource source = ImmutableMirrorSource.copyOf(request.source());
        CaptureView capture =
                leader.ask(
                        LeaderCall.START_CAPTURE,
                        ImmutableCaptureRequest.copyOf(request).withSource(source));
        if (capture.state() != CaptureView.State.FAILED) {
            String message =
                    String.format(
                            "had up to %s frames captured by %s: %s, direction %s",
                            request.count(),
                            request.login(),
                            source.vlan() == VlanSet.NO_VLAN
                                    ? "all VLANs"
                                    : "VLAN " + source.vlan(),
                            TrillJson.word(source.direction()));
            threads.await(
                    events.record(
                            EventView.Kind.CAPTURE,
                            "captured",
                            objectOf(source.port()),
                            request.login(),
                            message));
        }
        return capture;
    }

    private String objectOf(ConnectPoint port) {
        DeviceId device =
                store.known()
                        .flatMap(state -> state.catalog().switches().find(port.deviceId()))
                        .orElse(port.deviceId());
        return EventObjects.port(new ConnectPoint(device, port.port()));
    }

    /** A leader may have acted although its answer is lost, so that gives an event too. */
    private void run(ChangeRequest request, String object, String action, Runnable call) {
        String by = action + " by " + request.author();
        try {
            call.run();
        } catch (UnavailableException e) {
            record(request, object, "unanswered", "may have been " + by + ": " + e.getMessage());
            throw e;
        }
        record(request, object, action, "was " + by);
    }

    private void record(ChangeRequest request, String object, String action, String message) {
        try {
            threads.await(
                    events.record(
                            EventView.Kind.CONFIG, action, object, request.author(), message));
        } catch (UnavailableException e) {
            LOG.warn(
                    "An event of {} will be stored when the storage answers: {}",
                    object,
                    e.getMessage());
        }
    }
}
