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

#include "ingress/identity.p4"
#include "ingress/classify.p4"
#include "ingress/gate.p4"
#include "ingress/trunk.p4"
#include "ingress/options.p4"
#include "ingress/inner_label.p4"
#include "ingress/flow.p4"
#include "ingress/bridge.p4"
#include "ingress/route.p4"
#include "ingress/punt.p4"

#include "egress/prune.p4"
#include "egress/outlet.p4"
#include "egress/encapsulate.p4"
#include "egress/ecn.p4"

control TrillIngress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Identity() identity;
    Classify() classify;
    Gate() gate;
    Trunk() trunk;
    Options() options;
    InnerLabel() inner_label;
    Flow() flow;
    Bridge() bridge;
    Route() route;
    Punt() punt;
    Drops() ingress_drops;

    apply {
        meta.in_port = (port_t) std.ingress_port;
        if (hdr.packet_out.isValid()) {
            // One that names the CPU port comes straight back, which proves the control channel.
            std.egress_spec = (bit<9>) hdr.packet_out.port;
            hdr.packet_out.setInvalid();
            meta.fate = Fate.AS_IT_IS;
            exit;
        }
        identity.apply(hdr, meta);
        if (meta.fate == Fate.UNDECIDED) {
            classify.apply(hdr, meta, std);
        }
        if (meta.fate == Fate.NATIVE) {
            gate.apply(hdr, meta);
        } else if (meta.fate == Fate.TRILL) {
            trunk.apply(hdr, meta);
            if (meta.fate != Fate.DROP) {
                options.apply(hdr, meta);
            }
            if (meta.fate == Fate.BRIDGE) {
                inner_label.apply(hdr, meta);
            }
        }
        if (meta.fate == Fate.BRIDGE) {
            bridge.apply(hdr, meta, std);
        }
        if (meta.fate == Fate.ROUTE || meta.fate == Fate.REPLICATE) {
            flow.apply(hdr, meta);
        }
        if (meta.fate == Fate.ROUTE) {
            route.apply(hdr, meta, std);
        }
        if (meta.punt != PuntClass.NONE) {
            punt.apply(meta, std);
        }
        ingress_drops.apply(meta, std);
    }
}

control TrillEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    Prune() prune;
    Outlet() outlet;
    Encapsulate() encapsulate;
    Ecn() ecn;
    Drops() egress_drops;

    apply {
        if (std.egress_port == (bit<9>) CPU_PORT) {
            hdr.packet_in.setValid();
            hdr.packet_in.port = meta.in_port;
            hdr.packet_in.punt_class = meta.punt;
            exit;
        }
        if (meta.fate == Fate.AS_IT_IS) {
            exit;
        }
        bool replica = meta.fate == Fate.REPLICATE;
        meta.reason = DropReason.NONE;
        prune.apply(hdr, meta, std);
        if (meta.fate == Fate.DELIVER) {
            outlet.apply(hdr, meta);
        } else if (meta.fate == Fate.ROUTE) {
            encapsulate.apply(hdr, meta);
        }
        if (meta.fate != Fate.DROP && meta.rbridge.ecn == 1) {
            ecn.apply(hdr, meta, std);
        }
        if (replica) {
            // A copy that nobody wanted is no loss.
            meta.reason = DropReason.NONE;
        }
        egress_drops.apply(meta, std);
    }
}

// The one checksum that changes is updated where it changes, in egress/ecn.p4.
control NoChecksum(inout headers_t hdr, inout metadata_t meta) {
    apply {}
}

V1Switch(TrillParser(), NoChecksum(), TrillIngress(), TrillEgress(), NoChecksum(), TrillDeparser()) main;
