package org.onosproject.trill.app.cluster;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableList;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.immutables.value.Value;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.BusyException;
import org.onosproject.trill.api.Tuple;
import org.onosproject.trill.api.UnavailableException;
import org.onosproject.trill.api.config.BadField;
import org.onosproject.trill.api.config.InvalidConfigException;
import org.slf4j.LoggerFactory;

/** The leader's answer to a {@link CallRequest}, or the reason why there is none. */
@Tuple
@Value.Immutable
interface CallReply {
    enum Outcome {
        DONE,
        /** The call has not run, so any call may be sent again. */
        NOT_STARTED,
        /** The call may or may not have run. */
        UNAVAILABLE,
        /** The caller made a mistake. */
        INVALID,
        /** The leader met a fault of its own. */
        FAILED,
        /** Too many such calls are running. */
        BUSY
    }

    Outcome outcome();

    @Nullable Object result();

    String message();

    ImmutableList<BadField> fields();

    static CallReply done(@Nullable Object result) {
        return ImmutableCallReply.of(Outcome.DONE, result, "", List.of());
    }

    static CallReply of(Outcome outcome, String message) {
        return ImmutableCallReply.of(outcome, null, message, List.of());
    }

    /** The outcome is the one to give if the cluster was unavailable. */
    static CallReply of(Throwable thrown, Outcome unavailable) {
        Throwable failure =
                thrown instanceof CompletionException ? requireNonNull(thrown.getCause()) : thrown;
        String message = String.valueOf(failure.getMessage());
        if (failure instanceof InvalidConfigException) {
            return ImmutableCallReply.of(
                    Outcome.INVALID, null, message, ((InvalidConfigException) failure).fields());
        }
        if (failure instanceof BusyException) {
            return of(Outcome.BUSY, message);
        }
        if (failure instanceof UnavailableException) {
            return of(unavailable, message);
        }
        LoggerFactory.getLogger(LeaderRpc.class).error("A call to the leader failed", failure);
        return of(Outcome.FAILED, failure.toString());
    }

    /** What the caller is to get, unless the call is done. */
    default RuntimeException toException() {
        switch (outcome()) {
            case INVALID:
                return new InvalidConfigException(fields());
            case BUSY:
                return new BusyException(message());
            case FAILED:
                return new IllegalStateException("on the leader: " + message());
            default:
                return new UnavailableException(message());
        }
    }
}
