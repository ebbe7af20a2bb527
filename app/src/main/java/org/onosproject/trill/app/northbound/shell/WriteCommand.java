package org.onosproject.trill.app.northbound.shell;

import com.google.common.base.Joiner;
import java.time.Duration;
import java.util.List;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.ImmutableChangeRequest;
import org.onosproject.trill.api.view.Confirmation;

/** A command that makes an entry in the history, in the name of the shell's user. */
abstract class WriteCommand extends TrillCommand {
    @Option(name = "--comment", description = "Why, for the history")
    private @Nullable String comment;

    /** It records a bad comment in {@link #errors}. */
    ImmutableChangeRequest request() {
        return ChangeRequest.by(login())
                .withComment(parse("--comment", comment, ChangeRequest::checkComment).orElse(null));
    }

    /** Waits for the switches that a change concerns, and then prints the outcome or throws. */
    static void awaitApplied(long version, Duration limit) throws CommandException {
        Confirmation confirmation = catalogs().whenApplied(version, limit).join();
        if (!confirmation.confirmed()) {
            List<?> awaited =
                    confirmation.waitingFor().isEmpty()
                            ? confirmation.unconfirmed()
                            : confirmation.waitingFor();
            throw new CommandException(
                    "stored, but not confirmed: " + Joiner.on("; ").join(awaited));
        }
        System.out.println("Confirmed by the switches (version " + version + ")");
    }
}
