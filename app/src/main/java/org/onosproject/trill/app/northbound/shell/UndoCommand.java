package org.onosproject.trill.app.northbound.shell;

import java.time.Duration;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.Catalog;

/** Undoes a change that waits for confirmation. */
@Service
@Command(
        scope = "onos",
        name = "trill-undo",
        description = "Undoes a change that waits for confirmation")
public final class UndoCommand extends WriteCommand {
    @Argument(name = "version", required = true, description = "The version that the change made")
    @Completion(Completers.Unconfirmed.class)
    private String version = "";

    @Option(name = "--timeout", description = "Seconds to wait for the switches")
    private int timeout = 30;

    @Override
    void run() throws CommandException {
        ChangeRequest request = request();
        Catalog undone = catalogs().undo(request, version(version)).join();
        awaitApplied(undone.version(), Duration.ofSeconds(timeout));
    }
}
