package org.onosproject.trill.core.packet;

import static com.google.common.base.Preconditions.checkState;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.onosproject.trill.api.Profile;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.core.sim.Frames;

/**
 * Each parser, as Jazzer drives it. It may refuse its input in its own way, and must not fail in
 * any other. What it accepts must encode to something that it reads as the same.
 */
public enum FuzzTarget {
    ETHERNET {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            EthernetFrame frame = EthernetFrame.parse(input);
            checkState(Arrays.equals(frame.toBytes(), input));
            Bpdu.parse(frame);
            GroupMessage.parse(frame);
            AddressMessage.parse(frame);
            if (Lacpdu.matches(frame)) {
                Lacpdu pdu = Lacpdu.parse(frame);
                checkState(Lacpdu.parse(pdu.toFrame(frame.source())).equals(pdu));
            }
        }

        @Override
        Stream<byte[]> seeds() {
            return Stream.of(
                    LacpduTest.SAMPLE.toBytes(),
                    AddressFrames.query(AddressFrames.IPV4_QUERIER, Frames.FOREIGN_MAC).toBytes(),
                    AddressFrames.query(AddressFrames.IPV6_QUERIER, Frames.FOREIGN_MAC).toBytes(),
                    BpduTest.frame("0000 02 02" + "00".repeat(32)),
                    GroupFrames.igmp(IGMP_REPORT).toBytes(),
                    GroupFrames.mld(MLD_REPORT).toBytes());
        }
    },

    /** Behind right checksums, which a fuzzer would rarely find. */
    GROUP_MESSAGE {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            boolean mld = input.length > 0 && input[0] < 0;
            GroupMessage.parse(mld ? GroupFrames.mld(input) : GroupFrames.igmp(input))
                    .ifPresent(message -> message.joined().forEach(GroupMessage::macOf));
        }

        @Override
        Stream<byte[]> seeds() {
            return Stream.of(IGMP_REPORT, MLD_REPORT);
        }
    },

    HELLO {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            Hello hello = HelloCodec.decode(input);
            hello.appointments().forEach(AppointedRange::vlans);
            checkState(
                    Frames.decode(() -> HelloCodec.decode(HelloCodec.encode(hello))).equals(hello));
        }

        @Override
        Stream<byte[]> seeds() {
            return samples().map(samples -> HelloCodec.encode(samples.hello()));
        }
    },

    LSP {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            byte[] pdu = input.clone();
            if (pdu.length >= LspPdu.HEADER && pdu[26] >= 0) {
                ByteBuffer.wrap(pdu).putShort(8, (short) pdu.length).putShort(24, (short) 0);
                FletcherChecksum.seal(pdu);
            }
            Lsp lsp = LspCodec.decode(LspPdu.parse(pdu));
            List<Interest> again = new ArrayList<>();
            LspCodec.encode(lsp)
                    .forEach(fragment -> again.addAll(LspCodec.decode(fragment).interests()));
            checkState(ImmutableLsp.copyOf(lsp).withInterests(again).vlans().equals(lsp.vlans()));
        }

        @Override
        Stream<byte[]> seeds() {
            return samples()
                    .flatMap(samples -> LspCodec.encode(samples.lsp()).stream())
                    .map(LspPdu::toBytes);
        }
    },

    /** Sequence numbers PDUs and MTU PDUs, with the authentication that all IS-IS PDUs share. */
    FLOODING {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            AuthenticationTest.SIGNER.whyRefused(input);
            checkState(Authentication.unsigned(input).length <= input.length);
            if (MtuPdu.is(IsIs.pduType(input))) {
                MtuPdu pdu = MtuPdu.parse(input);
                checkState(
                        Frames.decode(() -> MtuPdu.parse(pdu.toBytes(AuthenticationTest.SIGNER)))
                                        .probeId()
                                == pdu.probeId());
            } else {
                Snp snp = SnpCodec.decode(input);
                checkState(Frames.decode(() -> SnpCodec.decode(SnpCodec.encode(snp))).equals(snp));
            }
        }

        @Override
        Stream<byte[]> seeds() {
            return AuthenticationTest.pdus().stream()
                    .flatMap(pdu -> Stream.of(pdu, AuthenticationTest.SIGNER.sign(pdu)));
        }
    },

    /** The lowest bit of the hop count chooses the profile. */
    TRILL_DATA {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            Profile profile = input.length > 1 && input[1] % 2 == 0 ? Profile.DRAFT : Profile.RFC;
            TrillData data = TrillData.parse(profile, input);
            checkState(Arrays.equals(data.toBytes(), input) && data.priority() < 8);
            EthernetFrame inner = InnerFrame.parse(profile, data.inner()).untagged();
            if (data.options().isPresent()) {
                Options options = data.options().get();
                options.checkHopByHop();
                options.checkEgress(true);
                checkState(
                        options.ecn().egress(profile, inner).payload().length
                                == inner.payload().length);
            }
        }

        @Override
        Stream<byte[]> seeds() {
            return samples().map(samples -> samples.trillData(Profile.DRAFT).toBytes());
        }
    },

    PROBE {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            Probe probe = Probe.parse(input);
            checkState(Frames.decode(() -> Probe.parse(probe.toBytes())).equals(probe));
        }

        @Override
        Stream<byte[]> seeds() {
            return Stream.of(ImmutableProbe.of(Probe.Kind.ECHO, 0, SystemId.of(1), 2, 3).toBytes());
        }
    },

    /** With it come the readers of labels, VLAN lists, nicknames and ports. */
    CONFIGURATION {
        @Override
        void parse(byte[] input) throws MalformedFrameException {
            try {
                ConfigReader.read(input);
            } catch (InvalidConfigException e) {
                throw new MalformedFrameException(e.getMessage());
            }
        }

        @Override
        Stream<byte[]> seeds() {
            return Stream.of(
                    ("{'profile':'draft','holdingTime':9,'trees':2,'rbridges':{'of:0000000000000001':{'nickname':257,'ecn':true}},"
                                    + "'ports':{'of:0000000000000001/3':{'mode':'auto','vlans':'10,20-29','untagged':10,'labels':{'10':'100.7','20-29':'101.0'},'priorityMap':{'5':2}}},"
                                    + "'appointments':[{'port':'of:0000000000000001/3','vlans':'10'}]}")
                            .replace('\'', '"')
                            .getBytes(UTF_8));
        }
    };

    private static final byte[] IGMP_REPORT = Hex.bytes("22000000 00000001 04000000 EF010203");
    private static final byte[] MLD_REPORT =
            Hex.bytes("8F000000 00000001 04000000 FF05" + "01".repeat(14));

    private static FuzzTarget chosen;

    abstract void parse(byte[] input) throws MalformedFrameException;

    /** Valid inputs, from which the fuzzer starts. */
    abstract Stream<byte[]> seeds();

    public static void fuzzerInitialize(String[] arguments) {
        chosen = valueOf(arguments[0]);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        try {
            chosen.parse(input);
        } catch (MalformedFrameException e) {
            checkState(!e.getMessage().isEmpty());
        }
    }

    private static Stream<Samples> samples() {
        return IntStream.range(0, 20).mapToObj(Samples::new);
    }
}
