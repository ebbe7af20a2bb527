package org.onosproject.trill.app.northbound.shell;

import com.fasterxml.jackson.databind.JsonNode;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.CommandException;
import org.jspecify.annotations.Nullable;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.ChangeView;
import org.onosproject.trill.api.view.Difference;
import org.onosproject.trill.api.view.ImmutableQuery;
import org.onosproject.trill.api.view.Page;

/** Shows one entry of the history. */
@Service
@Command(scope = "onos", name = "trill-history", description = "Shows what one change did")
public final class HistoryCommand extends TrillCommand {
    @Argument(name = "version", required = true, description = "The version that the change made")
    private String version = "";

    @Option(name = "--limit", description = "The most differences to show")
    private String limit = "1000";

    @Override
    boolean onlyReads() {
        return true;
    }

    @Override
    void run() throws CommandException {
        ImmutableQuery.Builder query = ImmutableQuery.builder();
        parse("--limit", limit, Values.whole(1, Integer.MAX_VALUE)).ifPresent(query::limit);
        long made = version(version);
        ChangeView change =
                catalogs()
                        .historyOf(made)
                        .orElseThrow(
                                () -> new CommandException("no change has made version " + made));
        Page<Difference> differences = catalogs().differences(made, query.build());
        Tables.print(JSON.createArrayNode().add(View.change(change)), View.HISTORY.columns, "");
        for (Difference difference : differences.items()) {
            print("- ", difference.path(), difference.before());
            print("+ ", difference.path(), difference.after());
        }
        Tables.printRest(differences.items().size(), differences.total());
    }

    private static void print(String sign, String path, @Nullable JsonNode value) {
        if (value != null) {
            System.out.println(Names.printable(sign + path + ": " + value));
        }
    }
}
