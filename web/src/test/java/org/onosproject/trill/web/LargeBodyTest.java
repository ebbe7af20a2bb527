package org.onosproject.trill.web;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.onosproject.trill.api.config.Documents;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.TenantLimits;

/** The limits on bodies, one at a time and together. */
@Timeout(Server.HANG_SECONDS)
class LargeBodyTest {
    private static final String LARGE = "{}" + " ".repeat(Capacity.SMALL_BODY_BYTES);
    private static final String[] LARGEST = {
        "Content-Length", Integer.toString(LargeDocument.MAX_BYTES)
    };

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    /** The tenants are bad, so an answer that names the limit has not read them. */
    private static String tenants(int count, String each) {
        return IntStream.range(0, count)
                .mapToObj(i -> "'t" + i + "':" + each)
                .collect(joining(",", "{", "}"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "PATCH tenants|%s",
                "PUT campus|{'tenants':%s}",
                "PATCH campus|{'tenants':%s}"
            })
    void aRequestPastALimitIsRefusedBeforeItsTenantsAreRead(String line, String body) {
        assertThat(
                        server.send(
                                        line,
                                        String.format(
                                                body, tenants(TenantLimits.MAX_TENANTS + 1, "{}")))
                                .at("/detail"))
                .contains("too many tenants, and the limit is 120000");
        String endpoints = "{'open':[{}],'endpoints':[" + "{},".repeat(3999) + "{}]}";
        assertThat(server.send(line, String.format(body, tenants(101, endpoints))).at("/detail"))
                .contains("too many endpoints, and the limit is 400000");
        assertThat(
                        server.send(line, String.format(body, tenants(100, endpoints)))
                                .at("/errors/0/cause"))
                .isEqualTo("this key is required");
        assertThat(server.send(line, "{}", "Content-Length", "67108865").status).isEqualTo(413);
    }

    private static String onOnePort(int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> "'t" + i + "':{'endpoints':[{'port':'of:a/3','vlan':" + i + "}]}")
                .collect(joining(",", "{", "}"));
    }

    @Test
    void theRulesOfASwitchAreCountedAgainstTheLimitThatTheRequestLeaves() {
        server.send("PUT config", "{'maxRules':1001}");
        assertThat(
                        server.send(
                                        "PATCH tenants",
                                        tenants(144, "{'endpoints':[{'port':'of:a/3'}]}"))
                                .at("/detail"))
                .startsWith(
                        "maxRules = 1001: the request's endpoints on of:a would need at least 1008 rules");
        assertThat(server.send("PATCH tenants", onOnePort(143)).status).isEqualTo(200);

        String campusOf = "{'tenants':" + onOnePort(200) + ",'config':%s}";
        assertThat(
                        server.send("PUT campus", String.format(campusOf, "{'maxRules':1399}"))
                                .at("/detail"))
                .contains("at least 1400");
        for (String config : List.of("{}", "{'maxRules':'0x578'}", "{'maxRules':1400}")) {
            assertThat(server.send("PUT campus", String.format(campusOf, config)).status)
                    .isEqualTo(200);
        }
    }

    @Test
    void aCampusThatIsPastTheLimitOnRulesCanStillBeWrittenBack() {
        server.send("PATCH tenants", onOnePort(200));
        campus.stored =
                ImmutableStoredConfig.copyOf(campus.stored).withDocument("{\"maxRules\":1000}");
        assertThat(server.send("PUT campus", server.send("GET campus").text()).plain())
                .isEqualTo("{'version':1}");
        assertThat(server.send("PATCH tenants", onOnePort(201)).at("/errors/0/path"))
                .isEqualTo("maxRules");
    }

    @Test
    void aBodyOfTinyValuesIsRefusedBeforeItFillsTheHeap() {
        String body = "{'document':[" + "0,".repeat(LargeDocument.MAX_VALUES) + "0]}";
        for (String line : List.of("PUT campus", "PUT admin/backup")) {
            assertThat(server.send(line, body).at("/detail")).contains("too many JSON values");
        }
    }

    @Test
    void tenantsAndBackupsMayBeLargerThanADocument() {
        String padding = " ".repeat(Documents.MAX_BYTES);
        assertThat(
                        server.send("PATCH tenants", "{'red':{'endpoints':[]}}" + padding)
                                .at("/version"))
                .isEqualTo("1");
        assertThat(server.send("PUT campus", "{'tenants':{}}" + padding).at("/version"))
                .isEqualTo("2");
        assertThat(
                        server.send(
                                        "PUT admin/backup",
                                        "\ufeff{'document':'{ }'}",
                                        "Content-Length",
                                        "268435456")
                                .at("/version"))
                .isEqualTo("3");
        assertThat(server.send("PUT admin/backup", "{}", "Content-Length", "268435457").status)
                .isEqualTo(413);
    }

    @Test
    void theDocumentCannotGrowPastWhatCanBeReadAgain() {
        String vlans = "{'vlans':'" + " ".repeat(Documents.MAX_BYTES / 2) + "5'}";
        assertThat(server.send("PUT config/ports/of:a/1", vlans).status).isEqualTo(200);
        assertThat(server.send("PUT config/ports/of:a/2", vlans).at("/detail"))
                .contains("larger than 4194304 bytes");
        assertThat(
                        server.send(
                                        "PUT campus",
                                        "{'config':{'ports':{'of:a/1':"
                                                + vlans
                                                + ",'of:a/2':"
                                                + vlans
                                                + "}}}")
                                .at("/detail"))
                .contains("larger than 4194304 bytes");
        assertThat(campus.stored.version()).isEqualTo(1);
    }

    @Test
    void aLargeBodyExcludesAnotherOnlyUntilItIsStored() throws InterruptedException {
        CompletableFuture<Void> turn = new CompletableFuture<>();
        CompletableFuture<Void> switches = new CompletableFuture<>();
        campus.catalog.turn = turn;
        campus.catalog.switches = switches;
        Supplier<Server.Answer> first =
                server.start("PATCH campus?wait", "{'config':" + LARGE + "}", LARGEST);
        campus.catalog.turn = completedFuture(null);

        Server.Answer refused = server.send("PATCH tenants", LARGE, LARGEST);
        assertThat(refused.status).isEqualTo(429);
        assertThat(refused.header("Retry-After")).isEqualTo("1");
        assertThat(server.send("PUT config", LARGE).status).isEqualTo(200);

        turn.complete(null);
        campus.catalog.awaited.take();
        assertThat(server.send("PATCH tenants", LARGE, LARGEST).status).isEqualTo(200);
        switches.complete(null);
        assertThat(first.get().status).isEqualTo(200);
    }

    @Test
    void aRefusedBodyAndADryRunFreeTheirShare() {
        assertThat(server.send("PATCH tenants", LARGE + "x", LARGEST).status).isEqualTo(400);
        assertThat(server.send("PATCH tenants?dryRun", LARGE, LARGEST).status).isEqualTo(200);
        assertThat(server.send("PATCH tenants", LARGE, LARGEST).status).isEqualTo(200);
    }
}
