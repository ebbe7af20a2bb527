package org.onosproject.trill.dataplane.openflow;

/**
 * The flow tables, in the order in which a frame can visit them. docs/openflow.md gives the
 * matches, actions and successors of each.
 *
 * <p>A frame that matches no rule is dropped, and no rule relies on a more specific one to keep
 * labels apart. So a switch that holds only some of its rules loses frames, but does not leak them.
 *
 * <p>Tables 6 to 44 stay empty. The first release used them differently, and a switch holds rules
 * of both releases during an upgrade.
 */
enum Table {
    /** Separates control frames, encapsulated frames and native frames. */
    PORT(0),

    /** Puts a native frame's label in the metadata, if its gate is open. */
    GATE(1),
    /** Punts the frames that the switch cannot encapsulate, before anything has changed them. */
    ETHERTYPE(2),
    /** Punts a frame with two tags that the datapath's cache mistook for a frame with one. */
    EXTRA_TAG(3),
    /** Leaves the frame with exactly one new C-tag, which has the frame's priority. */
    PRIORITY(4),
    /** Marks the source as known or unknown, and counts the frames of each known station. */
    SOURCE(5),
    /** Lets a frame for a station on this switch skip encapsulation. */
    LOCAL_STATION(45),
    /** Saves three bits of the TCP or UDP source port. */
    SOURCE_PORT(46),
    /** Saves three bits of the TCP or UDP destination port. It also holds the lease. */
    DESTINATION_PORT(47),
    /** Combines the bits of both ports into the flow hash. */
    HASH_PORTS(48),
    /** Pushes the MPLS labels and the second tag. */
    ENCAPSULATE(49),
    /** Writes the label's low part into the second tag. */
    SECOND_TAG(50),
    /** Pushes the first tag, with the mapped priority. */
    FIRST_TAG(51),
    /** Addresses the encapsulated frame to one RBridge, or passes it on to be flooded. */
    SEND(52),
    /** Limits the broadcasts of an endpoint. */
    ENDPOINT_BROADCAST(53),
    /** Limits the broadcasts of a port. */
    PORT_BROADCAST(54),
    /** Limits the other multicast and the unknown unicast of an endpoint. */
    ENDPOINT_STORM(55),
    /** Limits the other multicast and the unknown unicast of a port. */
    PORT_STORM(56),
    /** Floods a frame that this switch has ingressed. */
    FLOOD(57),

    /** Reads the nickname of a frame from a trunk, and makes the reverse-path check. */
    NICKNAME(58),
    /** Saves the first tag's priority in the mark. */
    SAVE_PRIORITY(59),
    /** Copies the label's high part to the metadata, and pops the first tag. */
    READ_FIRST_TAG(60),
    /** Copies the label's low part to the metadata. */
    READ_SECOND_TAG(61),
    /** Pushes the first tag again, with the saved priority. */
    RESTORE_PRIORITY(62),
    /** Copies a multi-destination frame to the branches of its tree. */
    BRANCH(63),

    /** Takes the unicast for the stations behind one link aggregation. */
    AGGREGATION(64),
    /** Saves the exclusive or of three bits of both MAC addresses. */
    SHARE_ADDRESSES(65),
    /** Combines those bits with the flow hash into the frame's share. */
    SHARE(66),
    /** Chooses one of an aggregation's RBridges by the share. */
    SPREAD(67),

    /** Pops the remaining tag and the first MPLS label. */
    DECAPSULATE(68),
    /** Pops the second MPLS label, and notes if a peer or a foreign RBridge ingressed the frame. */
    READ_INGRESS(69),
    /** Pops the last MPLS label, which holds the frame's Ethertype. */
    RESTORE_ETHERTYPE(70),
    /** Restores the mark, which the switch lost when it parsed the frame again. */
    DECAPSULATED(71),
    /** The egress side of the gates. A long action list continues in tables 73 to 88. */
    DELIVER(72),
    /** Passes a delivered frame on to {@link #LEARN} if its source is unknown or foreign. */
    DELIVERED(89),

    /** This table and the next four hash a decapsulated frame, to choose a member. */
    MEMBER_SOURCE_PORT(90),
    MEMBER_DESTINATION_PORT(91),
    MEMBER_HASH_PORTS(92),
    MEMBER_ADDRESSES(93),
    MEMBER_SHARE(94),
    /** Chooses one of an aggregation's members on this switch by the share. */
    MEMBER(95),

    /** Routes locally ingressed unicast that has an unknown source or leaves by its own port. */
    INGRESS_ROUTE(96),
    /** Sends encapsulated unicast to its only next hop, or looks up its set of next hops. */
    ROUTE(97),
    /** This table and the next two each mix one bit of both MAC addresses into the flow hash. */
    FIRST_ADDRESS_BIT(98),
    SECOND_ADDRESS_BIT(99),
    THIRD_ADDRESS_BIT(100),
    /** Reads the flow hash that an earlier switch put in the first tag. */
    READ_HASH(101),
    /** Puts the flow hash in the first tag, for the next switch. */
    WRITE_HASH(102),
    /** Chooses a next hop by the flow hash. */
    NEXT_HOP(103),

    /** Makes the copy for learning. It follows every output, so its meter drops only the copy. */
    LEARN(104),
    /** Meters the frames for the controller, and sends them there. */
    PUNT(105);

    private final int id;

    Table(int id) {
        this.id = id;
    }

    int id() {
        return id;
    }

    /** Whether only the first release used the table with this number. */
    static boolean isRetired(int id) {
        return id > SOURCE.id && id < LOCAL_STATION.id;
    }
}
