package org.onosproject.trill.openflow;

/**
 * The flow tables, in the order in which a frame can visit them. A frame that matches nothing is
 * dropped, and no rule relies on a more specific one to keep labels apart, so a switch that holds
 * only some of its rules loses frames but does not leak them.
 */
enum Table {
    /** Sorts control frames, carriage and native frames. */
    PORT(0),

    /** Puts a native frame's label in the metadata, if its gate is open. */
    GATE(1),
    /** Gives the controller what the switch cannot carry, while it is still unchanged. */
    ETHERTYPE(2),
    /** Catches a frame that the datapath's cache took for one with a single tag. */
    EXTRA_TAG(3),
    /** Leaves exactly one new C-tag, with the frame's priority. */
    PRIORITY(4),
    /** Counts the frames of known stations. */
    SOURCE(5),
    /** Takes a short cut to a local station, or else writes the second tag. */
    SECOND_TAG(6),
    /** Pushes the first tag, with the mapped priority. */
    FIRST_TAG(7),
    SOURCE_PORT(8),
    DESTINATION_PORT(9),
    /** Folds the TCP or UDP ports into one of a few lanes. */
    LANE(10),
    ENCAPSULATE(11),
    /** Addresses the carriage to one RBridge, or floods it. */
    SEND(12),

    /** Reads the nickname of carriage from a trunk, and checks the reverse path. */
    NICKNAME(13),
    SAVE_PRIORITY(14),
    READ_FIRST_TAG(15),
    READ_SECOND_TAG(16),
    RESTORE_PRIORITY(17),
    /** Passes a frame along its tree. */
    BRANCH(18),

    DECAPSULATE(19),
    RESTORE_ETHERTYPE(20),
    /** The switch has parsed the frame anew, and needs its {@link Note} again. */
    DECAPSULATED(21),
    /** The egress side of the gates. The tables up to the next one hold its longest lists. */
    DELIVER(22),
    DELIVERED(39),

    /** Finds the set of ports over which a route spreads. */
    WAYS(40),
    /** Picks one of them by the lane. */
    SPREAD(41),
    /** Sends unicast carriage that has no lane. */
    ROUTE(42),

    /** Comes after every output, so that its meter can drop nothing but the copy. */
    LEARN(43),
    PUNT(44);

    private final int id;

    Table(int id) {
        this.id = id;
    }

    int id() {
        return id;
    }
}
