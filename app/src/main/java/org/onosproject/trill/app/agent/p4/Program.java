package org.onosproject.trill.app.agent.p4;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.net.pi.model.PiPipeconf.ExtensionType;
import org.onosproject.trill.dataplane.p4.Pipeconf;
import p4.config.v1.P4InfoOuterClass.P4Info;
import p4.v1.P4RuntimeOuterClass.ForwardingPipelineConfig;

/** The compiled program, in the form in which P4Runtime loads it. */
final class Program {
    private final PiPipeconf pipeconf = Pipeconf.load();
    private final ForwardingPipelineConfig config;

    Program() {
        try {
            ByteString text = read(ExtensionType.P4_INFO_TEXT);
            ByteString json = read(ExtensionType.BMV2_JSON);
            P4Info.Builder info = P4Info.newBuilder();
            TextFormat.merge(text.toStringUtf8(), info);
            // ONOS's own fingerprint of a pipeconf differs from one JVM to the next.
            long cookie = Hashing.sha256().hashBytes(text.concat(json).toByteArray()).asLong();
            config =
                    ForwardingPipelineConfig.newBuilder()
                            .setP4Info(info)
                            .setP4DeviceConfig(json)
                            .setCookie(
                                    ForwardingPipelineConfig.Cookie.newBuilder().setCookie(cookie))
                            .build();
        } catch (IOException e) {
            throw new UncheckedIOException("the P4 program cannot be read", e);
        }
    }

    private ByteString read(ExtensionType type) throws IOException {
        try (InputStream stream = pipeconf.extension(type).orElseThrow()) {
            return ByteString.readFrom(stream);
        }
    }

    PiPipeconf pipeconf() {
        return pipeconf;
    }

    /** Its cookie is a digest of the rest. */
    ForwardingPipelineConfig config() {
        return config;
    }
}
