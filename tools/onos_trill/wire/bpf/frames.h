/*
 * The two forms of a frame: TRILL on the wire, and its MPLS encapsulation in the switch (docs/openflow.md).
 * These programs call the second form the carriage.
 */
#pragma once

#include "maps.h"

#include <linux/in.h>

#include <bpf/bpf_endian.h>

#define PACKED __attribute__((packed))

enum ethertype {
    IPV4 = 0x0800,
    TRILL = 0x22F3,
    C_TAG = 0x8100,
    IPV6 = 0x86DD,
    MPLS = 0x8847,
    S_TAG = 0x88A8,
    PROBE = 0x88B6,
    /* IEEE reserves this value. Between adapter and controller it stands for a station's MPLS. */
    HIDDEN_MPLS = 0xFFFF,
};

#define VLAN_MASK 0x0FFF
#define PRIORITY_MASK 0xE000
/* Open vSwitch sees through two tags, so nothing behind this many can pass for the carriage. */
#define MAX_TAGS 4

struct addresses {
    struct mac destination;
    struct mac source;
};

struct tag {
    __be16 type;
    __be16 tci;
};

struct trill_header {
    __be16 first;
    __be16 egress;
    __be16 ingress;
};

#define VERSION_BITS 0xC000
#define RESERVED_BITS 0x3000
#define MULTI_DESTINATION 0x0800
#define OP_LENGTH_SHIFT 6
#define OP_LENGTH_MASK 0x1F
#define MAX_HOP_COUNT 63
#define MAX_NICKNAME 0xFFBF
#define CRITICAL_INGRESS_TO_EGRESS 0x40000000

/* Hop-by-hop, non-critical, type 8; mutable, 6 bytes. */
#define FLOW_ID_TLV 0x4886

struct flow_id {
    __u8 bytes[6];
};

struct flow_id_tlv {
    __be16 type_and_length;
    struct flow_id id;
};

struct carriage {
    struct addresses inner;
    struct tag high;
    struct tag low;
    __be16 type;
    __be32 route;     /* Fine-grained bit, slot and nickname. Its TTL is the hop count plus one. */
    __be32 ingress;
    __be32 ethertype; /* Its TTL is the note. */
} PACKED;

#define LABEL_SHIFT 12
#define BOTTOM_OF_STACK 0x100
#define FINE_BIT 0x80000
#define SLOT_SHIFT 16
#define SLOT_MASK 7
/* Unicast of priority 0. The first tag's priority bits hold its lane, by which transit switches choose a path. */
#define LANE_SLOT 0
#define UNICAST_SLOT 1
#define VALUE_BIT 0x10000
#define DEFAULT_TTL 64

/*
 * The switch never touches the last label's TTL, so the adapter that receives a frame leaves a note
 * there, from which the adapter that sends it on rebuilds the options.
 */
enum note {
    NOTE_ECN = 0x03,
    NOTE_CCE = 0x04,
    NOTE_FLOW_ID = 0x08, /* The labels are followed by struct kept_flow. */
    NOTE_OPTIONS = 0x10,
    NOTE_PRESENT = 0x80,
};

struct kept_flow {
    struct flow_id id;
    __be16 ethertype;
};

enum ecn { NOT_ECT, ECT_1, ECT_0, CE, NOT_IP };

INLINE __u64 mac_value(const struct mac *mac)
{
    __u64 value = 0;
    for (int i = 0; i < 6; i++)
        value = value << 8 | mac->bytes[i];
    return value;
}

#define ALL_RBRIDGES 0x0180C2000040ULL

/* The addresses whose frames the switch gives to the controller or drops, and never forwards. */
INLINE bool is_control_address(const struct mac *mac)
{
    __u64 block = mac_value(mac) & ~0xFULL;
    return block == 0x0180C2000000ULL || block == ALL_RBRIDGES;
}

INLINE bool is_tag(__be16 type)
{
    return type == bpf_htons(C_TAG) || type == bpf_htons(S_TAG);
}

/* The second byte of an IP header holds the codepoint, this far from the right. */
INLINE int ecn_shift_in_ip(__u16 ethertype)
{
    return ethertype == IPV6 ? 4 : 0;
}

INLINE enum ecn ecn_in_ip(__u16 ethertype, __u32 length, __u8 second_byte)
{
    bool ip = (ethertype == IPV4 && length >= 20) || (ethertype == IPV6 && length >= 40);
    return ip ? second_byte >> ecn_shift_in_ip(ethertype) & 3 : NOT_IP;
}

INLINE __u32 flags_word(const struct settings *port, __u8 note)
{
    __u32 word = (__u32)(note & NOTE_ECN) << port->ecn_shift;
    return note & NOTE_CCE ? word | port->cce_flag | CRITICAL_INGRESS_TO_EGRESS : word;
}

INLINE __u64 mix(__u64 hash, __u64 value)
{
    hash = (hash ^ value) * 0x9E3779B97F4A7C15ULL;
    return hash ^ hash >> 29;
}

/* Reads a frame of either program. Bytes past its end read as zeros. */
typedef void loader(void *frame, __u32 offset, void *to, __u32 size);

/* A flow is a pair of MAC addresses, of IP addresses, and of TCP or UDP ports where there are any. */
INLINE __u64 hash_flow(loader *load, void *frame, __u32 payload, const struct addresses *inner, __u16 ethertype)
{
    __u8 ip[10] = {};
    __u64 addresses[4] = {};
    __u32 ports = 0, header = 0;
    __u8 protocol = 0;

    load(frame, payload, ip, sizeof(ip));
    if (ethertype == IPV4) {
        bool fragment = ip[6] & 0x3F || ip[7];
        protocol = fragment ? 0 : ip[9];
        header = 4 * (ip[0] & 0xF);
        load(frame, payload + 12, addresses, 8);
    } else if (ethertype == IPV6) {
        protocol = ip[6];
        header = 40;
        load(frame, payload + 8, addresses, 32);
    }
    if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP)
        load(frame, payload + header, &ports, sizeof(ports));

    __u64 hash = mix(mix(mac_value(&inner->source), ports), mac_value(&inner->destination));
    for (int i = 0; i < 4; i++)
        hash = mix(hash, addresses[i]);
    return hash;
}

/*
 * A switch spreads carriage that has no lane over equal paths by its two addresses alone. Stirring the
 * Flow ID into the source makes it spread by flow; stirring again restores the address.
 */
INLINE void stir(struct mac *source, const struct flow_id *id)
{
    /* The switch knows an OAM frame by its source, which is a group address. */
    if (source->bytes[0] & 1)
        return;
    for (int i = 1; i < 6; i++)
        source->bytes[i] ^= id->bytes[i];
}
