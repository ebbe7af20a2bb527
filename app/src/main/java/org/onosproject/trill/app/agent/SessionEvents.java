package org.onosproject.trill.app.agent;

import java.util.List;
import java.util.Optional;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.net.flow.FlowRuleEvent;
import org.onosproject.net.flow.FlowRuleListener;
import org.onosproject.net.packet.PacketContext;
import org.onosproject.net.packet.PacketProcessor;
import org.onosproject.trill.app.compat.MeterReading;
import org.onosproject.trill.core.plan.Punt;

/** Passes what ONOS and the drivers say of a switch to its session. Nothing here blocks. */
public final class SessionEvents
        implements SwitchDriver.Listener, PacketProcessor, FlowRuleListener {
    private final ApplicationId application;
    private final SessionManager sessions;
    private final LeaderUplink leader;

    public SessionEvents(ApplicationId application, SessionManager sessions, LeaderUplink leader) {
        this.application = application;
        this.sessions = sessions;
        this.leader = leader;
    }

    @Override
    public void portChanged(ConnectPoint port, boolean up) {
        sessions.of(port.deviceId()).ifPresent(session -> session.portChanged(port.port(), up));
    }

    @Override
    public void portsChanging(DeviceId device) {
        sessions.of(device).ifPresent(SwitchSession::portsChanging);
    }

    @Override
    public void metersRead(DeviceId device, List<MeterReading> readings) {
        sessions.of(device).ifPresent(session -> session.metersRead(readings));
    }

    @Override
    public void ruleRemoved(DeviceId device, long cookie, long frames, long bytes) {
        sessions.of(device).ifPresent(session -> session.ruleRemoved(cookie, frames, bytes));
    }

    /** Other applications must not forward a frame from the campus, even one that is not for us. */
    @Override
    public void process(PacketContext context) {
        DeviceId device = context.inPacket().receivedFrom().deviceId();
        Optional<Punt> punt =
                sessions.of(device).flatMap(session -> session.receive(context.inPacket()));
        if (punt.isPresent() || sessions.isInService(device)) {
            context.block();
        }
        punt.ifPresent(leader::send);
    }

    @Override
    public void event(FlowRuleEvent event) {
        if (event.subject().appId() == application.id()) {
            sessions.of(event.subject().deviceId()).ifPresent(session -> session.ruleEvent(event));
        }
    }
}
