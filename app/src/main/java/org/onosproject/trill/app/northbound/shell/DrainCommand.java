package org.onosproject.trill.app.northbound.shell;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.config.Values;

/** Drains or restores an RBridge. */
@Service
@Command(
        scope = "onos",
        name = "trill-drain",
        description = "Moves traffic off an RBridge for maintenance")
public final class DrainCommand extends ChangeCommand {
    @Argument(name = "device", required = true, description = "The RBridge, by ID or name")
    @Completion(Completers.Devices.class)
    private String device = "";

    @Option(name = "--restore", description = "Put it back in service")
    private boolean restore;

    @Override
    UnaryOperator<Catalog> edit() {
        Optional<DeviceId> known = parse("device", device, DrainCommand::rbridge);
        errors().check();
        return present ->
                new ConfigDocument(present)
                        .drain(known.orElseThrow(), !restore)
                        .applyTo(present, new ValidationErrors());
    }

    private static DeviceId rbridge(String text) {
        DeviceId device = catalogs().catalog().switches().resolve(Values.device(text));
        checkArgument(
                trill().rbridges().stream().anyMatch(rbridge -> rbridge.device().equals(device)),
                "not an RBridge of this campus");
        return device;
    }
}
