package org.onosproject.trill.lab.provider;

import static org.onlab.util.Tools.groupedThreads;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.onosproject.net.DeviceId;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFactories;
import org.projectfloodlight.openflow.protocol.OFFactory;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFType;
import org.projectfloodlight.openflow.protocol.OFVersion;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The connected switches, and writes to them that a barrier confirms. */
final class Switches implements OpenFlowMessageListener {
    /**
     * For the parts of messages, which 1.3 and 1.4 write alike. A message itself must have its
     * switch's version.
     */
    static final OFFactory OF = OFFactories.getFactory(OFVersion.OF_13);

    private static final Logger LOG = LoggerFactory.getLogger(Switches.class);
    private static final long BARRIER_SECONDS = 10;
    // The handshake counts its own transaction IDs down from the top, and role requests up from 0.
    private static final long FIRST_XID = 0x4000_0000L;

    final OpenFlowController controller;

    private final AtomicLong nextXid = new AtomicLong(FIRST_XID);
    private final ConcurrentNavigableMap<Long, Write> byBarrier = new ConcurrentSkipListMap<>();
    private final ExecutorService callbacks =
            Executors.newFixedThreadPool(2, groupedThreads("lab/openflow", "confirm-%d", LOG));

    /** ONOS stores each failure. As in its own providers, no confirmation waits for that. */
    private final ExecutorService failures =
            Executors.newFixedThreadPool(2, groupedThreads("lab/openflow", "fail-%d", LOG));

    Switches(OpenFlowController controller) {
        this.controller = controller;
    }

    static DeviceId deviceId(Dpid dpid) {
        return DeviceId.deviceId(Dpid.uri(dpid));
    }

    static Dpid dpid(DeviceId device) {
        return Dpid.dpid(device.uri());
    }

    void start() {
        controller.addMessageListener(this);
    }

    void stop() {
        controller.removeMessageListener(this);
        callbacks.shutdown();
        failures.shutdown();
    }

    Optional<OpenFlowSwitch> find(DeviceId device) {
        return Optional.ofNullable(controller.getSwitch(dpid(device)));
    }

    /** A switch of another version is listed, and neither polled nor written to. */
    static boolean isDriven(OpenFlowSwitch target) {
        OFVersion version = target.factory().getVersion();
        return version == OFVersion.OF_13 || version == OFVersion.OF_14;
    }

    Optional<OpenFlowSwitch> findDriven(DeviceId device) {
        return find(device).filter(Switches::isDriven);
    }

    OFFactory factory(DeviceId device) {
        return findDriven(device).map(OpenFlowSwitch::factory).orElse(OF);
    }

    /**
     * Sends the messages and a barrier. Then calls {@code confirmed} with the switch's errors by
     * the index of the message, or {@code unanswered} if the switch is gone or stays silent.
     */
    void write(
            DeviceId device,
            List<? extends OFMessage.Builder> messages,
            Consumer<Map<Integer, OFErrorMsg>> confirmed,
            Runnable unanswered) {
        OpenFlowSwitch target = findDriven(device).orElse(null);
        if (target == null) {
            unanswered.run();
            return;
        }
        long first = nextXid.getAndAdd(messages.size() + 1L);
        long barrier = first + messages.size();
        List<OFMessage> numbered = new ArrayList<>(messages.size() + 1);
        for (OFMessage.Builder message : messages) {
            numbered.add(message.setXid(first + numbered.size()).build());
        }
        numbered.add(target.factory().buildBarrierRequest().setXid(barrier).build());

        Write write = new Write(first);
        byBarrier.put(barrier, write);
        write.answered
                .orTimeout(BARRIER_SECONDS, TimeUnit.SECONDS)
                .handleAsync(
                        (errors, timeout) -> {
                            byBarrier.remove(barrier);
                            if (timeout == null) {
                                confirmed.accept(errors);
                            } else {
                                unanswered.run();
                            }
                            return true;
                        },
                        task -> (write.hasFailed() ? failures : callbacks).execute(task))
                .exceptionally(
                        failure -> {
                            LOG.warn("Could not report a write to {}", device, failure);
                            return false;
                        });
        target.sendMsg(numbered);
    }

    /** Runs on the switch's channel thread, so every error is seen before the barrier behind it. */
    @Override
    public void handleIncomingMessage(Dpid dpid, OFMessage message) {
        if (message.getType() != OFType.ERROR && message.getType() != OFType.BARRIER_REPLY) {
            return;
        }
        Map.Entry<Long, Write> entry = byBarrier.ceilingEntry(message.getXid());
        if (entry == null || message.getXid() < entry.getValue().firstXid) {
            return;
        }
        Write write = entry.getValue();
        if (message instanceof OFErrorMsg) {
            LOG.warn("{} refused a message: {}", deviceId(dpid), message);
            write.errors.put((int) (message.getXid() - write.firstXid), (OFErrorMsg) message);
        } else {
            write.answered.complete(write.errors);
        }
    }

    @Override
    public void handleOutgoingMessage(Dpid dpid, List<OFMessage> messages) {}

    private static final class Write {
        final long firstXid;
        final Map<Integer, OFErrorMsg> errors = new HashMap<>();
        final CompletableFuture<Map<Integer, OFErrorMsg>> answered = new CompletableFuture<>();

        Write(long firstXid) {
            this.firstXid = firstXid;
        }

        boolean hasFailed() {
            return answered.isCompletedExceptionally() || !errors.isEmpty();
        }
    }
}
