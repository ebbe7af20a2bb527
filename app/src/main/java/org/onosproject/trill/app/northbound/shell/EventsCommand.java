package org.onosproject.trill.app.northbound.shell;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.ImmutableMap;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.EventFilter;
import org.onosproject.trill.api.config.Field;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.app.concurrent.ThreadPools;

/** Shows the events that pass some filters. */
@Service
@Command(
        scope = "onos",
        name = "trill-events",
        description = "Shows what has happened to what, and who did it")
public final class EventsCommand extends TrillCommand {
    private static final Pattern AGE = Pattern.compile("(\\d{1,9})([smhd])");
    private static final ImmutableMap<String, TimeUnit> UNITS =
            ImmutableMap.of(
                    "s",
                    TimeUnit.SECONDS,
                    "m",
                    TimeUnit.MINUTES,
                    "h",
                    TimeUnit.HOURS,
                    "d",
                    TimeUnit.DAYS);

    @Argument(name = "object", description = "TYPE:NAME, a TYPE or a NAME, such as tenant:red")
    @Completion(Completers.Counted.class)
    private @Nullable String object;

    @Option(name = "--kind", description = "Only this kind, such as trunk")
    @Completion(Completers.EventKinds.class)
    private @Nullable String kind;

    @Option(name = "--action", description = "Only this action, such as removed")
    private @Nullable String action;

    @Option(name = "--login", description = "Only what this user caused")
    private @Nullable String login;

    @Option(name = "--version", description = "Only the events of this change")
    private @Nullable String version;

    @Option(
            name = "--since",
            description = "An age such as 90s, 10m, 2h or 1d, or a time such as 2030-01-31T08:00Z")
    private @Nullable String since;

    @Option(name = "-n", aliases = "--limit", description = "The most events to show, newest first")
    private String limit = "1000";

    @Option(name = "-j", aliases = "--json", description = "Print JSON")
    private boolean json;

    @Override
    boolean onlyReads() {
        return true;
    }

    @Override
    void run() {
        ObjectNode asked =
                JSON.createObjectNode()
                        .put("object", object)
                        .put("kind", kind)
                        .put("action", action)
                        .put("login", login)
                        .put("version", version);
        parse("--since", since, EventsCommand::time)
                .ifPresent(time -> asked.put("since", Math.max(0, time)));
        EventFilter filter = new EventFilter(new Field("", asked, errors())::get);
        ImmutableQuery.Builder query = ImmutableQuery.builder();
        parse("--limit", limit, Values.whole(1, Integer.MAX_VALUE)).ifPresent(query::limit);
        errors().check();
        Page<ObjectNode> page = View.events(filter.select(trill(), catalogs()), query.build());
        if (json) {
            printJson(page);
            return;
        }
        Tables.print(
                Names.ofCampus().in(JSON.<JsonNode>valueToTree(page.items())),
                "time kind object action login subject message",
                "No events");
        Tables.printRest(page.items().size(), page.total());
    }

    /** In milliseconds since 1970. */
    private static long time(String text) {
        Matcher age = AGE.matcher(text);
        if (age.matches()) {
            try (ThreadPools clock = new ThreadPools()) {
                return clock.wallTime()
                        - requireNonNull(UNITS.get(age.group(2)))
                                .toMillis(Long.parseLong(age.group(1)));
            }
        }
        try {
            return OffsetDateTime.parse(text).toInstant().toEpochMilli();
        } catch (DateTimeParseException | ArithmeticException e) {
            throw new IllegalArgumentException(
                    "expected an age such as 10m, or a time such as 2030-01-31T08:00Z", e);
        }
    }
}
