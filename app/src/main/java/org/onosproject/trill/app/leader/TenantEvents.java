package org.onosproject.trill.app.leader;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.EndpointView;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.app.cluster.EventLog;
import org.onosproject.trill.core.campus.Progress;

/**
 * Logs an event when a tenant that has been changed lately becomes INSTALLED or FAILED. Only the
 * event loop may use it.
 */
final class TenantEvents {
    /** So many tenants are watched. One of them gives way to a further one. */
    private static final int MAX_WATCHED = 1000;

    /** The log keeps 2,048 outcomes, which would otherwise last only seconds. */
    private static final int MAX_IN_A_WINDOW = 500;

    private static final long WINDOW = 60_000;
    private static final long INTERVAL = 250;
    private static final long OMISSION_INTERVAL = 5000;

    /** The work of one look, in endpoints. */
    private static final int BUDGET = 1000;

    private final LeaderStateView state;
    private final EventLog log;
    private final Set<String> watched = new LinkedHashSet<>();
    private long nextLook;
    private long windowEnd;
    private int logged;

    /** How many tenants have got no event since that was last logged. */
    private long omitted;

    /** The latest version whose tenants are among those. */
    private long omittedVersion;

    private long nextOmission;

    TenantEvents(LeaderStateView state, EventLog log) {
        this.state = state;
        this.log = log;
    }

    void changed(ChangeView change) {
        if (change.tenantCount() > change.tenants().size()) {
            omit(change.tenantCount(), change.version());
            return;
        }
        watched.addAll(change.tenants());
        while (watched.size() > MAX_WATCHED) {
            watched.remove(watched.iterator().next());
            omit(1, change.version());
        }
    }

    private void omit(int tenants, long version) {
        omitted += tenants;
        omittedVersion = Math.max(omittedVersion, version);
    }

    /** Call it when the events so far have had their effects. */
    void logIfDue() {
        long now = state.now();
        if (now < nextLook || (watched.isEmpty() && omitted == 0)) {
            return;
        }
        nextLook = now + INTERVAL;
        if (now >= windowEnd) {
            windowEnd = now + WINDOW;
            logged = 0;
        }
        TenantViews views = new TenantViews(state);
        int work = 0;
        for (int left = watched.size(); left > 0 && work < BUDGET; left--) {
            String name = watched.iterator().next();
            watched.remove(name);
            Optional<TenantRecord> record = views.record(name);
            record.ifPresent(present -> look(present, views.progressToSettle(present)));
            work += record.map(TenantViews::size).orElse(1);
        }
        if (omitted > 0 && now >= nextOmission) {
            String message =
                    "too many tenants have changed for each to get an event: read the states of "
                            + omitted
                            + " more";
            log.publish(
                    List.of(
                            log.event(EventView.Kind.LIMIT, "omitted", EventObjects.CAMPUS, message)
                                    .subject("tenants")
                                    .version(omittedVersion)
                                    .build()));
            omitted = 0;
            nextOmission = now + OMISSION_INTERVAL;
        }
    }

    private void look(TenantRecord record, Progress progress) {
        String name = record.request().name();
        if (progress.state() == EndpointView.State.INSTALLING
                || state.until(progress.settledAt()) > 0) {
            watched.add(name);
        } else if (++logged > MAX_IN_A_WINDOW) {
            omit(1, record.since());
        } else {
            String reason = progress.reason();
            String message =
                    "is "
                            + progress.state()
                            + " at version "
                            + record.since()
                            + (reason == null ? "" : ": " + reason);
            log.publish(
                    List.of(
                            log.event(
                                            EventView.Kind.TENANT,
                                            TrillJson.word(progress.state()),
                                            EventObjects.Type.TENANT.named(name),
                                            message)
                                    .version(record.since())
                                    .build()));
        }
    }
}
