package org.onosproject.trill.app.compat;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.cluster.NodeId;
import org.onosproject.net.DeviceId;

/** The classes below have the names of fields and methods that ONOS's flow store has. */
class FlowBackupsTest {
    private static final DeviceId OURS = DeviceId.deviceId("of:1");
    private static final DeviceId OTHER = DeviceId.deviceId("of:2");
    private static final NodeId MASTER = NodeId.nodeId("onos-1");
    private static final List<NodeId> STANDBYS = List.of(NodeId.nodeId("onos-2"));

    public static final class ReplicaInfo {
        final long term;
        final NodeId master;
        final List<NodeId> backups;

        public ReplicaInfo(long term, NodeId master, List<NodeId> backups) {
            this.term = term;
            this.master = master;
            this.backups = backups;
        }
    }

    public interface Lifecycle {
        ReplicaInfo getReplicaInfo();
    }

    private ReplicaInfo actual = new ReplicaInfo(1, MASTER, STANDBYS);

    final class Table {
        Lifecycle lifecycleManager = () -> actual;
    }

    final class Tables {
        final Map<DeviceId, Table> flowTables = Map.of(OURS, new Table(), OTHER, new Table());
    }

    final Tables flowTable = new Tables();

    private ReplicaInfo seenBy(DeviceId device) {
        return flowTable.flowTables.get(device).lifecycleManager.getReplicaInfo();
    }

    @Test
    void onlyOurSwitchLosesItsStandbysUntilALaterStartReleasesIt() {
        FlowBackups backups = new FlowBackups(this, name -> 2);
        backups.withhold(OURS);
        backups.withhold(OURS);
        assertThat(seenBy(OURS).backups).isEmpty();
        assertThat(seenBy(OTHER).backups).isEqualTo(STANDBYS);
        assertThat(backups.problem()).isEmpty();

        actual = new ReplicaInfo(2, MASTER, STANDBYS);
        assertThat(seenBy(OURS))
                .usingRecursiveComparison()
                .isEqualTo(new ReplicaInfo(2, MASTER, List.of()));

        new FlowBackups(this, name -> 2).release(OURS);
        assertThat(seenBy(OURS)).isSameAs(actual);
    }

    @ParameterizedTest
    @CsvSource({"2,true", "0,false"})
    void anUnknownStoreIsReportedUnlessItMakesNoCopies(int count, boolean reported) {
        FlowBackups backups = new FlowBackups(new Object(), name -> count);
        backups.withhold(OURS);

        assertThat(backups.problem().isPresent()).isEqualTo(reported);
    }
}
