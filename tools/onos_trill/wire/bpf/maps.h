/* What the adapter shares with its agent. Each interface has its own set of these maps. */
#pragma once

#include <linux/bpf.h>
#include <stdbool.h>

#include <bpf/bpf_helpers.h>

#define MAX_TREES 6
#define MAX_RBRIDGES 4096

struct mac {
    __u8 bytes[6];
};

/* Mirrored by Settings in settings.py. The agent replaces it whole. */
struct settings {
    __u64 lease;           /* The monotonic time at which these settings expire. */
    __u8 mark[8];          /* The port's secret for probes, or zeros once it is withdrawn. */
    __u32 picos_per_byte;  /* The rate above which frames meet congestion, or 0 for never. */
    __u32 cce_flag;        /* RFC 9600's bit in the flags word, or 0 in the draft profile. */
    struct mac mac;
    __u16 nickname;
    __u16 outer_vlan;      /* The Designated VLAN, or 0 if it is untagged. */
    __u16 label_ethertype;
    __u16 tree_roots[MAX_TREES];
    __u8 ecn_shift;
    bool tlv_options;
    bool merges_ecn;
    bool flags_every_ip_frame;
    bool ecn;
    bool flow_id;
    bool cable;            /* The far end is one of our switches, and there are no stations. */
    bool sends;            /* The controller has seen the mark, and made the port a trunk. */
    bool all_trunks;       /* Every trunk of the switch speaks TRILL. */
    bool checks_senders;   /* The link has several neighbours, so `senders` is in force. */
    __u16 designated_vlan; /* Also if it is untagged. */
};

/* The frames of one ingress RBridge on one tree. */
struct tree_and_ingress {
    __u16 root;
    __u16 ingress;
};

/* The agent reads the names from here. Those with TRILL_ are the slow path's names for discards. */
enum counter {
    TO_WIRE,
    FROM_WIRE,
    CONGESTION_MARKED,
    PROBES_MARKED,
    NATIVE_MPLS,
    CARRIAGE_PASSED,
    DROPPED_NO_NEXT_HOP,
    DROPPED_NO_TREE,
    DROPPED_NOT_SENDING,
    DROPPED_NO_ROOM,
    DROPPED_RESERVED_ETHERTYPE,
    SLOW_NEIGHBOUR,
    SLOW_HEADER,
    SLOW_OPTIONS,
    SLOW_INNER_FRAME,
    SLOW_ECN,
    TRILL_TRUNCATED,
    TRILL_NOT_FOR_US,
    TRILL_WRONG_VLAN,
    TRILL_VERSION,
    TRILL_HOP_COUNT,
    TRILL_MULTI_DESTINATION_BIT,
    TRILL_REVERSE_PATH,
    COUNTERS
};

/* Without preallocation, a reader never sees a value that is half replaced. */
#define TABLE(name, key_type, value_type, size) \
    struct {                                    \
        __uint(type, BPF_MAP_TYPE_HASH);        \
        __uint(map_flags, BPF_F_NO_PREALLOC);   \
        __uint(max_entries, size);              \
        __type(key, key_type);                  \
        __type(value, value_type);              \
    } name SEC(".maps")

#define NUMBERS(name, size)               \
    struct {                              \
        __uint(type, BPF_MAP_TYPE_ARRAY); \
        __uint(max_entries, size);        \
        __type(key, __u32);               \
        __type(value, __u64);             \
    } name SEC(".maps")

TABLE(settings, __u32, struct settings, 1);
TABLE(neighbours, struct mac, bool, MAX_RBRIDGES);
/* By egress nickname. Nickname 0 stands for all that have no entry. */
TABLE(next_hops, __u16, struct mac, MAX_RBRIDGES);
/* The only neighbour that may send such frames. */
TABLE(senders, struct tree_and_ingress, struct mac, MAX_TREES * MAX_RBRIDGES);
/* Those that the switch can egress. */
TABLE(ethertypes, __u16, bool, 1024);
NUMBERS(counters, COUNTERS);
/* The time at which the virtual queue will be empty. */
NUMBERS(queue, 1);

#define INLINE static __always_inline

INLINE const struct settings *current_settings(void)
{
    __u32 only = 0;
    return bpf_map_lookup_elem(&settings, &only);
}

INLINE bool agent_is_alive(const struct settings *port)
{
    return bpf_ktime_get_coarse_ns() < port->lease;
}

/* Returns its second argument, so that a verdict and its reason are one statement. */
INLINE int count(enum counter counter, int verdict)
{
    __u32 key = counter;
    __u64 *value = bpf_map_lookup_elem(&counters, &key);
    if (value)
        __sync_fetch_and_add(value, 1);
    return verdict;
}
