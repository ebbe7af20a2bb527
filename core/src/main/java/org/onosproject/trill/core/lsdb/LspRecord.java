package org.onosproject.trill.core.lsdb;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import java.util.Base64;
import java.util.Optional;
import org.immutables.value.Value;
import org.onlab.packet.MacAddress;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.core.packet.LspPdu;
import org.onosproject.trill.core.packet.MalformedFrameException;
import org.onosproject.trill.core.packet.Scope;

/**
 * The stored form of a foreign LSP. It is a hint: it keeps routes through a change of leader, and
 * flooding corrects it.
 */
@Value.Immutable
@JsonDeserialize(as = ImmutableLspRecord.class)
public interface LspRecord {
    /** The PDU as it arrived, in Base64. */
    String pdu();

    /** When it arrived, in milliseconds since 1970. */
    long at();

    ConnectPoint port();

    MacAddress neighbour();

    static Optional<LspRecord> of(StoredLsp lsp) {
        return lsp.source()
                .filter(source -> !lsp.isPurge())
                .map(
                        source ->
                                ImmutableLspRecord.builder()
                                        .pdu(
                                                Base64.getEncoder()
                                                        .encodeToString(lsp.pdu().toBytes()))
                                        .at(lsp.storedAt())
                                        .port(source.port())
                                        .neighbour(source.neighbour())
                                        .build());
    }

    /** Throws an {@link IllegalArgumentException} if the record is damaged. */
    default StoredLsp toLsp() {
        try {
            LspPdu lsp = LspPdu.parse(Base64.getDecoder().decode(pdu()));
            checkArgument(
                    lsp.scope() == Scope.LEVEL_1 && !lsp.entry().isPurge(),
                    "it is a purge, or of another scope");
            return new StoredLsp(lsp, at(), ImmutableSource.of(port(), neighbour()));
        } catch (MalformedFrameException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }
}
