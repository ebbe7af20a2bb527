// Types and numbers. tools/p4 copies the enums, and the constants marked "shared", to Java.

typedef bit<8> port_t;
typedef bit<48> mac_t;
typedef bit<12> vlan_t;
typedef bit<16> nickname_t;
// As Label.code(): a bit that is set for a fine-grained label, then X or the VLAN, then Y.
typedef bit<25> label_t;

// A P4Runtime server drops a value's leading zero bytes, and ONOS 2.5.1 then takes the entry that
// it reads back for a stranger and deletes it. So each key and parameter wider than a byte has one
// bit more, at the top, which is always set. An action casts it away.
#define MARKED(value) (1w1 ++ (value))
typedef bit<49> marked_mac_t;
typedef bit<13> marked_vlan_t;
typedef bit<17> marked_nickname_t;
typedef bit<26> marked_label_t;
typedef bit<17> marked16_t;
typedef bit<33> marked32_t;

const port_t CPU_PORT = 255;            // shared
const bit<32> LEARNING_SESSION = 1;     // shared
const bit<8> MAX_SERIAL_COPIES = 8;     // shared
typedef bit<128> nicknames_t;
typedef bit<129> marked_nicknames_t;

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
const bit<16> IPV6 = 0x86DD;
const bit<16> LLDP = 0x88CC;
const bit<16> BDDP = 0x8942;

const bit<44> BRIDGE_BLOCK = 0x0180C200000;
const bit<44> TRILL_BLOCK = 0x0180C200004;
const mac_t VRP = 0x0180C2000021;
const mac_t ALL_RBRIDGES = 0x0180C2000040;
const mac_t ALL_IS_IS_RBRIDGES = 0x0180C2000041;
const mac_t ECHO_REQUEST = 0x035452494C4C;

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
    DISCOVERY = 4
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
    PUNT_RATE_LIMITED = 32
}
