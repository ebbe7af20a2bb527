package org.onosproject.trill.dataplane.p4;

/** The names and numbers of the P4 program. Written by tools/p4: do not edit. */
final class P4Program {
    static final int CPU_PORT = 255;
    static final int LEARNING_SESSION = 1;
    static final int MAX_SERIAL_COPIES = 8;
    static final String NEXT_HOPS = "TrillIngress.route.next_hops";

    private P4Program() {}

    enum Table {
        RBRIDGE("TrillIngress.identity.rbridge"),
        IN_PORTS("TrillIngress.classify.in_ports"),
        GATES("TrillIngress.gate.gates"),
        SOURCES("TrillIngress.gate.sources"),
        NEIGHBOURS("TrillIngress.trunk.neighbours"),
        REVERSE_PATHS("TrillIngress.trunk.reverse_paths"),
        STATIONS("TrillIngress.bridge.stations"),
        GROUP_FLOODS("TrillIngress.bridge.group_floods"),
        FLOODS("TrillIngress.bridge.floods"),
        TURNS("TrillIngress.route.turns"),
        ROUTES("TrillIngress.route.routes"),
        MULTIPATH_ROUTES("TrillIngress.route.multipath_routes"),
        PUNT_BUDGETS("TrillIngress.punt.punt_budgets"),
        INGRESS_DROPS_REASONS("TrillIngress.ingress_drops.reasons"),
        OUT_PORTS("TrillEgress.prune.out_ports"),
        LISTENERS("TrillEgress.prune.listeners"),
        BRANCHES("TrillEgress.prune.branches"),
        SERIAL_COPIES("TrillEgress.prune.serial_copies"),
        OUTLETS("TrillEgress.outlet.outlets"),
        EGRESS_DROPS_REASONS("TrillEgress.egress_drops.reasons");

        final String id;

        Table(String id) {
            this.id = id;
        }
    }

    enum Action {
        NO_ACTION("NoAction"),
        IDENTIFY("TrillIngress.identity.identify"),
        ARRIVE("TrillIngress.classify.arrive"),
        ADMIT("TrillIngress.gate.admit"),
        LEARN_ONLY("TrillIngress.gate.learn_only"),
        LOCAL("TrillIngress.bridge.local"),
        REMOTE("TrillIngress.bridge.remote"),
        REPLICATE("TrillIngress.bridge.replicate"),
        FORWARD("TrillIngress.route.forward"),
        POLICE("TrillIngress.punt.police"),
        DEPART("TrillEgress.prune.depart"),
        SEND_SERIALLY("TrillEgress.prune.send_serially"),
        TAGGED("TrillEgress.outlet.tagged"),
        UNTAGGED("TrillEgress.outlet.untagged");

        final String id;

        Action(String id) {
            this.id = id;
        }
    }

    enum Field {
        FROM_CONTROLLER("from_controller", 1),
        PORT("port", 8),
        VLAN("vlan", 13),
        LABEL("label", 26),
        MAC("mac", 49),
        TREE("tree", 17),
        NICKNAME("nickname", 17),
        GROUP("group", 49),
        PUNT_CLASS("punt_class", 8),
        REASON("reason", 8),
        SINGLE_TAG("single_tag", 1),
        ECN("ecn", 1),
        FLOW_ID("flow_id", 1),
        SNOOPING("snooping", 1),
        CONGESTED_DEPTH("congested_depth", 8),
        LABEL_ETHERTYPE("label_ethertype", 17),
        LABELS_LOOK_LIKE_VLANS("labels_look_like_vlans", 1),
        TLV_OPTIONS("tlv_options", 1),
        CRITICAL_HOP_BY_HOP("critical_hop_by_hop", 33),
        CRITICAL_INGRESS_TO_EGRESS("critical_ingress_to_egress", 33),
        CRITICAL_CONGESTION("critical_congestion", 33),
        ECN_SHIFT("ecn_shift", 8),
        MERGES_ECN("merges_ecn", 1),
        OUTER_VLAN("outer_vlan", 13),
        TRUNK("trunk", 1),
        STATIONS("stations", 1),
        PRIORITY_MAP("priority_map", 33),
        MULTICAST_GROUP("multicast_group", 17),
        SERIAL("serial", 129),
        SERVED("served", 1),
        NEIGHBOUR("neighbour", 49),
        FRAME_INTERVAL("frame_interval", 33),
        BURST_TIME("burst_time", 33);

        final String id;
        final int width;

        Field(String id, int width) {
            this.id = id;
            this.width = width;
        }
    }

    enum PuntClass {
        NONE(0),
        CONTROL(1),
        LEARNING(2),
        SLOW_PATH(3),
        DISCOVERY(4);

        final int code;

        PuntClass(int code) {
            this.code = code;
        }
    }

    enum DropReason {
        NONE(0),
        TRUNCATED(1),
        NOT_A_TRUNK(2),
        WRONG_VLAN(3),
        NOT_FOR_US(4),
        VERSION(5),
        HOP_COUNT(6),
        MULTI_DESTINATION_BIT(7),
        NOT_ADJACENT(8),
        UNKNOWN_NICKNAME(9),
        REVERSE_PATH(10),
        INNER_LABEL(11),
        INNER_CONTROL_FRAME(12),
        NO_RECEIVER(13),
        RESERVED_BITS(14),
        OPTION_LENGTH_RESERVED(15),
        OPTION_OVERRUN(16),
        OPTION_ORDER(17),
        OPTION_REPEATED(18),
        OPTION_PADDING(19),
        OPTION_SUMMARY(20),
        OPTION_FLAGS(21),
        OPTION_VALUE(22),
        CRITICAL_HOP_BY_HOP(23),
        CRITICAL_INGRESS_TO_EGRESS(24),
        CONGESTION(25),
        NO_PLAN(26),
        RUNT(27),
        LINK_LOCAL(28),
        BAD_SOURCE(29),
        GATE_SHUT(30),
        SAME_PORT(31),
        PUNT_RATE_LIMITED(32);

        final int code;

        DropReason(int code) {
            this.code = code;
        }
    }
}
