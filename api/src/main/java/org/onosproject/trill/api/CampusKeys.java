package org.onosproject.trill.api;

import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.view.IsisKeyView;

/**
 * Changes the keys that authenticate IS-IS PDUs. They are stored apart from the configuration, so a
 * change makes no version, and no call gives a secret back. {@link CampusMonitor#isisKeys} lists
 * them.
 */
public interface CampusKeys {
    int MAX_KEYS = 16;

    /**
     * Stores a key, in place of any that has its ID.
     *
     * @throws ConflictException if {@link #MAX_KEYS} other keys are stored
     */
    default IsisKeyView putIsisKey(ChangeRequest request, IsisKey key) {
        throw new UnsupportedOperationException("this service stores no keys");
    }

    /**
     * Removes a key, if there is one with this ID.
     *
     * @throws ConflictException if the key signs, or would sign once a change that is not confirmed
     *     yet is undone
     */
    default void removeIsisKey(ChangeRequest request, int id) {
        throw new UnsupportedOperationException("this service stores no keys");
    }
}
