package org.onosproject.trill.app.compat;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.DeviceId;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowClassifier;
import org.onosproject.openflow.controller.OpenFlowController;
import org.onosproject.openflow.controller.OpenFlowEventListener;
import org.onosproject.openflow.controller.OpenFlowMessageListener;
import org.onosproject.openflow.controller.OpenFlowSession;
import org.onosproject.openflow.controller.OpenFlowSwitch;
import org.onosproject.openflow.controller.RoleState;
import org.onosproject.openflow.controller.driver.AbstractOpenFlowSwitch;
import org.projectfloodlight.openflow.protocol.OFErrorMsg;
import org.projectfloodlight.openflow.protocol.OFFlowAdd;
import org.projectfloodlight.openflow.protocol.OFFlowMod;
import org.projectfloodlight.openflow.protocol.OFFlowStatsReply;
import org.projectfloodlight.openflow.protocol.OFFlowStatsRequest;
import org.projectfloodlight.openflow.protocol.OFGroupDescStatsReply;
import org.projectfloodlight.openflow.protocol.OFGroupModFailedCode;
import org.projectfloodlight.openflow.protocol.OFMessage;
import org.projectfloodlight.openflow.protocol.OFMeterModFailedCode;
import org.projectfloodlight.openflow.protocol.OFMeterStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReply;
import org.projectfloodlight.openflow.protocol.OFStatsReplyFlags;
import org.projectfloodlight.openflow.protocol.OFStatsType;
import org.projectfloodlight.openflow.protocol.errormsg.OFGroupModFailedErrorMsg;
import org.projectfloodlight.openflow.protocol.errormsg.OFMeterModFailedErrorMsg;
import org.projectfloodlight.openflow.types.TableId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds ONOS's requests for a switch's whole flow table back until the {@link FlowPollSchedule}
 * lets them go. ONOS has only one interval for all switches of the cluster, which takes no account
 * of a poll under way. So this class puts itself between ONOS's object for a switch and that
 * switch's connection. It passes every other message on at once.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class FlowPollGate implements OpenFlowMessageListener, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(FlowPollGate.class);

    /** So many messages in one write are part of a bulk change. */
    private static final int BULK = 256;

    private final FlowPollSchedule schedule;
    private final Map<DeviceId, GatedSession> sessions = new ConcurrentHashMap<>();
    private final Map<DeviceId, PollEnd> ends = new ConcurrentHashMap<>();

    public FlowPollGate(FlowPollSchedule schedule) {
        this.schedule = schedule;
    }

    /** Gates the switch's present connection, unless that is done already. */
    public synchronized void guard(
            OpenFlowController controller, DeviceId device, OpenFlowSwitch connection) {
        Optional<OpenFlowSession> present = StandbyPacketOuts.session(connection);
        if (present.isEmpty()) {
            LOG.warn("In this version of ONOS the flow polls of {} cannot be held back", device);
        } else if (!(present.get() instanceof GatedSession)) {
            GatedSession gated =
                    new GatedSession(
                            controller, device, (AbstractOpenFlowSwitch) connection, present.get());
            if (sessions.put(device, gated) != null) {
                schedule.interrupted(device);
            }
            gated.connection.setChannel(gated);
        }
    }

    /** Gives a switch's connection back to ONOS. */
    public synchronized void unguard(DeviceId device) {
        GatedSession session = sessions.remove(device);
        if (session != null) {
            session.connection.setChannel(session.channel);
            schedule.interrupted(device);
        }
    }

    /** Forgets the connections that have closed. */
    public synchronized void retainConnected() {
        sessions.values()
                .removeIf(
                        session -> {
                            boolean closed = !session.connection.isConnected();
                            if (closed) {
                                schedule.interrupted(session.device);
                            }
                            return closed;
                        });
        schedule.retain(sessions.keySet());
        ends.values().stream()
                .filter(end -> !sessions.containsKey(end.device) && !schedule.knows(end.device))
                .forEach(PollEnd::remove);
    }

    /** Sends the requests whose time has come. */
    public synchronized void release() {
        for (DeviceId device : schedule.start()) {
            GatedSession session = sessions.get(device);
            OFMessage request = session == null ? null : session.request;
            if (session == null
                    || request == null
                    || session.connection.getRole() != RoleState.MASTER) {
                schedule.interrupted(device);
            } else {
                awaitEnd(session, request.getXid());
                session.channel.sendMsg(request);
            }
        }
    }

    /**
     * ONOS calls its listeners in turn, so one that is added now runs when its provider is done.
     */
    private void awaitEnd(GatedSession session, long xid) {
        Optional.ofNullable(ends.get(session.device)).ifPresent(PollEnd::remove);
        PollEnd end = new PollEnd(session.controller, session.device, xid);
        ends.put(session.device, end);
        session.controller.addEventListener(end);
    }

    @Override
    public void handleIncomingMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFFlowStatsReply) {
            received(DeviceId.deviceId(Dpid.uri(dpid)), (OFFlowStatsReply) message);
        } else if (message instanceof OFErrorMsg
                || message instanceof OFMeterStatsReply
                || message instanceof OFGroupDescStatsReply) {
            GatedSession session = sessions.get(DeviceId.deviceId(Dpid.uri(dpid)));
            if (session != null && session.hintsAtLoss(message)) {
                schedule.suspect(session.device);
            }
        }
    }

    private synchronized void received(DeviceId device, OFFlowStatsReply part) {
        boolean isLast = !part.getFlags().contains(OFStatsReplyFlags.REPLY_MORE);
        GatedSession session = sessions.get(device);
        // The request may have gone before the connection was gated.
        if (session != null && !isLast && schedule.found(device)) {
            awaitEnd(session, part.getXid());
        }
        PollEnd end = ends.get(device);
        if (end != null && end.xid == part.getXid()) {
            schedule.received(device, part.getEntries().size(), isLast);
        }
    }

    @Override
    public void handleOutgoingMessage(Dpid dpid, List<OFMessage> messages) {
        boolean writesRules = Iterables.any(messages, FlowPollGate::changesStoredRule);
        boolean isBulk = messages.size() >= BULK;
        DeviceId device = writesRules || isBulk ? DeviceId.deviceId(Dpid.uri(dpid)) : null;
        if (device != null && sessions.containsKey(device)) {
            schedule.written(device, Iterables.size(Iterables.filter(messages, OFFlowAdd.class)));
            if (isBulk) {
                schedule.bulkWritten(device);
            }
        }
    }

    /** ONOS sends a meter or a group again if a poll has just missed it. */
    private static boolean isRepetition(OFMessage error) {
        return error instanceof OFMeterModFailedErrorMsg
                ? ((OFMeterModFailedErrorMsg) error).getCode() == OFMeterModFailedCode.METER_EXISTS
                : error instanceof OFGroupModFailedErrorMsg
                        && ((OFGroupModFailedErrorMsg) error).getCode()
                                == OFGroupModFailedCode.GROUP_EXISTS;
    }

    /** The lease of ARP suppression is renewed all the time, and is in no store. */
    private static boolean changesStoredRule(OFMessage message) {
        return message instanceof OFFlowMod && ((OFFlowMod) message).getHardTimeout() == 0;
    }

    private static boolean isPoll(OFMessage message) {
        if (!(message instanceof OFFlowStatsRequest)) {
            return false;
        }
        OFFlowStatsRequest request = (OFFlowStatsRequest) message;
        return request.getTableId().equals(TableId.ALL)
                && Iterables.isEmpty(request.getMatch().getMatchFields());
    }

    /** Gives each connection back to ONOS, whose next request then goes at once. */
    @Override
    public synchronized void close() {
        sessions.values().forEach(session -> session.connection.setChannel(session.channel));
        sessions.clear();
        ends.values().forEach(PollEnd::remove);
    }

    private final class PollEnd implements OpenFlowEventListener {
        final OpenFlowController controller;
        final DeviceId device;
        final long xid;

        PollEnd(OpenFlowController controller, DeviceId device, long xid) {
            this.controller = controller;
            this.device = device;
            this.xid = xid;
        }

        @Override
        public void handleMessage(Dpid dpid, OFMessage message) {
            if (message instanceof OFFlowStatsReply
                    && message.getXid() == xid
                    && dpid.equals(Dpid.dpid(device.uri()))) {
                synchronized (FlowPollGate.this) {
                    if (remove()) {
                        schedule.finished(device);
                        release();
                    }
                }
            }
        }

        /** Gives whether it stood for the switch's present poll. */
        boolean remove() {
            controller.removeEventListener(this);
            return ends.remove(device, this);
        }
    }

    private final class GatedSession implements OpenFlowSession {
        final OpenFlowController controller;
        final DeviceId device;
        final AbstractOpenFlowSwitch connection;
        final OpenFlowSession channel;

        /** The latest that ONOS has made. */
        volatile @Nullable OFMessage request;

        /** The switch's meters and groups: at its last whole answer, and in the present one. */
        private final Multiset<OFStatsType> held = EnumMultiset.create(OFStatsType.class);

        private final Multiset<OFStatsType> listed = EnumMultiset.create(OFStatsType.class);

        GatedSession(
                OpenFlowController controller,
                DeviceId device,
                AbstractOpenFlowSwitch connection,
                OpenFlowSession channel) {
            this.controller = controller;
            this.device = device;
            this.connection = connection;
            this.channel = channel;
        }

        /**
         * A switch deletes the rules that use a deleted meter or group, and need not say so. It
         * does report any other deleted rule, which ONOS then sends again, and the switch may
         * refuse.
         */
        synchronized boolean hintsAtLoss(OFMessage message) {
            if (message instanceof OFErrorMsg) {
                return !isRepetition(message);
            }
            OFStatsReply part = (OFStatsReply) message;
            OFStatsType type = part.getStatsType();
            listed.add(
                    type,
                    part instanceof OFMeterStatsReply
                            ? ((OFMeterStatsReply) part).getEntries().size()
                            : ((OFGroupDescStatsReply) part).getEntries().size());
            if (part.getFlags().contains(OFStatsReplyFlags.REPLY_MORE)) {
                return false;
            }
            int count = listed.setCount(type, 0);
            return held.setCount(type, count) > count;
        }

        @Override
        public boolean sendMsg(Iterable<OFMessage> messages) {
            Optional<OFMessage> poll =
                    Iterables.tryFind(messages, FlowPollGate::isPoll).toJavaUtil();
            if (poll.isEmpty()) {
                return channel.sendMsg(messages);
            }
            List<OFMessage> others =
                    ImmutableList.copyOf(Iterables.filter(messages, message -> !isPoll(message)));
            boolean sent = others.isEmpty() || channel.sendMsg(others);
            request = poll.get();
            schedule.requested(device);
            release();
            return sent;
        }

        @Override
        public boolean sendMsg(OFMessage message) {
            return isPoll(message) ? sendMsg(List.of(message)) : channel.sendMsg(message);
        }

        @Override
        public boolean isActive() {
            return channel.isActive();
        }

        @Override
        public void closeSession() {
            channel.closeSession();
        }

        @Override
        public CharSequence sessionInfo() {
            return channel.sessionInfo();
        }

        @Override
        public void addClassifier(OpenFlowClassifier classifier) {
            channel.addClassifier(classifier);
        }

        @Override
        public void removeClassifier(OpenFlowClassifier classifier) {
            channel.removeClassifier(classifier);
        }
    }
}
