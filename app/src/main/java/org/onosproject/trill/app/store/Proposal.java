package org.onosproject.trill.app.store;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import com.google.common.collect.Multimaps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.ImmutableChangeView;

/** A change that has passed its checks against one version, and is ready to become the next. */
public final class Proposal {
    /** The whole summaries of the changes that do nothing else. */
    static final String REMOVED_RULES = "removed all rules";

    static final String RESTORED_RULES = "restored the rules";

    /** Each later change is tried against the undoing of all of them. */
    private static final int MAX_UNCONFIRMED = 16;

    private static final int NAMED_IN_SUMMARY = 3;

    final Catalog edited;
    final ChangeBody body;
    private final DesiredState present;
    private final boolean rulesRemoved;
    private final @Nullable Long confirms;
    private final @Nullable Long undoes;
    private boolean restoresBackup;

    private Proposal(
            DesiredState present,
            Catalog edited,
            boolean rulesRemoved,
            @Nullable Long confirms,
            @Nullable Long undoes) {
        checkArgument(
                edited.version() == present.version(),
                "the edit gave a catalog of another version than it was given");
        this.present = present;
        this.edited = edited;
        this.rulesRemoved = rulesRemoved;
        this.confirms = confirms;
        this.undoes = undoes;
        CatalogPatch after = edited.changes();
        body =
                ImmutableChangeBody.builder()
                        .before(present.catalog().valuesOf(after))
                        .after(after)
                        .build();
    }

    /**
     * Throws if the edits are invalid, pass a limit, or would keep an unconfirmed change from being
     * undone.
     */
    public static Proposal edit(DesiredState present, Catalog edited) {
        edited.check();
        return undoable(present, edited);
    }

    /** A backup is held to no limit, because all that a release has stored must open whole. */
    public static Proposal restore(DesiredState present, StoredConfig backup) {
        Catalog restored = present.catalog().restore(backup);
        restored.checkConflicts();
        Proposal proposal = undoable(present, restored);
        proposal.restoresBackup = true;
        return proposal;
    }

    private static Proposal undoable(DesiredState present, Catalog edited) {
        Proposal proposal = new Proposal(present, edited, present.rulesRemoved(), null, null);
        if (!proposal.isEmpty()) {
            present.unconfirmed().forEach(proposal::checkUndoable);
        }
        return proposal;
    }

    public static Proposal setRulesRemoved(DesiredState present, boolean removed) {
        return new Proposal(present, present.catalog(), removed, null, null);
    }

    public static Proposal confirm(DesiredState present, long version) {
        find(present, version);
        return new Proposal(present, present.catalog(), present.rulesRemoved(), version, null);
    }

    public static Proposal undo(DesiredState present, long version) {
        Catalog undone = present.catalog().undo(find(present, version).before());
        undone.checkConflicts();
        return new Proposal(present, undone, present.rulesRemoved(), null, version);
    }

    private static UnconfirmedChange find(DesiredState present, long version) {
        return present.unconfirmed().stream()
                .filter(each -> each.change().version() == version)
                .findFirst()
                .orElseThrow(
                        () ->
                                new ConflictException(
                                        "version "
                                                + version
                                                + " is not waiting for confirmation; the history says whether it was confirmed or undone"));
    }

    private void checkUndoable(UnconfirmedChange waiting) {
        CatalogPatch before = waiting.before();
        String cause = null;
        if ((before.document() != null && body.after().document() != null)
                || !Collections.disjoint(
                        before.tenants().keySet(), body.after().tenants().keySet())) {
            cause = "it changed the same object";
        } else {
            try {
                edited.undo(before).checkConflicts();
            } catch (InvalidConfigException e) {
                cause = "it could no longer be undone (" + e.getMessage() + ")";
            }
        }
        if (cause != null) {
            throw new ConflictException(
                    "version "
                            + waiting.change().version()
                            + " by "
                            + waiting.change().author()
                            + " is not confirmed yet, and "
                            + cause
                            + "; confirm or undo it first");
        }
    }

    boolean isEmpty() {
        return rulesRemoved == present.rulesRemoved()
                && confirms == null
                && undoes == null
                && body.after().equals(CatalogPatch.empty());
    }

    /** The entry for the log, still without its body. */
    ImmutableChangeEntry entry(String id, ChangeRequest request, long now) {
        Set<String> tenants = body.after().tenants().keySet();
        ImmutableChangeView.Builder change =
                ImmutableChangeView.builder()
                        .version(present.version() + 1)
                        .time(now)
                        .author(request.author())
                        .comment(request.comment())
                        .summary(summary())
                        .config(body.after().document() != null)
                        .tenants(Iterables.limit(tenants, ChangeView.MAX_NAMES))
                        .tenantCount(tenants.size())
                        .confirms(confirms)
                        .undoes(undoes);
        Duration within = request.confirmWithin();
        if (within != null) {
            checkConfirmable();
            change.confirmBy(now + within.toMillis());
        }
        return ImmutableChangeEntry.builder()
                .version(present.version() + 1)
                .id(id)
                .change(change.build())
                .rulesRemoved(rulesRemoved)
                .restoresBackup(restoresBackup)
                .rollsBackTo(request.rollsBackTo())
                .build();
    }

    private void checkConfirmable() {
        if (rulesRemoved != present.rulesRemoved() || confirms != null || undoes != null) {
            throw new InvalidConfigException(
                    "confirmWithin", null, "this operation cannot undo itself");
        }
        if (present.unconfirmed().size() >= MAX_UNCONFIRMED) {
            throw new ConflictException(
                    MAX_UNCONFIRMED
                            + " changes are waiting for confirmation already; confirm or undo one first");
        }
    }

    private String summary() {
        List<String> done = new ArrayList<>();
        if (confirms != null) {
            done.add("confirmed version " + confirms);
        }
        if (undoes != null) {
            done.add("undid version " + undoes);
        }
        if (rulesRemoved != present.rulesRemoved()) {
            done.add(rulesRemoved ? REMOVED_RULES : RESTORED_RULES);
        }
        if (body.after().document() != null) {
            done.add("changed the configuration");
        }
        Multimaps.index(body.after().tenants().keySet(), this::verb)
                .asMap()
                .forEach(
                        (verb, names) ->
                                done.add(
                                        verb
                                                + (names.size() > NAMED_IN_SUMMARY
                                                        ? " " + names.size() + " tenants"
                                                        : (names.size() > 1
                                                                        ? " tenants "
                                                                        : " tenant ")
                                                                + String.join(", ", names))));
        return done.isEmpty() ? "changed the vacated ports" : String.join("; ", done);
    }

    private String verb(String tenant) {
        TenantRecord record = edited.tenant(tenant).orElse(null);
        if (record == null) {
            return "removed";
        }
        if (record.conflict() != null) {
            return "refused the request of";
        }
        return CatalogPatch.ABSENT.equals(body.before().tenants().get(tenant))
                ? "added"
                : "changed";
    }
}
