package org.onosproject.trill.app.compat;

import org.onosproject.net.DeviceId;
import org.onosproject.openflow.controller.Dpid;
import org.onosproject.openflow.controller.OpenFlowEventListener;
import org.projectfloodlight.openflow.protocol.OFFlowRemoved;
import org.projectfloodlight.openflow.protocol.OFMessage;

/**
 * Hears what each rule had counted when it left its switch. ONOS's event of the removal has only
 * the count of its last poll.
 *
 * <p>The class can be loaded only where ONOS has its OpenFlow bundles.
 */
@Workaround(versions = "2.5 to 2.7")
public final class RemovedRules implements OpenFlowEventListener {
    /** It hears only of the rules that had matched frames. */
    public interface Listener {
        void removed(DeviceId device, long cookie, long frames, long bytes);
    }

    private final Listener listener;

    public RemovedRules(Listener listener) {
        this.listener = listener;
    }

    @Override
    public void handleMessage(Dpid dpid, OFMessage message) {
        if (message instanceof OFFlowRemoved) {
            OFFlowRemoved rule = (OFFlowRemoved) message;
            if (rule.getPacketCount().getValue() > 0) {
                listener.removed(
                        DeviceId.deviceId(Dpid.uri(dpid)),
                        rule.getCookie().getValue(),
                        rule.getPacketCount().getValue(),
                        rule.getByteCount().getValue());
            }
        }
    }
}
