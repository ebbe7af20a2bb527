package org.onosproject.trill.dataplane.p4;

import static java.util.Objects.requireNonNull;

import java.net.URL;
import org.onosproject.net.behaviour.Pipeliner;
import org.onosproject.net.pi.model.DefaultPiPipeconf;
import org.onosproject.net.pi.model.PiPipeconf;
import org.onosproject.net.pi.model.PiPipeconfId;
import org.onosproject.net.pi.model.PiPipelineInterpreter;
import org.onosproject.p4runtime.model.P4InfoParser;
import org.onosproject.p4runtime.model.P4InfoParserException;

/** The compiled program, as ONOS loads it into a switch. */
public final class Pipeconf {
    /** What a device's network configuration names as its {@code pipeconf}. */
    public static final String ID = "org.onosproject.trill";

    private Pipeconf() {}

    /** Needs ONOS's P4Runtime bundles, which hold the parser of the P4Info. */
    public static PiPipeconf load() {
        URL p4info = resource("trill.p4info.txt");
        try {
            return DefaultPiPipeconf.builder()
                    .withId(new PiPipeconfId(ID))
                    .withPipelineModel(P4InfoParser.parse(p4info))
                    .addBehaviour(PiPipelineInterpreter.class, Interpreter.class)
                    .addBehaviour(Pipeliner.class, DiscoveryPipeliner.class)
                    .addExtension(PiPipeconf.ExtensionType.P4_INFO_TEXT, p4info)
                    .addExtension(PiPipeconf.ExtensionType.BMV2_JSON, resource("trill.json"))
                    .build();
        } catch (P4InfoParserException e) {
            throw new IllegalStateException("ONOS cannot read " + p4info, e);
        }
    }

    private static URL resource(String name) {
        return requireNonNull(Pipeconf.class.getResource("/p4/" + name), name);
    }
}
