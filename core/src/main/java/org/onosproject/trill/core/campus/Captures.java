package org.onosproject.trill.core.campus;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.PortNumber;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.CaptureRequest;
import org.onosproject.trill.api.view.CaptureView;
import org.onosproject.trill.api.view.CaptureView.State;
import org.onosproject.trill.api.view.CapturedFrame;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableCaptureView;
import org.onosproject.trill.api.view.ImmutableCapturedFrame;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.TokenBucket;
import org.onosproject.trill.core.plan.Mirror;
import org.onosproject.trill.core.plan.PlanKey;

/**
 * The captures, with their frames. Nothing of them is stored, so the plans of the next leader have
 * none.
 */
public final class Captures {
    static final int MAX_AT_ONCE = 4;

    /** A capture ends when its caller has not asked about it for so many milliseconds. */
    static final long LEASE = 10_000;

    private static final long START_WITHIN = 20_000;

    private final Context context;
    private final MirrorPorts ports;
    private final UnconfirmedEntries unconfirmed;

    /**
     * A switch has one meter for captures, and its copies do not say which capture they are for.
     */
    private final Map<DeviceId, Capture> bySwitch = new LinkedHashMap<>();

    private long lastId;

    Captures(Context context, MirrorPorts ports, UnconfirmedEntries unconfirmed) {
        this.context = context;
        this.ports = ports;
        this.unconfirmed = unconfirmed;
    }

    /**
     * The switch gets the capture's rules with the next flush.
     *
     * @throws InvalidConfigException if there is no such port
     * @throws BusyException if too many captures are running
     */
    public CaptureView start(CaptureRequest request) {
        ConnectPoint given = ports.withSwitchId(request.source().port());
        ConnectPoint port =
                ports.find(given)
                        .orElseThrow(
                                () ->
                                        new InvalidConfigException(
                                                "port",
                                                TrillJson.text(given),
                                                ports.whyAbsent(given)));
        if (bySwitch.containsKey(port.deviceId())) {
            throw new BusyException(
                    port.deviceId() + " runs a capture already, and takes one at a time");
        }
        if (bySwitch.size() >= MAX_AT_ONCE) {
            throw new BusyException(MAX_AT_ONCE + " captures are running already");
        }
        // With the time in it, an ID differs from those of earlier leaders.
        lastId = Math.max(lastId + 1, context.now());
        Capture capture = new Capture(lastId, request, given, port);
        capture.advance();
        if (capture.isLive()) {
            bySwitch.put(port.deviceId(), capture);
        }
        return capture.view();
    }

    /** Also renews the capture's lease. */
    public CaptureView follow(long id) {
        Capture capture = find(id).orElse(null);
        if (capture == null) {
            return ImmutableCaptureView.builder()
                    .id(id)
                    .state(State.FAILED)
                    .cause("the leader has changed, or has not heard from the caller")
                    .build();
        }
        capture.askedAt = context.now();
        return capture.view();
    }

    public void end(long id) {
        find(id).ifPresent(capture -> bySwitch.remove(capture.port.deviceId()));
    }

    /** Cuts short the capture of a switch, if it has one. */
    public void fail(DeviceId device, String cause) {
        Optional.ofNullable(bySwitch.get(device))
                .filter(Capture::isLive)
                .ifPresent(capture -> capture.fail(cause));
    }

    private Optional<Capture> find(long id) {
        return bySwitch.values().stream().filter(capture -> capture.id == id).findAny();
    }

    /** Takes a frame that the switch has copied, or that the controller has given it to send. */
    void add(DeviceId device, byte[] frame) {
        Capture capture = bySwitch.get(device);
        if (capture != null && capture.state == State.RUNNING) {
            capture.add(frame);
        }
    }

    /** Runs the timers, and gives what each switch is to copy from the coming flush on. */
    Map<DeviceId, Mirror> plan() {
        bySwitch.values().removeIf(capture -> context.now() - capture.askedAt > LEASE);
        Map<DeviceId, Mirror> plans = new LinkedHashMap<>();
        for (Capture capture : bySwitch.values()) {
            capture.advance();
            if (capture.isLive()) {
                capture.planned = true;
                plans.put(
                        capture.port.deviceId(),
                        ports.plan(capture.request.source(), capture.port, PortNumber.CONTROLLER));
            }
        }
        return plans;
    }

    private final class Capture {
        final long id;
        final CaptureRequest request;
        final ConnectPoint given;
        final ConnectPoint port;
        State state = State.STARTING;
        long askedAt = context.now();
        boolean planned;

        private final List<CapturedFrame> frames = new ArrayList<>();

        /** Stricter than the switch's meter, since the way here evens out bursts. */
        private final TokenBucket meter =
                new TokenBucket(Mirror.CAPTURE_RATE * 9 / 10, Mirror.CAPTURE_BURST / 2);

        private long deadline = context.now() + START_WITHIN;
        private long bytes;
        private boolean limited;
        private @Nullable String cause;

        Capture(long id, CaptureRequest request, ConnectPoint given, ConnectPoint port) {
            this.id = id;
            this.request = request;
            this.given = given;
            this.port = port;
        }

        boolean isLive() {
            return state == State.STARTING || state == State.RUNNING;
        }

        /**
         * It runs only once the switch has confirmed its rules. The copies for an earlier capture
         * have stopped by then.
         */
        void advance() {
            if (isLive()) {
                obstacle().ifPresent(this::fail);
            }
            long now = context.now();
            if (state == State.STARTING
                    && planned
                    && unconfirmed.settledAt(port.deviceId(), PlanKey.settings()) <= now) {
                state = State.RUNNING;
                deadline = now + request.millis();
            } else if (state == State.STARTING && now >= deadline) {
                fail(port.deviceId() + " has not confirmed the capture's rules");
            } else if (state == State.RUNNING && now >= deadline) {
                state = State.DONE;
            }
        }

        private Optional<String> obstacle() {
            if (!ports.isConnected(port.deviceId())) {
                return Optional.of(port.deviceId() + " has lost the controller");
            }
            return ports.find(given).equals(Optional.of(port))
                    ? ports.whyNoSource(port, request.source().vlan())
                    : Optional.of(TrillJson.text(given) + " has left its switch");
        }

        void fail(String why) {
            state = State.FAILED;
            cause = why;
        }

        void add(byte[] frame) {
            bytes += frame.length;
            if (bytes <= CaptureRequest.MAX_BYTES) {
                frames.add(ImmutableCapturedFrame.of(context.now(), frame));
                if (!meter.take(context.now()) && !limited) {
                    limited = true;
                    context.log(
                            EventView.Kind.LIMIT,
                            "capture-limited",
                            TrillJson.text(port),
                            "has more frames than a capture takes, "
                                    + Mirror.CAPTURE_RATE
                                    + " a second, so its capture may lack some");
                }
            }
            if (bytes >= CaptureRequest.MAX_BYTES || frames.size() == request.count()) {
                state = State.DONE;
            }
        }

        CaptureView view() {
            return ImmutableCaptureView.builder()
                    .id(id)
                    .state(state)
                    .cause(cause)
                    .frames(state == State.DONE ? frames : List.of())
                    .limited(limited)
                    .build();
        }
    }
}
