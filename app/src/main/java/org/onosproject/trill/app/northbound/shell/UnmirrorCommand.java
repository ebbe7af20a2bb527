package org.onosproject.trill.app.northbound.shell;

import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConfigDocument;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.ValidationErrors;

/** Removes a mirror. */
@Service
@Command(scope = "onos", name = "trill-unmirror", description = "Removes a mirror")
public final class UnmirrorCommand extends ChangeCommand {
    @Argument(name = "name", required = true, description = "The mirror")
    @Completion(Completers.MirrorNames.class)
    private String name = "";

    @Override
    boolean isOpenToViewers() {
        return false;
    }

    @Override
    UnaryOperator<Catalog> edit() {
        return present -> {
            if (!present.settings().mirrors().containsKey(name)) {
                throw new InvalidConfigException("name", name, "there is no such mirror");
            }
            return new ConfigDocument(present)
                    .put(ConfigDocument.Place.ofMirror(name), JSON.createObjectNode())
                    .applyTo(present, new ValidationErrors());
        };
    }
}
