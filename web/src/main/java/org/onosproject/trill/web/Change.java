package org.onosproject.trill.web;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.Confirmation;

/** One request to change the campus, with its {@code dryRun}, {@code wait} and {@code If-Match}. */
final class Change {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);
    private static final int MAX_TIMEOUT_SECONDS = 300;

    private final TrillAdminService admin;
    private final @Nullable String ifMatch;
    private final boolean dryRun;
    private final boolean wait;
    private final Duration timeout;

    Change(TrillAdminService admin, Parameters parameters, @Nullable String ifMatch) {
        this.admin = admin;
        this.ifMatch = ifMatch;
        dryRun = parameters.flag("dryRun");
        wait = parameters.flag("wait");
        timeout =
                parameters
                        .get("timeout")
                        .as(Values.seconds(0, MAX_TIMEOUT_SECONDS))
                        .orElse(DEFAULT_TIMEOUT);
        parameters.check();
    }

    boolean isDryRun() {
        return dryRun;
    }

    /** How long to wait for the switches. Empty if the request does not wait. */
    Optional<Duration> waitTimeout() {
        return wait ? Optional.of(timeout) : Optional.empty();
    }

    /** Makes the edit, or previews it, and answers. */
    Response apply(UnaryOperator<StoredConfig> edit) {
        return dryRun ? preview(edit, candidate -> Json.object()) : confirm(store(edit).version());
    }

    StoredConfig store(UnaryOperator<StoredConfig> edit) {
        return ServiceCalls.withUserInput(
                () ->
                        admin.changeConfig(
                                present -> {
                                    checkVersion(present.version());
                                    return edit.apply(present);
                                }));
    }

    /**
     * Answers a dry run. Its ETag is the present version, so a request with that If-Match makes
     * exactly the change that was shown.
     */
    Response preview(UnaryOperator<StoredConfig> edit, Function<StoredConfig, ObjectNode> extras) {
        StoredConfig present = admin.config();
        checkVersion(present.version());
        StoredConfig candidate = edit.apply(present);
        boolean changed = Catalog.of(present).with(candidate).isChanged();
        ObjectNode answer = Json.object().put("dryRun", true).put("changed", changed);
        answer.setAll(extras.apply(candidate));
        answer.setAll(Json.fields(admin.preview(candidate)));
        return Json.versioned(answer, present.version()).build();
    }

    /**
     * Runs an operation that makes a new version but has no dry run.
     *
     * @param operation is given the check of If-Match, to run inside its atomic change, and returns
     *     the version to wait for
     */
    Response runAtomically(ToLongFunction<LongConsumer> operation) {
        if (dryRun) {
            throw new InvalidConfigException("dryRun", "true", "this operation has no dry run");
        }
        return confirm(ServiceCalls.withUserInput(() -> operation.applyAsLong(this::checkVersion)));
    }

    /** Runs an operation that leaves the configuration as it is, and has no dry run. */
    Response run(Runnable operation) {
        return runAtomically(
                checkVersion -> {
                    checkVersion.accept(admin.config().version());
                    operation.run();
                    return admin.config().version();
                });
    }

    private Response confirm(long version) {
        ObjectNode answer = Json.object().put("version", version);
        Response.Status status = Response.Status.OK;
        if (wait) {
            Confirmation confirmation = admin.whenConfirmed(version, timeout).join();
            answer.setAll(Json.fields(confirmation));
            status = confirmation.confirmed() ? Response.Status.OK : Response.Status.ACCEPTED;
        }
        return Json.versioned(answer, version).status(status).build();
    }

    private void checkVersion(long version) {
        if (ifMatch == null) {
            return;
        }
        // A proxy that compresses an answer adds W/ to its ETag, and a shell may strip the quotes.
        List<String> tags =
                Splitter.on(',')
                        .trimResults()
                        .splitToList(ifMatch.replace("W/", "").replace("\"", ""));
        if (!tags.contains("*") && !tags.contains(Long.toString(version))) {
            throw new ClientErrorException(
                    "another writer has changed the configuration, to version "
                            + version
                            + "; read it again",
                    Response.Status.PRECONDITION_FAILED);
        }
    }
}
