package org.onosproject.trill.app.store;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.onosproject.trill.api.config.ConfigChange;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Tenants;

/** The configuration and the tenants. Any node may change them, by compare-and-set. */
public final class ConfigStore {
    private static final String SETTINGS = "settings";
    private static final String MIRROR = "mirror";
    private static final DesiredState UNCONFIGURED = ImmutableDesiredState.builder().build();
    private static final MirrorState UNSEEN = ImmutableMirrorState.builder().build();

    private final JsonConsistentMap map;

    /** The value last read, with its bytes, so that an unchanged one is not decoded again. */
    private volatile Map.Entry<byte[], DesiredState> lastRead =
            Map.entry(new byte[0], UNCONFIGURED);

    ConfigStore(JsonConsistentMap map) {
        this.map = map;
    }

    /** Asks the storage, so it gives every write that has been acknowledged. */
    public DesiredState read() {
        byte[] bytes = map.encoded(SETTINGS).orElse(null);
        if (bytes == null) {
            return UNCONFIGURED;
        }
        Map.Entry<byte[], DesiredState> known = lastRead;
        if (!Arrays.equals(bytes, known.getKey())) {
            known = Map.entry(bytes, Format.decode(bytes, DesiredState.class));
            lastRead = known;
        }
        return known.getValue();
    }

    /** Stores only what the configuration reader accepts. */
    public StoredConfig change(UnaryOperator<StoredConfig> change) {
        return store(present -> ConfigChange.complete(present, change.apply(present)));
    }

    /** Stores a backup. The check is given the present version, within the change. */
    public StoredConfig restore(StoredConfig backup, LongConsumer checkVersion) {
        return store(
                present -> {
                    checkVersion.accept(present.version());
                    return ConfigChange.completeRestore(present, Tenants.restore(present, backup));
                });
    }

    private StoredConfig store(UnaryOperator<StoredConfig> change) {
        return update(
                        present ->
                                ImmutableDesiredState.copyOf(present)
                                        .withConfig(change.apply(present.config())))
                .config();
    }

    /**
     * Gives the version from which this holds. The check is given the present version, within the
     * change.
     */
    public long setRulesRemoved(boolean removed, LongConsumer checkVersion) {
        return update(
                        present -> {
                            checkVersion.accept(present.config().version());
                            return ImmutableDesiredState.copyOf(present).withRulesRemoved(removed);
                        })
                .config()
                .version();
    }

    private DesiredState update(UnaryOperator<DesiredState> change) {
        return map.update(
                SETTINGS,
                DesiredState.class,
                UNCONFIGURED,
                present -> {
                    DesiredState next = change.apply(present);
                    StoredConfig numbered =
                            ImmutableStoredConfig.copyOf(next.config())
                                    .withVersion(present.config().version() + 1);
                    return next.equals(present)
                            ? present
                            : ImmutableDesiredState.copyOf(next).withConfig(numbered);
                });
    }

    public MirrorState mirror() {
        return map.get(MIRROR, MirrorState.class).orElse(UNSEEN);
    }

    /** Fails if another node has changed the state. */
    public boolean replaceMirror(MirrorState expected, MirrorState next) {
        AtomicBoolean unchanged = new AtomicBoolean();
        map.update(
                MIRROR,
                MirrorState.class,
                UNSEEN,
                present -> {
                    unchanged.set(present.equals(expected));
                    return unchanged.get() ? next : present;
                });
        return unchanged.get();
    }

    /** Gives what ends the subscription. The listener must not block. */
    public Runnable listen(Runnable listener) {
        return map.listen(listener);
    }
}
