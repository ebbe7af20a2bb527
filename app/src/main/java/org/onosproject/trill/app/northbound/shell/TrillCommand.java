package org.onosproject.trill.app.northbound.shell;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.apache.karaf.shell.api.action.Action;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.ShellUtil;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.ValidationErrors;

/**
 * What all commands share: the check of the user's role, and a sentence in place of a stack trace
 * for a refusal or an absent leader.
 */
abstract class TrillCommand implements Action {
    static final ObjectMapper JSON = TrillJson.mapper();

    private final ValidationErrors errors = new ValidationErrors();

    @Override
    public final @Nullable Object execute() throws CommandException {
        if (onlyReads()) {
            ShellRoles.requireViewer();
        } else {
            ShellRoles.requireAdmin();
        }
        try {
            run();
        } catch (IllegalArgumentException
                | UnavailableException
                | BusyException
                | VersionGoneException e) {
            throw new CommandException(explain(e));
        } catch (CompletionException e) {
            throw new CommandException(explain(requireNonNull(e.getCause())));
        }
        return null;
    }

    private static String explain(Throwable failure) {
        String cause = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        if (failure instanceof ConflictException) {
            return "nothing was changed: " + cause;
        }
        if (failure instanceof BusyException) {
            return "this node is busy, so try again: " + cause;
        }
        if (failure instanceof VersionGoneException) {
            return cause + "; trill-show history lists those that it has";
        }
        return cause;
    }

    /** A command needs an administrator unless it says that, with these options, it only reads. */
    boolean onlyReads() {
        return false;
    }

    abstract void run() throws CommandException;

    /** The shell's user, as the history and the events name it. */
    static String login() {
        return Objects.requireNonNullElse(ShellUtil.getCurrentUserName(), "karaf");
    }

    static TrillAdminService trill() {
        return DefaultServiceDirectory.getService(TrillAdminService.class);
    }

    static TenantService tenants() {
        return DefaultServiceDirectory.getService(TenantService.class);
    }

    static CatalogService catalogs() {
        return DefaultServiceDirectory.getService(CatalogService.class);
    }

    /** Reads a version, and throws for it or for any argument that was bad before. */
    final long version(String text) {
        Optional<Long> version =
                parse(
                        "version",
                        text,
                        digits -> {
                            checkArgument(
                                    digits.matches("\\d{1,18}"),
                                    "expected a number from trill-show history");
                            return Long.parseLong(digits);
                        });
        errors.check();
        return version.orElseThrow();
    }

    final ValidationErrors errors() {
        return errors;
    }

    final <T> Optional<T> parse(String name, @Nullable String text, Function<String, T> parser) {
        return Field.of(name, text, errors).as(parser);
    }

    static void printJson(Object value) {
        try {
            System.out.println(JSON.writerWithDefaultPrettyPrinter().writeValueAsString(value));
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
