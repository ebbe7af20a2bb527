package org.onosproject.trill.app.agent;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.Device;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.packet.OutboundPacket;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.app.compat.SwitchPort;
import org.onosproject.trill.dataplane.reconcile.FlowTable;
import org.onosproject.trill.dataplane.reconcile.Worker;
import org.onosproject.trill.dataplane.spi.Pipeline;

/** All that differs between one kind of switch and another, on the node that is its master. */
public interface SwitchDriver extends AutoCloseable {
    /**
     * Hears what a driver learns of its switches. It is called on any thread, and does not block.
     */
    interface Listener {
        void portChanged(ConnectPoint port, boolean up);

        /** Any of the switch's ports may have changed, or may change in a moment with no event. */
        void portsChanging(DeviceId device);

        void metersRead(DeviceId device, List<MeterReading> readings);

        /** A rule that had matched so many frames has left the switch. */
        void ruleRemoved(DeviceId device, long cookie, long frames, long bytes);
    }

    /** The way to one switch, for one session. */
    interface Connection {
        /** All the ports, up or not, as they are at one moment. */
        List<SwitchPort> ports();

        void emit(OutboundPacket packet);

        /** Writes the pipeline's {@link Pipeline#lease lease}, if that is a rule. */
        default void writeTimed(FlowRule rule) {}

        /** Until the switch runs the pipeline's program, its packet-ins mean nothing. */
        default boolean runsPipeline() {
            return true;
        }

        /**
         * The switch's tables, if the driver reads and writes them itself. Otherwise the session
         * uses ONOS's stores and polls.
         */
        default Optional<SwitchTables> ownTables() {
            return Optional.empty();
        }

        /** The switch that is getting a new program, if this one waits to get it next. */
        default Optional<DeviceId> awaitedReload() {
            return Optional.empty();
        }

        /** Hears several times a second whether the switch holds all of its plan. */
        default void setInStep(boolean holdsPlan) {}

        /** Gives a table whose answers are true of the switch, in place of ONOS's. */
        default FlowTable verified(FlowTable table) {
            return table;
        }

        /** Whether a rule that ONOS's poll did not find, this long after it was sent, is lost. */
        default boolean isLost(long ageMillis) {
            return false;
        }

        /** It is called while the session waits for ONOS to poll the switch's rules. */
        default void awaitingPoll() {}

        /** The session has what it needs of the poll that it has waited for. */
        default void polled() {}

        /** Whether a listing of the switch's rules that was made at that time will still do. */
        default boolean isUnchangedSince(long time) {
            return false;
        }

        /** Whether a poll is known to be under way. */
        default boolean isPolling() {
            return false;
        }

        /**
         * For how many milliseconds of this session ONOS has been working on the switch's answers
         * to polls.
         */
        default long timeInPolls() {
            return 0;
        }

        /** ONOS has no meter ID for the switch. Repairs what may be the cause, and may block. */
        default void repairMeters() {}

        /**
         * Keeps ONOS's settings for the switch as our rules need them, or puts them back if it is
         * to hold none. It is called every few seconds, and may block.
         */
        default void maintain(boolean inService) {}

        /** The switch has left the campus. */
        default void release() {}
    }

    Pipeline pipeline();

    void start(Listener listener);

    /** Whether the device is of this kind. */
    boolean handles(Device device);

    /** Why a device of this kind cannot be an RBridge. */
    default Optional<Problem> whyUnsupported(Device device) {
        return Optional.empty();
    }

    /** A device that ONOS calls available counts as disconnected until it is ready. */
    default boolean isReady(Device device) {
        return true;
    }

    /** The worker runs the session's tasks, and ends the session if one throws. */
    Connection connect(SessionKey key, Worker worker, BooleanSupplier isStillMaster);

    /**
     * Keeps this node's settings as our rules need them, or puts them back. It is called every
     * second.
     */
    default void setRulesRemoved(boolean removed) {}

    /**
     * It is called every second. Gives the campus's switches of this kind that fail to connect,
     * with the cause.
     */
    default Map<DeviceId, Problem> survey(Predicate<DeviceId> inCampus) {
        return Map.of();
    }

    @Override
    void close();
}
