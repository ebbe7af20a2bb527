package org.onosproject.trill.onos.leader;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.InstallationView;
import org.onosproject.trill.api.view.Preview;
import org.onosproject.trill.api.view.TenantHealth;
import org.onosproject.trill.onos.store.Backup;

/** What only the leader can answer or do, beside the campus's views. */
public interface LeaderCalls {
    Progress progress();

    List<InstallationView> installations();

    List<EventView> events();

    Preview preview(StoredConfig candidate);

    long adapterToken(ConnectPoint port);

    void forgetSwitch(DeviceId device);

    void dismissTrunk(ConnectPoint port);

    Map<String, TenantHealth> health(Set<String> tenants);

    Backup backup();

    /** Takes the nicknames and the secret of a backup, if the campus has no RBridge yet. */
    void restoreIdentities(Backup backup);
}
