package org.onosproject.trill.api;

import java.util.OptionalLong;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.onosproject.net.ConnectPoint;
import org.onosproject.net.DeviceId;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;

/**
 * The operations that only an administrator may use. When a call returns, a majority of the cluster
 * has stored its change. When a call throws {@link UnavailableException}, the change may or may not
 * have been stored.
 */
public interface CampusControl {
    /**
     * Changes the configuration or the tenants atomically. A result that the configuration reader
     * refuses is not stored, and one that equals the present value keeps its version.
     *
     * @param change runs again if another writer got in between; what it throws is passed on
     * @return what is now stored, with its version
     * @throws IllegalArgumentException if the result is invalid, or passes a limit
     * @deprecated this costs time for every tenant; use {@link CatalogService#change}
     */
    @Deprecated
    StoredConfig changeConfig(UnaryOperator<StoredConfig> change);

    /**
     * Replaces the configuration document, and keeps the tenants.
     *
     * @throws StaleVersionException if a version is given and is not the present one
     */
    default StoredConfig replaceConfig(String document, OptionalLong ifVersion) {
        return changeConfig(
                present -> {
                    if (ifVersion.isPresent() && ifVersion.getAsLong() != present.version()) {
                        throw new StaleVersionException(ifVersion.getAsLong(), present.version());
                    }
                    return ImmutableStoredConfig.copyOf(present).withDocument(document);
                });
    }

    /**
     * Stops all forwarding: takes the application's rules, groups and meters out of every switch,
     * and keeps them out until {@link #restoreRules()}. Deactivating the application leaves them
     * in.
     *
     * @return the version to wait for
     */
    long removeRules();

    /**
     * Does what {@link #removeRules()} does, if the version of the configuration passes a check.
     *
     * @param checkVersion as for {@link #restore(String, LongConsumer)}
     * @return the version to wait for
     */
    default long removeRules(LongConsumer checkVersion) {
        checkPresentVersion(checkVersion);
        return removeRules();
    }

    /**
     * Starts the campus again after {@link #removeRules()}.
     *
     * @return the version to wait for
     */
    long restoreRules();

    /**
     * Does what {@link #restoreRules()} does, if the version of the configuration passes a check.
     *
     * @param checkVersion as for {@link #restore(String, LongConsumer)}
     * @return the version to wait for
     */
    default long restoreRules(LongConsumer checkVersion) {
        checkPresentVersion(checkVersion);
        return restoreRules();
    }

    /**
     * Exports, as JSON, all that a new cluster needs to take over the campus. The text holds a
     * secret.
     */
    String backup();

    /**
     * Replaces the configuration and the tenants by those of a backup. A cluster that has no
     * RBridge yet also takes its nicknames and its secret.
     *
     * @return the version to wait for
     * @throws IllegalArgumentException if the text is not a backup that this release can read
     */
    long restore(String backup);

    /**
     * Does what {@link #restore(String)} does, if the version of the configuration passes a check.
     *
     * <p>The application's service checks and stores in one atomic step. The default implementation
     * takes two steps, so another writer can get in between them.
     *
     * @param checkVersion is given the present version, and runs again if another writer got in
     *     between. If it throws, the caller gets the exception and nothing is stored.
     * @return the version to wait for
     * @throws IllegalArgumentException if the text is not a backup that this release can read
     */
    default long restore(String backup, LongConsumer checkVersion) {
        checkPresentVersion(checkVersion);
        return restore(backup);
    }

    /**
     * Drops a switch that is gone for good, as removing its device from ONOS does. After a restart
     * ONOS no longer lists such a device.
     *
     * @throws IllegalArgumentException if it is connected, or is not an RBridge
     */
    void forgetSwitch(DeviceId device);

    /** Does the same, and names the request's author in the event log. */
    default void forgetSwitch(ChangeRequest request, DeviceId device) {
        forgetSwitch(device);
    }

    /**
     * Stops listing the trunk that is down at this port. If it returns, it is a trunk as before. It
     * also forgets the port's label mismatch, which is found again if it still exists, and that the
     * port was renamed.
     *
     * @throws IllegalArgumentException if the port has none of these
     */
    default void dismissTrunk(ConnectPoint port) {
        throw new UnsupportedOperationException("this service dismisses no trunks");
    }

    /** Does the same, and names the request's author in the event log. */
    default void dismissTrunk(ChangeRequest request, ConnectPoint port) {
        dismissTrunk(port);
    }

    /** The secret with which the wire adapter of a port marks the probes that it receives. */
    long adapterToken(ConnectPoint port);

    private void checkPresentVersion(LongConsumer checkVersion) {
        changeConfig(
                present -> {
                    checkVersion.accept(present.version());
                    return present;
                });
    }
}
