package org.onosproject.trill.app.northbound.shell;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.apache.karaf.shell.api.action.Action;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onlab.osgi.DefaultServiceDirectory;
import org.onosproject.trill.api.TenantService;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.ValidationErrors;

/** What all commands share: bad input and an absent leader give a sentence, and no stack trace. */
abstract class TrillCommand implements Action {
    static final ObjectMapper JSON = TrillJson.mapper();

    private final ValidationErrors errors = new ValidationErrors();

    @Override
    public final @Nullable Object execute() throws CommandException {
        try {
            run();
        } catch (IllegalArgumentException | UnavailableException e) {
            throw new CommandException(e.getMessage());
        } catch (CompletionException e) {
            throw new CommandException(requireNonNull(e.getCause()).getMessage());
        }
        return null;
    }

    abstract void run() throws CommandException;

    static TrillAdminService trill() {
        return DefaultServiceDirectory.getService(TrillAdminService.class);
    }

    static TenantService tenants() {
        return DefaultServiceDirectory.getService(TenantService.class);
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
