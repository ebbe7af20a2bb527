package org.onosproject.trill.core.campus;

import com.google.common.collect.Iterables;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.onlab.packet.IpAddress;
import org.onlab.packet.MacAddress;
import org.onosproject.trill.api.Endpoint;

/** What is known of one IP address within one label (RFC 8302 section 4.3). */
final class AddressBinding {
    /** For how many milliseconds after a sign of doubt the address's requests are flooded. */
    static final long DOUBT = 10_000;

    /** The least time between two checks of one address. */
    private static final long CHECK_GAP = 2000;

    private static final long NEVER = Long.MIN_VALUE / 2;

    final IpAddress ip;

    /** The station that claimed it last, and where that is. */
    MacAddress mac;

    Endpoint endpoint;
    long heardAt;

    /** A request from its present station and endpoint has been flooded. */
    boolean announced;

    /** It is new, has changed or has been asked for since its last check, so a check is of use. */
    boolean wanted = true;

    /** Its owner answers a query that does not come from its own subnet. */
    boolean answersQueries;

    /** The other station that answered the last check. */
    @Nullable MacAddress rival;

    private final Set<MacAddress> answered = new LinkedHashSet<>();
    private long checkedAt = NEVER;
    private boolean checking;
    private boolean disturbed;
    private boolean passed;
    private long doubtedAt = NEVER;
    private String doubt = "";
    private String failure = "it has not been checked";

    AddressBinding(IpAddress ip, MacAddress mac, Endpoint endpoint) {
        this.ip = ip;
        this.mac = mac;
        this.endpoint = endpoint;
    }

    /** When its last check began. */
    long checkedAt() {
        return checkedAt;
    }

    boolean hasPassedSince(long time) {
        return passed && checkedAt > time;
    }

    boolean mayBeChecked(long now) {
        return wanted && !checking && now - checkedAt >= CHECK_GAP;
    }

    void beginCheck(long now) {
        checkedAt = now;
        checking = true;
        disturbed = false;
        passed = false;
        wanted = false;
        answersQueries = ip.isIp6();
        answered.clear();
    }

    /** A station has answered a query of the campus. Two are enough to tell. */
    void answeredBy(MacAddress station) {
        if (checking && answered.size() < 2) {
            answered.add(station);
        }
    }

    /** Returns true if the check has found a conflict that was not known. */
    boolean endCheck() {
        checking = false;
        boolean known = rival != null;
        rival =
                answered.size() > 1
                        ? Iterables.find(answered, station -> !station.equals(mac))
                        : null;
        passed = !disturbed && answered.equals(Set.of(mac));
        if (!disturbed) {
            failure = "its station did not answer the check";
        }
        return rival != null && !known;
    }

    /** The address needs a new check. */
    void fail(String why) {
        passed = false;
        disturbed = true;
        failure = why;
    }

    /** The address needs a new check, and is flooded for a while even if it passes that. */
    void doubt(String why, long now) {
        fail(why);
        doubt = why;
        doubtedAt = now;
    }

    boolean isDoubted(long now) {
        return now - doubtedAt < DOUBT;
    }

    /** Why requests for it are flooded. A check counts if it began after the given time. */
    Optional<String> whyFlooded(long checkedAfter, long now) {
        if (rival != null) {
            return Optional.of("two stations answer for it");
        }
        if (isDoubted(now)) {
            return Optional.of(doubt);
        }
        if (checking) {
            return Optional.of("it is being checked");
        }
        if (!passed) {
            return Optional.of(failure);
        }
        return checkedAt > checkedAfter
                ? Optional.empty()
                : Optional.of("it is checked again when it is asked for");
    }
}
