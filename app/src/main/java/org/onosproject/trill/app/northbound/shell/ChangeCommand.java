package org.onosproject.trill.app.northbound.shell;

import java.time.Duration;
import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.CommandException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.Preview;

/** A command that changes the campus, and waits for the switches. */
abstract class ChangeCommand extends TrillCommand {
    @Option(name = "--dry-run", description = "Show what would change, and change nothing")
    private boolean dryRun;

    @Option(name = "--timeout", description = "Seconds to wait for the switches")
    private int timeout = 30;

    /** Checks the arguments, and returns the change. */
    abstract UnaryOperator<StoredConfig> edit() throws CommandException;

    /** Throws if a configuration does not hold what was asked for. */
    void check(StoredConfig result) throws CommandException {}

    /** Waits, and then prints the outcome or throws. */
    void await(StoredConfig result, Duration limit) throws CommandException {
        Confirmation confirmation = trill().whenConfirmed(result.version(), limit).join();
        if (!confirmation.confirmed()) {
            throw new CommandException(
                    "stored, but not confirmed: " + String.join("; ", confirmation.waitingFor()));
        }
        System.out.println("Confirmed by the switches (version " + result.version() + ")");
    }

    @Override
    final void run() throws CommandException {
        UnaryOperator<StoredConfig> edit = edit();
        StoredConfig result = dryRun ? edit.apply(trill().config()) : trill().changeConfig(edit);
        check(result);
        if (dryRun) {
            Preview preview = trill().preview(result);
            Tables.print(
                    JSON.valueToTree(preview.forwarders()),
                    "link vlans from to",
                    "No forwarder would move");
            Tables.print(
                    JSON.valueToTree(preview.rules()),
                    "device added removed",
                    "No rule would change");
        } else {
            await(result, Duration.ofSeconds(timeout));
        }
    }
}
