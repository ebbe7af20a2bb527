// BMv2 has one queue for each port, or eight if it is started with --priority-queues 8. It drops a frame
// whose queue it lacks, and tells no one how many it has. So the program tries: it puts the first frame
// that the controller loops in the highest queue, and uses the queues if that frame reaches egress.
enum bit<2> Queues {
    UNTRIED = 0,
    TRIED = 1,
    EIGHT = 2
}

register<bit<2>>(1) queues;

// No station's frame gets the highest queue, so no load makes a trunk fail its Hellos, echoes or test frames.
const bit<3> CONTROL_QUEUE = 7;
// IEEE 802.1Q's mapping to seven traffic classes, with priority 0 lowest. It ranks 1 below 0.
const bit<32> QUEUE_OF_PRIORITY = 0x65443201;

// Puts a frame in the queue of its first tag's priority, as it will be on a trunk.
control ChooseQueue(in headers_t hdr, in metadata_t meta, inout standard_metadata_t std) {
    apply {
        bit<2> known;
        queues.read(known, 0);
        if (known == Queues.UNTRIED && meta.fate == Fate.AS_IT_IS && std.egress_spec == (bit<9>) CPU_PORT) {
            queues.write(0, Queues.TRIED);
            std.priority = CONTROL_QUEUE;
        } else if (known == Queues.EIGHT) {
            if (meta.fate == Fate.PUNT) {
                std.priority = meta.punt == PuntClass.CONTROL ? CONTROL_QUEUE : 0;
            } else if (meta.fate == Fate.AS_IT_IS || (hdr.ethernet.destination == TEST_DESTINATION && meta.oam == 0)) {
                std.priority = CONTROL_QUEUE;
            } else {
                bit<3> priority = meta.label[24:24] == 1 ? meta.mapped_priority : meta.priority;
                if (hdr.trill.isValid()) {
                    priority = hdr.first_tag.priority;
                }
                std.priority = (bit<3>) (QUEUE_OF_PRIORITY >> ((bit<8>) priority << 2));
            }
        }
    }
}

control NoteQueues(in metadata_t meta, in standard_metadata_t std) {
    apply {
        if (meta.fate == Fate.AS_IT_IS && std.priority == CONTROL_QUEUE) {
            queues.write(0, Queues.EIGHT);
        }
    }
}
