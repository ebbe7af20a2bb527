/*
 * XDP: TRILL from the wire becomes the carriage. A frame that cannot is passed as it is, and the switch
 * gives it to the slow path, which knows every rule.
 */
#pragma once

#include "frames.h"

#define SLOW(reason) count(reason, XDP_PASS)
#define DISCARD(reason) count(reason, XDP_DROP)

#define PROBE_MARK_OFFSET 2
#define ECHO_REQUEST 0x035452494C4CULL
#define VRP 0x0180C2000021ULL

/* A frame as it is being read. */
struct arrival {
    struct xdp_md *frame;
    __u32 offset;
    struct addresses outer;
    struct tag outer_tag;
    int outer_tags;
    __u8 note;
    struct kept_flow flow;
};

INLINE bool take(struct arrival *in, void *field, __u32 size)
{
    in->offset += size;
    return bpf_xdp_load_bytes(in->frame, in->offset - size, field, size) == 0;
}

#define TAKE(in, field) take(in, &(field), sizeof(field))

/* Only ECN, and ECN with a Flow ID, are translated. */
INLINE bool take_options(struct arrival *in, const struct settings *port, int words)
{
    __be32 word;
    struct flow_id_tlv tlv;

    if (words == 0)
        return true;
    if (!TAKE(in, word))
        return false;
    __u32 flags = bpf_ntohl(word);
    in->note |= NOTE_OPTIONS | (flags >> port->ecn_shift & NOTE_ECN);
    in->note |= flags & port->cce_flag ? NOTE_CCE : 0;
    if (flags != flags_word(port, in->note))
        return false;
    if (words == 1)
        return true;
    if (words != 3 || !port->tlv_options || !TAKE(in, tlv))
        return false;
    in->note |= NOTE_FLOW_ID;
    in->flow.id = tlv.id;
    return tlv.type_and_length == bpf_htons(FLOW_ID_TLV);
}

/* Reads the inner addresses, label and Ethertype. Returns the fine-grained bit, or -1. */
INLINE int take_inner(struct arrival *in, const struct settings *port, struct carriage *out)
{
    struct addresses inner;
    struct tag high;
    __be16 low, label_type = bpf_htons(port->label_ethertype);

    if (!TAKE(in, inner) || !TAKE(in, high) || !TAKE(in, in->flow.ethertype))
        return -1;
    bool fine = high.type == label_type && in->flow.ethertype == label_type;
    if (!fine && high.type != bpf_htons(C_TAG))
        return -1;
    low = high.tci & bpf_htons((__u16)~VLAN_MASK);
    if (fine && (!TAKE(in, low) || !TAKE(in, in->flow.ethertype)))
        return -1;

    __u16 id = bpf_ntohs(high.tci) & VLAN_MASK;
    if (high.type == bpf_htons(C_TAG) && (id == 0 || id == VLAN_MASK))
        return -1;
    /* The switch would take the carriage of such a frame for a control frame of this link. */
    __u64 destination = mac_value(&inner.destination);
    if (is_control_address(&inner.destination) || destination == ECHO_REQUEST || destination == VRP)
        return -1;

    out->inner = inner;
    out->high = (struct tag){bpf_htons(C_TAG), high.tci};
    out->low = (struct tag){bpf_htons(C_TAG), low};
    return fine ? FINE_BIT : 0;
}

/* What the packet's codepoint becomes at egress, or -1 if it is to be dropped or recorded. */
INLINE int egress_ecn(const struct settings *port, __u8 note, enum ecn inner)
{
    enum ecn header = note & NOTE_CCE ? CE : note & NOTE_ECN;

    if (header == NOT_ECT || header == inner)
        return inner;
    if (!port->merges_ecn)
        return inner == NOT_IP ? inner : header;
    /* RFC 9600, Table 3. */
    if (inner == ECT_0 || (inner == ECT_1 && header == CE))
        return header;
    return inner == CE && header == ECT_0 ? CE : -1;
}

/* OpenFlow rules cannot set ECN, so the mark enters the packet before the switch sees it. */
INLINE bool copy_ecn(struct arrival *in, const struct settings *port, __u16 ethertype)
{
    __be16 ip[6] = {};
    __u32 length = bpf_xdp_get_buff_len(in->frame) - in->offset;

    if (!port->ecn)
        return !(in->note & NOTE_CCE);
    if (length >= sizeof(ip))
        bpf_xdp_load_bytes(in->frame, in->offset, ip, sizeof(ip));
    __u16 old = bpf_ntohs(ip[0]);
    enum ecn inner = ecn_in_ip(ethertype, length, old);
    int wanted = egress_ecn(port, in->note, inner);
    if (wanted < 0 || wanted == (int)inner)
        return wanted >= 0;

    __u16 new = old ^ (inner ^ wanted) << ecn_shift_in_ip(ethertype);
    ip[0] = bpf_htons(new);
    if (ethertype == IPV4) { /* RFC 1624, equation 3. */
        __u32 sum = (__u16)~bpf_ntohs(ip[5]) + (__u16)~old + new;
        sum = (sum & 0xFFFF) + (sum >> 16);
        ip[5] = bpf_htons((__u16)~(sum + (sum >> 16)));
    }
    return bpf_xdp_store_bytes(in->frame, in->offset, ip, sizeof(ip)) == 0;
}

INLINE int slot_of_tree(const struct settings *port, __u16 root)
{
    for (int i = 0; i < MAX_TREES; i++)
        if (port->tree_roots[i] == root)
            return UNICAST_SLOT + 1 + i;
    return -1;
}

INLINE void load_arriving(void *frame, __u32 offset, void *to, __u32 size)
{
    bpf_xdp_load_bytes(frame, offset, to, size);
}

/* As a tag's priority bits. With the nickname in it, no RBridge repeats the choice of the one before. */
INLINE __be16 choose_lane(struct arrival *in, const struct settings *port, const struct addresses *inner)
{
    __u64 flow = 0;

    if (in->note & NOTE_FLOW_ID)
        __builtin_memcpy(&flow, &in->flow.id, sizeof(in->flow.id));
    else
        flow = hash_flow(load_arriving, in->frame, in->offset, inner, bpf_ntohs(in->flow.ethertype));
    return bpf_htons(mix(mix(0, flow), port->nickname) >> 48 & PRIORITY_MASK);
}

/* Puts the carriage in the place of all that has been read. */
INLINE int replace_headers(struct arrival *in, struct carriage *out)
{
    bool flow = in->note & NOTE_FLOW_ID;
    __u32 size = sizeof(*out) + (flow ? sizeof(in->flow) : 0);

    if (bpf_xdp_adjust_head(in->frame, in->offset - size) ||
        bpf_xdp_store_bytes(in->frame, 0, out, sizeof(*out)) ||
        (flow && bpf_xdp_store_bytes(in->frame, sizeof(*out), &in->flow, sizeof(in->flow))))
        return DISCARD(DROPPED_NO_ROOM);
    return count(FROM_WIRE, XDP_PASS);
}

INLINE int translate(struct arrival *in, const struct settings *port, struct trill_header header)
{
    struct carriage out = {.type = bpf_htons(MPLS)};
    __u16 first = bpf_ntohs(header.first);
    __u16 egress = bpf_ntohs(header.egress), ingress = bpf_ntohs(header.ingress);
    bool multi = first & MULTI_DESTINATION;

    int slot = multi ? slot_of_tree(port, egress) : UNICAST_SLOT;
    if (first & RESERVED_BITS || slot < 0 || egress == 0 || egress > MAX_NICKNAME)
        return SLOW(SLOW_HEADER);
    if (!take_options(in, port, first >> OP_LENGTH_SHIFT & OP_LENGTH_MASK) ||
        (multi && in->note & NOTE_FLOW_ID))
        return SLOW(SLOW_OPTIONS);
    int fine = take_inner(in, port, &out);
    if (fine < 0)
        return SLOW(SLOW_INNER_FRAME);

    if (!multi && egress != port->nickname && !(out.high.tci & bpf_htons(PRIORITY_MASK))) {
        slot = LANE_SLOT;
        out.high.tci |= choose_lane(in, port, &out.inner);
    }

    __u16 ethertype = bpf_ntohs(in->flow.ethertype);
    if (multi || egress == port->nickname || !port->all_trunks) {
        /* No other adapter may see the frame before it is egressed. */
        if (!bpf_map_lookup_elem(&ethertypes, &ethertype))
            return SLOW(SLOW_INNER_FRAME);
        if (!copy_ecn(in, port, ethertype))
            return SLOW(SLOW_ECN);
        in->note &= ~NOTE_FLOW_ID;
    } else if (in->note & NOTE_FLOW_ID) {
        stir(&out.inner.source, &in->flow.id);
        ethertype = TRILL; /* No switch egresses this, so the stirred address cannot escape. */
    }

    __u32 route = fine | slot << SLOT_SHIFT | (multi ? ingress : egress);
    out.route = bpf_htonl(route << LABEL_SHIFT | ((first & MAX_HOP_COUNT) + 1));
    out.ingress = bpf_htonl((VALUE_BIT | ingress) << LABEL_SHIFT | DEFAULT_TTL);
    out.ethertype = bpf_htonl((VALUE_BIT | ethertype) << LABEL_SHIFT | BOTTOM_OF_STACK | in->note);
    return replace_headers(in, &out);
}

/* A neighbour may tag the Designated VLAN although this port does not. */
INLINE bool is_in_designated_vlan(const struct arrival *in, const struct settings *port)
{
    __u16 vlan = bpf_ntohs(in->outer_tag.tci) & VLAN_MASK;

    if (in->outer_tags > 1 || in->outer_tag.type == bpf_htons(S_TAG))
        return false;
    return vlan == port->outer_vlan || (!port->outer_vlan && vlan == port->designated_vlan);
}

/* The switch checks the port, but never sees the outer source (RFC 6325 section 4.5.2). */
INLINE bool is_from_sender(const struct arrival *in, struct trill_header header)
{
    struct tree_and_ingress key = {bpf_ntohs(header.egress), bpf_ntohs(header.ingress)};
    const struct mac *sender = bpf_map_lookup_elem(&senders, &key);

    return sender && mac_value(sender) == mac_value(&in->outer.source);
}

/* The tests of RFC 6325 section 4.6.2. */
INLINE int receive_trill(struct arrival *in, const struct settings *port)
{
    struct trill_header header;
    __u64 destination = mac_value(&in->outer.destination);
    bool group = destination == ALL_RBRIDGES;

    if (!group && destination != mac_value(&port->mac))
        return DISCARD(TRILL_NOT_FOR_US);
    /* The controller decides, because it knows of a new neighbour before we do. */
    if (!bpf_map_lookup_elem(&neighbours, &in->outer.source))
        return SLOW(SLOW_NEIGHBOUR);
    if (!is_in_designated_vlan(in, port))
        return DISCARD(TRILL_WRONG_VLAN);
    if (!TAKE(in, header))
        return DISCARD(TRILL_TRUNCATED);

    __u16 first = bpf_ntohs(header.first);
    if (first & VERSION_BITS)
        return DISCARD(TRILL_VERSION);
    if (!(first & MAX_HOP_COUNT))
        return DISCARD(TRILL_HOP_COUNT);
    if (group != !!(first & MULTI_DESTINATION))
        return DISCARD(TRILL_MULTI_DESTINATION_BIT);
    if (group && port->checks_senders && !is_from_sender(in, header))
        return DISCARD(TRILL_REVERSE_PATH);
    return translate(in, port, header);
}

/* Only a frame that can go nowhere but to the controller may hold the secret. */
INLINE int mark_probe(struct arrival *in, const struct settings *port)
{
    __u8 mark[sizeof(port->mark)];

    if (!is_control_address(&in->outer.destination) || !agent_is_alive(port))
        return XDP_PASS;
    __builtin_memcpy(mark, port->mark, sizeof(mark));
    bpf_xdp_store_bytes(in->frame, in->offset + PROBE_MARK_OFFSET, mark, sizeof(mark));
    return count(PROBES_MARKED, XDP_PASS);
}

/* A station's MPLS must not pass for the carriage, or it could name any label. */
INLINE int hide_mpls(struct arrival *in)
{
    __be16 hidden = bpf_htons(HIDDEN_MPLS);

    if (bpf_xdp_store_bytes(in->frame, in->offset - sizeof(hidden), &hidden, sizeof(hidden)))
        return DISCARD(DROPPED_NO_ROOM);
    return count(NATIVE_MPLS, XDP_PASS);
}

SEC("xdp")
int trill_from_wire(struct xdp_md *frame)
{
    const struct settings *port = current_settings();
    struct arrival in = {.frame = frame, .note = NOTE_PRESENT};
    struct tag tag;

    if (!port || !TAKE(&in, in.outer) || !TAKE(&in, tag.type))
        return XDP_DROP;
#pragma unroll
    for (int i = 0; i < MAX_TAGS && is_tag(tag.type); i++) {
        if (!TAKE(&in, tag.tci))
            return XDP_PASS;
        in.outer_tag = tag;
        in.outer_tags++;
        if (!TAKE(&in, tag.type))
            return XDP_PASS;
    }
    switch (bpf_ntohs(tag.type)) {
    case TRILL:
        return receive_trill(&in, port);
    case PROBE:
        return mark_probe(&in, port);
    case MPLS:
        return port->cable ? XDP_PASS : hide_mpls(&in);
    case HIDDEN_MPLS:
        return DISCARD(DROPPED_RESERVED_ETHERTYPE);
    default:
        return XDP_PASS;
    }
}
