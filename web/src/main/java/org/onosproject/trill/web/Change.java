package org.onosproject.trill.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Stopwatch;
import com.google.common.collect.ImmutableSortedSet;
import java.time.Duration;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.function.ToLongBiFunction;
import java.util.function.UnaryOperator;
import javax.ws.rs.BadRequestException;
import javax.ws.rs.core.Response;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.ImmutableChangeRequest;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.ImmutableConfirmation;

/**
 * One request to change the campus, with the parameters and headers that all changes take. It holds
 * no thread while it waits for its turn or for the switches.
 */
final class Change {
    static final int MAX_TIMEOUT_SECONDS = 300;

    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

    private final Resource resource;
    private final CatalogService catalog;
    private final Executor answers;
    private final Preconditions preconditions;
    private ImmutableChangeRequest request;
    private final boolean dryRun;
    private final boolean wait;
    private final Duration timeout;

    /** Runs from the first wait for the switches. */
    private final Stopwatch waited = Stopwatch.createUnstarted();

    private BiConsumer<Preconditions, Catalog> check = Change::checkCampus;

    Change(Resource resource, Parameters parameters, Preconditions preconditions) {
        this.resource = resource;
        this.preconditions = preconditions;
        catalog = resource.catalog();
        answers = resource.capacity().answers;

        dryRun = parameters.isDryRun();
        wait = parameters.flag("wait");
        timeout =
                parameters
                        .get("timeout")
                        .as(Values.seconds(0, MAX_TIMEOUT_SECONDS))
                        .orElse(DEFAULT_TIMEOUT);
        request =
                ChangeRequest.by(resource.user().getUserPrincipal().getName())
                        .withComment(
                                parameters
                                        .verbatim("comment", ChangeRequest::checkComment)
                                        .orElse(null))
                        .withConfirmWithin(
                                parameters
                                        .get("confirmWithin")
                                        .as(Values.seconds(1, ChangeRequest.MAX_CONFIRM_SECONDS))
                                        .orElse(null));
        parameters.check();
    }

    private static void checkCampus(Preconditions headers, Catalog present) {
        headers.checkCampus(present.version());
    }

    /** Replaces the check of the campus's ETag, for a route whose objects have their own. */
    void checking(BiConsumer<Preconditions, Catalog> objects) {
        check = objects;
    }

    boolean isDryRun() {
        return dryRun;
    }

    boolean waits() {
        return wait;
    }

    /**
     * Whether a tenant's request may be stored as FAILED. Otherwise its record would stand in the
     * way of the corrected request.
     */
    boolean recordsRefusal() {
        return !dryRun && request.confirmWithin() == null && !preconditions.createsOnly();
    }

    /** How much of the timeout is left. The first call starts it. */
    Duration timeLeft() {
        if (!waited.isRunning()) {
            waited.start();
            return timeout;
        }
        return Duration.ofMillis(
                Math.max(0, timeout.toMillis() - waited.elapsed(TimeUnit.MILLISECONDS)));
    }

    /** Does what {@link #apply} does, for a rollback to a version. */
    CompletionStage<Response> rollBack(long version) {
        request = request.withRollsBackTo(version);
        return apply(Written.EVERYTHING, present -> catalog.rollBack(present, version));
    }

    /** Makes the edit, or previews it, and answers. */
    CompletionStage<Response> apply(Written written, UnaryOperator<Catalog> edit) {
        return dryRun
                ? preview(edit, candidate -> Json.object())
                : store(written, edit, this::answer);
    }

    /**
     * Answers a dry run. Its ETag is the present version, so a request with that If-Match makes
     * exactly the change that was shown.
     */
    CompletionStage<Response> preview(
            UnaryOperator<Catalog> edit, Function<Catalog, ObjectNode> extras) {
        Catalog present = catalog.catalog();
        Catalog candidate = ServiceCalls.withUserInput(() -> edited(present, edit));
        ObjectNode answer = Json.object().put("dryRun", true).put("changed", candidate.isChanged());
        answer.setAll(extras.apply(candidate));
        answer.setAll(Json.fields(catalog.preview(candidate)));
        answer.set("warnings", Json.tree(EndpointWarnings.of(candidate, resource.trill())));
        return completedFuture(Json.versioned(answer, present.version()).build());
    }

    /** Stores the edit, and then goes on to the answer on a thread that may block. */
    CompletionStage<Response> store(
            Written written,
            UnaryOperator<Catalog> edit,
            Function<Receipt, CompletionStage<Response>> answer) {
        AtomicLong before = new AtomicLong();
        return handOver(
                        catalog.change(
                                request,
                                present -> {
                                    before.set(present.version());
                                    return edited(present, edit);
                                }))
                .thenComposeAsync(
                        stored ->
                                answer.apply(
                                        stored.version() == before.get()
                                                ? unchanged(stored, written)
                                                : changed(stored)),
                        answers);
    }

    private Catalog edited(Catalog present, UnaryOperator<Catalog> edit) {
        check.accept(preconditions, present);
        return DocumentText.settle(present, edit.apply(present));
    }

    private CompletionStage<Catalog> handOver(CompletionStage<Catalog> change) {
        return change.handleAsync(
                (stored, failure) -> {
                    // The check may refer to the body.
                    check = Change::checkCampus;
                    resource.releaseBody();
                    if (failure != null) {
                        throw new CompletionException(
                                ServiceCalls.asRefusal(ServiceCalls.unwrap(failure)));
                    }
                    return stored;
                },
                answers);
    }

    private Receipt changed(Catalog stored) {
        return new Receipt(
                stored,
                ImmutableSortedSet.of(stored.version()),
                request.confirmWithin() == null
                        ? null
                        : catalog.historyOf(stored.version()).orElseThrow());
    }

    /**
     * A caller that repeats its request must learn that the first one still waits to be confirmed.
     */
    private Receipt unchanged(Catalog stored, Written written) {
        NavigableSet<Long> versions = written.versions(stored, catalog);
        return new Receipt(
                stored,
                wait ? written.unsettled(versions, stored, resource.tenants()) : versions,
                catalog.unconfirmed().stream()
                        .filter(change -> versions.contains(change.version()))
                        .findFirst()
                        .orElse(null));
    }

    private CompletionStage<Response> answer(Receipt receipt) {
        long version = receipt.catalog.version();
        ObjectNode answer = receipt.withDeadline(Json.object().put("version", version));
        return answer(answer, version, () -> whenApplied(receipt.awaited.iterator()));
    }

    private CompletionStage<Response> answer(
            ObjectNode answer, long version, Supplier<CompletionStage<Confirmation>> switches) {
        if (!wait) {
            return completedFuture(Json.versioned(answer, version).build());
        }
        return answerWhen(
                switches.get(),
                confirmation -> {
                    answer.setAll(Json.fields(confirmation));
                    return Json.versioned(answer, version)
                            .status(status(confirmation.confirmed()))
                            .build();
                });
    }

    /** The status of a stored change, by whether the switches have come as far as they can. */
    Response.Status status(boolean settled) {
        return wait && !settled ? Response.Status.ACCEPTED : Response.Status.OK;
    }

    /** Goes on after a wait, and not on the service's thread. */
    <T> CompletionStage<Response> answerWhen(
            CompletionStage<T> waiting, Function<T, Response> answer) {
        return waiting.thenApplyAsync(answer, answers);
    }

    /**
     * Waits for one version after another, and ends with the first that is not in force in time.
     */
    private CompletionStage<Confirmation> whenApplied(Iterator<Long> versions) {
        if (!versions.hasNext()) {
            return completedFuture(ImmutableConfirmation.builder().confirmed(true).build());
        }
        return catalog.whenApplied(versions.next(), timeLeft())
                .thenComposeAsync(
                        last ->
                                last.confirmed() && versions.hasNext()
                                        ? whenApplied(versions)
                                        : completedFuture(last),
                        answers);
    }

    /** Keeps an unconfirmed change. It is that change which a waiting request waits for. */
    CompletionStage<Response> confirm(long version) {
        refuseChecks();
        return handOver(catalog.confirm(request, version))
                .thenComposeAsync(
                        stored -> answer(new Receipt(stored, ImmutableSortedSet.of(version), null)),
                        answers);
    }

    CompletionStage<Response> undo(long version) {
        refuseChecks();
        return handOver(catalog.undo(request, version))
                .thenComposeAsync(stored -> answer(changed(stored)), answers);
    }

    private void refuseChecks() {
        refuseDryRun();
        if (!preconditions.isEmpty()) {
            throw new BadRequestException(
                    "this operation takes no If-Match or If-None-Match; the version in its path says what it acts on");
        }
    }

    private void refuseDryRun() {
        if (dryRun) {
            throw new InvalidConfigException("dryRun", "true", "this operation has no dry run");
        }
    }

    /**
     * Runs an operation that concerns the whole campus, and has no dry run.
     *
     * @param operation is given the check of the preconditions, to run inside its atomic change,
     *     and returns the version to wait for
     */
    CompletionStage<Response> runAtomically(
            ToLongBiFunction<ChangeRequest, LongConsumer> operation) {
        refuseDryRun();
        AtomicLong before = new AtomicLong();
        LongConsumer checkVersion =
                present -> {
                    before.set(present);
                    preconditions.checkCampus(present);
                };
        long version =
                ServiceCalls.withUserInput(() -> operation.applyAsLong(request, checkVersion));
        resource.releaseBody();
        ObjectNode answer = Json.object().put("version", version);
        if (request.confirmWithin() != null && version != before.get()) {
            catalog.historyOf(version)
                    .map(ChangeView::confirmBy)
                    .ifPresent(deadline -> answer.put("confirmBy", deadline));
        }
        return answer(answer, version, () -> resource.trill().whenConfirmed(version, timeout));
    }

    /** Runs an operation that leaves the configuration as it is, and has no dry run. */
    CompletionStage<Response> run(Consumer<ChangeRequest> operation) {
        if (request.comment() != null || request.confirmWithin() != null) {
            throw new InvalidConfigException(
                    request.comment() != null ? "comment" : "confirmWithin",
                    null,
                    "this operation makes no version, so it is not in the history and cannot be undone");
        }
        return runAtomically(
                (unused, checkVersion) -> {
                    checkVersion.accept(catalog.catalog().version());
                    operation.accept(request);
                    return catalog.catalog().version();
                });
    }
}
