// BMv2 stops forwarding when its connection to the controller is full, as it becomes if the controller is
// paused or cut off. A controller that runs sends frames all the time. So once it has been silent for a
// second, it gets no more than fits the connection.
const bit<48> SILENCE_MICROSECONDS = 1000000;
const bit<32> BYTES_WHILE_SILENT = 65536;

register<bit<48>>(1) controller_heard_at;
register<bit<32>>(1) bytes_to_controller;

control HearController(in standard_metadata_t std) {
    apply {
        controller_heard_at.write(0, std.ingress_global_timestamp);
        bytes_to_controller.write(0, 0);
    }
}

control SpareController(inout metadata_t meta, in standard_metadata_t std) {
    apply {
        bit<48> heard_at;
        bit<32> bytes;
        controller_heard_at.read(heard_at, 0);
        bytes_to_controller.read(bytes, 0);
        if (bytes < BYTES_WHILE_SILENT) {
            bytes_to_controller.write(0, bytes + std.packet_length);
        } else if (std.egress_global_timestamp > heard_at + SILENCE_MICROSECONDS) {
            DISCARD(NO_CONTROLLER);
        }
    }
}
