/* tc egress: the carriage from the switch becomes TRILL. */
#pragma once

#include "frames.h"

#include <linux/pkt_cls.h>

/* TC_ACT_SHOT would fail the switch's send call, and with it the rest of its batch of frames. */
#define DROP TC_ACT_STOLEN

/* The delay in the virtual queue above which a frame has met congestion, as in CoDel. */
#define TARGET_DELAY_NS 5000000

#define NEAREST_BRIDGE 0x0180C200000EULL
/* The code of Probe.Kind.ADAPTER. */
#define ADAPTER_PROBE 10

/* A frame as it is being rewritten. */
struct departure {
    struct __sk_buff *frame;
    __u32 offset;  /* Where the next field goes. */
    __u32 payload; /* Where the payload was when the frame came. */
    bool failed;
    __u8 note;
    struct kept_flow flow;
};

INLINE void put(struct departure *out, const void *field, __u32 size)
{
    out->failed |= bpf_skb_store_bytes(out->frame, out->offset, field, size, 0) != 0;
    out->offset += size;
}

#define PUT(out, field) put(out, &(field), sizeof(field))

INLINE void load_departing(void *frame, __u32 offset, void *to, __u32 size)
{
    bpf_skb_load_bytes(frame, offset, to, size);
}

INLINE void name_flow(struct departure *out, const struct addresses *inner, __u16 ethertype)
{
    __u64 hash = hash_flow(load_departing, out->frame, out->payload, inner, ethertype);

    __builtin_memcpy(&out->flow.id, &hash, sizeof(out->flow.id));
    out->note |= NOTE_OPTIONS | NOTE_FLOW_ID;
}

/* The options of a frame that has not been on the wire before. None of them is critical. */
INLINE void add_options(struct departure *out, const struct settings *port,
                        const struct addresses *inner, bool multi)
{
    __u16 ethertype = bpf_ntohs(out->flow.ethertype);
    __u8 second_byte = 0;

    out->note = 0;
    bpf_skb_load_bytes(out->frame, out->payload + 1, &second_byte, 1);
    enum ecn ecn = ecn_in_ip(ethertype, out->frame->len - out->payload, second_byte);
    if (port->ecn && ecn != NOT_IP && (ecn != NOT_ECT || port->flags_every_ip_frame))
        out->note = NOTE_OPTIONS | ecn;
    /* A tree has one path, so its frames have no use for a Flow ID. */
    if (port->flow_id && port->tlv_options && !multi)
        name_flow(out, inner, ethertype);
}

/*
 * A tc program cannot see the interface's queue, so it keeps the queue that a link of the configured
 * rate would have. Its delay is capped, since it drops nothing.
 */
INLINE bool meets_congestion(const struct settings *port, __u32 length)
{
    __u32 only = 0;
    __u64 *empty_at = port->picos_per_byte ? bpf_map_lookup_elem(&queue, &only) : NULL;
    if (!empty_at)
        return false;
    __u64 now = bpf_ktime_get_ns(), then = *empty_at;
    __u64 delay = then > now ? then - now : 0;
    if (delay < 2 * TARGET_DELAY_NS)
        *empty_at = now + delay + (__u64)length * port->picos_per_byte / 1000;
    return delay > TARGET_DELAY_NS;
}

/* RFC 9600 marks any frame with a flags word; the draft only one whose transport will listen. */
INLINE void mark_congestion(struct departure *out, const struct settings *port)
{
    if (port->ecn && out->note & (port->cce_flag ? NOTE_OPTIONS : NOTE_ECN)) {
        out->note |= port->cce_flag ? NOTE_CCE : CE;
        count(CONGESTION_MARKED, 0);
    }
}

/* The far end of a cable takes the carriage as well, so maps that are not ready lose nothing. */
INLINE int untranslated(const struct settings *port, enum counter reason)
{
    return port->cable ? count(CARRIAGE_PASSED, TC_ACT_OK) : count(reason, DROP);
}

/*
 * The kernel datapath hands a frame over with its first tag beside the data, and perhaps yet to be
 * segmented. Linux cannot segment TRILL. But with both tags popped it takes the frame for MPLS, and copies
 * all that precedes the payload to each segment unread. So new headers may take the place of the old.
 */
INLINE bool pop_tags(struct departure *out)
{
    if (!out->frame->vlan_present)
        return true;
    out->payload -= sizeof(struct tag);
    for (int i = 0; i < 2; i++)
        if (bpf_skb_vlan_pop(out->frame))
            return false;
    return true;
}

INLINE int write_trill(struct departure *out, const struct settings *port, const struct carriage *in,
                       const struct mac *next_hop, struct trill_header header, bool fine)
{
    int words = out->note & NOTE_FLOW_ID ? 3 : out->note & NOTE_OPTIONS ? 1 : 0;
    struct addresses outer = {*next_hop, port->mac};
    struct tag designated = {bpf_htons(C_TAG),
                             (in->high.tci & bpf_htons(PRIORITY_MASK)) | bpf_htons(port->outer_vlan)};
    __be16 type = bpf_htons(TRILL), label_type = bpf_htons(fine ? port->label_ethertype : C_TAG);
    __be32 flags = bpf_htonl(flags_word(port, out->note));
    struct flow_id_tlv flow = {bpf_htons(FLOW_ID_TLV), out->flow.id};
    struct addresses inner = in->inner;
    struct tag high = {label_type, in->high.tci}, low = {label_type, in->low.tci};
    __u32 tags = 1 + fine + (port->outer_vlan != 0);
    __u32 size = 2 * (sizeof(outer) + sizeof(type)) + sizeof(header) + 4 * (words + tags);

    header.first |= bpf_htons(words << OP_LENGTH_SHIFT);
    if (!pop_tags(out) || bpf_skb_change_head(out->frame, size - out->payload, 0))
        return count(DROPPED_NO_ROOM, DROP);
    PUT(out, outer);
    if (port->outer_vlan)
        PUT(out, designated);
    PUT(out, type);
    PUT(out, header);
    if (words > 0)
        PUT(out, flags);
    if (words > 1)
        PUT(out, flow);
    PUT(out, inner);
    PUT(out, high);
    if (fine)
        PUT(out, low);
    PUT(out, out->flow.ethertype);
    return out->failed ? count(DROPPED_NO_ROOM, DROP) : count(TO_WIRE, TC_ACT_OK);
}

INLINE const struct mac *next_hop_to(__u16 egress)
{
    __u16 any = 0;
    const struct mac *next_hop = bpf_map_lookup_elem(&next_hops, &egress);
    return next_hop ?: bpf_map_lookup_elem(&next_hops, &any);
}

/* How much of the carriage is in the frame's data. */
INLINE __u32 carriage_length(const struct __sk_buff *frame)
{
    return sizeof(struct carriage) - (frame->vlan_present ? sizeof(struct tag) : 0);
}

/* No native frame has two C-tags when it leaves the campus, so none is taken for the carriage. */
INLINE bool load_carriage(struct __sk_buff *frame, struct carriage *in)
{
    __u32 low = __builtin_offsetof(struct carriage, low);

    if (frame->vlan_present) {
        in->high = (struct tag){frame->vlan_proto, bpf_htons(frame->vlan_tci)};
        if (bpf_skb_load_bytes(frame, 0, in, sizeof(in->inner)) ||
            bpf_skb_load_bytes(frame, sizeof(in->inner), (__u8 *)in + low, sizeof(*in) - low))
            return false;
    } else if (bpf_skb_load_bytes(frame, 0, in, sizeof(*in))) {
        return false;
    }
    return in->high.type == bpf_htons(C_TAG) && in->low.type == bpf_htons(C_TAG) && in->type == bpf_htons(MPLS);
}

INLINE int send_carriage(struct __sk_buff *frame, const struct settings *port, struct carriage *in,
                         bool congested)
{
    __u32 route = bpf_ntohl(in->route), last = bpf_ntohl(in->ethertype);
    __u32 label = route >> LABEL_SHIFT, hop_count = (__u8)route - 1;
    __u32 slot = label >> SLOT_SHIFT & SLOT_MASK, tree = slot - UNICAST_SLOT - 1;
    bool multi = tree < MAX_TREES;
    struct departure out = {.frame = frame, .payload = carriage_length(frame), .note = last};
    struct mac next_hop = {{0x01, 0x80, 0xC2, 0x00, 0x00, 0x40}};
    __u16 egress = label;

    if (!port->sends || !agent_is_alive(port))
        return untranslated(port, DROPPED_NOT_SENDING);
    if (multi) {
        egress = 0;
        for (__u32 i = 0; i < MAX_TREES; i++)
            egress = i == tree ? port->tree_roots[i] : egress;
        if (!egress)
            return untranslated(port, DROPPED_NO_TREE);
    } else {
        const struct mac *neighbour = next_hop_to(egress);
        if (!neighbour)
            return untranslated(port, DROPPED_NO_NEXT_HOP);
        next_hop = *neighbour;
    }

    if (slot == LANE_SLOT)
        in->high.tci &= bpf_htons((__u16)~PRIORITY_MASK);
    out.flow.ethertype = bpf_htons((__u16)(last >> LABEL_SHIFT));
    if (!(out.note & NOTE_PRESENT)) {
        add_options(&out, port, &in->inner, multi);
    } else if (out.note & NOTE_FLOW_ID) {
        if (bpf_skb_load_bytes(frame, out.payload, &out.flow, sizeof(out.flow)))
            return count(TRILL_TRUNCATED, DROP);
        out.payload += sizeof(out.flow);
        stir(&in->inner.source, &out.flow.id);
    }
    if (congested)
        mark_congestion(&out, port);

    hop_count = hop_count < MAX_HOP_COUNT ? hop_count : MAX_HOP_COUNT;
    struct trill_header header = {bpf_htons((multi ? MULTI_DESTINATION : 0) | hop_count),
                                  bpf_htons(egress),
                                  bpf_htons((__u16)(bpf_ntohl(in->ingress) >> LABEL_SHIFT))};
    return write_trill(&out, port, in, &next_hop, header, label & FINE_BIT);
}

/*
 * A foreign neighbour sends no probe that could be marked. So the controller sends one that this program
 * turns round, and that the XDP program then marks as it does any other.
 */
INLINE bool is_adapter_probe(struct __sk_buff *frame)
{
    struct {
        struct addresses addresses;
        __be16 type;
        __u8 version;
        __u8 kind;
    } start;

    return !frame->vlan_present && bpf_skb_load_bytes(frame, 0, &start, sizeof(start)) == 0 &&
           start.type == bpf_htons(PROBE) && start.kind == ADAPTER_PROBE &&
           mac_value(&start.addresses.destination) == NEAREST_BRIDGE;
}

SEC("tc")
int trill_to_wire(struct __sk_buff *frame)
{
    const struct settings *port = current_settings();
    struct carriage in __attribute__((aligned(2)));

    if (!port)
        return DROP;
    if (is_adapter_probe(frame))
        return bpf_redirect(frame->ifindex, BPF_F_INGRESS);
    bool congested = meets_congestion(port, frame->len);
    return load_carriage(frame, &in) ? send_carriage(frame, port, &in, congested) : TC_ACT_OK;
}
