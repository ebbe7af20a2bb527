// Types and numbers. tools/p4 copies the enums, and the constants marked "shared", to Java.

typedef bit<8> port_t;
typedef bit<48> mac_t;
typedef bit<12> vlan_t;
typedef bit<16> nickname_t;
// As Label.code(): a bit that is set for a fine-grained label, then X or the VLAN, then Y.
typedef bit<25> label_t;

// One bit for each port, with that of port 0 lowest.
typedef bit<256> port_set_t;
// Lists, from the low end.
typedef bit<128> nicknames_t;
typedef bit<128> ports_t;
const bit<8> MAX_NICKNAMES = 8;         // shared
const bit<8> MAX_PORTS = 16;            // shared

const port_t CPU_PORT = 255;            // shared
// A packet-out to this port passes the tables.
const port_t TABLES_PORT = 0;           // shared
// A packet-out to the tables from this port is a lease, as plan.PacketOut describes.
const port_t LEASE_PORT = 0;            // shared
const bit<48> LEASE_MICROSECONDS = 2000000;     // shared
// The budget of this port is that of all ports that have no entry.
const port_t NEW_PORTS = 0;             // shared

// The clone sessions that send the controller one copy, and two. A mirror's session starts as the second.
const bit<32> ONE_COPY_SESSION = 1;     // shared
const bit<32> TWO_COPIES_SESSION = 2;   // shared

// The values of v1model's instance_type that mark a clone.
const bit<32> INGRESS_CLONE = 1;        // shared
const bit<32> EGRESS_CLONE = 2;         // shared

// The parameters of an action that reads its table's meter, in frames. The program does not use them:
// the controller copies them to the entry's meter, and knows by them what that meter was given.
#define METER_CONFIG bit<32> rate, bit<32> burst
const bit<2> GREEN = 0;
const bit<2> RED = 2;

// What the parser takes beyond two tags, and beyond the first word of the options area.
#define EXTRA_TAGS 6
#define TLV_WORDS 30

// The field list of what a clone keeps.
const bit<8> CLONED = 1;

const bit<16> C_TAG = 0x8100;
const bit<16> S_TAG = 0x88A8;
const bit<16> LABEL_TAG = 0x893B;
const bit<16> TRILL = 0x22F3;
const bit<16> IS_IS = 0x22F4;
const bit<16> IPV4 = 0x0800;
const bit<16> ARP = 0x0806;
const bit<16> RARP = 0x8035;
const bit<16> IPV6 = 0x86DD;
const bit<16> PROBE = 0x88B6;
const bit<16> LLDP = 0x88CC;
const bit<16> BDDP = 0x8942;

const bit<44> BRIDGE_BLOCK = 0x0180C200000;
const bit<44> TRILL_BLOCK = 0x0180C200004;
const mac_t VRP = 0x0180C2000021;
const mac_t ALL_RBRIDGES = 0x0180C2000040;
const mac_t ALL_IS_IS_RBRIDGES = 0x0180C2000041;
const mac_t BROADCAST = 0xFFFFFFFFFFFF;
// As in packet.AddressMessage.
const mac_t QUERIER = 0x025452494C4E;
const bit<16> IPV6_GROUPS = 0x3333;
const mac_t ECHO_REQUEST = 0x035452494C4C;
// As in packet.TestFrame and packet.OamFrame.
const mac_t TEST_DESTINATION = 0x035452494C4D;
const mac_t FIRST_OAM_SOURCE = 0x035452494C50;
const vlan_t RESERVED_VLAN = 0xFFF;

// Of a frame that has just been ingressed.
const bit<6> HOP_COUNT = 63;
const nickname_t FIRST_RESERVED_NICKNAME = 0xFFC0;

const bit<2> NOT_ECT = 0;
const bit<2> ECT_1 = 1;
const bit<2> ECT_0 = 2;
const bit<2> CE = 3;

// Why a frame goes to the controller.
enum bit<8> PuntClass {
    NONE = 0,
    CONTROL = 1,
    LEARNING = 2,
    SLOW_PATH = 3,
    DISCOVERY = 4,
    EARLY = 5,
    REMOTE_LEARNING = 6,
    SAMPLE = 7,
    OAM_HOP = 8,
    OAM_ANSWER = 9,
    CAPTURE = 10,
    ADDRESS_REQUEST = 11
}

// The frames to which a limit applies. All but SAMPLE are spi.Limit's.
enum bit<8> Traffic {
    NONE = 0,
    CONTROL = 1,
    LEARNING = 2,
    SLOW_PATH = 3,
    BROADCAST = 4,
    MULTICAST = 5,
    UNKNOWN_UNICAST = 6,
    UNBOUND_SOURCE = 7,
    SAMPLE = 8
}

// Why a port has admitted a native frame to no label.
enum bit<8> Refusal {
    NONE = 0,
    UNTAGGED = 1,
    TAGGED = 2,
    PORT_DISABLED = 3,
    NATIVE_ON_TRUNK = 4
}

// Those up to CONGESTION are wire.Discard's, which says what they mean.
enum bit<8> DropReason {
    NONE = 0,
    TRUNCATED = 1,
    NOT_A_TRUNK = 2,
    WRONG_VLAN = 3,
    NOT_FOR_US = 4,
    VERSION = 5,
    HOP_COUNT = 6,
    MULTI_DESTINATION_BIT = 7,
    NOT_ADJACENT = 8,
    UNKNOWN_NICKNAME = 9,
    REVERSE_PATH = 10,
    INNER_LABEL = 11,
    INNER_CONTROL_FRAME = 12,
    NO_RECEIVER = 13,
    RESERVED_BITS = 14,
    OPTION_LENGTH_RESERVED = 15,
    OPTION_OVERRUN = 16,
    OPTION_ORDER = 17,
    OPTION_REPEATED = 18,
    OPTION_PADDING = 19,
    OPTION_SUMMARY = 20,
    OPTION_FLAGS = 21,
    OPTION_VALUE = 22,
    CRITICAL_HOP_BY_HOP = 23,
    CRITICAL_INGRESS_TO_EGRESS = 24,
    CONGESTION = 25,
    NO_PLAN = 26,
    RUNT = 27,
    LINK_LOCAL = 28,
    BAD_SOURCE = 29,
    GATE_SHUT = 30,
    SAME_PORT = 31,
    PUNT_RATE_LIMITED = 32,
    STORM_CONTROL = 33,
    UNBOUND_SOURCE = 34,
    NO_CONTROLLER = 35
}
