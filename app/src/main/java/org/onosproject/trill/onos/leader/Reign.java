package org.onosproject.trill.onos.leader;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Maps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.onosproject.app.ApplicationState;
import org.onosproject.core.ApplicationId;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.ImmutableTenantHealth;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.LinkView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.api.view.Query;
import org.onosproject.trill.api.view.Status;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.core.campus.Campus;
import org.onosproject.trill.onos.base.Onos;
import org.onosproject.trill.onos.base.Pipelines;
import org.onosproject.trill.onos.base.Threads;
import org.onosproject.trill.onos.cluster.Channels;
import org.onosproject.trill.onos.store.Backup;
import org.onosproject.trill.onos.store.Hints;
import org.onosproject.trill.onos.store.ImmutableBackup;
import org.onosproject.trill.onos.store.RecordLog;
import org.onosproject.trill.onos.store.Settings;
import org.onosproject.trill.onos.store.Stores;

/** A {@link Term}, with the chores around it that may block, and the answers that it gives. */
final class Reign implements LeaderCalls, AutoCloseable {
    private static final String FORWARDING_APPLICATION = "org.onosproject.fwd";
    private static final String RBRIDGE_RECORDS = "rbridge/";

    private static final long CONFIG_INTERVAL = 2000;
    private static final long CLEANING_INTERVAL = 1000;
    private static final long IMPORT_INTERVAL = 100;

    /**
     * Switches tend to connect together, and one that finds the import on is read a poll sooner.
     */
    private static final long IMPORT_LINGER = 2000;

    private final Onos onos;
    private final Stores stores;
    private final Pipelines pipelines;
    private final EventLog events;
    private final RecordLog log;
    private final Hints hints;
    private final Term term;
    private final NetworkConfigMirror mirror;
    private final Threads configThread = new Threads("config", 1);
    private final Threads chores = new Threads("chores", 2);
    private final Runnable syncSoon = configThread.coalescing(this::sync);
    private volatile Settings settings;
    private volatile TenantIndex tenants;
    private volatile @Nullable Boolean importing;
    private volatile long importSetAt;

    Reign(Onos onos, Stores stores, Pipelines pipelines, Channels channels, EventLog events) {
        this.onos = onos;
        this.stores = stores;
        this.pipelines = pipelines;
        this.events = events;
        mirror = new NetworkConfigMirror(onos, stores.config());
        log = stores.claim();
        hints = stores.claimHints();
        settings = stores.config().read();
        tenants = new TenantIndex(settings.config());
        CampusConfig config = ConfigReader.effective(settings.config());
        term = new Term(onos, channels, log, hints, config);
        term.configure(settings, config);
    }

    void start() {
        term.start();
        configThread.repeat(CONFIG_INTERVAL, this::sync);
        chores.repeat(IMPORT_INTERVAL, this::steerImport);
        chores.repeat(
                CLEANING_INTERVAL,
                () -> {
                    hints.deleteObsolete();
                    log.deleteObsolete();
                });
        events.publish(
                EventView.Kind.LEADER, onos.node().toString(), "leads from term " + log.term());
    }

    Term term() {
        return term;
    }

    void configChanged() {
        syncSoon.run();
    }

    private void sync() {
        refresh();
        if (stores.currentTerm() > log.term()) {
            term.end()
                    .complete(
                            new UnavailableException(
                                    "term " + log.term() + " is over: another node leads"));
        } else {
            mirror.reconcile();
        }
    }

    /** Brings the campus up to the last acknowledged write. */
    synchronized void refresh() {
        Settings latest = stores.config().read();
        if (latest.config().version() > settings.config().version()) {
            term.configure(latest, ConfigReader.effective(latest.config()));
            settings = latest;
            tenants = new TenantIndex(latest.config());
            events.publish(
                    EventView.Kind.CONFIG,
                    "campus",
                    "version "
                            + latest.config().version()
                            + " is in force"
                            + (latest.rulesRemoved() ? ", with all rules removed" : ""));
        }
    }

    private void steerImport() {
        boolean wanted = Threads.now() - term.lastReading() < IMPORT_LINGER;
        boolean differs = wanted != onos.extraneousRules().areImported();
        // Setting it again while it takes effect would put that off.
        if (importing == null
                || importing != wanted
                || (differs && Threads.now() > importSetAt + CONFIG_INTERVAL)) {
            onos.extraneousRules().setImport(wanted);
            importing = wanted;
            importSetAt = Threads.now();
        }
    }

    Status status() {
        List<Problem> problems = problemsOfNode();
        Map<Label, String> names = tenants.names();
        return term.ask(present -> present.status(onos.node(), problems, names));
    }

    @Override
    public Map<String, TenantHealth> health(Set<String> names) {
        List<Problem> problems = problemsOfNode();
        TenantIndex index = tenants;
        List<Tenant> inForce = index.inForce(names);
        Map<String, TenantHealth> health =
                new HashMap<>(term.ask(present -> present.health(inForce, problems)));
        names.stream()
                .filter(index::has)
                .forEach(
                        name ->
                                health.putIfAbsent(
                                        name,
                                        ImmutableTenantHealth.of(
                                                TenantHealth.Level.DOWN,
                                                "no request of it is in force")));
        return health;
    }

    private List<Problem> problemsOfNode() {
        List<Problem> problems = new ArrayList<>();
        mirror.problem().ifPresent(problems::add);
        if (isActive(FORWARDING_APPLICATION)) {
            problems.add(
                    ProblemCode.FWD_ACTIVE.at(
                            FORWARDING_APPLICATION,
                            "it forwards past the gates, which makes loops and mixes tenants"));
        }
        if (!onos.extraneousRules().areAllowed()) {
            problems.add(onos.extraneousRules().deletedProblem());
        }
        onos.flowBackups().problem().ifPresent(problems::add);
        if (settings.rulesRemoved()) {
            problems.add(
                    ProblemCode.RULES_REMOVED.at(
                            "campus",
                            "an administrator has removed all rules, so nothing is forwarded"));
        }
        return problems;
    }

    private boolean isActive(String application) {
        ApplicationId id = onos.applications().getId(application);
        return id != null && onos.applications().getState(id) == ApplicationState.ACTIVE;
    }

    @Override
    public Progress progress() {
        return term.ask(present -> present.progress(onos.node()));
    }

    @Override
    public List<InstallationView> installations() {
        return term.ask(Present::installations);
    }

    @Override
    public List<EventView> events() {
        return events.all();
    }

    @Override
    public Preview preview(StoredConfig candidate) {
        CampusConfig config = ConfigReader.effective(candidate);
        return term.ask(
                        present ->
                                new DryRun(
                                        onos,
                                        pipelines,
                                        present.campus.fork(present.now),
                                        present.now))
                .run(config);
    }

    @Override
    public long adapterToken(ConnectPoint port) {
        return term.ask(present -> present.campus.adapterToken(port));
    }

    @Override
    public void forgetSwitch(DeviceId device) {
        checkArgument(
                term.ask(present -> present.absent().anyMatch(device::equals)),
                "%s is connected, or is not an RBridge",
                device);
        term.removed(device);
    }

    @Override
    public void dismissTrunk(ConnectPoint port) {
        Query query = ImmutableQuery.builder().port(port).build();
        checkArgument(
                term.ask(present -> present.views().links(query)).items().stream()
                        .anyMatch(LinkView::down),
                "no trunk is down at %s",
                TrillJson.text(port));
        term.dismissTrunk(port);
    }

    @Override
    public Backup backup() {
        return ImmutableBackup.builder()
                .config(settings.config())
                .records(identities(log.records()))
                .build();
    }

    @Override
    public void restoreIdentities(Backup backup) {
        Map<String, String> identities = identities(backup.records());
        // A record that could not be read would stop every later leader, so try them first.
        Campus unused =
                new Campus(
                        CampusConfig.defaults(),
                        Secret.parse(identities.getOrDefault(Secret.KEY, "")),
                        identities,
                        0);
        if (term.ask(present -> present.views().rbridges().isEmpty())) {
            // A claim ends this term, and the next starts from what is stored under it.
            term.ask(
                    present -> {
                        RecordLog next = stores.claim();
                        next.append(Maps.transformValues(identities, Optional::of));
                        return true;
                    });
            term.end().complete(new UnavailableException("a backup was restored"));
        }
    }

    private static Map<String, String> identities(Map<String, String> records) {
        return new TreeMap<>(
                Maps.filterKeys(
                        records, key -> key.equals(Secret.KEY) || key.startsWith(RBRIDGE_RECORDS)));
    }

    /** Leaves things so that a successor has nothing to learn again, and ONOS nothing to delete. */
    void handOver() {
        term.handOver();
        close();
        onos.extraneousRules().setImport(false);
    }

    @Override
    public void close() {
        term.close();
        configThread.close();
        chores.close();
    }
}
