// An RBridge with no control plane of its own. docs/p4.md describes the tables.
//
// Ingress only decides, and leaves the headers alone, so that any frame can still go to the
// controller as it arrived. Egress prunes each copy, holds it against the gate, and rewrites it.
#include <core.p4>
#include <v1model.p4>

#include "constants.p4"
#include "headers.p4"
#include "metadata.p4"
#include "options_parser.p4"
#include "parser.p4"
#include "deparser.p4"
#include "drops.p4"
#include "queues.p4"
#include "controller_watch.p4"

#include "ingress/identity.p4"
#include "ingress/classify.p4"
#include "ingress/forwarding_test.p4"
#include "ingress/gate.p4"
#include "ingress/trunk.p4"
#include "ingress/options.p4"
#include "ingress/inner_label.p4"
#include "ingress/flow.p4"
#include "ingress/aggregation.p4"
#include "ingress/storm_control.p4"
#include "ingress/suppress.p4"
#include "ingress/bridge.p4"
#include "ingress/learn.p4"
#include "ingress/route.p4"
#include "ingress/punt.p4"
#include "ingress/clone.p4"
#include "ingress/port_counters.p4"

#include "egress/copies.p4"
#include "egress/member_duty.p4"
#include "egress/prune.p4"
#include "egress/outlet.p4"
#include "egress/decapsulate.p4"
#include "egress/encapsulate.p4"
#include "egress/ecn.p4"
#include "egress/mirror.p4"
#include "egress/packet_in.p4"

// Each port's frames. BMv2 counts a frame that it sends with the length that it arrived with.
counter(256, CounterType.packets_and_bytes) received;
counter(256, CounterType.packets_and_bytes) sent;

control TrillIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    HearController() hear_controller;
    RenewLease() renew_lease;
    Identity() identity;
    Classify() classify;
    ForwardingTest() forwarding_test;
    Gate() gate;
    Trunk() trunk;
    Options() options;
    InnerLabel() inner_label;
    Flow() flow;
    Bridge() bridge;
    Learn() learn;
    Route() route;
    Punt() punt;
    Clone() cloning;
    PortCounters() port_counters;
    Drops() ingress_drops;
    ChooseQueue() queue;

    apply {
        meta.in_port = hdr.packet_out.isValid() ? hdr.packet_out.in_port : (port_t) std.ingress_port;
        if (hdr.packet_out.isValid()) {
            hear_controller.apply(std);
        } else if (std.ingress_port < (bit<9>) CPU_PORT) {
            received.count((bit<32>) std.ingress_port);
        }
        if (hdr.ethernet.isValid() && hdr.ethernet.source[47:3] == FIRST_OAM_SOURCE[47:3]) {
            meta.oam = 1;
        }
        if (hdr.packet_out.isValid() && hdr.packet_out.port != TABLES_PORT && meta.released == 0) {
            // One that names the CPU port comes straight back, which proves the control channel.
            std.egress_spec = (bit<9>) hdr.packet_out.port;
            meta.fate = Fate.AS_IT_IS;
        } else if (hdr.packet_out.isValid() && meta.in_port == LEASE_PORT) {
            renew_lease.apply(meta, std);
        } else if (std.ingress_port == 0 || std.ingress_port > (bit<9>) CPU_PORT) {
            meta.in_port = 0;
            DISCARD(NO_PLAN);
        } else {
            identity.apply(hdr, meta);
        }
        if (meta.fate == Fate.UNDECIDED && meta.in_port == CPU_PORT) {
            forwarding_test.apply(hdr, meta, std);
        } else if (meta.fate == Fate.UNDECIDED) {
            classify.apply(hdr, meta, std);
        }

        if (meta.fate == Fate.NATIVE) {
            gate.apply(hdr, meta);
        } else if (meta.fate == Fate.TRILL) {
            trunk.apply(hdr, meta);
            if (meta.fate != Fate.DROP) {
                options.apply(hdr, meta);
            }
        }
        if (meta.fate == Fate.BRIDGE && hdr.trill.isValid()) {
            inner_label.apply(hdr, meta);
        }

        if (meta.fate == Fate.BRIDGE || meta.fate == Fate.ROUTE) {
            flow.apply(hdr, meta);
        }
        if (meta.fate == Fate.BRIDGE) {
            bridge.apply(hdr, meta, std);
            if (meta.oam == 0) {
                if (meta.reason != DropReason.STORM_CONTROL && meta.fate != Fate.PUNT && meta.released == 0) {
                    learn.apply(hdr, meta);
                }
            } else if (meta.fate == Fate.DELIVER) {
                // The controller gets an OAM frame in place of the stations.
                ANSWER_OAM();
            } else if (meta.flood.to_outlets == 1) {
                meta.flood.to_outlets = 0;
                meta.second_copy = PuntClass.OAM_ANSWER;
            }
        }
        if (meta.fate == Fate.ROUTE && std.egress_spec == 0) {
            route.apply(hdr, meta, std);
        }

        if (meta.punt != PuntClass.NONE) {
            punt.apply(hdr, meta, std);
        }
        cloning.apply(meta);
        port_counters.apply(meta);
        ingress_drops.apply(meta, std);
        queue.apply(hdr, meta, std);
    }
}

control TrillEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Copies() copies;
    Prune() prune;
    Outlet() outlet;
    Decapsulate() decapsulate;
    Encapsulate() encapsulate;
    Ecn() ecn;
    Mirror() mirror;
    SpareController() spare_controller;
    PacketIn() report;
    NoteQueues() note_queues;
    Drops() egress_drops;

    apply {
        bool to_controller = std.egress_port == (bit<9>) CPU_PORT;
        bool cloned = std.instance_type == INGRESS_CLONE || std.instance_type == EGRESS_CLONE;
        bool replica = meta.fate == Fate.REPLICATE;
        hdr.packet_out.setInvalid();
        meta.reason = DropReason.NONE;
        if (cloned) {
            copies.apply(hdr, meta, std);
        } else {
            meta.out_port = (port_t) std.egress_port;
            if (!to_controller && meta.fate != Fate.AS_IT_IS) {
                prune.apply(hdr, meta, std);
                if (meta.fate == Fate.DELIVER) {
                    outlet.apply(hdr, meta);
                }
            }
        }

        if (meta.fate == Fate.DELIVER) {
            decapsulate.apply(hdr);
        } else if (meta.fate == Fate.ROUTE) {
            encapsulate.apply(hdr, meta);
        }
        if ((meta.fate == Fate.DELIVER || meta.fate == Fate.ROUTE) && meta.rbridge.ecn == 1) {
            ecn.apply(hdr, meta, std);
        }
        if (to_controller && meta.fate != Fate.DROP) {
            spare_controller.apply(meta, std);
        }

        if (meta.fate == Fate.DROP) {
            if (replica) {
                // A copy that nobody wanted is no loss.
                meta.reason = DropReason.NONE;
            }
            egress_drops.apply(meta, std);
        } else if (to_controller) {
            report.apply(hdr, meta);
            note_queues.apply(meta, std);
        } else {
            sent.count((bit<32>) std.egress_port);
            if (!cloned) {
                mirror.apply(meta);
            }
        }
    }
}

// The one checksum that changes is updated where it changes, in egress/ecn.p4.
control NoChecksum(inout headers_t hdr, inout metadata_t meta) {
    apply {}
}

V1Switch(TrillParser(), NoChecksum(), TrillIngress(), TrillEgress(), NoChecksum(), TrillDeparser()) main;
