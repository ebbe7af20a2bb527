package org.onosproject.trill.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryResourceTest {
    private static final String EMPTY = "{'endpoints':[]}";

    private final FakeCampus campus = new FakeCampus();
    private final Server server = new Server(campus);

    private List<String> versions(String query) {
        return server.send("GET history" + query).json().findValuesAsText("version");
    }

    @Test
    void everyChangeHasItsAuthorAndItsComment() {
        String comment = "?comment=a%20%20%E2%80%93%3Cb%3E";
        server.send("PUT tenants/red" + comment, EMPTY);
        server.send("PUT config" + comment, "{'trees':3}");
        server.send("POST admin/remove-rules" + comment);
        server.send("PUT admin/backup" + comment, "{'document':'{}'}");
        JsonNode history = server.send("GET history").json();
        assertThat(history.findValuesAsText("author")).hasSize(4).containsOnly("admin");
        assertThat(history.findValuesAsText("comment")).hasSize(4).containsOnly("a  \u2013<b>");
        assertThat(versions("?offset=1&limit=2")).containsExactly("3", "2");
        assertThat(versions("?tenant=red")).containsExactly("4", "1");
    }

    @ParameterizedTest
    @CsvSource({
        "PUT config?comment=a%0Ab,comment",
        "PUT config?confirmWithin=0.5,confirmWithin",
        "PUT config?confirmWithin=86401,confirmWithin",
        "DELETE links/of:a/3?comment=a,comment",
        "DELETE links/of:a/3?confirmWithin=5,confirmWithin",
        "POST history/1/confirm?dryRun,dryRun",
        "POST history/1/undo?dryRun,dryRun",
        "POST history/1/rollback,version",
        "GET history/-1,version"
    })
    void aBadParameterIsNamed(String line, String path) {
        assertThat(server.send(line, "{}").at("/errors/0/path")).isEqualTo(path);
    }

    @Test
    void anEntryHasAPageOfDifferences() {
        server.send("PATCH tenants", "{'a':" + EMPTY + ",'b':" + EMPTY + "}");
        Server.Answer entry = server.send("GET history/1?offset=1");
        assertThat(entry.at("/tenantCount")).isEqualTo("2");
        assertThat(entry.at("/differences/total")).isEqualTo("2");
        assertThat(entry.json().findValuesAsText("path")).containsExactly("tenants.b");
        assertThat(server.send("GET history/2").status).isEqualTo(404);
        campus.catalog.oldestVersion = 2;
        assertThat(server.send("GET history/1").status).isEqualTo(410);
        assertThat(server.send("POST history/0/rollback").status).isEqualTo(410);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "PUT config|{'trees':3}",
                "PUT tenants/blue|{'endpoints':[]}",
                "PUT tenants/red/endpoints/of:a/3|{'vlan':3}",
                "PATCH tenants|{'red':null}"
            })
    void aChangeAndItsRepetitionBothGiveTheDeadline(String line, String body) {
        server.send("PUT tenants/red", EMPTY);
        Server.Answer first = server.send(line + "?confirmWithin=60", body);
        server.send("PUT tenants/other", EMPTY);
        for (Server.Answer answer : List.of(first, server.send(line + "?confirmWithin=60", body))) {
            assertThat(answer.at("/version")).isEqualTo("2");
            assertThat(answer.at("/confirmBy")).isEqualTo("60000");
        }
        server.send("POST history/2/confirm");
        assertThat(server.send(line + "?confirmWithin=60", body).json().has("confirmBy")).isFalse();
    }

    @Test
    void anUnconfirmedChangeIsConfirmedOrUndoneOnce() {
        server.send("PUT tenants/red?confirmWithin=60", EMPTY);
        server.send("PUT tenants/blue?confirmWithin=60", EMPTY);
        assertThat(versions("?unconfirmed=true")).containsExactly("2", "1");
        assertThat(versions("?unconfirmed&tenant=red")).containsExactly("1");

        assertThat(server.send("POST history/1/confirm", "", "If-Match", "2").status)
                .isEqualTo(400);
        assertThat(server.send("POST history/1/confirm?wait").at("/version")).isEqualTo("3");
        assertThat(server.send("POST history/2/undo?wait").at("/version")).isEqualTo("4");
        assertThat(campus.catalog.awaited).containsExactly(1L, 4L);
        assertThat(campus.stored.tenants()).containsOnlyKeys("red");
        assertThat(server.send("POST history/1/undo").status).isEqualTo(409);
        assertThat(versions("?unconfirmed")).isEmpty();
    }

    @Test
    void aRollbackIsAChangeLikeAnyOther() {
        server.send("PUT tenants/red", EMPTY);
        server.send("PUT tenants/blue", EMPTY);
        Server.Answer shown = server.send("POST history/1/rollback?dryRun");
        assertThat(shown.at("/changed")).isEqualTo("true");
        assertThat(server.send("POST history/1/rollback", "", "If-Match", "1").status)
                .isEqualTo(412);
        assertThat(campus.stored.tenants()).hasSize(2);
        assertThat(
                        server.send(
                                        "POST history/1/rollback?confirmWithin=5",
                                        "",
                                        "If-Match",
                                        shown.header("ETag"))
                                .plain())
                .isEqualTo("{'version':3,'confirmBy':5000}");
        assertThat(campus.stored.tenants()).containsOnlyKeys("red");
    }
}
