package org.onosproject.trill.app.leader;

import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.app.compat.ExtraneousRules;
import org.onosproject.trill.app.concurrent.TaskQueue;
import org.onosproject.trill.app.concurrent.Threads;
import org.onosproject.trill.app.store.DesiredState;

/** What the leader keeps up to date in the rest of ONOS, off the event loop. */
public final class OnosUpkeep {
    private static final long INTERVAL = 2000;

    private final Threads threads;
    private final ExtraneousRules extraneousRules;
    private final ShadowedApplications shadowed;
    private final HostPublisher hosts;

    public OnosUpkeep(
            Threads threads,
            ExtraneousRules extraneousRules,
            ShadowedApplications shadowed,
            HostPublisher hosts) {
        this.threads = threads;
        this.extraneousRules = extraneousRules;
        this.shadowed = shadowed;
        this.hosts = hosts;
    }

    /** Its work in one term. */
    final class Term implements AutoCloseable {
        private final LeaderEventLoop loop;
        private final ConfigSync config;
        private final TaskQueue queue = threads.queue(Threads.Pool.IO);
        private final Runnable followSoon = queue.coalescing(this::followRemoval);
        private boolean hasHosts;
        private @Nullable Boolean rulesRemoved;

        Term(LeaderEventLoop loop, ConfigSync config) {
            this.loop = loop;
            this.config = config;
        }

        void start() {
            queue.repeat(INTERVAL, this::followRemoval);
            queue.repeat(INTERVAL, this::checkApplications);
            queue.repeat(INTERVAL, this::publishHosts);
        }

        /** An operator who removes the rules may uninstall the application a moment later. */
        void configChanged() {
            followSoon.run();
        }

        private void followRemoval() {
            boolean removed = config.desired().rulesRemoved();
            if (!Objects.equals(rulesRemoved, removed)) {
                extraneousRules.follow(removed);
                rulesRemoved = removed;
                publishHosts();
            }
        }

        private void checkApplications() {
            boolean allSwitches = config.desired().catalog().settings().switches() == null;
            ask(
                    LeaderStateView::shadowedApplications,
                    switches -> shadowed.check(switches, allSwitches));
        }

        private void publishHosts() {
            if (!hasHosts) {
                hosts.takeOver();
                hasHosts = true;
            }
            DesiredState desired = config.desired();
            int most =
                    desired.catalog().settings().publishHosts() && !desired.rulesRemoved()
                            ? HostPublisher.MAX_HOSTS
                            : 0;
            ask(
                    state ->
                            state.views().attachedStations(most, HostPublisher.MAX_HOSTS_OF_A_PORT),
                    stations -> hosts.publish(stations, desired.catalog().tenantsByLabel()));
        }

        @SuppressWarnings("FutureReturnValueIgnored") // The queue logs what the task throws.
        private <T> void ask(Function<LeaderStateView, T> query, Consumer<T> task) {
            try {
                loop.query(query).thenAccept(answer -> queue.execute(() -> task.accept(answer)));
            } catch (UnavailableException busy) {
                // Operators' queries come first, and this one is repeated anyway.
            }
        }

        @Override
        public void close() {
            queue.close();
        }
    }
}
