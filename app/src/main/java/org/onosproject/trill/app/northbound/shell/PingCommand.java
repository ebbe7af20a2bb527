package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.OamReader;
import org.onosproject.trill.api.view.PingRequest;
import org.onosproject.trill.api.view.PingView;

/** Pings with real frames. */
@Service
@Command(
        scope = "onos",
        name = "trill-ping",
        description = "Sends real frames, and shows each hop that they take")
public final class PingCommand extends OamCommand {
    @Argument(name = "from", required = true, description = "A switch, or SWITCH/PORT")
    @Completion(Completers.DevicesAndPorts.class)
    private String origin = "";

    @Argument(
            index = 1,
            name = "to",
            required = true,
            description = "Another switch; from a port, another port or a MAC address")
    @Completion(Completers.DevicesAndPorts.class)
    private String target = "";

    @Option(name = "--to-vlan", description = "The VLAN on the second port, if it has several")
    private @Nullable String toVlan;

    @Option(name = "--source", description = "The flow's source address")
    private @Nullable String source;

    @Option(name = "--protocol", description = "That of the flow: udp or tcp")
    private @Nullable String protocol;

    @Option(name = "--source-port", description = "The flow's source port")
    private @Nullable String sourcePort;

    @Option(name = "--destination-port", description = "The flow's destination port")
    private @Nullable String destinationPort;

    @Option(name = "--priority", description = "The priority in the tag")
    private @Nullable String priority;

    @Option(name = "-c", aliases = "--count", description = "How many frames take each path")
    private @Nullable String count;

    @Option(name = "--all-paths", description = "Try every equal-cost path")
    private boolean allPaths;

    @Override
    void run() throws CommandException {
        ObjectNode asked =
                JSON.createObjectNode()
                        .put("from", origin)
                        .put("to", target)
                        .put("toVlan", toVlan)
                        .put("source", source)
                        .put("protocol", protocol)
                        .put("sourcePort", sourcePort)
                        .put("destinationPort", destinationPort)
                        .put("priority", priority)
                        .put("count", count)
                        .put("allPaths", allPaths);
        PingRequest request = read(asked, OamReader::ping);
        PingView ping = trill().ping(request);
        report(ping, ping.ok(), ping.summary(), text -> text.of(ping));
    }
}
