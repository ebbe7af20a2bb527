package org.onosproject.trill.core.packet;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.common.hash.Hashing;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.core.sim.Frames;

class AuthenticationTest {
    private static final IsisKey KEY =
            IsisKey.of(
                    7, IsisKey.Algorithm.HMAC_SHA_256, "secret".getBytes(StandardCharsets.UTF_8));
    static final Authentication SIGNER = with(KEY);

    private static Authentication with(IsisKey key) {
        return new Authentication(List.of(key), OptionalInt.of(key.id()), true);
    }

    /** One PDU of each kind. */
    static List<byte[]> pdus() {
        LspPdu lsp =
                LspCodec.encode(
                                ImmutableLsp.builder()
                                        .systemId(SystemId.of(1))
                                        .sequence(5)
                                        .lifetime(1200)
                                        .build())
                        .get(0);
        List<byte[]> pdus =
                Lists.newArrayList(
                        lsp.toBytes(),
                        HelloCodec.encode(Frames.foreignHello().build()),
                        ImmutableMtuPdu.of(100, 3, SystemId.of(1), Optional.empty())
                                .toBytes(Authentication.NONE));
        for (Scope scope : Scope.values()) {
            Snp csnp = SnpCodec.complete(scope, SystemId.of(1), List.of(lsp.entry())).get(0);
            pdus.add(LspPdu.purge(scope, lsp.entry().id(), 5).toBytes());
            pdus.add(SnpCodec.encode(csnp));
            pdus.add(SnpCodec.encode(ImmutableSnp.copyOf(csnp).withRange(Optional.empty())));
        }
        return pdus;
    }

    @ParameterizedTest
    @EnumSource(IsisKey.Algorithm.class)
    void everyKindOfPduIsVerifiedAndNoChangedOneIs(IsisKey.Algorithm algorithm) throws Exception {
        Authentication signer = with(IsisKey.of(7, algorithm, new byte[] {1, 2, 3}));
        for (byte[] pdu : pdus()) {
            byte[] signed = signer.sign(pdu);
            assertThat(signer.whyRefused(Arrays.copyOf(signed, signed.length + 9))).isEmpty();
            assertThat(signer.whyRefused(pdu)).contains("is not authenticated");
            assertThat(SIGNER.whyRefused(signed).orElseThrow()).contains("another secret");
            signed[13] ^= 1;
            assertThat(signer.whyRefused(signed)).isPresent();
        }
    }

    /**
     * The secret is longer than the digest and shorter than the block, where RFC 5310 departs from
     * plain HMAC.
     */
    @Test
    void theDigestIsThatOfTheRfc() throws Exception {
        byte[] secret = new byte[40];
        byte[] signed =
                with(IsisKey.of(0x0102, IsisKey.Algorithm.HMAC_SHA_256, secret))
                        .sign(pdus().get(0));
        String start =
                "831B 0100 1201 0001 004B %s 000000000001 0000 00000005 %s 01 01020100 8101C0 0E0205BE 0A23 03 0102";
        byte[] covered = Hex.bytes(String.format(start, "0000", "0000") + "878FE1F3".repeat(8));
        byte[] digest =
                Hashing.hmacSha256(Hashing.sha256().hashBytes(secret).asBytes())
                        .hashBytes(covered)
                        .asBytes();

        LspPdu lsp = LspPdu.parse(signed);
        assertThat(signed)
                .startsWith(
                        Hex.bytes(
                                String.format(
                                        start,
                                        "04B0",
                                        String.format("%04X", lsp.entry().checksum()))))
                .endsWith(digest);
        assertThat(
                        with(IsisKey.of(0x0102, IsisKey.Algorithm.HMAC_SHA_256, secret))
                                .whyRefused(lsp.toBytes(17)))
                .as("aged")
                .isEmpty();
    }

    @Test
    void anyStoredKeyVerifiesAndTheTransitionModeOnlySigns() throws Exception {
        IsisKey next = IsisKey.of(8, IsisKey.Algorithm.HMAC_SHA_512, new byte[] {9});
        byte[] hello = pdus().get(1);
        byte[] signed = with(next).sign(hello);
        assertThat(SIGNER.whyRefused(signed)).contains("is signed with key 8, which is not stored");
        assertThat(
                        new Authentication(List.of(KEY, next), OptionalInt.of(7), true)
                                .whyRefused(signed))
                .isEmpty();

        Authentication transition = new Authentication(List.of(KEY), OptionalInt.of(7), false);
        assertThat(transition.whyRefused(hello)).isEmpty();
        assertThat(SIGNER.whyRefused(transition.sign(hello))).isEmpty();
        assertThat(Authentication.unsigned(signed)).isEqualTo(hello);
    }

    @Test
    void anMtuPduHasItsSizeWithAndWithoutAuthentication() throws Exception {
        for (int size = 1400; size < 1800; size++) {
            MtuPdu ack = ImmutableMtuPdu.of(size, 3, SystemId.of(1), Optional.of(SystemId.of(2)));
            for (Authentication authentication : List.of(SIGNER, Authentication.NONE)) {
                assertThat(MtuPdu.parse(ack.toBytes(authentication))).isEqualTo(ack);
            }
        }
    }

    @Test
    void tsharkFindsNothingMalformedAndReadsTheKeyId() throws Exception {
        List<byte[]> frames =
                Lists.transform(pdus(), pdu -> Samples.isIsFrame(SIGNER.sign(pdu)).toBytes());
        assertThat(Tshark.fields(frames, "isis && !_ws.malformed", "frame.number"))
                .hasSameSizeAs(frames);
        assertThat(
                        Tshark.fields(
                                frames.subList(0, 1),
                                "isis.lsp.checksum.status == 1",
                                "isis.clv.key_id"))
                .containsExactly("7");
    }
}
