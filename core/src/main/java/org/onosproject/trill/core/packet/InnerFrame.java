package org.onosproject.trill.core.packet;

import java.util.List;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.VlanSet;

/** The frame inside TRILL Data, taken apart into its label and the rest. */
@Tuple
@Value.Immutable
public interface InnerFrame {
    Label label();

    /** The tag that holds the native frame's own priority: a label's second, or a VLAN's only. */
    Tag original();

    /** The native frame, with no C-tag: any beyond the label are gone (labelling draft 7.1). */
    EthernetFrame untagged();

    /** A fine-grained label's first tag gets the given priority (RFC 7172 section 4.1). */
    default byte[] toBytes(Profile profile, int mappedPriority) {
        EthernetFrame frame = untagged();
        ByteWriter out = new ByteWriter().mac(frame.destination()).mac(frame.source());
        ImmutableTag first = ImmutableTag.copyOf(original()).withVlan(label().high());
        if (label().isFine()) {
            out.u16(profile.labelEthertype()).u16(first.withPriority(mappedPriority).tci());
            out.u16(profile.labelEthertype()).u16(first.withVlan(label().low()).tci());
        } else {
            out.u16(EthernetFrame.C_TAG).u16(first.tci());
        }
        return out.u16(frame.ethertype()).bytes(frame.payload()).toBytes();
    }

    static InnerFrame parse(Profile profile, byte[] inner) throws MalformedFrameException {
        ByteReader in = new ByteReader(inner, "the inner frame");
        MacAddress destination = in.mac();
        MacAddress source = in.mac();
        int firstType = in.u16();
        Discard.INNER_LABEL.unless(
                firstType == EthernetFrame.C_TAG || firstType == profile.labelEthertype());
        Tag first = Tag.ofTci(in.u16());
        int ethertype = in.u16();

        Tag original = first;
        Label label;
        if (firstType == profile.labelEthertype() && ethertype == firstType) {
            original = Tag.ofTci(in.u16());
            ethertype = in.u16();
            label = Label.fine(first.vlan(), original.vlan());
            Discard.INNER_LABEL.unless(profile.allows(label));
        } else {
            Discard.INNER_LABEL.unless(
                    firstType == EthernetFrame.C_TAG && VlanSet.isVlan(first.vlan()));
            label = Label.vlan(first.vlan());
        }
        while (ethertype == EthernetFrame.C_TAG) {
            in.skip(2);
            ethertype = in.u16();
        }
        return ImmutableInnerFrame.of(
                label,
                original,
                ImmutableEthernetFrame.of(destination, source, List.of(), ethertype, in.rest()));
    }
}
