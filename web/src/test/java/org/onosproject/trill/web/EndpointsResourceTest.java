package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.onosproject.trill.api.config.TenantEndpoint;
import org.onosproject.trill.api.config.Values;
import org.onosproject.trill.api.view.EndpointView;

class EndpointsResourceTest {
    private static final String ON_3 = "tenants/red/endpoints/of:a/3";
    private static final String ON_4 = "tenants/red/endpoints/of:a/4";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    @BeforeEach
    void addTenant() {
        server.send(
                "PUT campus",
                "{'config':{'rbridges':{'of:a':{'name':'leaf1'}}},'tenants':{'red':{'metadata':{'a':'b'},'endpoints':[]}}}");
    }

    @Test
    void anEndpointComesAndGoes() {
        String flat =
                "{'port':'of:000000000000000a/3','vlan':10,'untagged':false,'metadata':{'vm':'7'},"
                        + "'tenant':'red','state':'INSTALLED','open':[]}";
        assertThat(server.send("PUT " + ON_3, "{'vlan':10,'metadata':{'vm':'7'}}").plain())
                .isEqualTo(flat);
        assertThat(server.send("GET tenants/red/endpoints/leaf1/3").plain()).isEqualTo(flat);
        for (String list : List.of("endpoints", "endpoints?tenant=red", "tenants/red/endpoints")) {
            assertThat(server.send("GET " + list).plain())
                    .isEqualTo("{'items':[" + flat + "],'total':1}");
        }
        assertThat(server.send("GET endpoints?tenant=blue").at("/total")).isEqualTo("0");

        assertThat(server.send("DELETE " + ON_3).at("/version")).isEqualTo("3");
        assertThat(server.send("DELETE " + ON_3).status).isEqualTo(404);
        assertThat(server.send("GET " + ON_3).status).isEqualTo(404);
        assertThat(server.send("GET tenants/red").at("/metadata/a")).isEqualTo("b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"GET %s", "GET %s/of:a/3", "PUT %s/of:a/3", "DELETE %s/of:a/3"})
    void theTenantMustExist(String line) {
        Server.Answer answer =
                server.send(String.format(line, "tenants/blue/endpoints"), "{'vlan':1}");
        assertThat(answer.status).isEqualTo(404);
        assertThat(answer.at("/detail")).isEqualTo("there is no tenant \"blue\"");
    }

    @Test
    void writersOfOneTenantLoseNothing() {
        CompletableFuture<Void> turn = new CompletableFuture<>();
        campus.catalog.turn = turn;
        List<Supplier<Server.Answer>> writers = new ArrayList<>();
        for (int port = 1; port <= 20; port++) {
            writers.add(server.start("PUT tenants/red/endpoints/of:a/" + port, "{'vlan':10}"));
        }
        turn.complete(null);
        assertThat(writers).allMatch(writer -> writer.get().status == 200);
        assertThat(server.send("GET endpoints").at("/total")).isEqualTo("20");
    }

    @Test
    void thePortInTheBodyMustBeThePaths() {
        assertThat(server.send("PUT " + ON_3, "{'port':'leaf1/3','vlan':10}").status)
                .isEqualTo(200);
        assertThat(server.send("PUT " + ON_3, "{'port':'leaf1/4','vlan':10}").at("/errors/0/path"))
                .isEqualTo("port");
        assertThat(campus.stored.version()).isEqualTo(2);
    }

    @Test
    void itHasAnETagOfItsOwn() {
        assertThat(server.send("PUT " + ON_3, "{'vlan':10}", "If-Match", "*").status)
                .isEqualTo(412);
        String first =
                server.send("PUT " + ON_3, "{'vlan':10}", "If-None-Match", "*").header("ETag");
        assertThat(server.send("PUT " + ON_3, "{'vlan':11}", "If-None-Match", "*").status)
                .isEqualTo(412);
        server.send("PUT " + ON_4, "{'vlan':10}");

        assertThat(server.send("GET " + ON_3).header("ETag")).isEqualTo(first);
        assertThat(server.send("PUT " + ON_3, "{'vlan':11}", "If-Match", first).status)
                .isEqualTo(200);
        assertThat(server.send("PUT " + ON_3, "{'vlan':12}", "If-Match", first).status)
                .isEqualTo(412);
        assertThat(server.send("DELETE " + ON_3, "", "If-Match", first).status).isEqualTo(412);

        server.send("PUT tenants/blue", "{'endpoints':[]}");
        String tenant = server.send("GET tenants/red").header("ETag");
        assertThat(server.send("DELETE " + ON_3, "", "If-Match", tenant).status).isEqualTo(200);
        String whole = server.send("PUT config", "{}").header("ETag");
        assertThat(server.send("DELETE " + ON_4, "", "If-Match", tenant).status).isEqualTo(412);
        assertThat(server.send("DELETE " + ON_4, "", "If-Match", whole).status).isEqualTo(200);
    }

    @Test
    void aConflictChangesNothing() {
        server.send("PUT tenants/blue", "{'endpoints':[{'port':'of:a/3','vlan':10}]}");
        for (String query : List.of("", "?dryRun")) {
            Server.Answer answer = server.send("PUT " + ON_3 + query, "{'vlan':10}");
            assertThat(answer.status).isEqualTo(409);
            assertThat(answer.at("/detail")).contains("tenant \"blue\"");
        }
        assertThat(campus.stored.version()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"INSTALLED,200", "ABSENT,200", "INSTALLING,202", "FAILED,202"})
    void aWaitAnswersByTheEndpointsOwnState(EndpointView.State state, int status) {
        campus.confirms = false;
        campus.tenants.endpointState = state;
        Server.Answer answer = server.send("PUT " + ON_3 + "?wait", "{'vlan':10}");
        assertThat(answer.status).isEqualTo(status);
        assertThat(answer.at("/state")).isEqualTo(state.name());
    }

    @Test
    void theAnswerIsWhatThisRequestStored() {
        TenantEndpoint other = TenantEndpoint.tagged(Values.port("of:a/3"), 11);
        campus.catalog.afterNextChange =
                () ->
                        campus.stored =
                                campus.catalog
                                        .catalog()
                                        .putEndpoint("red", other)
                                        .commit()
                                        .stored();
        Server.Answer answer = server.send("PUT " + ON_3, "{'vlan':10}");
        assertThat(answer.at("/vlan")).isEqualTo("10");
        assertThat(server.send("DELETE " + ON_3, "", "If-Match", answer.header("ETag")).status)
                .isEqualTo(412);
    }
}
