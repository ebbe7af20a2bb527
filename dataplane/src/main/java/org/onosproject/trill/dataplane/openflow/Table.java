package org.onosproject.trill.dataplane.openflow;

/**
 * The flow tables, in the order in which a frame can visit them. A frame that matches nothing is
 * dropped, and no rule relies on a more specific one to keep labels apart, so a switch that holds
 * only some of its rules loses frames but does not leak them.
 *
 * <p>Tables 6 to 44 stay empty. The first release gave them other meanings, and a switch holds
 * rules of both while it is upgraded.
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
    /** Takes a short cut to a station on this switch. */
    LOCAL_STATION(45),
    SOURCE_PORT(46),
    DESTINATION_PORT(47),
    /** Folds the TCP or UDP ports into a lane. */
    LANE(48),
    /** Pushes the labels, and the second tag. */
    ENCAPSULATE(49),
    SECOND_TAG(50),
    /** Pushes the first tag, with the mapped priority. */
    FIRST_TAG(51),
    /** Addresses the carriage to one RBridge, or floods it. */
    SEND(52),

    /** Reads the nickname of carriage from a trunk, and checks the reverse path. */
    NICKNAME(53),
    SAVE_PRIORITY(54),
    READ_FIRST_TAG(55),
    READ_SECOND_TAG(56),
    RESTORE_PRIORITY(57),
    /** Passes a frame along its tree. */
    BRANCH(58),

    DECAPSULATE(59),
    RESTORE_ETHERTYPE(60),
    /** The switch has parsed the frame anew, and needs its {@link RegisterMark} again. */
    DECAPSULATED(61),
    /** The egress side of the gates. The tables up to the next one hold its longest lists. */
    DELIVER(62),
    DELIVERED(79),

    /** Routes the unicast of this switch's own stations that needs a way of its own. */
    INGRESS_ROUTE(80),
    /** Sends unicast carriage to its one next hop, or finds its set of next hops. */
    ROUTE(81),
    /** These three fold one bit of each address into the lane. */
    FIRST_ADDRESS_BIT(82),
    SECOND_ADDRESS_BIT(83),
    THIRD_ADDRESS_BIT(84),
    READ_LANE(85),
    WRITE_LANE(86),
    /** Picks a next hop by the lane. */
    SPREAD(87),

    /** Comes after every output, so that its meter can drop nothing but the copy. */
    LEARN(88),
    PUNT(89);

    private final int id;

    Table(int id) {
        this.id = id;
    }

    int id() {
        return id;
    }
}
