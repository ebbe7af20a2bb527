package org.onosproject.trill.app.northbound.shell;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.Preview;

/** A command that edits the catalog, and waits for the switches. */
abstract class ChangeCommand extends WriteCommand {
    @Option(name = "--dry-run", description = "Show what would change, and change nothing")
    private boolean dryRun;

    @Option(name = "--timeout", description = "Seconds to wait for the switches")
    private int timeout = 30;

    @Option(
            name = "--confirm-within",
            description = "Undo the change unless trill-confirm follows within so many seconds")
    private @Nullable String confirmWithin;

    /** Checks the arguments, and returns the change. */
    abstract UnaryOperator<Catalog> edit() throws CommandException;

    /** Whether a viewer may ask for a dry run. */
    boolean isOpenToViewers() {
        return true;
    }

    /** Throws if a catalog does not hold what was asked for. */
    void check(Catalog result) throws CommandException {}

    /** Waits, and then prints the outcome or throws. */
    void await(Catalog result, Duration limit) throws CommandException {
        awaitApplied(result.version(), limit);
    }

    @Override
    final boolean onlyReads() {
        return dryRun && isOpenToViewers();
    }

    @Override
    final void run() throws CommandException {
        ChangeRequest request =
                request()
                        .withConfirmWithin(
                                parse(
                                                "--confirm-within",
                                                confirmWithin,
                                                Values.whole(1, ChangeRequest.MAX_CONFIRM_SECONDS))
                                        .map(Duration::ofSeconds)
                                        .orElse(null));
        UnaryOperator<Catalog> edit = edit();
        errors().check();
        if (dryRun) {
            preview(edit.apply(catalogs().catalog()));
        } else {
            store(request, edit);
        }
    }

    private void preview(Catalog edited) throws CommandException {
        check(edited);
        Preview preview = catalogs().preview(edited);
        Tables.print(
                JSON.valueToTree(preview.forwarders()),
                "link vlans from to",
                "No forwarder would move");
        Tables.print(
                JSON.valueToTree(preview.rules()), "device added removed", "No rule would change");
    }

    private void store(ChangeRequest request, UnaryOperator<Catalog> edit) throws CommandException {
        AtomicLong before = new AtomicLong();
        Catalog result =
                catalogs()
                        .change(
                                request,
                                present -> {
                                    before.set(present.version());
                                    return edit.apply(present);
                                })
                        .join();
        // After an edit that changed nothing, the version belongs to somebody else's change.
        if (confirmWithin != null && result.version() != before.get()) {
            System.out.println(
                    "The change undoes itself in "
                            + confirmWithin
                            + " s, unless you run: trill-confirm "
                            + result.version());
        }
        check(result);
        await(result, Duration.ofSeconds(timeout));
    }
}
