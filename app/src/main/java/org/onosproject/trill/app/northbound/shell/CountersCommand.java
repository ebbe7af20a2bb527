package org.onosproject.trill.app.northbound.shell;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.TrillJson;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Page;
import org.onosproject.trill.api.view.Query;

/** Shows counters. */
@Service
@Command(
        scope = "onos",
        name = "trill-counters",
        description = "Shows frames, bytes, rates, and drops with their reasons")
public final class CountersCommand extends TrillCommand {
    /** What it lists. */
    enum Kind {
        PORTS("port"),
        TRUNKS("trunk"),
        TENANTS("tenant"),
        DROPS("port");

        private final String noun;

        Kind(String noun) {
            this.noun = noun;
        }
    }

    @Argument(name = "kind", description = "ports, trunks, tenants or drops; or only a name")
    @Completion(Completers.CounterKinds.class)
    private String first = "ports";

    @Argument(index = 1, name = "name", description = "Only this switch, port or tenant")
    @Completion(Completers.Counted.class)
    private @Nullable String second;

    @Option(name = "--limit", description = "The most ports, trunks or tenants to show")
    private String limit = "1000";

    @Option(name = "-j", aliases = "--json", description = "Print JSON")
    private boolean json;

    @Override
    boolean onlyReads() {
        return true;
    }

    @Override
    void run() {
        if (second == null
                && Stream.of(Kind.values()).map(TrillJson::word).noneMatch(first::equals)) {
            show(isSwitchOrPort(first) ? Kind.PORTS : Kind.TENANTS, first);
            return;
        }
        Optional<Kind> kind = parse("kind", first, Values.word(Kind.class));
        errors().check();
        show(kind.orElseThrow(), second);
    }

    private static boolean isSwitchOrPort(String name) {
        return name.contains("/")
                || name.startsWith("of:")
                || trill().rbridges().stream()
                        .anyMatch(
                                rbridge ->
                                        name.equals(rbridge.name())
                                                || name.equals(rbridge.device().toString()));
    }

    private Query query(Kind kind, @Nullable String name) {
        ImmutableQuery.Builder query = ImmutableQuery.builder();
        if (name != null && kind == Kind.TENANTS) {
            parse("name", name, normalized -> Tenant.checkName(name)).ifPresent(query::tenant);
        } else if (name != null && name.contains("/")) {
            parse("name", name, Values::port).ifPresent(query::port);
        } else {
            parse("name", name, Values::device).ifPresent(query::device);
        }
        parse("--limit", limit, Values.whole(1, Integer.MAX_VALUE)).ifPresent(query::limit);
        errors().check();
        return query.build();
    }

    private void show(Kind kind, @Nullable String name) {
        Query query = query(kind, name);
        CounterText text = new CounterText(Names.ofCampus());
        Page<?> page = read(kind, query, text);
        boolean matches =
                page.total() > 0
                        || (kind == Kind.DROPS && trill().portCounters(query, false).total() > 0);
        checkArgument(name == null || matches, "no %s matches \"%s\"", kind.noun, name);
        if (json) {
            printJson(page);
            return;
        }
        Tables.printLines(page.total() == 0 ? List.of("No " + TrillJson.word(kind)) : text.lines());
        Tables.printRest(page.items().size(), page.total());
    }

    private static Page<?> read(Kind kind, Query query, CounterText text) {
        switch (kind) {
            case TRUNKS:
                return each(trill().trunkCounters(query), text::add);
            case TENANTS:
                return each(trill().tenantCounters(query), text::add);
            case DROPS:
                return each(trill().portCounters(query, true), text::addDrops);
            default:
                return each(trill().portCounters(query, false), text::add);
        }
    }

    private static <T> Page<T> each(Page<T> page, Consumer<T> action) {
        page.items().forEach(action);
        return page;
    }
}
