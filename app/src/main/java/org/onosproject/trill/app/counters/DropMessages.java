package org.onosproject.trill.app.counters;

import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.view.DropReason;
import org.onosproject.trill.core.campus.NamedPort;

/** Says in one sentence why a port drops frames. */
final class DropMessages {
    private DropMessages() {}

    static String of(DropReason reason, NamedPort port, int vlan, @Nullable String cause) {
        String in = vlan == VlanSet.NO_VLAN ? "" : " in VLAN " + vlan;
        String named = "VLAN " + vlan;
        switch (reason) {
            case VLAN_NOT_ENABLED:
                return subject(port) + " gets " + named + ", which is not enabled";
            case STANDBY:
                return subject(port) + " stands by for " + named + ", which " + cause + " forwards";
            case GATE_WAITING:
                return subject(port) + " got " + named + " before its gate opened: " + cause;
            case GATE_SHUT:
                return subject(port) + " gets " + named + ", whose gate is shut: " + cause;
            default:
                return subject(port) + " " + what(reason, in);
        }
    }

    /** For the VLANs that have no row of their own. */
    static String ofOtherVlans(DropReason reason, NamedPort port) {
        return subject(port) + " " + what(reason, " in further VLANs");
    }

    private static String subject(NamedPort port) {
        return "port " + (port.name() == null ? TrillJson.text(port.port()) : port.name());
    }

    private static String what(DropReason reason, String in) {
        switch (reason) {
            case VLAN_NOT_ENABLED:
                return "gets frames" + in + " that are not enabled";
            case UNTAGGED_NOT_ENABLED:
                return "gets untagged frames, and has no untagged VLAN";
            case STANDBY:
                return "gets frames" + in + " for which it stands by";
            case GATE_WAITING:
                return "got frames" + in + " before their gates opened";
            case GATE_SHUT:
                return "gets frames" + in + " whose gates are shut";
            case NO_GATE:
                return "gets frames" + in + " for which it has no open gate";
            case PORT_DISABLED:
                return "gets frames, and is disabled";
            case NATIVE_ON_TRUNK:
                return "gets a station's frames, and as a trunk serves no stations";
            case UNBOUND_SOURCE:
                return "gets frames" + in + " from addresses that the endpoint is not bound to";
            case NESTED_TAG:
                return "gets frames"
                        + in
                        + " with a further tag, which are not sent to untagged ports";
            case STORM_BROADCAST:
                return "gets more broadcasts" + in + " than storm control allows";
            case STORM_MULTICAST:
                return "gets more multicast" + in + " than storm control allows";
            case STORM_UNKNOWN_UNICAST:
                return "gets more unknown unicast" + in + " than storm control allows";
            case CONTROL_LIMIT:
                return "gets more control frames" + in + " than the controller takes";
            case LEARNING_LIMIT:
                return "gets frames"
                        + in
                        + " from new sources faster than they are learned, and forwards them";
            case SLOW_PATH_LIMIT:
                return "gets more frames" + in + " for the slow path than that carries";
            case RECEIVE_DROP:
                return "receives frames that its interface counts as dropped, though the switch may have forwarded them";
            case TRANSMIT_DROP:
                return "has frames to send that its switch drops";
            case RECEIVE_ERROR:
                return "receives damaged frames";
            case TRANSMIT_ERROR:
                return "fails to send frames";
        }
        throw new AssertionError(reason);
    }
}
