package org.onosproject.trill.app.northbound.shell;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.MirrorView;

/** Adds or replaces a mirror. */
@Service
@Command(
        scope = "onos",
        name = "trill-mirror",
        description = "Copies the frames of a port or an endpoint to another port")
public final class MirrorCommand extends ChangeCommand {
    @Argument(name = "name", required = true, description = "The mirror's name")
    private String name = "";

    @Argument(index = 1, name = "port", required = true, description = "Whose frames are copied")
    @Completion(Completers.Ports.class)
    private String port = "";

    @Argument(
            index = 2,
            name = "to",
            required = true,
            description = "The port that gets the copies: on the same switch, with mode disabled")
    @Completion(Completers.Ports.class)
    private String target = "";

    @Option(name = "--vlan", description = "Only the frames of the endpoint with this VLAN")
    private @Nullable String vlan;

    @Option(name = "--direction", description = "in, out or both")
    private String direction = "both";

    @Override
    boolean isOpenToViewers() {
        return false;
    }

    @Override
    UnaryOperator<Catalog> edit() {
        parse("name", name, normalized -> Tenant.checkName(name));
        ObjectNode mirror =
                JSON.createObjectNode()
                        .put("port", port)
                        .put("to", target)
                        .put("direction", direction);
        parse("--vlan", vlan, Values::vlan).ifPresent(id -> mirror.put("vlan", id));
        return present ->
                new ConfigDocument(present)
                        .put(ConfigDocument.Place.ofMirror(name), mirror)
                        .applyTo(present, new ValidationErrors());
    }

    /** The switches also confirm a mirror that copies nothing. */
    @Override
    void await(Catalog result, Duration limit) throws CommandException {
        super.await(result, limit);
        for (MirrorView mirror : trill().mirrors()) {
            if (mirror.name().equals(name) && !mirror.active()) {
                throw new CommandException(
                        "the mirror is stored, but not active: "
                                + Names.printable(
                                        Names.ofCampus().in(requireNonNull(mirror.cause()))));
            }
        }
    }
}
