// BMv2 has one queue for each port, or eight if it is started with --priority-queues 8. It drops a frame
// whose queue it lacks, and tells no one how many it has. So the program tries: it puts the first frame
// that the controller loops in the highest queue, and uses the queues if that frame reaches egress.
enum bit<2> Queues {
    UNTRIED = 0,
    TRIED = 1,
    EIGHT = 2
}

register<bit<2>>(1) queues;

const bit<3> HIGHEST_QUEUE = 7;

// Puts a frame in the queue of its first tag's priority, as it will be on a trunk.
control ChooseQueue(in headers_t hdr, in metadata_t meta, inout standard_metadata_t std) {
    apply {
        bit<2> known;
        queues.read(known, 0);
        if (known == Queues.UNTRIED && meta.fate == Fate.AS_IT_IS && std.egress_spec == (bit<9>) CPU_PORT) {
            queues.write(0, Queues.TRIED);
            std.priority = HIGHEST_QUEUE;
        } else if (known == Queues.EIGHT) {
            bit<3> priority = meta.priority;
            if (meta.fate == Fate.PUNT) {
                priority = meta.punt == PuntClass.CONTROL ? HIGHEST_QUEUE : 0;
            } else if (meta.fate == Fate.AS_IT_IS || (hdr.ethernet.destination == TEST_DESTINATION && meta.oam == 0)) {
                // No load may make a trunk fail its Hellos, echoes or test frames.
                priority = HIGHEST_QUEUE;
            } else if (hdr.trill.isValid()) {
                priority = hdr.first_tag.priority;
            } else if (meta.label[24:24] == 1) {
                priority = meta.mapped_priority;
            }
            // IEEE 802.1Q ranks priority 1 below 0.
            std.priority = priority < 2 ? priority ^ 1 : priority;
        }
    }
}

control NoteQueues(in metadata_t meta, in standard_metadata_t std) {
    apply {
        if (meta.fate == Fate.AS_IT_IS && std.priority == HIGHEST_QUEUE) {
            queues.write(0, Queues.EIGHT);
        }
    }
}
