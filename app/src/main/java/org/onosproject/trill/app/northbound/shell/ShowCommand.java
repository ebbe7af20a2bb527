package org.onosproject.trill.app.northbound.shell;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.Label;
import org.onosproject.trill.api.config.Metadata;
import org.onosproject.trill.api.config.Tenant;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ImmutableQuery;

/** Shows one view. */
@Service
@Command(scope = "onos", name = "trill-show", description = "Shows the TRILL campus")
public final class ShowCommand extends TrillCommand {
    @Argument(name = "view", description = "What to show; press Tab for the list")
    @Completion(Completers.Views.class)
    private String name = "status";

    @Option(name = "--label", description = "X.Y, or vlan:N")
    @Completion(Completers.Labels.class)
    private @Nullable String label;

    @Option(name = "--device", description = "An RBridge, by ID or name")
    @Completion(Completers.Devices.class)
    private @Nullable String device;

    @Option(name = "--port", description = "SWITCH/PORT: a number, name, range or pattern")
    @Completion(Completers.Ports.class)
    private @Nullable String port;

    @Option(name = "--mac", description = "Part of a MAC address")
    private @Nullable String mac;

    @Option(name = "--tenant", description = "A tenant's name")
    @Completion(Completers.TenantNames.class)
    private @Nullable String tenant;

    @Option(
            name = "--metadata",
            multiValued = true,
            description = "KEY or KEY=VALUE; all must match")
    private List<String> metadata = List.of();

    @Option(name = "--search", description = "Part of a tenant's name")
    private @Nullable String search;

    @Option(name = "--include-down", description = "Also the links whose edge ports are down")
    private boolean includeDown;

    @Option(name = "--limit", description = "The most rows to show")
    private String limit = "1000";

    @Option(name = "-j", aliases = "--json", description = "Print JSON")
    private boolean json;

    @Override
    boolean onlyReads() {
        return true;
    }

    @Override
    void run() {
        Optional<View> named = parse("view", name, Values.word(View.class, View::word));
        errors().check();
        View view = named.orElseThrow();
        ImmutableQuery.Builder query = ImmutableQuery.builder();
        filter(view, "label", label, Label::parse).ifPresent(query::label);
        filter(view, "device", device, Values::device).ifPresent(query::device);
        filter(view, "port", port, Values::port).ifPresent(query::port);
        filter(view, "mac", mac, text -> text.replace('-', ':')).ifPresent(query::mac);
        filter(view, "tenant", tenant, Tenant::checkName).ifPresent(query::tenant);
        filter(view, "search", search, Function.identity()).ifPresent(query::search);
        filter(view, "include-down", includeDown ? "true" : null, Values::flag)
                .ifPresent(query::includeDown);
        // Metadata is compared as it is written, so the filter does not take the normalized text.
        query.metadata(
                metadata.stream()
                        .flatMap(
                                text ->
                                        filter(
                                                view,
                                                "metadata",
                                                text,
                                                normalized -> Metadata.checkFilter(text))
                                                .stream())
                        .collect(toImmutableList()));
        parse("--limit", limit, Values.whole(1, Integer.MAX_VALUE)).ifPresent(query::limit);
        errors().check();

        JsonNode answer = view.read(query.build());
        if (json || view == View.CONFIG) {
            printJson(answer);
        } else if (view == View.STATUS) {
            printStatus(Names.ofCampus().in(answer));
        } else {
            JsonNode rows = answer.path("items");
            Tables.print(
                    view == View.RBRIDGES || view == View.HISTORY
                            ? rows
                            : Names.ofCampus().in(rows),
                    view.columns,
                    "No " + view.word());
            Tables.printRest(rows.size(), answer.path("total").asInt());
        }
    }

    private <T> Optional<T> filter(
            View view, String filter, @Nullable String text, Function<String, T> parser) {
        if (text != null && !view.filters.contains(filter)) {
            errors().add("--" + filter, text, "it does not filter " + view.word());
        }
        return parse("--" + filter, text, parser);
    }

    private static void printStatus(JsonNode status) {
        Tables.print(
                JSON.createArrayNode().add(status),
                "converged leader rbridges trunks labels stations",
                "");
        status.path("waitingFor")
                .forEach(sentence -> System.out.println("Waiting: " + sentence.asText()));
        Tables.print(status.path("problems"), "code subject message", "No problems");
    }
}
