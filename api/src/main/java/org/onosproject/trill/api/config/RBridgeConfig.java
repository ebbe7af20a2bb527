package org.onosproject.trill.api.config;

import java.util.Optional;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Nickname;

/** The settings of one switch. */
@Value.Immutable(singleton = true)
public abstract class RBridgeConfig {
    public static RBridgeConfig defaults() {
        return ImmutableRBridgeConfig.of();
    }

    /** It can stand for the device ID wherever a switch or a port is named. */
    @Value.Default
    public @Nullable String name() {
        return null;
    }

    /** If this is absent, the campus allocates a nickname, and the switch keeps it. */
    public abstract Optional<Nickname> nickname();

    /**
     * The RBridges with the highest priority become the roots of the distribution trees (RFC 6325
     * section 4.5).
     */
    @Value.Default
    public int treeRootPriority() {
        return 0x8000;
    }

    /** The switch reads one tag only, so it has no fine-grained labels at its edge. */
    @Value.Default
    public boolean singleTag() {
        return false;
    }

    @Value.Default
    public boolean ecn() {
        return true;
    }

    @Value.Default
    public boolean flowId() {
        return false;
    }

    /**
     * The switch is in maintenance. It forwards native and transit frames only where no other
     * switch can.
     */
    @Value.Default
    public boolean drained() {
        return false;
    }
}
