package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.trill.api.view.MirrorView;
import org.onosproject.trill.api.view.Page;

/** Lists the mirrors. As on REST, only an administrator may see them. */
@Service
@Command(
        scope = "onos",
        name = "trill-mirrors",
        description = "Shows the mirrors, and why one is not active")
public final class MirrorsCommand extends TrillCommand {
    @Option(name = "-j", aliases = "--json", description = "Print JSON")
    private boolean json;

    @Override
    void run() {
        List<MirrorView> mirrors = trill().mirrors();
        if (json) {
            printJson(new Page<>(mirrors, mirrors.size()));
            return;
        }
        Names names = Names.ofCampus();
        ArrayNode rows = JSON.createArrayNode();
        for (MirrorView mirror : mirrors) {
            ObjectNode row = (ObjectNode) names.in(JSON.<JsonNode>valueToTree(mirror));
            rows.add(
                    row.put("port", names.of(mirror.port(), mirror.portName()))
                            .put("to", names.of(mirror.to(), mirror.toName())));
        }
        Tables.print(rows, "name port vlan direction to active cause", "No mirrors");
    }
}
