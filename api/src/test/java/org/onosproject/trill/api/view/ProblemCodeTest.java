package org.onosproject.trill.api.view;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class ProblemCodeTest {
    @Test
    void theManualListsEveryCodeWithItsPlaceAndRemedy() throws IOException {
        List<List<String>> rows =
                Files.readAllLines(Path.of("../docs/problems.md")).stream()
                        .filter(line -> line.startsWith("| `"))
                        .map(Splitter.on('|').trimResults().omitEmptyStrings()::splitToList)
                        .filter(cells -> cells.size() == 4)
                        .collect(toImmutableList());

        assertThat(rows)
                .extracting(cells -> row(cells.get(0), cells.get(1), cells.get(3)))
                .containsExactlyInAnyOrderElementsOf(
                        Arrays.stream(ProblemCode.values())
                                .map(
                                        each ->
                                                row(
                                                        each.code(),
                                                        each.place().name(),
                                                        each.remedy() + "."))
                                .collect(toImmutableList()));
    }

    /** The manual has backticks where a message has quotes or nothing. */
    private static String row(String code, String place, String remedy) {
        return String.join(" | ", code, place.toLowerCase(Locale.ROOT), remedy)
                .replaceAll("[`']", "");
    }

    @Test
    void aMessageGivesTheCauseAndThenTheRemedy() {
        Problem problem = ProblemCode.NICKNAME_IN_USE.at("of:1", "another RBridge has it");

        assertThat(problem.code()).isEqualTo("nickname-in-use");
        assertThat(problem.subject()).isEqualTo("of:1");
        assertThat(problem.message())
                .isEqualTo("another RBridge has it. Configure another nickname");
    }
}
