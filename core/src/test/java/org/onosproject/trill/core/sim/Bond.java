package org.onosproject.trill.core.sim;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparing;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.core.packet.EthernetFrame;
import org.onosproject.trill.core.packet.ImmutableLacpInfo;
import org.onosproject.trill.core.packet.ImmutableLacpdu;
import org.onosproject.trill.core.packet.LacpInfo;
import org.onosproject.trill.core.packet.Lacpdu;

/** A server's bond. It is static, or answers LACP at the fast rate as Open vSwitch does. */
public final class Bond {
    private static final long TIMEOUT = 3000;

    private final Network network;
    private final MacAddress system;
    private final List<SimPort> legs;
    private final Map<SimPort, LacpInfo> partners = new HashMap<>();
    private final Map<SimPort, Long> heardAt = new HashMap<>();
    public boolean lacp;

    /** The legs whose cables lose all frames, and keep their carrier. */
    private final Set<SimPort> cut = new HashSet<>();

    public Bond(Network network, int number, boolean lacp, List<SimPort> legs) {
        this.network = network;
        this.system = Frames.station(number);
        this.lacp = lacp;
        this.legs = legs;
        legs.forEach(leg -> leg.bond = this);
    }

    public List<SimPort> legs() {
        return legs;
    }

    /** The legs on which the server sends and receives. */
    public List<SimPort> enabled() {
        return legs.stream()
                .filter(
                        leg ->
                                leg.up
                                        && (!lacp
                                                || (isSelected(leg)
                                                        && partners.get(leg)
                                                                .has(LacpInfo.IN_SYNC))))
                .collect(toImmutableList());
    }

    /** The server forgets a leg's partner when it loses the carrier. */
    public void setCarrier(SimPort leg, boolean up) {
        heardAt.remove(leg);
        network.setCarrier(leg, up);
    }

    public void setCut(SimPort leg, boolean losesAll) {
        if (losesAll) {
            cut.add(leg);
        } else {
            cut.remove(leg);
        }
    }

    /** Repairs the cables, and sends the LACPDUs that have been getting lost on them. */
    public void repair() {
        List<SimPort> repaired =
                legs.stream()
                        .filter(leg -> cut.contains(leg) && leg.up && lacp)
                        .collect(toImmutableList());
        cut.clear();
        repaired.forEach(leg -> network.receive(leg, lacpdu(leg)));
    }

    private boolean isCurrent(SimPort leg) {
        return leg.up && heardAt.containsKey(leg) && network.now() - heardAt.get(leg) < TIMEOUT;
    }

    /** It bonds the legs that have the key of its best leg. */
    private boolean isSelected(SimPort leg) {
        return isCurrent(leg)
                && legs.stream()
                                .filter(this::isCurrent)
                                .map(partners::get)
                                .min(comparing(partner -> !partner.has(LacpInfo.IN_SYNC)))
                                .orElseThrow()
                                .key()
                        == partners.get(leg).key();
    }

    Optional<EthernetFrame> answer(SimPort leg, EthernetFrame frame) {
        if (!lacp || cut.contains(leg)) {
            return Optional.empty();
        }
        partners.put(leg, Frames.decode(() -> Lacpdu.parse(frame)).actor());
        heardAt.put(leg, network.now());
        return Optional.of(lacpdu(leg));
    }

    private EthernetFrame lacpdu(SimPort leg) {
        int state =
                LacpInfo.ACTIVE
                        | LacpInfo.SHORT_TIMEOUT
                        | LacpInfo.AGGREGATABLE
                        | (isSelected(leg)
                                ? LacpInfo.IN_SYNC | LacpInfo.COLLECTING | LacpInfo.DISTRIBUTING
                                : 0);
        return ImmutableLacpdu.of(
                        ImmutableLacpInfo.of(1, system, 9, 1, legs.indexOf(leg) + 1, state),
                        isCurrent(leg) ? partners.get(leg) : LacpInfo.unknown())
                .toFrame(system);
    }
}
