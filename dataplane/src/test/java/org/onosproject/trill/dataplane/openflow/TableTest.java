package org.onosproject.trill.dataplane.openflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.SetMultimap;
import com.google.common.collect.TreeMultimap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.onosproject.net.flow.FlowRule;
import org.onosproject.net.flow.instructions.Instructions.TableTypeTransition;
import org.onosproject.trill.api.Profile;

/** Holds the tables of docs/openflow.md to the code. */
class TableTest {
    private static final Pattern HEADING = Pattern.compile("### (\\d+ (\\w+))");
    private static final Pattern LAST_COLUMN = Pattern.compile("\\|.*\\| `(\\w+)` \\|");
    private static final ImmutableMap<Integer, Table> BY_ID =
            Maps.uniqueIndex(List.of(Table.values()), Table::id);

    private final List<String> headings = new ArrayList<>();
    private final SetMultimap<String, String> successors = TreeMultimap.create();

    @BeforeEach
    void readThePage() throws IOException {
        String page = Files.readString(Path.of("../docs/openflow.md"));
        int start = page.indexOf("\n## Tables\n");
        String table = "";
        for (String line :
                page.substring(start, page.indexOf("\n## ", start + 1)).split("\n", -1)) {
            Matcher heading = HEADING.matcher(line);
            Matcher row = LAST_COLUMN.matcher(line);
            if (heading.matches()) {
                headings.add(heading.group(1));
                table = heading.group(2);
            } else if (row.matches()) {
                successors.put(table, row.group(1));
            }
        }
    }

    @Test
    void thePageHasASectionForEachTableInOrder() {
        assertThat(headings)
                .isEqualTo(
                        Lists.transform(List.of(Table.values()), each -> each.id() + " " + each));
    }

    @Test
    void thePageGivesTheSuccessorsThatTheRulesHave() {
        SetMultimap<String, String> emitted = TreeMultimap.create();
        for (int seed = 0; seed < 10; seed++) {
            SimulatedCampus campus =
                    new RandomCampus(seed, seed, Profile.DRAFT).withForeigners().campus;
            for (SimulatedSwitch each : campus.switches.values()) {
                each.install(
                        FewerFloods.addTo(campus.entries(each.device()), any -> true, any -> true));
                each.setLeased(true);
                for (FlowRule rule : each.flows.values()) {
                    TableTypeTransition next = rule.treatment().tableTransition();
                    if (next != null) {
                        emitted.put(
                                BY_ID.get(rule.tableId()).name(), BY_ID.get(next.tableId()).name());
                    }
                }
            }
        }

        assertThat(successors.entries()).containsExactlyInAnyOrderElementsOf(emitted.entries());
    }
}
