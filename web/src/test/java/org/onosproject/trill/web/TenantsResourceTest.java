package org.onosproject.trill.web;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.config.ConfigReader;
import org.onosproject.trill.api.config.ImmutableStoredConfig;
import org.onosproject.trill.api.config.StoredConfig;
import org.onosproject.trill.api.config.Values;

class TenantsResourceTest {
    private static final String ON_3 = "{'endpoints':[{'port':'of:a/3','vlan':10}]}";
    private static final String ON_4 = "{'endpoints':[{'port':'of:a/4','vlan':10}]}";
    private static final String EMPTY = "{'endpoints':[]}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @Test
    void aTenantComesAndGoes() {
        assertThat(server.send("PUT tenants/%3Cscript%3E?wait", ON_3).json().get("state").asText())
                .isEqualTo("INSTALLED");
        assertThat(server.send("GET tenants").json().findValuesAsText("name"))
                .containsExactly("<script>");
        assertThat(server.send("DELETE tenants/%3Cscript%3E").status).isEqualTo(200);
        assertThat(server.send("DELETE tenants/%3Cscript%3E").status).isEqualTo(404);
    }

    @Test
    void aWaitThatRunsOutIsNoSuccess() {
        campus.confirms = false;
        assertThat(server.send("PUT tenants/red?wait", ON_3).status).isEqualTo(202);
    }

    @Test
    void aConflictIsRefusedAndRecorded() {
        server.send("PUT tenants/red", ON_3);
        assertThat(server.send("PUT tenants/blue?dryRun", ON_3).status).isEqualTo(409);
        assertThat(server.send("GET tenants/blue").status).isEqualTo(404);
        assertThat(server.send("PUT tenants/blue", ON_3).json().get("detail").asText())
                .contains("tenant \"red\" has this endpoint");
        assertThat(server.send("GET tenants/blue").json().get("state").asText())
                .isEqualTo("FAILED");
    }

    @Test
    void aDryRunShowsTheLabelThatWouldBeAllocated() {
        String label = server.send("PUT tenants/red?dryRun", ON_3).json().get("label").asText();
        server.send("PUT tenants/red", ON_3);
        assertThat(ConfigReader.effective(campus.stored).port(Values.port("of:a/3")).label(10))
                .hasToString(label);
    }

    @Test
    void anEndpointPassesFromTheConfigurationToATenantInOneChange() {
        server.send("PUT config", "{'ports':{'of:a/3':{'labels':{'10':'1.1'}}}}");
        assertThat(server.send("PUT campus", "{'tenants':{'red':" + ON_3 + "}}").status)
                .isEqualTo(400);
        assertThat(server.send("PUT campus", "{'config':{},'tenants':{'red':" + ON_3 + "}}").status)
                .isEqualTo(200);
        Server.Answer read = server.send("GET campus");
        assertThat(server.send("PUT campus?dryRun", read.text()).json().get("changed").asBoolean())
                .isFalse();
    }

    @Test
    void writersOfDifferentTenantsDoNotRefuseEachOther() {
        String red = server.send("PUT tenants/red", ON_3).header("ETag");
        server.send("PUT tenants/blue", ON_4);
        assertThat(server.send("GET tenants/red").header("ETag")).isEqualTo(red).isEqualTo("\"1\"");
        assertThat(server.send("PUT tenants/red", ON_3, "If-Match", red).header("ETag"))
                .isEqualTo(red);
        assertThat(server.send("PUT tenants/red", EMPTY, "If-Match", red).header("ETag"))
                .isEqualTo("\"3\"");
        assertThat(server.send("PUT tenants/red", ON_3, "If-Match", red).status).isEqualTo(412);
        assertThat(server.send("DELETE tenants/red", "", "If-Match", red).status).isEqualTo(412);
        assertThat(server.send("PUT config", "{}", "If-Match", red).status).isEqualTo(412);
        assertThat(server.send("DELETE tenants/blue", "", "If-Match", "W/\"3\"").status)
                .isEqualTo(200);
    }

    @Test
    void ofAMissingTenantOnlyTheCampussETagPasses() {
        server.send("PUT tenants/red", ON_3);
        server.send("DELETE tenants/red");
        for (String tag : List.of("1", "*")) {
            assertThat(server.send("PUT tenants/red", ON_3, "If-Match", tag).status).isEqualTo(412);
            assertThat(server.send("DELETE tenants/red", "", "If-Match", tag).status)
                    .isEqualTo(412);
        }
        String shown = server.send("PUT tenants/red?dryRun", ON_3).header("ETag");
        assertThat(server.send("PUT tenants/red", ON_3, "If-Match", shown).status).isEqualTo(200);
    }

    @Test
    void thePreconditionIsCheckedInTheWritersTurn() {
        CompletableFuture<Void> turn = new CompletableFuture<>();
        campus.catalog.turn = turn;
        Supplier<Server.Answer> late = server.start("PUT tenants/red", ON_3, "If-None-Match", "*");
        campus.catalog.turn = completedFuture(null);
        server.send("PUT tenants/red", ON_4);
        turn.complete(null);
        assertThat(late.get().status).isEqualTo(412);
        assertThat(server.send("GET tenants/red").at("/endpoints/0/port")).endsWith("/4");
    }

    @Test
    void ifNoneMatchNeverOverwrites() {
        assertThat(server.send("PUT tenants/red", ON_3, "If-None-Match", "*").status)
                .isEqualTo(200);
        Map.of(
                        "PUT tenants/red",
                        ON_4,
                        "PATCH tenants",
                        "{'red':" + ON_4 + "}",
                        "PUT campus",
                        "{'tenants':{}}")
                .forEach(
                        (line, body) ->
                                assertThat(server.send(line, body, "If-None-Match", "*").status)
                                        .as(line)
                                        .isEqualTo(412));
        assertThat(campus.stored.version()).isEqualTo(1);
        assertThat(
                        server.send("PATCH tenants", "{'blue':" + ON_4 + "}", "If-None-Match", "*")
                                .status)
                .isEqualTo(200);
    }

    @Test
    void aRefusalIsNotRecordedWhereItWouldBlockTheCorrectedRequest() {
        server.send("PUT tenants/red", ON_3);
        assertThat(server.send("PUT tenants/blue", ON_3, "If-None-Match", "*").status)
                .isEqualTo(409);
        assertThat(server.send("PUT tenants/blue?confirmWithin=60", ON_3).status).isEqualTo(409);
        assertThat(campus.stored.version()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"?wait,202", "?wait=false,200"})
    void theAnswerIsWhatThisRequestStored(String query, int status) {
        campus.catalog.afterNextChange =
                () -> campus.stored = campus.catalog.catalog().remove("red").commit().stored();
        Server.Answer answer = server.send("PUT tenants/red" + query, ON_3);
        assertThat(answer.status).isEqualTo(status);
        assertThat(answer.header("ETag")).isEqualTo("\"1\"");
        assertThat(answer.at("/version")).isEqualTo("1");
        assertThat(answer.at("/endpoints/0/port")).endsWith("/3");
        assertThat(answer.at("/reason")).contains("another writer");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tenants/red",
                "tenants/blue",
                "tenants/blue/endpoints/of:a/4",
                "campus",
                "config",
                "config/ports/of:a/3",
                "config/ports/of:a/9",
                "config/rbridges/of:a",
                "config/appointments/of:a/3"
            })
    void whatIsReadCanBeWrittenBack(String path) {
        server.send("PUT campus", SampleRequests.CAMPUS);
        server.send(
                "PUT tenants/blue",
                "{'metadata':{'a':' b  \u2013'},'endpoints':[{'port':'of:a/4','vlan':21,'metadata':{'c':''}}]}");
        campus.stored =
                ImmutableStoredConfig.copyOf(campus.stored)
                        .withDocument(" " + campus.stored.document());
        assertWritesBack(path);
    }

    private void assertWritesBack(String path) {
        StoredConfig before = campus.stored;
        Server.Answer read = server.send("GET " + path);
        Server.Answer written =
                server.as(
                        "admin",
                        "PUT " + path + "?wait",
                        read.bytes,
                        "If-Match",
                        read.header("ETag"));
        assertThat(written.status).as(written.text()).isEqualTo(200);
        assertThat(written.header("ETag")).isEqualTo(read.header("ETag"));
        assertThat(campus.stored).isEqualTo(before);
    }

    @Test
    void aRefusedChangeIsShownApartAndPinsNoLabel() {
        server.send("PUT tenants/red", ON_3);
        server.send("PUT tenants/blue", ON_4);
        String accepted = server.send("GET campus").text();
        server.send("PUT tenants/blue", ON_3);
        server.send("PUT tenants/never", ON_3);

        assertThat(server.send("GET campus").text()).isEqualTo(accepted).doesNotContain("label");
        List.of("tenants/blue", "tenants/never", "tenants/blue/endpoints/of:a/4")
                .forEach(this::assertWritesBack);
        assertThat(server.send("PUT tenants/blue", ON_4).at("/state")).isEqualTo("INSTALLED");
    }

    @Test
    void aPatchChangesAllOrNothing() {
        server.send("PATCH tenants", "{'red':" + ON_3 + ",'kept':" + ON_4 + "}");
        Server.Answer refused = server.send("PATCH tenants", "{'red':null,'blue':" + ON_4 + "}");
        assertThat(refused.status).isEqualTo(400);
        assertThat(refused.at("/errors/0/path")).isEqualTo("tenants.blue.endpoints[0]");
        assertThat(campus.stored.tenants()).containsOnlyKeys("red", "kept");

        assertThat(
                        server.send("PATCH tenants", "{'red':null,'none':null,'blue':" + ON_3 + "}")
                                .at("/version"))
                .isEqualTo("2");
        assertThat(campus.stored.tenants()).containsOnlyKeys("blue", "kept");
    }

    @Test
    void aPatchOfTheCampusMindsOnlyTheDocumentAndTheTenantsThatItNames() {
        server.send("PUT config", "{'trees':3}");
        server.send("PUT tenants/other", ON_4);
        String red = "{'tenants':{'red':" + ON_3 + "}}";

        assertThat(server.send("PATCH campus", red, "If-Match", "0").status).isEqualTo(412);
        assertThat(server.send("PATCH campus", red, "If-Match", "3").status).isEqualTo(412);
        assertThat(
                        server.send("PATCH campus", "{'tenants':{'other':null}}", "If-Match", "1")
                                .status)
                .isEqualTo(412);
        assertThat(server.send("PATCH campus", red, "If-Match", "1").status).isEqualTo(200);
    }

    @Test
    void aPatchOfTheCampusKeepsAndHidesTheOtherTenants() {
        server.send(
                "PUT campus",
                "{'config':{'trees':3},'tenants':{'red':" + ON_3 + ",'kept':" + ON_4 + "}}");
        String patch = "{'config':{'snooping':false},'tenants':{'red':null,'blue':" + ON_3 + "}}";
        JsonNode shown = server.send("PATCH campus?dryRun", patch).json();
        assertThat(OpenApi.keys(shown.get("tenants"))).containsExactly("blue");
        assertThat(shown.get("config")).hasToString("{\"snooping\":false}");

        assertThat(server.send("PUT campus", patch).status).isEqualTo(400);
        assertThat(server.send("PATCH campus", patch).at("/version")).isEqualTo("2");
        assertThat(campus.stored.tenants()).containsOnlyKeys("blue", "kept");
        assertThat(campus.stored.document()).isEqualTo("{\"snooping\":false}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tenants", "endpoints", "tenants/red/endpoints"})
    void metadataFiltersReachTheServiceAsTheyAreWritten(String list) {
        server.send("PUT tenants/red", ON_3);
        assertThat(
                        server.send("GET " + list + "?metadata=vm&metadata=a%3D%20%20b=c")
                                .header("ETag"))
                .isEqualTo("\"1\"");
        assertThat(campus.lastQuery.metadata()).containsExactly("vm", "a=  b=c");
        assertThat(server.send("GET " + list + "?metadata=vm&metadata==x").at("/errors/0/path"))
                .isEqualTo("metadata");
    }
}
