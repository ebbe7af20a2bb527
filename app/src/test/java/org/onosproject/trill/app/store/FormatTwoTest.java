package org.onosproject.trill.app.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.onosproject.trill.api.ChangeRequest;
import org.onosproject.trill.api.VlanSet;
import org.onosproject.trill.api.config.Catalog;
import org.onosproject.trill.api.config.TenantRecord;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ChangeView;

/**
 * Opens a campus in format 2: the snapshot of a migration, then a large change, small ones, a
 * refused request and an unconfirmed removal.
 */
class FormatTwoTest {
    private static void checkObjects(Catalog catalog) {
        catalog.check();
        assertThat(catalog.settings().trees()).isEqualTo(1);
        assertThat(catalog.tenants())
                .hasSize(101)
                .containsKeys("red", "blue", "t99")
                .doesNotContainKey("t0");
        TenantRecord blue = catalog.tenant("blue").orElseThrow();
        assertThat(blue.conflict()).contains("\"t1\" has this endpoint");
        assertThat(blue.accepted().orElseThrow().label()).isNull();
        assertThat(blue.inForce().metadata()).isEqualTo(Map.of("project", "web"));
        assertThat(blue.inForce().endpoints().get(0).metadata()).isEqualTo(Map.of("vm", "7"));
        assertThat(catalog.effective().vacated())
                .containsEntry(Values.port("of:9/1"), VlanSet.of(1));
        assertThat(catalog.stored().freedLabels()).hasSize(1);
    }

    @Test
    void theStoredMaps() throws IOException {
        ConfigStore store = Fixtures.storage(2).open().config();
        DesiredState state = store.read();

        checkObjects(state.catalog());
        assertThat(store.history(state).changes(null))
                .extracting(ChangeView::version)
                .containsExactly(5L, 4L, 3L, 2L);
        assertThat(store.history(state).body(2).after().tenants()).hasSize(100);
        assertThat(
                        store.write(ChangeRequest.by("onos"), present -> Proposal.undo(present, 5))
                                .catalog()
                                .tenants())
                .containsKey("t0");
    }

    @Test
    void theBackup() throws IOException {
        checkObjects(Catalog.of(Backup.parse(Fixtures.text(2, "backup.json")).config()));
    }
}
