package org.onosproject.trill.core.packet;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.Comparator.comparingLong;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSetMultimap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.Nickname;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.VlanSet;

/** Random values of every kind that has a codec. */
final class Samples {
    private final Random random;

    Samples(long seed) {
        random = new Random(seed);
    }

    static EthernetFrame isIsFrame(byte[] pdu) {
        return ImmutableEthernetFrame.of(
                ControlFrames.ALL_IS_IS_RBRIDGES,
                MacAddress.valueOf("02:00:00:00:00:01"),
                List.of(),
                ControlFrames.IS_IS_ETHERTYPE,
                pdu);
    }

    Hello hello() {
        boolean p2p = random.nextInt(4) == 0;
        ImmutableHello.Builder hello =
                ImmutableHello.builder()
                        .pointToPoint(p2p)
                        .systemId(systemId())
                        .holdingTime(bits(16))
                        .pseudonode(bits(8))
                        .portId(bits(16))
                        .nickname(maybe(this::nickname))
                        .appointedForwarder(flag())
                        .accessPort(flag())
                        .vlanMapping(flag())
                        .bypassPseudonode(flag())
                        .trunkPort(flag())
                        .outerVlan(bits(12))
                        .designatedVlan(bits(12))
                        .enabledVlans(maybe(this::vlans))
                        .appointedVlans(maybe(this::vlans))
                        .appointments(
                                some(
                                        100,
                                        () ->
                                                ImmutableAppointedRange.of(
                                                        nickname(), bits(12), bits(12))))
                        .helloReduction(flag())
                        .optionSupport(ImmutableCapabilities.of(bits(31)))
                        .extendedFlooding(flag())
                        .signature(maybe(() -> bytes(random.nextInt(256))));
        if (!p2p) {
            hello.priority(bits(7))
                    .lanId(systemId())
                    .smallest(flag())
                    .largest(flag())
                    .neighbours(
                            ImmutableList.sortedCopyOf(
                                    comparingLong(MacAddress::toLong), some(70, this::mac)));
        } else if (flag()) {
            hello.p2pCircuit(bits(31)).p2pNeighbour(systemId()).p2pNeighbourCircuit(bits(31));
        }
        return hello.build();
    }

    Lsp lsp() {
        ImmutableSetMultimap.Builder<Label, MacAddress> groups = ImmutableSetMultimap.builder();
        some(8, this::label).forEach(label -> groups.putAll(label, some(80, this::mac)));
        return ImmutableLsp.builder()
                .systemId(systemId())
                .sequence(Integer.toUnsignedLong(random.nextInt()))
                .lifetime(1 + bits(15))
                .capabilities(maybe(() -> ImmutableCapabilities.of(random.nextInt())))
                .nicknames(
                        some(60, () -> ImmutableNicknameRecord.of(nickname(), bits(8), bits(16))))
                .trees(maybe(() -> ImmutableTreeCounts.of(bits(16), bits(16), bits(16))))
                .treeRoots(some(150, this::nickname))
                .treesUsed(some(6, this::nickname))
                .neighbours(
                        some(
                                60,
                                () ->
                                        ImmutableIsNeighbour.of(
                                                NodeId.of(systemId(), bits(8)), bits(24))))
                .interests(some(400, this::interest))
                .groups(groups.build())
                .build();
    }

    TrillData trillData(Profile profile) {
        return ImmutableTrillData.builder()
                .reserved(bits(2))
                .multiDestination(flag())
                .hopCount(bits(6))
                .egress(bits(16))
                .ingress(bits(16))
                .options(maybe(() -> options(profile)))
                .inner(
                        ImmutableEthernetFrame.copyOf(frame())
                                .withTags(Tag.ofTci(1 + bits(11)))
                                .toBytes())
                .build();
    }

    EthernetFrame frame() {
        return ImmutableEthernetFrame.of(
                mac(), mac(), some(4, () -> Tag.ofTci(bits(16))), bits(15), bytes(bits(6)));
    }

    private Options options(Profile profile) {
        Map<Integer, OptionTlv> tlvs = new HashMap<>();
        int room = profile.hasTlvOptions() ? Options.MAX_SIZE - 4 : 0;
        while (room > 0 && random.nextInt(5) > 0) {
            OptionTlv tlv =
                    ImmutableOptionTlv.of(
                            flag(), flag(), bits(6), flag(), bytes(random.nextInt(room - 1)));
            tlvs.put(tlv.firstByte(), tlv);
            room -= tlv.size();
        }
        return OptionSamples.of(profile, bits(30), tlvs.values());
    }

    private Interest interest() {
        boolean fine = flag();
        TreeSet<Label> ends = new TreeSet<>(List.of(label(fine), label(fine)));
        return ImmutableInterest.of(ends.first(), ends.last(), flag(), flag())
                .withLostCounter(bits(31))
                .withRootBridges(some(2, this::mac));
    }

    private VlanSet vlans() {
        int oneIn = 1 << random.nextInt(14);
        return VlanSet.ALL.filter(vlan -> random.nextInt(oneIn) == 0);
    }

    private Label label() {
        return label(flag());
    }

    private Label label(boolean fine) {
        return fine ? Label.fine(bits(24)) : Label.vlan(1 + random.nextInt(VlanSet.MAX));
    }

    private Nickname nickname() {
        return Nickname.of(1 + random.nextInt(Nickname.MAX));
    }

    private SystemId systemId() {
        return SystemId.of(random.nextLong() >>> 16);
    }

    private MacAddress mac() {
        return MacAddress.valueOf(bytes(6));
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private int bits(int count) {
        return random.nextInt() >>> (32 - count);
    }

    private boolean flag() {
        return random.nextBoolean();
    }

    private <T> Optional<T> maybe(Supplier<T> value) {
        return flag() ? Optional.of(value.get()) : Optional.empty();
    }

    /** Mostly few, and sometimes enough to need several TLVs. */
    private <T> List<T> some(int most, Supplier<T> value) {
        return Stream.generate(value)
                .limit(random.nextInt(1 + (flag() ? most : Math.min(most, 2))))
                .collect(toImmutableList());
    }
}
