package org.onosproject.trill.web;

import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import javax.ws.rs.ClientErrorException;
import javax.ws.rs.core.Response;
import org.jspecify.annotations.Nullable;

/** The headers If-Match and If-None-Match of a change. Check them inside its edit. */
final class Preconditions {
    private static final String ANY = "*";

    private final @Nullable List<String> ifMatch;
    private final List<String> ifNoneMatch;

    Preconditions(@Nullable String ifMatch, @Nullable String ifNoneMatch) {
        this.ifMatch = ifMatch == null ? null : tags(ifMatch);
        this.ifNoneMatch = ifNoneMatch == null ? List.of() : tags(ifNoneMatch);
    }

    private static List<String> tags(String header) {
        return Splitter.on(',').trimResults().splitToList(unquote(header));
    }

    /** A proxy that compresses an answer adds W/ to its ETag, and a shell may strip the quotes. */
    static String unquote(String tag) {
        return tag.replace("W/", "").replace("\"", "");
    }

    boolean isEmpty() {
        return ifMatch == null && ifNoneMatch.isEmpty();
    }

    boolean createsOnly() {
        return ifNoneMatch.contains(ANY);
    }

    /** For a route whose ETag is the version of the whole campus. */
    void checkCampus(long version) {
        checkVersion(version);
        checkNoneMatches("the configuration", Long.toString(version));
    }

    /** For a request that assumes only some objects. Any version since their last change passes. */
    void checkUnchangedSince(long lastChange, long version) {
        boolean passes =
                ifMatch != null
                        && ifMatch.stream()
                                .map(Longs::tryParse)
                                .anyMatch(
                                        tag -> tag != null && tag >= lastChange && tag <= version);
        if (!passes) {
            checkVersion(version);
        }
        checkNoneMatches("the configuration", Long.toString(version));
    }

    /** Checks only If-Match, against the version of the whole campus. */
    void checkVersion(long version) {
        if (ifMatch != null
                && !ifMatch.contains(ANY)
                && !ifMatch.contains(Long.toString(version))) {
            throw failed(
                    "another writer has changed the configuration, to version "
                            + version
                            + "; read it again");
        }
    }

    /**
     * For an object that has an ETag of its own.
     *
     * @param tag is empty if the object does not exist
     * @param enclosing the versions of what holds the object, which pass If-Match too
     */
    void checkObject(String object, Optional<String> tag, long... enclosing) {
        List<String> wanted = ifMatch;
        if (wanted != null
                && LongStream.of(enclosing).mapToObj(Long::toString).noneMatch(wanted::contains)) {
            if (tag.isEmpty()) {
                throw failed("there is no " + object);
            }
            if (!wanted.contains(ANY) && !wanted.contains(tag.get())) {
                throw failed("another writer has changed " + object + "; read it again");
            }
        }
        tag.ifPresent(present -> checkNoneMatches(object, present));
    }

    /** Checks only If-None-Match, for an object that exists. */
    void checkNoneMatches(String object, String tag) {
        if (createsOnly() || ifNoneMatch.contains(tag)) {
            throw failed(object + " exists already");
        }
    }

    private static ClientErrorException failed(String detail) {
        return new ClientErrorException(detail, Response.Status.PRECONDITION_FAILED);
    }
}
