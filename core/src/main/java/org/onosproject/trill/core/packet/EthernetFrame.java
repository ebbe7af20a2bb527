package org.onosproject.trill.core.packet;

import com.google.common.collect.ImmutableSet;
import java.util.ArrayList;
import java.util.List;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Tuple;

/** An Ethernet frame without its frame check sequence. */
@Tuple
@Value.Immutable
public interface EthernetFrame {
    int C_TAG = 0x8100;

    /** What some bridge reads as a VLAN tag, besides the C-tag: 802.1ad's, and three older ones. */
    ImmutableSet<Integer> OTHER_TAGS = ImmutableSet.of(0x88A8, 0x9100, 0x9200, 0x9300);

    int MPLS = 0x8847;
    int IPV4 = 0x0800;
    int IPV6 = 0x86DD;

    /** The largest value of the Ethertype field that is an IEEE 802.3 length. */
    int MAX_LENGTH = 1500;

    MacAddress destination();

    MacAddress source();

    /** The leading C-tags, outermost first. An S-tag is just an Ethertype. */
    List<Tag> tags();

    /** The Ethertype after the tags, or the 802.3 length. */
    int ethertype();

    /** All that follows, with any padding. */
    byte[] payload();

    static EthernetFrame parse(byte[] bytes) throws MalformedFrameException {
        ByteReader in = new ByteReader(bytes, "the Ethernet header");
        MacAddress destination = in.mac();
        MacAddress source = in.mac();
        List<Tag> tags = new ArrayList<>();
        int ethertype = in.u16();
        while (ethertype == C_TAG) {
            tags.add(Tag.ofTci(in.u16()));
            ethertype = in.u16();
        }
        return ImmutableEthernetFrame.of(destination, source, tags, ethertype, in.rest());
    }

    /** The inverse of {@link #parse}. It adds no padding: the interface that sends it does. */
    default byte[] toBytes() {
        ByteWriter out = new ByteWriter().mac(destination()).mac(source());
        tags().forEach(tag -> out.u16(C_TAG).u16(tag.tci()));
        return out.u16(ethertype()).bytes(payload()).toBytes();
    }
}
