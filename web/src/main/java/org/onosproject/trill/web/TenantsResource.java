package org.onosproject.trill.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import javax.ws.rs.DELETE;
import javax.ws.rs.GET;
import javax.ws.rs.PATCH;
import javax.ws.rs.PUT;
import javax.ws.rs.Path;
import javax.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;
import org.onosproject.net.intent.IntentState;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.ImmutableTenant;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.TenantReader;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.ValidationErrors;
import org.onosproject.trill.api.view.ImmutableTenantView;
import org.onosproject.trill.api.view.TenantView;

/** Tenants: endpoints that form one isolated network. */
@Path("v1/tenants")
public final class TenantsResource extends Resource {
    private static final String FAILED = "FAILED: ";

    @GET
    public Response all() {
        return versionedPage(
                parameters().query("label", "device", "port", "metadata", "search"),
                tenants()::tenants);
    }

    @PATCH
    public CompletionStage<Response> patch() {
        Change change = change();
        ValidationErrors errors = new ValidationErrors();
        Field root =
                new Field(
                        "tenants",
                        LargeDocument.parse(
                                body(LargeDocument.MAX_BYTES),
                                List.of(),
                                catalog().catalog(),
                                errors),
                        errors);
        TenantBatch batch = TenantBatch.read(root.required(), true);
        errors.check();
        change.checking(
                (preconditions, present) -> {
                    preconditions.checkVersion(present.version());
                    for (String name : batch.names) {
                        tag(present, name)
                                .ifPresent(
                                        tag ->
                                                preconditions.checkNoneMatches(
                                                        describeTenant(name), tag));
                    }
                });
        return change.apply(
                Written.of(false, batch.names),
                present -> present.putAll(batch.requests, batch.names));
    }

    @GET
    @Path("{name}")
    public Response one() {
        parameters().check();
        String name = tenantName();
        TenantView tenant = tenants().tenant(name).orElseThrow(() -> noSuchTenant(name));
        return Json.versioned(tenant, tenant.version()).build();
    }

    @PUT
    @Path("{name}")
    public CompletionStage<Response> put() {
        Change change = change();
        ValidationErrors errors = new ValidationErrors();
        Field body = new Field("", Documents.parse(body(), "", errors), errors);
        String name = tenantName();
        Tenant request = TenantReader.read(name, body);
        errors.check();
        boolean listsFailure = body.get("failedRequest").isPresent();

        change.checking((preconditions, present) -> check(preconditions, present, name));
        Predicate<Catalog> isWrittenBack =
                catalog ->
                        listsFailure
                                && catalog.tenant(name)
                                        .filter(record -> showsFailure(record, request))
                                        .isPresent();
        UnaryOperator<Catalog> edit =
                present -> {
                    if (isWrittenBack.test(present)) {
                        return present;
                    }
                    Catalog next = present.put(request);
                    String conflict = record(next, name).conflict();
                    if (conflict != null && !change.recordsRefusal()) {
                        throw new FieldConflict(FAILED + conflict, conflicts(present, request));
                    }
                    return next;
                };
        if (change.isDryRun()) {
            return change.preview(
                    edit,
                    candidate -> Json.object().putPOJO("label", label(record(candidate, name))));
        }
        return change.store(
                Written.tenant(name),
                edit,
                receipt -> {
                    TenantRecord record = record(receipt.catalog, name);
                    if (!isWrittenBack.test(receipt.catalog)) {
                        checkAccepted(record);
                    }
                    return change.answerWhen(
                            change.waits()
                                    ? tenants().whenSettled(name, change.timeLeft())
                                    : completedFuture(tenants().tenant(name)),
                            latest -> answer(viewOf(record, latest), change, receipt));
                });
    }

    /** A record has its conflicts only as text, but a batch lists them by field. */
    private static List<BadField> conflicts(Catalog catalog, Tenant request) {
        try {
            catalog.putAll(List.of(request), Set.of(request.name()));
            return List.of();
        } catch (InvalidConfigException refused) {
            return refused.fields();
        }
    }

    /** Whether a request is what the view of a tenant with a failed request shows as in force. */
    private static boolean showsFailure(TenantRecord record, Tenant request) {
        return record.conflict() != null
                && record.accepted()
                        .orElse(ImmutableTenant.builder().name(request.name()).build())
                        .equals(request);
    }

    /** The view of the record that this request has stored, whatever others have stored since. */
    private static TenantView viewOf(TenantRecord record, Optional<TenantView> latest) {
        if (latest.isPresent() && latest.get().version() == record.since()) {
            return latest.get();
        }
        boolean installed = latest.isPresent() && latest.get().state() == IntentState.INSTALLED;
        Optional<Tenant> accepted = record.accepted();
        return ImmutableTenantView.builder()
                .name(record.request().name())
                .version(record.since())
                .state(installed ? IntentState.INSTALLED : IntentState.INSTALLING)
                .reason("another writer has changed or removed the tenant since")
                .label(label(record))
                .allocatedLabel(accepted.map(Tenant::label).isPresent() ? null : label(record))
                .endpoints(accepted.map(Tenant::endpoints).orElse(List.of()))
                .metadata(accepted.map(Tenant::metadata).orElse(Map.of()))
                .arpSuppression(accepted.filter(Tenant::arpSuppression).isPresent())
                .stations(0)
                .build();
    }

    private static Response answer(TenantView tenant, Change change, Receipt receipt) {
        // A failed request that was only written back is no failure of this request.
        if (tenant.state() == IntentState.FAILED && tenant.failedRequest() == null) {
            throw conflict(tenant.reason());
        }
        return Json.versioned(receipt.withDeadline(Json.fields(tenant)), tenant.version())
                .status(change.status(tenant.state() != IntentState.INSTALLING))
                .build();
    }

    @DELETE
    @Path("{name}")
    public CompletionStage<Response> delete() {
        Change change = change();
        String name = tenantName();
        change.checking((preconditions, present) -> check(preconditions, present, name));
        return change.apply(
                Written.tenant(name),
                present -> {
                    if (present.tenant(name).isEmpty()) {
                        throw noSuchTenant(name);
                    }
                    return present.remove(name);
                });
    }

    private static void check(Preconditions preconditions, Catalog present, String name) {
        preconditions.checkObject(describeTenant(name), tag(present, name), present.version());
    }

    private static Optional<String> tag(Catalog catalog, String name) {
        return catalog.tenant(name).map(record -> Long.toString(record.since()));
    }

    private static TenantRecord record(Catalog catalog, String name) {
        return catalog.tenant(name).orElseThrow();
    }

    private static @Nullable Label label(TenantRecord record) {
        Tenant inForce = record.inForce();
        return inForce == null ? null : inForce.label();
    }

    private static void checkAccepted(TenantRecord record) {
        if (record.conflict() != null) {
            throw conflict(record.conflict());
        }
    }

    private static ConflictException conflict(@Nullable String reason) {
        return new ConflictException(FAILED + reason);
    }
}
