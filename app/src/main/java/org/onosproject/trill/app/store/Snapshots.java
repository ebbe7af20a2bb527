package org.onosproject.trill.app.store;

import com.google.common.collect.Maps;
import java.util.Map;
import java.util.Optional;
import org.onosproject.store.service.Versioned;
import org.onosproject.trill.api.config.CatalogPatch;
import org.onosproject.trill.api.config.ImmutableCatalogPatch;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.ImmutableTenantRecord;
import org.onosproject.trill.api.config.StoredConfig;

/**
 * The latest snapshot of the configuration, and the migration from format 1.
 *
 * <p>Format 1 kept the whole configuration under the key that now holds the pointer. The migration
 * copies it to a snapshot, and then replaces it by compare-and-set. Until that one write the old
 * value is whole, so an interrupted migration starts again. After it, the first release refuses to
 * read the key, and cannot work from an old configuration.
 */
final class Snapshots {
    private static final String KEY = "settings";
    private static final SnapshotPointer NONE =
            ImmutableSnapshotPointer.builder().version(0).build();

    private final JsonConsistentMap map;
    private final PartStore parts;

    Snapshots(JsonConsistentMap map, PartStore parts) {
        this.map = map;
        this.parts = parts;
    }

    SnapshotPointer pointer() {
        while (true) {
            Optional<Versioned<byte[]>> stored = map.versioned(KEY);
            byte[] bytes = stored.map(Versioned::value).orElse(null);
            if (bytes != null && (bytes.length == 0 || bytes[0] != 1)) {
                return Format.decode(bytes, SnapshotPointer.class);
            }
            map.replace(
                    KEY,
                    stored,
                    bytes == null
                            ? NONE
                            : write(migrate(Format.decode(bytes, ConfigSnapshot.class))));
        }
    }

    /**
     * The first release restored a backup with the versions of the cluster that made it. Each
     * tenant's version is now its ETag, and must not lie ahead.
     */
    private static ConfigSnapshot migrate(ConfigSnapshot old) {
        StoredConfig config = old.config();
        CatalogPatch all = ImmutableCatalogPatch.builder().tenants(config.tenants()).build();
        Map<String, String> tenants =
                Maps.transformEntries(
                        config.tenants(),
                        (name, json) ->
                                all.tenant(name)
                                        .filter(record -> record.since() > config.version())
                                        .map(
                                                record ->
                                                        Format.JSON
                                                                .valueToTree(
                                                                        ImmutableTenantRecord
                                                                                .copyOf(record)
                                                                                .withSince(
                                                                                        config
                                                                                                .version()))
                                                                .toString())
                                        .orElse(json));
        return ImmutableConfigSnapshot.copyOf(old)
                .withConfig(ImmutableStoredConfig.copyOf(config).withTenants(tenants));
    }

    /** The result is empty if a later snapshot has replaced this one meanwhile. */
    Optional<ConfigSnapshot> read(SnapshotPointer pointer) {
        Parts named = pointer.parts();
        return named == null
                ? Optional.of(ImmutableConfigSnapshot.builder().build())
                : parts.read(named, ConfigSnapshot.class);
    }

    /** Stores a snapshot, and gives the latest, which may be another node's. */
    SnapshotPointer store(DesiredState state) {
        SnapshotPointer written = write(state.snapshot());
        return map.update(
                KEY,
                SnapshotPointer.class,
                NONE,
                present -> present.version() < written.version() ? written : present);
    }

    private SnapshotPointer write(ConfigSnapshot snapshot) {
        long version = snapshot.config().version();
        return ImmutableSnapshotPointer.builder()
                .version(version)
                .parts(parts.write(version, snapshot))
                .build();
    }
}
