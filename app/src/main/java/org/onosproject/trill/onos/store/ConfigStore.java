package org.onosproject.trill.onos.store;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;

/** The configuration and the tenants. Any node may change them, by compare-and-set. */
public final class ConfigStore {
    private static final String SETTINGS = "settings";
    private static final String MIRROR = "mirror";
    private static final Settings UNCONFIGURED = ImmutableSettings.builder().build();
    private static final MirrorState UNSEEN = ImmutableMirrorState.builder().build();

    private final Shelf shelf;

    ConfigStore(Shelf shelf) {
        this.shelf = shelf;
    }

    public Settings read() {
        return shelf.get(SETTINGS, Settings.class).orElse(UNCONFIGURED);
    }

    /** Stores only what the configuration reader accepts. */
    public StoredConfig change(UnaryOperator<StoredConfig> change) {
        return update(
                        present -> {
                            StoredConfig next =
                                    ImmutableStoredConfig.copyOf(change.apply(present.config()))
                                            .withVersion(present.config().version());
                            ConfigReader.effective(next);
                            return ImmutableSettings.copyOf(present).withConfig(next);
                        })
                .config();
    }

    /** Gives the version from which this holds. */
    public long setRulesRemoved(boolean removed) {
        return update(present -> ImmutableSettings.copyOf(present).withRulesRemoved(removed))
                .config()
                .version();
    }

    private Settings update(UnaryOperator<Settings> change) {
        return shelf.update(
                SETTINGS,
                Settings.class,
                UNCONFIGURED,
                present -> {
                    Settings next = change.apply(present);
                    StoredConfig numbered =
                            ImmutableStoredConfig.copyOf(next.config())
                                    .withVersion(present.config().version() + 1);
                    return next.equals(present)
                            ? present
                            : ImmutableSettings.copyOf(next).withConfig(numbered);
                });
    }

    public MirrorState mirror() {
        return shelf.get(MIRROR, MirrorState.class).orElse(UNSEEN);
    }

    /** Fails if another node has changed the state. */
    public boolean replaceMirror(MirrorState expected, MirrorState next) {
        AtomicBoolean unchanged = new AtomicBoolean();
        shelf.update(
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
        return shelf.listen(listener);
    }
}
