package org.onosproject.trill.core.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.core.packet.ControlFrames;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.Hello;
import org.onosproject.trill.core.packet.HelloCodec;
import org.onosproject.trill.core.packet.IsIs;
import org.onosproject.trill.core.packet.Lsp;
import org.onosproject.trill.core.packet.LspCodec;
import org.onosproject.trill.core.packet.LspPdu;
import org.onosproject.trill.core.packet.Snp;
import org.onosproject.trill.core.packet.SnpCodec;

/** A port of a simulated switch. */
public final class SimPort {
    final SimSwitch owner;
    ConnectPoint id;
    MacAddress mac;
    Segment segment;
    boolean up = true;
    VlanSet open = VlanSet.NONE;
    final Map<Integer, Long> orderedOpenAt = new HashMap<>();

    /** The bond at the other end of its cable, if there is one. */
    Bond bond;

    /** Whether it has a wire adapter. */
    public boolean adapter;

    /** Every frame that the controller has sent through it. */
    public final List<EthernetFrame> sent = new ArrayList<>();

    /** The frames that the controller has told its switch to flood from it. */
    public final List<EthernetFrame> released = new ArrayList<>();

    SimPort(SimSwitch owner, ConnectPoint id, MacAddress mac, Segment segment) {
        this.owner = owner;
        this.id = id;
        this.mac = mac;
        this.segment = segment;
    }

    public ConnectPoint id() {
        return id;
    }

    public MacAddress mac() {
        return mac;
    }

    public SimSwitch owner() {
        return owner;
    }

    public Segment segment() {
        return segment;
    }

    /** The VLANs that pass it now, by what its switch really holds. */
    public VlanSet open() {
        return up && owner.powered ? open : VlanSet.NONE;
    }

    /** When the controller sent the update that opened this gate. */
    public long orderedOpenAt(int vlan) {
        return orderedOpenAt.get(vlan);
    }

    /** Whether its switch would pass frames if the carrier came up now. */
    public boolean hasGates() {
        return !open.isEmpty();
    }

    /** Whether the other port is this one, or another leg of the same bond. */
    public boolean leadsWith(SimPort other) {
        return other == this || (bond != null && bond == other.bond);
    }

    public boolean isUp() {
        return up;
    }

    /** The stations' frames that the slow path has sent through it. */
    public List<EthernetFrame> delivered() {
        return sent.stream()
                .filter(
                        frame ->
                                !ControlFrames.isLinkLocal(frame.destination())
                                        && frame.ethertype() != ControlFrames.PROBE_ETHERTYPE)
                .collect(toImmutableList());
    }

    /** The last Hello that a station in this tagged VLAN has received from it. */
    public EthernetFrame lastHelloIn(int vlan) {
        return Lists.reverse(sent).stream()
                .filter(frame -> frame.ethertype() == ControlFrames.IS_IS_ETHERTYPE)
                .filter(frame -> frame.tags().stream().anyMatch(tag -> tag.vlan() == vlan))
                .findFirst()
                .orElseThrow();
    }

    /** The Hellos that it has sent. */
    public List<Hello> hellos() {
        return pdus(IsIs::isHello)
                .map(pdu -> Frames.decode(() -> HelloCodec.decode(pdu)))
                .collect(toImmutableList());
    }

    /** The last Hello that it sent on the link's Designated VLAN. */
    public Hello lastHello() {
        return Lists.reverse(hellos()).stream()
                .filter(each -> each.outerVlan() == each.designatedVlan())
                .findFirst()
                .orElseThrow();
    }

    public List<Lsp> lsps() {
        return pdus(type -> type == IsIs.LSP)
                .map(pdu -> LspCodec.decode(Frames.decode(() -> LspPdu.parse(pdu))))
                .collect(toImmutableList());
    }

    /** The CSNPs and PSNPs of level 1 that it has sent. */
    public List<Snp> snps() {
        return pdus(type -> type == 24 || type == 26)
                .map(pdu -> Frames.decode(() -> SnpCodec.decode(pdu)))
                .collect(toImmutableList());
    }

    /** The IS-IS PDUs of these types that it has sent. */
    public Stream<byte[]> pdus(IntPredicate type) {
        return sent.stream()
                .filter(frame -> frame.ethertype() == ControlFrames.IS_IS_ETHERTYPE)
                .map(EthernetFrame::payload)
                .filter(pdu -> type.test(Frames.decode(() -> IsIs.pduType(pdu))));
    }

    @Override
    public String toString() {
        return id.toString();
    }
}
