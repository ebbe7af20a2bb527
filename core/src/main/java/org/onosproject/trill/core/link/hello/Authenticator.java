package org.onosproject.trill.core.link.hello;

import java.util.Optional;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.core.link.model.Context;
import org.onosproject.trill.core.link.model.Port;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.MalformedFrameException;

/** Checks the authentication of foreign IS-IS PDUs, and reports those that fail. */
public final class Authenticator {
    private Authenticator() {}

    public static boolean admits(Context context, Port port, EthernetFrame frame)
            throws MalformedFrameException {
        Optional<String> refusal =
                context.authentication()
                        .whyRefused(frame.payload())
                        .map(why -> "an IS-IS PDU from " + frame.source() + " " + why);
        if (refusal.isPresent() && port.authenticationFailure().raise(refusal.get())) {
            context.log(EventView.Kind.ISIS, "authentication-failed", port, refusal.get());
        }
        return refusal.isEmpty();
    }
}
