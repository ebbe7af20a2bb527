package org.onosproject.trill.app.cluster;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multiset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.onosproject.trill.api.view.EventObjects;
import org.onosproject.trill.api.view.EventView;
import org.onosproject.trill.api.view.ImmutableEventView;
import org.onosproject.trill.api.view.Problem;
import org.onosproject.trill.api.view.ProblemCode;
import org.onosproject.trill.app.store.EventSection;
import org.onosproject.trill.app.store.ImmutableLoggedEvent;
import org.onosproject.trill.app.store.LoggedEvent;

/**
 * The problems that a leader saw at one time. Its events are the differences from those that the
 * log has open.
 */
public final class ProblemReport {
    /**
     * So many problems of one code may be open in the log. A further one is logged when there is
     * room.
     */
    private static final int MAX_OPEN = 100;

    /** The most events that one comparison gives. The next one goes on from there. */
    private static final int MAX_EVENTS = 256;

    private static final ImmutableMap<String, ProblemCode> CODES =
            Maps.uniqueIndex(List.of(ProblemCode.values()), ProblemCode::code);

    final long term;
    private final long time;
    private final long version;
    private final Map<String, Problem> present = new LinkedHashMap<>();
    private final Predicate<String> mayClear;

    /**
     * @param mayClear says by its {@link #key} whether the leader can tell that an absent problem
     *     has ended
     */
    public ProblemReport(
            long term,
            long time,
            long version,
            List<Problem> problems,
            Predicate<String> mayClear) {
        this.term = term;
        this.time = time;
        this.version = version;
        this.mayClear = mayClear;
        problems.forEach(problem -> present.putIfAbsent(key(problem), problem));
    }

    /** A problem stays the same one while its message changes. */
    public static String key(Problem problem) {
        return problem.code() + " " + problem.subject();
    }

    /** Brings the keys of the open problems up to date, and gives the events for that. */
    List<LoggedEvent> applyTo(Set<String> open) {
        List<LoggedEvent> events = new ArrayList<>();
        Multiset<String> codes = HashMultiset.create();
        for (String key : List.copyOf(open)) {
            String code = key.substring(0, key.indexOf(' '));
            if (!present.containsKey(key) && mayClear.test(key) && events.size() < MAX_EVENTS) {
                open.remove(key);
                events.add(
                        event(
                                code,
                                key.substring(code.length() + 1),
                                "cleared",
                                "no longer has the problem " + code));
            } else {
                codes.add(code);
            }
        }
        present.forEach(
                (key, problem) -> {
                    if (codes.count(problem.code()) < MAX_OPEN
                            && events.size() < MAX_EVENTS
                            && open.add(key)) {
                        codes.add(problem.code());
                        events.add(
                                event(
                                        problem.code(),
                                        problem.subject(),
                                        "raised",
                                        "has the problem "
                                                + problem.code()
                                                + ": "
                                                + problem.message()));
                    }
                });
        return events;
    }

    private LoggedEvent event(String code, String subject, String action, String message) {
        ProblemCode known = CODES.get(code);
        ProblemCode.Place place = known == null ? ProblemCode.Place.CAMPUS : known.place();
        EventSection section = EventSection.CAMPUS;
        if (place == ProblemCode.Place.STATION) {
            section = EventSection.STATIONS;
        } else if (place == ProblemCode.Place.PORT && !code.startsWith("trunk-")) {
            section = EventSection.PORTS;
        }
        return ImmutableLoggedEvent.of(
                0,
                version,
                section,
                ImmutableEventView.builder()
                        .time(time)
                        .kind(EventView.Kind.PROBLEM)
                        .subject(subject)
                        .message(message)
                        .object(EventObjects.at(place, subject))
                        .action(action)
                        .build());
    }
}
