package org.onosproject.trill.app.northbound.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CompletersTest {
    private static Stream<String> names() {
        return IntStream.range(0, 100_000).mapToObj(number -> "net-" + (100_000 + number));
    }

    @Test
    void manyChoicesGiveFewOffersThatShareNoMoreThanAllDo() {
        assertThat(Completers.offers(names(), "n"))
                .hasSize(100)
                .startsWith("net-100000")
                .endsWith("net-199999");
    }

    @Test
    void aChoiceFarDownTheListIsOfferedOnceItsStartIsTyped() {
        assertThat(Completers.offers(names(), "NET-17654")).hasSize(10).contains("net-176543");
    }
}
