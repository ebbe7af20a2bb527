package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.TraceReader;
import org.onosproject.trill.api.view.TraceRequest;
import org.onosproject.trill.api.view.TraceStep;
import org.onosproject.trill.api.view.TraceView;

/** Traces a frame. */
@Service
@Command(
        scope = "onos",
        name = "trill-trace",
        description = "Shows where a frame would go, or why it is dropped")
public final class TraceCommand extends TrillCommand {
    @Argument(
            name = "port",
            required = true,
            description = "Where the frame arrives: SWITCH/PORT, by number or name")
    @Completion(Completers.Ports.class)
    private String port = "";

    @Option(name = "--vlan", description = "The ID in its tag; without it, untagged")
    private @Nullable String vlan;

    @Option(name = "--priority", description = "The priority in its tag")
    private @Nullable String priority;

    @Option(name = "--source", description = "Its source address")
    private @Nullable String source;

    @Option(name = "--destination", description = "Its destination address; without it, broadcast")
    private @Nullable String destination;

    @Option(name = "--ethertype", description = "Such as 0x86dd; without it, IPv4")
    private @Nullable String ethertype;

    @Option(name = "--down", multiValued = true, description = "Suppose that this port is down")
    @Completion(Completers.Ports.class)
    private List<String> down = List.of();

    @Option(name = "-j", aliases = "--json", description = "Print JSON")
    private boolean json;

    @Override
    boolean onlyReads() {
        return true;
    }

    @Override
    void run() {
        ObjectNode asked =
                JSON.createObjectNode()
                        .put("port", port)
                        .put("vlan", vlan)
                        .put("priority", priority)
                        .put("source", source)
                        .put("destination", destination)
                        .put("ethertype", ethertype)
                        .put("down", String.join(",", down));
        Optional<TraceRequest> request = TraceReader.read(new Field("", asked, errors()));
        errors().check();
        TraceView trace = trill().trace(request.orElseThrow());
        if (json) {
            printJson(trace);
        } else {
            Names names = Names.ofCampus();
            print(trace.steps(), null, "", names);
            System.out.println(names.in(trace.summary()));
        }
    }

    private static void print(
            List<TraceStep> steps, @Nullable Integer parent, String indent, Names names) {
        for (int i = 0; i < steps.size(); i++) {
            if (Objects.equals(steps.get(i).parent(), parent)) {
                System.out.println(Names.printable(indent + describe(steps.get(i), names)));
                print(steps, i, indent + "  ", names);
            }
        }
    }

    private static String describe(TraceStep step, Names names) {
        ConnectPoint at = step.port();
        ConnectPoint peer = step.peer();
        return (step.alternative() ? "or " : "")
                + TrillJson.word(step.action())
                + " "
                + (at == null ? names.in(step.device().toString()) : names.of(at, step.portName()))
                + (peer == null ? "" : " > " + names.of(peer, step.peerName()))
                + (step.header() == null ? "" : "  [" + step.header() + "]")
                + (step.reason() == null ? "" : "  " + names.in(step.reason()));
    }
}
