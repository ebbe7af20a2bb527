package org.onosproject.trill.dataplane.p4;

/** The names and numbers of the P4 program. Written by tools/p4: do not edit. */
final class P4Program {
    static final int MAX_NICKNAMES = 8;
    static final int MAX_PORTS = 16;
    static final int CPU_PORT = 255;
    static final int TABLES_PORT = 0;
    static final int LEASE_PORT = 0;
    static final int LEASE_MICROSECONDS = 2000000;
    static final int NEW_PORTS = 0;
    static final int ONE_COPY_SESSION = 1;
    static final int TWO_COPIES_SESSION = 2;
    static final int INGRESS_CLONE = 1;
    static final int EGRESS_CLONE = 2;

    private P4Program() {}

    enum Table {
        RBRIDGE("TrillIngress.identity.rbridge"),
        IN_PORTS("TrillIngress.classify.in_ports"),
        OPENING_PORTS("TrillIngress.gate.opening_ports"),
        BINDINGS("TrillIngress.gate.bindings"),
        GATES("TrillIngress.gate.gates"),
        RELEASING_GATES("TrillIngress.gate.releasing_gates"),
        LEARNING_GATES("TrillIngress.gate.learning_gates"),
        NEIGHBOURS("TrillIngress.trunk.neighbours"),
        REVERSE_PATHS("TrillIngress.trunk.reverse_paths"),
        AGGREGATIONS("TrillIngress.bridge.aggregation.aggregations"),
        ENDPOINT_STORMS("TrillIngress.bridge.storms.endpoint_storms"),
        PORT_STORMS("TrillIngress.bridge.storms.port_storms"),
        STATIONS("TrillIngress.bridge.stations"),
        STATION_DEMANDS("TrillIngress.bridge.station_demands"),
        GROUP_FLOODS("TrillIngress.bridge.group_floods"),
        FLOODS("TrillIngress.bridge.floods"),
        SOURCES("TrillIngress.learn.sources"),
        FOREIGN_MEMBERS("TrillIngress.learn.foreign_members"),
        FOREIGN_SOURCES("TrillIngress.learn.foreign_sources"),
        VLAN_ONLY_ROUTES("TrillIngress.route.vlan_only_routes"),
        TURNS("TrillIngress.route.turns"),
        ROUTES("TrillIngress.route.routes"),
        NEXT_HOPS("TrillIngress.route.next_hops"),
        ENDPOINT_BUDGETS("TrillIngress.punt.endpoint_budgets"),
        PORT_BUDGETS("TrillIngress.punt.port_budgets"),
        MIRRORED_IN("TrillIngress.cloning.mirrored_in"),
        REFUSALS("TrillIngress.port_counters.refusals"),
        LIMIT_DROPS("TrillIngress.port_counters.limit_drops"),
        INGRESS_DROPS_REASONS("TrillIngress.ingress_drops.reasons"),
        PORT_MIRRORS("TrillEgress.copies.port_mirrors"),
        VLAN_MIRRORS("TrillEgress.copies.vlan_mirrors"),
        CAPTURE_BUDGET("TrillEgress.copies.capture_budget"),
        MEMBER_FLOODS("TrillEgress.prune.duty.member_floods"),
        MEMBER_PEERS("TrillEgress.prune.duty.member_peers"),
        OUT_PORTS("TrillEgress.prune.out_ports"),
        LISTENERS("TrillEgress.prune.listeners"),
        BRANCHES("TrillEgress.prune.branches"),
        SERIAL_COPIES("TrillEgress.prune.serial_copies"),
        OUTLETS("TrillEgress.outlet.outlets"),
        MIRRORED_OUT("TrillEgress.mirror.mirrored_out"),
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
        REFUSE("TrillIngress.classify.refuse"),
        BIND("TrillIngress.gate.bind"),
        ADMIT("TrillIngress.gate.admit"),
        EXPECT("TrillIngress.trunk.expect"),
        SHARE("TrillIngress.bridge.aggregation.share"),
        LIMIT_ENDPOINT("TrillIngress.bridge.storms.limit_endpoint"),
        LIMIT_PORT("TrillIngress.bridge.storms.limit_port"),
        FORBID("TrillIngress.bridge.storms.forbid"),
        LOCAL("TrillIngress.bridge.local"),
        REMOTE("TrillIngress.bridge.remote"),
        AGGREGATED("TrillIngress.bridge.aggregated"),
        FLOODED("TrillIngress.bridge.flooded"),
        REPLICATE("TrillIngress.bridge.replicate"),
        FORWARD("TrillIngress.route.forward"),
        SPREAD("TrillIngress.route.spread"),
        BUDGET_ENDPOINT("TrillIngress.punt.budget_endpoint"),
        BUDGET_PORT("TrillIngress.punt.budget_port"),
        MIRROR_ARRIVING("TrillIngress.cloning.mirror_arriving"),
        BUDGET_CAPTURE("TrillEgress.copies.budget_capture"),
        SEND_FLOODS("TrillEgress.prune.duty.send_floods"),
        DEPART("TrillEgress.prune.depart"),
        SEND_SERIALLY("TrillEgress.prune.send_serially"),
        TAGGED("TrillEgress.outlet.tagged"),
        UNTAGGED("TrillEgress.outlet.untagged"),
        MIRROR_LEAVING("TrillEgress.mirror.mirror_leaving");

        final String id;

        Action(String id) {
            this.id = id;
        }
    }

    enum Field {
        ALWAYS_ZERO("always_zero", 1),
        PORT("port", 8),
        VLAN("vlan", 12),
        MAC("mac", 48),
        TREE("tree", 16),
        NICKNAME("nickname", 16),
        LABEL("label", 25),
        LAG("lag", 64),
        TRAFFIC("traffic", 8),
        GROUP("group", 48),
        HOP_SET("hop_set", 64),
        INDEX("index", 8),
        REFUSAL("refusal", 8),
        REASON("reason", 8),
        CLONE_TYPE("clone_type", 32),
        TARGET("target", 8),
        MEMBER("member", 1),
        SINGLE_TAG("single_tag", 1),
        ECN("ecn", 1),
        FLOW_ID("flow_id", 1),
        SNOOPING("snooping", 1),
        CONGESTED_DEPTH("congested_depth", 8),
        LABEL_ETHERTYPE("label_ethertype", 16),
        LABELS_LOOK_LIKE_VLANS("labels_look_like_vlans", 1),
        TLV_OPTIONS("tlv_options", 1),
        CRITICAL_HOP_BY_HOP("critical_hop_by_hop", 32),
        CRITICAL_INGRESS_TO_EGRESS("critical_ingress_to_egress", 32),
        CRITICAL_CONGESTION("critical_congestion", 32),
        ECN_SHIFT("ecn_shift", 8),
        MERGES_ECN("merges_ecn", 1),
        EARLY_FRAMES("early_frames", 1),
        OUTER_VLAN("outer_vlan", 12),
        TRUNK("trunk", 1),
        STATIONS("stations", 1),
        UNTAGGED_VLAN("untagged_vlan", 12),
        PRIORITY_MAP("priority_map", 32),
        SUPPRESSES("suppresses", 1),
        NEIGHBOUR("neighbour", 48),
        RBRIDGES("rbridges", 128),
        RBRIDGE_COUNT("rbridge_count", 8),
        PORTS("ports", 128),
        PORT_COUNT("port_count", 8),
        MEMBERS("members", 256),
        RATE("rate", 32),
        BURST("burst", 32),
        MULTICAST_GROUP("multicast_group", 16),
        SERIAL("serial", 128),
        SERVED("served", 1),
        HOP_COUNT("hop_count", 8),
        SESSION("session", 32),
        LOCAL("local", 1),
        DESIGNATED("designated", 1),
        IN_PORT("in_port", 8),
        PUNT_CLASS("punt_class", 8);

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
        DISCOVERY(4),
        EARLY(5),
        REMOTE_LEARNING(6),
        SAMPLE(7),
        OAM_HOP(8),
        OAM_ANSWER(9),
        CAPTURE(10),
        ADDRESS_REQUEST(11);

        final int code;

        PuntClass(int code) {
            this.code = code;
        }
    }

    enum Traffic {
        NONE(0),
        CONTROL(1),
        LEARNING(2),
        SLOW_PATH(3),
        BROADCAST(4),
        MULTICAST(5),
        UNKNOWN_UNICAST(6),
        UNBOUND_SOURCE(7),
        SAMPLE(8);

        final int code;

        Traffic(int code) {
            this.code = code;
        }
    }

    enum Refusal {
        NONE(0),
        UNTAGGED(1),
        TAGGED(2),
        PORT_DISABLED(3),
        NATIVE_ON_TRUNK(4);

        final int code;

        Refusal(int code) {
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
        PUNT_RATE_LIMITED(32),
        STORM_CONTROL(33),
        UNBOUND_SOURCE(34),
        NO_CONTROLLER(35);

        final int code;

        DropReason(int code) {
            this.code = code;
        }
    }
}
