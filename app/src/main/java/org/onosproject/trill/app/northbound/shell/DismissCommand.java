package org.onosproject.trill.app.northbound.shell;

import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.onosproject.net.ConnectPoint;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.Values;

/** Dismisses a trunk or an edge port that is down, a label mismatch, or a port's former name. */
@Service
@Command(
        scope = "onos",
        name = "trill-dismiss",
        description =
                "Forgets a trunk or port that is down for good, or a label mismatch or former name")
public final class DismissCommand extends TrillCommand {
    @Argument(name = "port", required = true, description = "Either end of the trunk, or the port")
    @Completion(Completers.Dismissible.class)
    private String port = "";

    @Override
    void run() {
        Optional<ConnectPoint> end = parse("port", port, Values::port);
        errors().check();
        trill().dismissTrunk(ChangeRequest.by(login()), end.orElseThrow());
        System.out.println("Dismissed");
    }
}
