package org.onosproject.trill.app.northbound.shell;

import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.trill.api.ChangeRequest;

/** Keeps a change that would undo itself. */
@Service
@Command(
        scope = "onos",
        name = "trill-confirm",
        description = "Keeps a change that would undo itself")
public final class ConfirmCommand extends WriteCommand {
    @Argument(name = "version", required = true, description = "The version that the change made")
    @Completion(Completers.Unconfirmed.class)
    private String version = "";

    @Override
    void run() {
        ChangeRequest request = request();
        long kept = version(version);
        catalogs().confirm(request, kept).join();
        System.out.println("Version " + kept + " is kept");
    }
}
