package org.onosproject.trill.api.view;

import java.util.Locale;

/** Every kind of {@link Problem}, with its place and its remedy. docs/problems.md lists them. */
public enum ProblemCode {
    // Frames that do not get through.
    NOT_FORWARDING(
            Place.SWITCH,
            "Look for 'failed to put' in the switch's log, and for rules that ONOS does not list. Drain the switch until it is repaired"),
    TRUNK_NOT_FORWARDING(
            Place.PORT,
            "Look for a filter on the cable, and for 'failed to put' in the logs of both switches"),
    TRUNK_MTU(
            Place.PORT,
            "Raise the MTU of both ends, and of everything between them. If stations send smaller frames, set stationMtu"),
    TRUNK_LOSSY(
            Place.PORT,
            "Look for errors and drops on the interfaces at both ends. Replace the cable, or add a trunk if this one is full. Meanwhile a higher cost on its ports moves traffic to other trunks"),
    SLOW_PATH_DROPS(
            Place.PORT,
            "Send fewer such frames. On Open vSwitch's user-space datapath, an Ethertype that is listed in 'ethertypes' needs no slow path; on the kernel datapath only IPv4, IPv6, ARP and RARP avoid it"),
    CAMPUS_PARTITIONED(
            Place.CAMPUS,
            "Repair a trunk between the parts, or add one. If they are meant to be separate, give them different VLANs and labels"),
    TRUNK_DOWN(
            Place.PORT,
            "Repair the trunk. If it is gone for good, dismiss it with 'trillctl dismiss PORT'"),
    TRUNK_BLOCKED(Place.PORT, "Check the cable and the modes of its two ports"),
    ADAPTER_MISMATCH(Place.PORT, "The adapter must be on both ends, or on neither"),
    ONE_VLAN_TAG(
            Place.SWITCH,
            "On Open vSwitch, run 'ovs-vsctl set Open_vSwitch . other_config:vlan-limit=2' and restart ovs-vswitchd"),

    // Switches.
    SWITCH_LOST(Place.SWITCH, "If it is gone for good, remove the device from ONOS"),
    SWITCH_RENAMED(
            Place.SWITCH,
            "Put the new device ID in the configuration and the tenants, or give the switch its old one back"),
    SWITCH_EXCLUDED(Place.SWITCH, "Add the switch to 'switches', or remove the endpoints"),
    FOREIGN_RULES(
            Place.SWITCH,
            "Remove those rules, deactivate the application, or leave the switch out of 'switches'"),
    CHANNEL_STALLED(
            Place.SWITCH,
            "Check the switch's load and its connection to ONOS. It must also support packet-out to the controller port"),
    SWITCH_UNREAD(
            Place.SWITCH, "If this lasts, disconnect the switch from ONOS and connect it again"),
    SESSION_FAILED(Place.SWITCH, "If this lasts, look for the error in the log of that ONOS node"),
    PROGRAM_OUTDATED(
            Place.SWITCH,
            "Wait for its turn. If this lasts, solve the problems of the switch that it waits for"),
    UNSUPPORTED_SWITCH(
            Place.SWITCH,
            "Connect it by OpenFlow 1.3 (Open vSwitch: ovs-vsctl set bridge NAME protocols=OpenFlow13), or give it our P4 pipeconf"),
    RULE_REFUSED(
            Place.SWITCH,
            "Raise the table's limit, lower maxStations or serve fewer labels there, or use a switch with OpenFlow 1.3, several tables, MPLS and two VLAN tags"),
    PLAN_NOT_TRANSLATED(
            Place.SWITCH,
            "Undo the change that brought it, or drain the switch. This is a fault of the application: report it with the error in ONOS's log"),
    GROUP_REFUSED(Place.SWITCH, "Serve fewer labels there, or replace the switch"),
    GROUP_STUCK(Place.SWITCH, "Look for the switch's error in ONOS's log"),
    NO_METERS(
            Place.SWITCH,
            "Use a switch with packets-per-second meters (Open vSwitch 2.10 or later), or limit packet-ins on the switch"),

    // Links, labels and stations.
    DUPLICATE_MAC(Place.PORT, "Give one of the two ports another address"),
    NICKNAME_IN_USE(Place.SWITCH, "Configure another nickname"),
    MANY_APPOINTEES(Place.PORT, "Appoint fewer RBridges on the link"),
    APPOINTMENTS_TOO_LONG(Place.PORT, "Give it fewer ranges"),
    SINGLE_TAG_CONFLICT(
            Place.LABEL, "Give the labels another high part, or take the VLAN off that edge"),
    STATION_LIMIT(Place.PORT, "Raise maxStations, or find the station that invents addresses"),
    SWITCH_FULL(
            Place.SWITCH,
            "Move endpoints to other switches, lower maxStations, or raise maxRules if the switch and ONOS have the memory"),
    MAC_FLAPPING(
            Place.STATION,
            "Look for a duplicate address or a loop outside the campus. If its ports lead to one bond, give them the same 'lag'"),

    // Other RBridges.
    FOREIGN_FORWARDER(
            Place.PORT,
            "Peer with that RBridge, or give one of our ports on the link a higher drbPriority"),
    PEER_DOWN(
            Place.PORT,
            "Check the cable, the port's wire adapter and the other RBridge. 'trillctl show isis-neighbours' gives the state of each adjacency"),
    PEER_UNHEARD(
            Place.PORT,
            "Restore the control plane of that RBridge, or disconnect its switch from the link"),
    ISIS_AUTHENTICATION(
            Place.PORT,
            "Give both sides a key with the same ID, algorithm and secret, or find the station that sends the PDUs"),
    ISIS_KEY_MISSING(Place.CAMPUS, "Store the key with 'trillctl isis-key add', or change isisKey"),
    LABEL_IN_USE(
            Place.PORT,
            "Give the tenant a label. Give it the same one only if it is meant to be one network with the peer's"),
    LSDB_FULL(
            Place.CAMPUS,
            "Find the RBridge that announces too much with 'trillctl show isis-database', and correct or disconnect it"),
    SYSTEM_ID_IN_USE(
            Place.SWITCH,
            "Give the other RBridge another system ID, or give the switch another datapath ID"),

    // Hosts and bonds.
    EDGE_CONFLICT(
            Place.PORT, "Remove the cable or the bridge that joins the ports, or turn off 'edge'"),
    LAG_MISMATCH(Place.PORT, "Give every member the same VLANs and tenants"),
    LAG_MEMBER_UNUSED(
            Place.PORT,
            "Check the bond on the other end of the cable. If there is none, set 'lacp' to false"),
    PORT_RENAMED(
            Place.PORT,
            "Give the tenant its port by name, as in of:1/vnet0. If the number is still right, run 'trillctl dismiss PORT'"),
    PORT_AMBIGUOUS(Place.PORT, "Name the port in one way only"),

    // Guards.
    LOOP_DETECTED(Place.PORT, "Remove the loop behind the port, or turn off its hairpin mode"),
    LABEL_MISMATCH(
            Place.PORT,
            "Give every port of the LAN the same tenants and labels. If the port now leads elsewhere, run 'trillctl dismiss PORT'"),
    RENUMBERING_LIMIT(Place.PORT, "Give each VLAN the same ID on every port of the LAN"),
    FOREIGN_CONTROL(
            Place.PORT,
            "Find the station that sends them. If it is an RBridge or a bridge of yours, set 'trusted' on every port of the link"),
    STORM_CONTROL(Place.PORT, "Find the station that sends them, or raise stormControl"),
    UNBOUND_SOURCE(
            Place.PORT,
            "Add the address to the endpoint's 'macs', or find the station that uses it"),
    NESTED_TAG(
            Place.PORT,
            "Tag the VLAN on the receiving ports, or find the station that stacks tags"),
    SWITCH_STANDALONE(
            Place.SWITCH,
            "Set fail_mode (Open vSwitch: ovs-vsctl set bridge NAME fail_mode=secure), and reconnect the switch"),

    // ONOS.
    FWD_ACTIVE(Place.ONOS, "Run: app deactivate org.onosproject.fwd"),
    PROXYARP_ACTIVE(Place.ONOS, "Run: app deactivate org.onosproject.proxyarp"),
    APP_SHADOWED(
            Place.ONOS,
            "Deactivate the application, or leave its switches out of 'switches'. If it need not work on the campus, list it in 'ignoredApps'"),
    RULES_NOT_ADOPTED(
            Place.ONOS,
            "Run: cfg set org.onosproject.net.flow.impl.FlowRuleManager allowExtraneousRules true"),
    FLOW_BACKUPS(
            Place.ONOS,
            "Run: cfg set org.onosproject.store.flow.impl.ECFlowRuleStore backupCount 0"),
    HEAP_TOO_SMALL(
            Place.ONOS, "Give every node a larger heap, or balance the masters of the switches"),
    INVALID_NETWORK_CONFIG(Place.ONOS, "Correct the document, or remove it"),
    MIRROR_INACTIVE(Place.CAMPUS, "Correct the mirror or its ports, or delete the mirror"),
    RULES_REMOVED(Place.CAMPUS, "POST admin/restore-rules starts the campus again");

    /** What a problem's subject names. */
    public enum Place {
        CAMPUS,
        SWITCH,
        /** A port, or the link that has it. */
        PORT,
        LABEL,
        /** An address in a label. */
        STATION,
        /** An application, a setting or a document of ONOS. */
        ONOS
    }

    private final Place place;
    private final String remedy;

    ProblemCode(Place place, String remedy) {
        this.place = place;
        this.remedy = remedy;
    }

    /** As {@link Problem#code()} spells it. */
    public String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public Place place() {
        return place;
    }

    public String remedy() {
        return remedy;
    }

    /** A problem of this kind, whose message is the cause and then the remedy. */
    public Problem at(Object subject, String cause) {
        return ImmutableProblem.builder()
                .code(code())
                .subject(subject.toString())
                .message(cause + ". " + remedy)
                .build();
    }
}
