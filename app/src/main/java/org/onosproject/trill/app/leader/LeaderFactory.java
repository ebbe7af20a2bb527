package org.onosproject.trill.app.leader;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.onosproject.trill.api.IsisKey;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.CampusConfig;
import org.onosproject.trill.app.cluster.Channels;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.app.cluster.SwitchStatus;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.DesiredState;
import org.onosproject.trill.app.store.HintLog;
import org.onosproject.trill.app.store.Identities;
import org.onosproject.trill.app.store.RecordLog;
import org.onosproject.trill.app.store.Stores;
import org.onosproject.trill.core.campus.Campus;

/** Puts together the leader of each term that this node wins. */
public final class LeaderFactory {
    private final Threads threads;
    private final Stores stores;
    private final Channels channels;
    private final EventLog events;
    private final LeaderAnswers answers;
    private final OnosUpkeep upkeep;
    private final Predicate<SwitchStatus> isFromMaster;
    private final Runnable mirror;
    private final LongSupplier convergedVersion;

    /**
     * @param isFromMaster says whether the sender of a status may speak for its switch
     * @param mirror reconciles the copy of the configuration in ONOS's network configuration
     * @param convergedVersion gives the last version that an earlier leader saw converge
     */
    public LeaderFactory(
            Threads threads,
            Stores stores,
            Channels channels,
            EventLog events,
            LeaderAnswers answers,
            OnosUpkeep upkeep,
            Predicate<SwitchStatus> isFromMaster,
            Runnable mirror,
            LongSupplier convergedVersion) {
        this.threads = threads;
        this.stores = stores;
        this.channels = channels;
        this.events = events;
        this.answers = answers;
        this.upkeep = upkeep;
        this.isFromMaster = isFromMaster;
        this.mirror = mirror;
        this.convergedVersion = convergedVersion;
    }

    LeaderInstance create(RecordLog records, HintLog hints) {
        DesiredState desired = stores.config().read();
        CampusConfig effective = desired.catalog().effective();
        List<IsisKey> keys = stores.keys().read();
        events.setTerm(records.term());
        events.setVersion(desired.version());
        Identities.ensureSecret(records);
        Map<String, String> stored = hints.all();
        stored.putAll(records.records());
        Campus campus =
                new Campus(effective, Identities.secret(stored), stored, threads.wallTime());
        LeaderStateView state =
                new LeaderStateView(
                        campus,
                        new SwitchRegistry(campus, records.term(), isFromMaster),
                        new InstalledTenants(convergedVersion.getAsLong()),
                        threads::wallTime);
        ConvergencePublisher convergence =
                new ConvergencePublisher(state, records.term(), channels.convergence::sendToAll);
        KeepalivePublisher keepalives =
                new KeepalivePublisher(
                        records.term(), campus::lacpKeepalives, channels.updates::sendToAll);
        LeaderEventLoop loop =
                new LeaderEventLoop(
                        threads, channels, events, state, convergence, keepalives, records, hints);
        loop.configure(
                desired,
                effective,
                Optional.of(keys),
                ConfigSync.changesAfter(
                        stores.config(), state.installed.convergedVersion(), desired));
        ConfigSync config = new ConfigSync(threads, stores, events, loop, desired, effective);
        return new LeaderInstance(
                threads,
                loop,
                config,
                answers.of(loop, config, convergence, records),
                upkeep.new Term(loop, config),
                new ProblemWatch(
                        threads, loop, () -> answers.problems(config), events, records.term()),
                () -> {
                    hints.deleteObsolete();
                    records.deleteObsolete();
                    if (stores.currentTerm() > records.term()) {
                        loop.end(
                                new UnavailableException(
                                        "term " + records.term() + " is over: another node leads"));
                    } else {
                        mirror.run();
                    }
                });
    }
}
