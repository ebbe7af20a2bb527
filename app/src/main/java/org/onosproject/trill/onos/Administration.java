package org.onosproject.trill.onos;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.CampusControl;
import org.onosproject.trill.api.CampusMonitor;
import org.onosproject.trill.api.CampusViews;
import org.onosproject.trill.api.TrillAdminService;
import org.onosproject.trill.api.TrillListener;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.Confirmation;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.onos.cluster.Proxies;
import org.onosproject.trill.onos.leader.EventLog;
import org.onosproject.trill.onos.leader.LeaderCalls;
import org.onosproject.trill.onos.store.Backup;
import org.onosproject.trill.onos.store.ConfigStore;

/** The service's own operations: the stores answer some, and the leader the others. */
final class Administration implements CampusMonitor, CampusControl {
    private final ConfigStore store;
    private final LeaderCalls leader;
    private final EventLog events;
    private final Confirmations confirmations;

    Administration(
            ConfigStore store, LeaderCalls leader, EventLog events, Confirmations confirmations) {
        this.store = store;
        this.leader = leader;
        this.events = events;
        this.confirmations = confirmations;
    }

    /** The whole service. Every method of the views goes to the leader as it is. */
    TrillAdminService with(CampusViews views) {
        return Proxies.of(
                TrillAdminService.class,
                (method, arguments) ->
                        Proxies.invoke(
                                method.getDeclaringClass().isInstance(views) ? views : this,
                                method,
                                arguments));
    }

    @Override
    public List<EventView> events() {
        return leader.events();
    }

    @Override
    public List<InstallationView> installations() {
        return leader.installations();
    }

    @Override
    public Map<String, TenantHealth> health(Set<String> tenants) {
        return leader.health(tenants);
    }

    @Override
    public StoredConfig config() {
        return store.read().config();
    }

    @Override
    public Preview preview(StoredConfig candidate) {
        // Here, so that the caller gets the list of bad fields and not only its summary.
        ConfigReader.effective(candidate);
        return leader.preview(candidate);
    }

    @Override
    public CompletableFuture<Confirmation> whenConfirmed(long version, Duration timeout) {
        return confirmations.when(version, timeout);
    }

    @Override
    public void addListener(TrillListener listener) {
        events.listeners().addListener(listener);
    }

    @Override
    public void removeListener(TrillListener listener) {
        events.listeners().removeListener(listener);
    }

    @Override
    public StoredConfig changeConfig(UnaryOperator<StoredConfig> change) {
        return store.change(change);
    }

    @Override
    public long removeRules() {
        return store.setRulesRemoved(true);
    }

    @Override
    public long restoreRules() {
        return store.setRulesRemoved(false);
    }

    @Override
    public String backup() {
        return leader.backup().toJson();
    }

    @Override
    public long restore(String text) {
        Backup backup = Backup.parse(text);
        ConfigReader.effective(backup.config());
        leader.restoreIdentities(backup);
        return store.change(present -> backup.config()).version();
    }

    @Override
    public void forgetSwitch(DeviceId device) {
        leader.forgetSwitch(device);
    }

    @Override
    public void dismissTrunk(ConnectPoint port) {
        leader.dismissTrunk(port);
    }

    @Override
    public long adapterToken(ConnectPoint port) {
        return leader.adapterToken(port);
    }
}
