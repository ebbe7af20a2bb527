// What the controls tell each other.

// What is to become of a frame. Each control takes it one step further.
enum bit<4> Fate {
    UNDECIDED = 0,
    NATIVE = 1,     // to be held against the ingress gate
    TRILL = 2,      // to be checked as TRILL Data
    BRIDGE = 3,     // in a label, where its destination address decides
    ROUTE = 4,      // leaves as TRILL Data
    DELIVER = 5,    // leaves as a native frame
    REPLICATE = 6,  // each copy becomes ROUTE, DELIVER or DROP in egress
    AS_IT_IS = 7,
    PUNT = 8,
    DROP = 9
}

// plan.Identity, with the ways in which the profiles differ. api.Profile explains those.
struct rbridge_t {
    nickname_t nickname;
    bit<1> single_tag;
    bit<1> ecn;
    bit<1> flow_id;
    bit<1> snooping;
    bit<8> congested_depth;
    bit<16> label_ethertype;
    bit<1> labels_look_like_vlans;
    bit<1> tlv_options;
    bit<32> critical_hop_by_hop;
    bit<32> critical_ingress_to_egress;
    bit<32> critical_congestion;
    bit<8> ecn_shift;
    bit<1> merges_ecn;
    bit<1> early_frames;
}

// plan.PortPlan: of the arrival port in ingress, and of the departure port in egress.
struct link_t {
    mac_t mac;
    vlan_t outer_vlan;
    bit<1> trunk;
    bit<1> stations;
    // In ingress only. The VLAN, if any, whose budget untagged frames use.
    vlan_t untagged_vlan;
}

// What the parser found in the TLV options.
struct tlvs_t {
    bit<1> complete;
    DropReason fault;
    DropReason egress_fault;
    bit<1> critical_hop_by_hop;
    bit<1> critical_ingress_to_egress;
    bit<1> has_flow_id;
}

// plan.Flood.
struct flood_t {
    nickname_t tree;
    // The destination if it has an entry of its own, or else zero.
    mac_t group;
    // The egress RBridges of the serial copies, from the low end.
    nicknames_t serial;
    bit<1> served;
    bit<1> to_branches;
    bit<1> to_outlets;
}

// Where the destination address is, if it is known.
struct destination_t {
    port_t port;
    nickname_t rbridge;
    bit<1> aggregated;
    // The controller knows that it is nowhere.
    bit<1> flooded;
    bit<64> lag;
}

// The limit that a frame has exceeded. With no VLAN, it is the port's.
struct limit_t {
    Traffic traffic;
    vlan_t vlan;
}

struct metadata_t {
    @field_list(CLONED)
    port_t in_port;
    @field_list(CLONED)
    port_t out_port;
    // Why the controller is to get the frame, or else a copy of it.
    PuntClass punt;
    // What the controller's first and second copy stand for.
    @field_list(CLONED)
    PuntClass first_copy;
    @field_list(CLONED)
    PuntClass second_copy;

    Fate fate;
    // Counted even if the frame goes on: a tree still carries one that this RBridge must not egress.
    DropReason reason;
    DropReason egress_refusal;
    Refusal refusal;
    limit_t exceeded;

    rbridge_t rbridge;
    link_t link;
    tlvs_t tlvs;
    destination_t destination;
    flood_t flood;
    // The frame leaves by a member of a link aggregation.
    bit<1> to_member;

    @field_list(CLONED)
    label_t label;
    // The VLAN of the gate that has admitted the frame.
    vlan_t vlan;
    bit<3> priority;
    bit<3> mapped_priority;
    bit<1> drop_eligible;

    bit<1> oam;
    bit<1> group_message;
    bit<1> neighbour_advertisement;
    // It is an ARP request or a neighbour solicitation.
    bit<1> address_request;
    bit<32> arp_sender;
    // The controller has returned it to be flooded. It has been counted, limited and learned from.
    bit<1> released;
    // Its gate has ARP and ND suppression.
    bit<1> suppressing;
    // The controller needs a copy, also if it knows the source.
    bit<1> copy_wanted;
    bit<32> transport_ports;
    bit<32> flow;
    // The codepoint of the IP header, and the one that it is to leave with.
    bit<2> ip_ecn;
    bit<2> egress_ecn;

    bit<1> multi_destination;
    nickname_t egress;
    mac_t neighbour;
}

// Macros, because a function would copy all of the metadata in and out.
#define DISCARD(why) { meta.fate = Fate.DROP; meta.reason = DropReason.why; }
#define HAND_OVER(why) { meta.fate = Fate.PUNT; meta.punt = PuntClass.why; }
#define ANSWER_OAM() { meta.fate = Fate.DROP; meta.second_copy = PuntClass.OAM_ANSWER; }
// The VLAN ID of the frame on its link, or zero.
#define LINK_VLAN (hdr.outer_tag.isValid() ? hdr.outer_tag.id \
                   : (!hdr.outer.isValid() && hdr.first_tag.isValid() ? hdr.first_tag.id : 0))

// As ControlFrames.isLinkLocal.
bool is_link_local(in mac_t mac) {
    return mac[47:4] == BRIDGE_BLOCK || mac[47:4] == TRILL_BLOCK || mac == VRP || mac == ECHO_REQUEST
           || mac == TEST_DESTINATION;
}

// Whether some bridge would read a payload of this type as a VLAN tag.
bool is_foreign_tag(in bit<16> ethertype) {
    return ethertype == S_TAG || ethertype == 0x9100 || ethertype == 0x9200 || ethertype == 0x9300;
}

bool contains(in port_set_t ports, in port_t port) {
    return (ports >> port) & 1 == 1;
}

bool is_reserved(in nickname_t nickname) {
    return nickname == 0 || nickname >= FIRST_RESERVED_NICKNAME;
}
