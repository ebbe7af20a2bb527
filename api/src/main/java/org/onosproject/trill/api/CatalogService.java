package org.onosproject.trill.api;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.Difference;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StreamItem;

/**
 * Reads and changes the configuration and the tenants by object, on any node. A change costs what
 * it changes, and needs no leader. When its future completes, a majority of the cluster has stored
 * it. When it fails with {@link UnavailableException}, the change may or may not have been stored.
 */
public interface CatalogService {
    /** So many changes may wait for their turn on one node. */
    int MAX_WAITING_CHANGES = 512;

    /** Holds every change that any node has acknowledged. It blocks for one read of the storage. */
    Catalog catalog();

    /**
     * Stores what an edit makes of the present catalog, whole or not at all. The changes of one
     * node are made in the order of their arrival. An edit that changes nothing keeps the version.
     *
     * @param edit runs on another thread, and again if another writer got in between; the future
     *     fails with what it throws
     * @return what is now stored. It fails with {@link InvalidConfigException} if {@link
     *     Catalog#check} does, with {@link ConflictException} if an unconfirmed change could no
     *     longer be undone, and at once with {@link BusyException} if too many changes wait
     */
    CompletableFuture<Catalog> change(ChangeRequest request, UnaryOperator<Catalog> edit);

    /**
     * Computes what the edits of a catalog would change in the campus, and changes nothing. They
     * must pass the same checks as edits that are stored.
     */
    Preview preview(Catalog edited);

    /**
     * Completes when the change that made a version is in force in the switches that it concerns,
     * whatever the rest of the campus waits for. If the timeout comes first, the result says what
     * is missing. It holds no thread, and a change of leader does not end it.
     */
    CompletableFuture<Confirmation> whenApplied(long version, Duration timeout);

    /** The changes that the history still has, newest first. The query's tenant filters them. */
    Page<ChangeView> history(Query query);

    /**
     * The change that made a version. The result is empty if that version has not been reached.
     *
     * @throws VersionGoneException if the history no longer has it
     */
    Optional<ChangeView> historyOf(long version);

    /**
     * What the change that made a version did, value by value. The query's tenant filters the list.
     *
     * @throws VersionGoneException if the history does not have it
     */
    Page<Difference> differences(long version, Query query);

    /**
     * An edit for {@link #change} or {@link #preview}, which gives the document and every tenant
     * the form that they had at an earlier version.
     *
     * @throws VersionGoneException if the history lacks a change since that version
     * @throws InvalidConfigException if the version has not been reached
     */
    Catalog rollBack(Catalog present, long version);

    /** The changes that will undo themselves unless they are confirmed, oldest first. */
    List<ChangeView> unconfirmed();

    /**
     * Keeps an unconfirmed change. The future fails with {@link ConflictException} if the change
     * that made this version is not waiting for that.
     */
    CompletableFuture<Catalog> confirm(ChangeRequest request, long version);

    /** Undoes an unconfirmed change now. The future fails as that of {@link #confirm} does. */
    CompletableFuture<Catalog> undo(ChangeRequest request, long version);

    /** The ID after which {@link #follow} gives only what is still to happen. */
    String streamPosition();

    /**
     * The next changes and events, in order. It waits for the first of them without holding a
     * thread, and gives an empty list if the timeout comes first. Every node gives the same IDs.
     *
     * @param after a version of the configuration, or the ID of an item
     * @return it fails with {@link VersionGoneException} if the history lacks the next change, and
     *     with {@link InvalidConfigException} if the text is no version that has been reached
     */
    CompletableFuture<List<StreamItem>> follow(String after, Duration timeout);

    /** Does what {@link CampusControl#restore(String, LongConsumer)} does, in an author's name. */
    long restore(ChangeRequest request, String backup, LongConsumer checkVersion);

    /**
     * Does what {@link CampusControl#removeRules(LongConsumer)} or its opposite does, in an
     * author's name. Such a change cannot wait for confirmation.
     */
    long setRulesRemoved(ChangeRequest request, boolean removed, LongConsumer checkVersion);
}
