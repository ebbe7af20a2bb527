package org.onosproject.trill.web;

import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.onosproject.trill.api.config.ConflictException;
import org.onosproject.trill.api.config.InvalidConfigException;

/** Distinguishes the service's refusal of a user's input from a bug. */
final class ServiceCalls {
    private ServiceCalls() {}

    /**
     * Makes a call whose contract is to refuse the user's input with an IllegalArgumentException.
     * The user then gets 400, or 409 for a conflict. From any other code, that exception is a bug
     * and gives 500.
     */
    static <T> T withUserInput(Supplier<T> call) {
        try {
            return call.get();
        } catch (IllegalArgumentException e) {
            throw asRefusal(e);
        }
    }

    /** Does the same for the failure of such a call's future. */
    static Throwable asRefusal(Throwable failure) {
        return failure instanceof IllegalArgumentException
                ? asRefusal((IllegalArgumentException) failure)
                : failure;
    }

    private static IllegalArgumentException asRefusal(IllegalArgumentException failure) {
        // A refusal names its cause, so one without a message is a failed internal check.
        return failure instanceof InvalidConfigException
                        || failure instanceof ConflictException
                        || failure.getMessage() == null
                ? failure
                : new InvalidConfigException("", null, failure.getMessage());
    }

    /** What a future has failed with. */
    static Throwable unwrap(Throwable failure) {
        Throwable cause = failure.getCause();
        return failure instanceof CompletionException && cause != null ? unwrap(cause) : failure;
    }
}
