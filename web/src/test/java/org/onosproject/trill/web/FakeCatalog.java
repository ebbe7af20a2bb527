package org.onosproject.trill.web;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.onosproject.trill.api.CatalogService;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.VersionGoneException;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.Difference;
import org.onosproject.trill.api.view.ImmutableChangeView;
import org.onosproject.trill.api.view.ImmutableDifference;
import org.onosproject.trill.api.view.ImmutablePreview;
import org.onosproject.trill.api.view.ImmutableRuleChange;
import org.onosproject.trill.api.view.ImmutableStreamItem;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.StreamItem;

/** A store that checks as the real one does. Its present value is the campus's {@code stored}. */
final class FakeCatalog implements CatalogService {
    /** Changes wait for this before they are stored. */
    CompletableFuture<?> turn = completedFuture(null);

    /** Waits end when this does. */
    CompletableFuture<?> switches = completedFuture(null);

    /** The versions whose switches never confirm. */
    final Set<Long> stuck = new HashSet<>();

    final BlockingQueue<Long> awaited = new LinkedBlockingQueue<>();

    /** Runs once, just after the next change is stored. */
    Runnable afterNextChange = () -> {};

    /** Whether a stream waits for changes. Otherwise it fails, as when the application stops. */
    boolean keepsStreams;

    /** So many of a stream's waits end at once, as if their time had passed without an item. */
    int silentWaits;

    /** The time that a stream was last willing to wait. */
    volatile Duration lastWait = Duration.ZERO;

    long oldestVersion;

    private final FakeCampus campus;
    private final NavigableMap<Long, ChangeView> changes = new ConcurrentSkipListMap<>();
    private final Map<Long, StoredConfig> earlier = new ConcurrentHashMap<>();
    private final Set<Long> unconfirmed = new TreeSet<>();
    private volatile CompletableFuture<Void> nextChange = new CompletableFuture<>();

    FakeCatalog(FakeCampus campus) {
        this.campus = campus;
    }

    @Override
    public Catalog catalog() {
        if (!campus.available) {
            throw new UnavailableException("there is no leader");
        }
        return Catalog.of(
                campus.stored,
                newestFirst()
                        .filter(ChangeView::config)
                        .findFirst()
                        .map(ChangeView::version)
                        .orElse(0L));
    }

    private Stream<ChangeView> newestFirst() {
        return changes.headMap(campus.stored.version(), true).descendingMap().values().stream();
    }

    @Override
    public CompletableFuture<Catalog> change(ChangeRequest request, UnaryOperator<Catalog> edit) {
        return turn.thenApply(ready -> store(request, edit, false));
    }

    private synchronized Catalog store(
            ChangeRequest request, UnaryOperator<Catalog> edit, boolean always) {
        campus.failIfAsked();
        Catalog edited = edit.apply(catalog());
        if (campus.competingDocument != null) {
            campus.stored =
                    ImmutableStoredConfig.copyOf(campus.stored)
                            .withDocument(campus.competingDocument)
                            .withVersion(campus.stored.version() + 1);
            campus.competingDocument = null;
            edited = edit.apply(catalog());
        }
        edited.check();
        if (!always && !edited.isChanged()) {
            return catalog();
        }
        Catalog next = edited.commit();
        Set<String> tenants = edited.changes().tenants().keySet();
        Duration within = request.confirmWithin();
        changes.put(
                next.version(),
                ImmutableChangeView.builder()
                        .version(next.version())
                        .time(0)
                        .author(request.author())
                        .comment(request.comment())
                        .summary("changed")
                        .config(edited.changes().document() != null)
                        .tenants(Iterables.limit(tenants, ChangeView.MAX_NAMES))
                        .tenantCount(tenants.size())
                        .confirmBy(within == null ? null : within.toMillis())
                        .build());
        if (within != null) {
            unconfirmed.add(next.version());
        }
        earlier.put(edited.version(), campus.stored);
        campus.stored = next.stored();

        CompletableFuture<Void> followers = nextChange;
        nextChange = new CompletableFuture<>();
        followers.complete(null);
        Runnable other = afterNextChange;
        afterNextChange = () -> {};
        other.run();
        return next;
    }

    @Override
    public Preview preview(Catalog edited) {
        edited.check();
        return ImmutablePreview.builder()
                .addRules(
                        ImmutableRuleChange.builder()
                                .device(FakeCampus.SWITCH)
                                .added(edited.effective().ports().size())
                                .removed(0)
                                .build())
                .build();
    }

    @Override
    public CompletableFuture<Confirmation> whenApplied(long version, Duration timeout) {
        awaited.add(version);
        return switches.thenApply(done -> FakeCampus.confirmation(isApplied(version)));
    }

    boolean isApplied(long version) {
        return campus.confirms && !stuck.contains(version);
    }

    @Override
    public Page<ChangeView> history(Query query) {
        return Page.of(
                newestFirst()
                        .filter(
                                change ->
                                        query.tenant() == null
                                                || change.tenants().contains(query.tenant()))
                        .collect(toImmutableList()),
                query,
                change -> change);
    }

    @Override
    public Optional<ChangeView> historyOf(long version) {
        checkKept(version);
        return newestFirst().filter(change -> change.version() == version).findAny();
    }

    private void checkKept(long version) {
        if (version < oldestVersion) {
            throw new VersionGoneException(version);
        }
    }

    private StoredConfig at(long version) {
        checkKept(version);
        if (version > campus.stored.version()) {
            throw new InvalidConfigException("version", null, "it has not been reached");
        }
        return version == campus.stored.version() ? campus.stored : earlier.get(version);
    }

    /** It compares only the tenants, each as a whole. */
    @Override
    public Page<Difference> differences(long version, Query query) {
        Map<String, String> before = at(version - 1).tenants();
        Map<String, String> after = at(version).tenants();
        return Page.of(
                Sets.union(before.keySet(), after.keySet()).stream()
                        .filter(name -> query.tenant() == null || name.equals(query.tenant()))
                        .filter(name -> !Objects.equals(before.get(name), after.get(name)))
                        .collect(toImmutableList()),
                query,
                name ->
                        ImmutableDifference.builder()
                                .path("tenants." + name)
                                .before(TextNode.valueOf(before.get(name)))
                                .after(TextNode.valueOf(after.get(name)))
                                .build());
    }

    @Override
    public Catalog rollBack(Catalog present, long version) {
        return present.restore(at(version));
    }

    @Override
    public synchronized List<ChangeView> unconfirmed() {
        return unconfirmed.stream().map(changes::get).collect(toImmutableList());
    }

    @Override
    public CompletableFuture<Catalog> confirm(ChangeRequest request, long version) {
        return decide(request, version, present -> present);
    }

    @Override
    public CompletableFuture<Catalog> undo(ChangeRequest request, long version) {
        return decide(request, version, present -> rollBack(present, version - 1));
    }

    private CompletableFuture<Catalog> decide(
            ChangeRequest request, long version, UnaryOperator<Catalog> edit) {
        return unconfirmed.remove(version)
                ? completedFuture(store(request, edit, true))
                : CompletableFuture.failedFuture(
                        new ConflictException("it is not waiting for confirmation"));
    }

    @Override
    public String streamPosition() {
        return campus.stored.version() + "-0";
    }

    /** The campus's events follow the last change. */
    @Override
    public synchronized CompletableFuture<List<StreamItem>> follow(String after, Duration timeout) {
        if (!after.matches("\\d{1,9}(-\\d{1,9})?")) {
            return CompletableFuture.failedFuture(
                    new InvalidConfigException("since", after, "expected a version"));
        }
        List<String> parts = Splitter.on('-').splitToList(after + "-0");
        long version = at(Long.parseLong(parts.get(0))).version();
        int position = Integer.parseInt(parts.get(1));
        List<StreamItem> items = new ArrayList<>();
        for (ChangeView change :
                changes.subMap(version, false, campus.stored.version(), true).values()) {
            items.add(
                    ImmutableStreamItem.builder()
                            .id(change.version() + "-" + position)
                            .change(change)
                            .build());
        }
        for (int i = position; i < campus.events.size(); i++) {
            items.add(
                    ImmutableStreamItem.builder()
                            .id(campus.stored.version() + "-" + (i + 1))
                            .event(campus.events.get(i))
                            .build());
        }
        if (!items.isEmpty() || timeout.isZero()) {
            return completedFuture(items);
        }
        lastWait = timeout;
        if (silentWaits > 0) {
            silentWaits--;
            return completedFuture(items);
        }
        return keepsStreams
                ? nextChange
                        .thenCompose(changed -> follow(after, Duration.ZERO))
                        .completeOnTimeout(List.of(), timeout.toMillis(), TimeUnit.MILLISECONDS)
                : CompletableFuture.failedFuture(
                        new UnavailableException("the application has stopped"));
    }

    @Override
    public long restore(ChangeRequest request, String backup, LongConsumer checkVersion) {
        checkArgument(backup.contains("document"), "not a backup");
        try {
            StoredConfig parsed = TrillJson.mapper().readValue(backup, StoredConfig.class);
            return storeIf(request, checkVersion, present -> present.restore(parsed), false);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("not a backup: " + e.getOriginalMessage(), e);
        }
    }

    @Override
    public long setRulesRemoved(ChangeRequest request, boolean removed, LongConsumer checkVersion) {
        long version =
                storeIf(request, checkVersion, present -> present, removed != campus.rulesRemoved);
        campus.rulesRemoved = removed;
        return version;
    }

    private long storeIf(
            ChangeRequest request,
            LongConsumer checkVersion,
            UnaryOperator<Catalog> edit,
            boolean always) {
        UnaryOperator<Catalog> checked =
                present -> {
                    checkVersion.accept(present.version());
                    return edit.apply(present);
                };
        return store(request, checked, always).version();
    }
}
