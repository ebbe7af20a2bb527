package org.onosproject.trill.web;

import java.util.function.Supplier;
import org.onosproject.trill.api.config.InvalidConfigException;

/** Distinguishes the service's refusal of a user's input from a bug. */
final class ServiceCalls {
    private ServiceCalls() {}

    /**
     * Makes a call whose contract is to refuse the user's input with an IllegalArgumentException.
     * The user then gets 400. From any other code, that exception is a bug and gives 500.
     */
    static <T> T withUserInput(Supplier<T> call) {
        try {
            return call.get();
        } catch (InvalidConfigException e) {
            throw e;
        } catch (IllegalArgumentException e) {
            if (e.getMessage() == null) {
                // A refusal names its cause, so this is a failed internal check.
                throw e;
            }
            throw new InvalidConfigException("", null, e.getMessage());
        }
    }
}
